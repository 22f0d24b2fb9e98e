"""Sorts the constraints into bounds and rows, and leaves out the rows that cannot bind."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from ems.formulation.horizon import Horizon, Row
from ems.formulation.tiling import Sparse, Tiling
from ems.solvers.protocol import Flags, Indices, Instance, Structure
from plant.system.linear import quantity, total
from plant.system.spec import Floats

_TOLERANCE = 1e-7

Bounds = tuple[Floats, Floats]
"""The lower and the upper bound of each decision."""


class Numbers(NamedTuple):
    """The bounds of the decisions, and the right-hand side of every constraint, for one solve."""

    lower: Floats
    upper: Floats
    right: Floats
    parameters: Floats


class Objective(NamedTuple):
    """The cost of each decision, and a name for what they add up to."""

    cost: Floats
    aim: Hashable = None


class Constraints:
    """A constraint on one decision is a bound, and one on none is only checked."""

    def __init__(self, horizon: Horizon, tiling: Tiling) -> None:
        rows = [
            row._replace(expression=row.expression + total(map(quantity, operands)))
            for row, operands, _ in horizon.scaled_rows
        ] + _distinct(horizon)
        matrix, on_parameters = tiling.tile(rows)
        lengths = [len(row.steps) for row in rows]
        self._family = np.repeat(np.arange(len(rows)), lengths)
        self._is_equality = np.repeat([row.is_equality for row in rows], lengths).astype(bool)
        self._is_integer = np.repeat(
            [name in horizon.integers for name in tiling.decisions], horizon.steps
        ).astype(bool)
        self.width = len(self._is_integer)
        self.integers = np.flatnonzero(self._is_integer)

        entries = np.bincount(matrix.rows, minlength=matrix.height)
        self.all_rows, is_empty = entries > 1, entries == 0
        self.matrix, single = matrix.where(self.all_rows[matrix.rows]), entries[matrix.rows] == 1
        is_equality = self._is_equality[matrix.rows]
        self._ceilings = matrix.where(single & (is_equality | (matrix.values > 0)))
        self._floors = matrix.where(single & (is_equality | (matrix.values < 0)))
        self._checks = np.flatnonzero(is_empty), np.flatnonzero(is_empty & self._is_equality)
        self._for_bounds = on_parameters.where(~self.all_rows[on_parameters.rows])
        self._for_rows = on_parameters.where(self.all_rows[on_parameters.rows])
        self.always: Flags = self.all_rows & self._is_equality
        """The rows that every solve needs."""
        self.always[: len(horizon.scaled_rows) * horizon.steps] = True
        self._varying, self._factors = _varying_entries(horizon, tiling, self.matrix)

    def bounds(self, parameters: Floats) -> Bounds | None:
        """Compute the decisions' bounds. None if they cross, or a check fails."""
        right = -(self._for_bounds @ parameters)
        at_most, equal = self._checks
        lower, upper = np.full(self.width, -np.inf), np.full(self.width, np.inf)
        np.maximum.at(lower, self._floors.columns, right[self._floors.rows] / self._floors.values)
        np.minimum.at(
            upper, self._ceilings.columns, right[self._ceilings.rows] / self._ceilings.values
        )
        lower[self.integers] = np.ceil(lower[self.integers] - _TOLERANCE)
        upper[self.integers] = np.floor(upper[self.integers] + _TOLERANCE)
        misses = (-right[at_most], right[equal], lower - upper)
        if any(miss.max(initial=0.0) > _TOLERANCE for miss in misses):
            return None
        return np.minimum(lower, upper), upper

    def numbers(self, parameters: Floats, lower: Floats, upper: Floats) -> Numbers:
        return Numbers(lower, upper, -(self._for_rows @ parameters), parameters)

    def rows_needed(self, numbers: Numbers, kept: Flags) -> Flags:
        """Add to the rows kept each family that the bounds alone no longer satisfy.

        Most cable, pipe and ramp limits never come in, and the solver never sees them.
        """
        can_bind = self.matrix.greatest(numbers.lower, numbers.upper) > numbers.right + _TOLERANCE
        fresh = can_bind & self.all_rows & ~kept
        if not fresh.any():
            return kept
        needed: Flags = kept | (np.isin(self._family, self._family[fresh]) & self.all_rows)
        return needed

    def structure(self, kept: Flags) -> Structure:
        matrix = self.matrix.where(kept[self.matrix.rows])
        return Structure(
            rows=(np.cumsum(kept) - 1)[matrix.rows],
            columns=matrix.columns,
            values=matrix.values,
            is_equality=self._is_equality[kept],
            is_integer=self._is_integer,
            varying=self._varying,
        )

    def instance(self, numbers: Numbers, kept: Flags, objective: Objective, gap: float) -> Instance:
        lower, upper, right, parameters = numbers
        return Instance(
            cost=objective.cost,
            aim=objective.aim,
            lower=lower,
            upper=upper,
            right=right[kept],
            varying=parameters[self._factors],
            gap=gap,
        )


def _varying_entries(horizon: Horizon, tiling: Tiling, matrix: Sparse) -> tuple[Indices, Indices]:
    """Find the entries that a parameter sets, and that factor's place among the parameters.

    Their rows come first and are always kept, so the entries keep their places too.
    """
    entries: list[int] = []
    factors: list[int] = []
    for block, (_, operands, factor) in enumerate(horizon.scaled_rows):
        columns = np.concatenate([tiling.places(operand) for operand in operands])
        found = np.flatnonzero(
            (matrix.rows // horizon.steps == block) & np.isin(matrix.columns, columns)
        )
        entries += found.tolist()
        factors += tiling.places(factor)[matrix.rows[found] % horizon.steps].tolist()
    return np.array(entries, dtype=np.intp), np.array(factors, dtype=np.intp)


def _distinct(horizon: Horizon) -> list[Row]:
    """Give each row once. Flows in series often come to the same limit."""
    rows: dict[object, Row] = {}
    for row in horizon.rows:
        reduced = horizon.reduce(row.expression)
        key = frozenset(reduced.terms.items()), reduced.constant, row.steps, row.is_equality
        rows.setdefault(key, row._replace(expression=reduced))
    return list(rows.values())
