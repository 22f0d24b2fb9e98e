"""Lays out a run's log, events, plans and forecasts as tables of plain arrays."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ems import Plan
from plant.balancing.outcome import reach_name
from plant.forecasts.profiles import Issue, Profiles
from plant.log import Log
from plant.system import System
from plant.system.outages import spans_of
from plant.system.rates import profile_name
from plant.system.relations import SlackPriority
from plant.system.spec import Floats

if TYPE_CHECKING:
    from pandas import DataFrame

Columns = dict[str, NDArray[Any]]
"""Numbers, times in UTC, or text as objects."""

_CHUNK_ROWS = 1024
_DECIMALS = 11
_TOLERANCE = 1e-7


def timeseries(system: System, profiles: Profiles, log: Log, added: Columns) -> Columns:
    """Give a row for each step. A slack has a column only if it is load shedding, or was used."""
    kept = _kept_columns(system, log)
    values = np.empty((len(kept), len(log.rows)))
    for first, chunk in _chunks(log):
        values[:, first : first + len(chunk)] = chunk[:, kept].T
    np.round(values, _DECIMALS, out=values)
    values += 0.0  # -0.0 becomes 0.0
    columns: Columns = {
        log.columns[index]: column for index, column in zip(kept, values, strict=True)
    }
    columns |= {name: np.round(column, _DECIMALS) + 0.0 for name, column in added.items()}
    edges = np.arange(len(log.rows) + 1) * profiles.step_s
    for name, outages in system.outages.items():
        out_s = (
            np.diff(edges.clip(*span))
            for span in spans_of(outages, profiles.start, profiles.origin)
        )
        columns[f"{name}.outage"] = sum(out_s, np.zeros(len(log.rows))) / profiles.step_s
    return {"time": times(profiles.start, edges[:-1]), **columns}


def _kept_columns(system: System, log: Log) -> list[int]:
    relations, highest = system.relations, np.zeros(len(log.columns))
    for _, chunk in _chunks(log):
        np.maximum(highest, chunk.max(axis=0), out=highest)
    optional = set(log.slacks)
    optional -= {slack.name for slack in relations.slacks if slack.priority is SlackPriority.DEMAND}
    internal = {main.name for main in relations.main_flows.values()}
    internal |= {reach_name(name) for island in system.grids for name in island.regulators}
    return [
        index
        for index, name in enumerate(log.columns)
        if name not in internal and (name not in optional or highest[index] > _TOLERANCE)
    ]


def _chunks(log: Log) -> Iterator[tuple[int, Floats]]:
    """Iterate over a log in chunks, so that a long one is never copied at once."""
    for first in range(0, len(log.rows), _CHUNK_ROWS):
        yield first, np.array(log.rows[first : first + _CHUNK_ROWS])


def events(profiles: Profiles, log: Log) -> Columns:
    """Give a row for each event."""
    texts = {
        key: np.array([getattr(event, key) for event in log.events], dtype=object)
        for key in ("kind", "device", "message")
    }
    return {"time": times(profiles.start, [event.time for event in log.events]), **texts}


def plans(made: Sequence[Plan]) -> Columns:
    """Give a row for each step of each plan. A column that a plan lacks is zero in it."""
    steps = np.array([plan.steps for plan in made], dtype=np.intp)
    issued = np.array([int(plan.time.timestamp()) for plan in made], "datetime64[s]").repeat(steps)
    ahead_s = [plan.step_s * row for plan in made for row in range(plan.steps)]
    table: Columns = {
        "issued": issued,
        "time": issued + np.array(ahead_s, "timedelta64[s]"),
        "status": np.repeat(np.array([plan.status for plan in made], dtype=object), steps),
    }
    for key, field in (
        ("relaxed", "is_relaxed"),
        ("objective", "objective"),
        ("gap", "gap"),
        ("solve_s", "solve_s"),
    ):
        table[key] = np.repeat([getattr(plan, field) for plan in made], steps)
    zeros = np.zeros(steps.max(initial=0))
    given = [(plan.columns, zeros[: plan.steps]) for plan in made]
    for name in dict.fromkeys(name for plan in made for name in plan.columns):
        table[name] = np.concatenate(
            [columns.get(name, absent) for columns, absent in given], dtype=float
        )
    return table


def forecasts(profiles: Profiles, log: Log) -> Columns:
    """Give a row for each step of each forecast."""
    issues = log.issues if profiles.truth else []
    steps = len(next(iter(issues[0].values.values()))) if issues else 0
    issued = times(profiles.start, [issue.step * profiles.step_s for issue in issues])
    return {
        "issued": np.repeat(issued, steps),
        "time": (issued[:, None] + np.arange(steps) * profiles.step_s).ravel(),
        **{
            forecast_column(name): np.array([issue.values[name] for issue in issues]).ravel()
            for name in profiles.truth
        },
        **dict(column for name in profiles.truth for column in _quantiles(issues, name, steps)),
    }


def _quantiles(issues: Sequence[Issue], name: str, steps: int) -> Iterator[tuple[str, Floats]]:
    """Give a column for each probability, with NaN where an issue lacks it, unless it is exact."""
    given, absent = [issue.quantiles.get(name, {}) for issue in issues], np.full(steps, np.nan)
    for probability in sorted({key for each in given for key in each}):
        rows = [each.get(probability, absent) for each in given]
        if any(row is not issue.values[name] for row, issue in zip(rows, issues, strict=True)):
            yield f"{name}.p{100 * probability:g}", np.concatenate(rows)


def quantile_columns(table: Columns, profile: str) -> dict[float, str]:
    """Find a profile's quantiles among the forecasts, by rising probability."""
    matches = (re.fullmatch(rf"{re.escape(profile)}\.p(\d+(?:\.\d+)?)", name) for name in table)
    return dict(sorted((float(match[1]) / 100, match[0]) for match in matches if match))


def forecast_column(profile: str) -> str:
    """Name a profile's column among the forecasts: as it is, unless that name is taken."""
    return profile_name(profile) if profile in ("issued", "time") else profile


def times(start: datetime, seconds: ArrayLike) -> NDArray[np.datetime64]:
    """Turn seconds from a start into times."""
    return (int(start.timestamp()) + np.asarray(seconds, dtype=np.int64)).astype("datetime64[s]")


def rows_of(columns: Columns) -> Iterator[tuple[Any, ...]]:
    """Iterate over a table's rows."""
    return zip(*columns.values(), strict=True)


def as_frame(columns: Columns) -> "DataFrame":
    """Make a DataFrame whose times are marked as UTC."""
    import pandas as pd

    return pd.DataFrame(
        {
            name: pd.DatetimeIndex(values, tz="UTC") if values.dtype.kind == "M" else values
            for name, values in columns.items()
        }
    )
