"""Profiles: the columns of a table that a scenario names."""

import re
from collections.abc import Collection
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from plant.system.durations import HOUR, format_duration
from scenarios.config.table_options import TableOptions
from scenarios.errors import InputError
from scenarios.inputs.series.cells import fold
from scenarios.inputs.series.series import Series
from scenarios.inputs.series.table import Column, Table, listing

if TYPE_CHECKING:
    from scenarios.inputs.series.sources import Source

_UNIT = re.compile(r"\W*([kmg]wh?|m/s|km/h|knots|%)\W*", re.IGNORECASE)
_RATE = re.compile(r"[€£$]|(?i:/ ?[kMG]Wh)|\b(EUR|[NS][OE]K|DKK|GBP|USD|p\.?u)\b")
"""The unit of a price, an emission factor or a share."""
_CURRENCY = re.compile(r"(?:[€£$]|\b(?:EUR|[NS][OE]K|DKK|GBP|USD)\b)(?: ?/ ?[kMG]Wh)?")
_MIN_STRETCH = 12


def read_profiles(
    source: "Source", names: Collection[str], options: TableOptions, may_lack_all: bool = False
) -> dict[str, Series]:
    """Read those of the named columns that the table has, in any letter case.

    A name may leave out a unit in brackets, which each series keeps in its `heading`.
    """
    # Only a run that has files should wait for the readers to load.
    from scenarios.inputs.series.records import read_records
    from scenarios.inputs.series.reshaping import ALL_SLOTS
    from scenarios.inputs.series.sources import open_table

    table = open_table(source, options)
    columns = {name: column for name in names if (column := _column(table, name))}
    if len(names) == 1 and table.named(ALL_SLOTS) and not may_lack_all:
        columns = dict.fromkeys(names, table.column(ALL_SLOTS))
    if may_lack_all and not columns:
        return {}
    if not columns:
        raise InputError(
            f"{table.place}: has none of the profiles {listing(sorted(names))}; its columns are "
            f"{listing(column.name for column in table.columns)}"
        )
    columns = {name: _with_unit(table, column) for name, column in columns.items()}
    records = read_records(table, list(columns.values()), options)
    return {
        name: _held(records.series(column, records.numbers(column)), records.grid.slots)
        for name, column in columns.items()
    }


def _column(table: Table, profile: str) -> Column | None:
    """Find a profile's column, and refuse one whose unit shows that it is no factor."""
    bare = [column for column in table.columns if fold(_parts(column)[0]) == fold(profile)]
    for column in bare:
        if unit := next(
            filter(None, map(_UNIT.fullmatch, (_parts(column)[1], *column.remarks))), None
        ):
            raise InputError(
                f"{table.place}: column '{column.name}' is in {unit[1]}, but a profile is a "
                "factor on a rating; divide it by the rating, or give wind with --wind"
            )
    if table.named(profile):
        return table.column(profile)
    rates = [column for column in bare if _RATE.search(_parts(column)[1])]
    nested = [c for c in table.columns if fold(c.name).endswith(f".{fold(profile)}")]
    return next((found[0] for found in (rates, nested) if len(found) == 1), None)


def _with_unit(table: Table, column: Column) -> Column:
    """Add to a price's heading the currency that only a title or another column states."""
    if _CURRENCY.search(column.heading):
        return column
    beside = (c.sample for c in table.columns if c.name.lower() == "currency")
    texts = [*(" ".join(row) for row in table.preamble), *(cell for c in beside for cell in c)]
    stated = {match[0] for text in texts for match in _CURRENCY.finditer(text)}
    return replace(column, remarks=(*column.remarks, *stated)) if len(stated) == 1 else column


def _parts(column: Column) -> tuple[str, str]:
    """Split a name from what follows it in brackets."""
    name, _, bracket = column.name.replace("[", "(").partition("(")
    return name, bracket


def _held(series: Series, slots: NDArray[np.int64]) -> Series:
    """Hold each value over its own step where a file's step is longer for a while.

    A price export has that where its market went from hours to quarters of an hour.
    """
    starts = slots[np.diff(slots, prepend=-1) > 0]
    lengths = np.diff(starts)
    edges = np.flatnonzero(np.diff(lengths, prepend=0, append=0))
    values, held = series.values.copy(), 0
    for first, end in pairwise(edges.tolist()):
        if end - first >= _MIN_STRETCH and 1 < (length := lengths[first]) <= HOUR / series.step:
            values[starts[first] : starts[end]] = np.repeat(values[starts[first:end]], length)
            held += end - first
    note = f"{held} rows have a longer step than {format_duration(series.step)}, and hold for it"
    return replace(series, values=values, notes=(*series.notes, note)) if held else series
