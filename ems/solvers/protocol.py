"""What a solver is given and what it returns."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, Protocol

import numpy as np
from numpy.typing import NDArray

from plant.system.spec import Floats

Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]
Status = Literal["optimal", "feasible", "infeasible", "unbounded", "no solution"]
"""`feasible` means that time ran out with a solution. `unbounded` may also be infeasible."""
_SMALL = 2_000


@dataclass(frozen=True, kw_only=True, eq=False)
class Structure:
    """A sparse matrix, sorted by row. Each row equals its right-hand side, or is at most that."""

    rows: Indices
    columns: Indices
    values: Floats
    is_equality: Flags
    is_integer: Flags
    varying: Indices
    """The entries whose value changes from one solve to the next."""

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.is_equality), len(self.is_integer)

    @property
    def is_small(self) -> bool:
        """Whether its simplex ends before exact edge weights have paid off."""
        return len(self.is_integer) < _SMALL

    @property
    def row_starts(self) -> Indices:
        return np.searchsorted(self.rows, np.arange(len(self.is_equality) + 1))

    @cached_property
    def relaxed(self) -> "Structure":
        """The same with no integer columns."""
        return replace(self, is_integer=np.zeros_like(self.is_integer))

    def values_in(self, instance: "Instance") -> Floats:
        """Give every entry's value in one solve."""
        values = self.values.copy()
        values[self.varying] = instance.varying
        return values

    def reduced_costs(self, instance: "Instance", prices: Floats) -> Floats:
        """Give each column's cost, less what its entries are worth at these prices of the rows."""
        paid = self.values_in(instance) * prices[self.rows]
        return instance.cost - np.bincount(self.columns, paid, len(instance.cost))


@dataclass(frozen=True, kw_only=True)
class Instance:
    """All that changes between solves."""

    cost: Floats
    lower: Floats
    upper: Floats
    right: Floats
    varying: Floats
    gap: float = 0.0
    """How far above the optimum a MIP may stop, as a share of its cost."""
    start: Floats | None = None
    """A feasible point for a MIP to improve on."""
    aim: Hashable = None
    """Tells objectives apart, since a basis is a good start only for the one that it was for."""


@dataclass(frozen=True)
class Solution:
    """`values` is None unless the solver found a feasible point in this very solve."""

    status: Status
    values: Floats | None = None
    gap: float = 0.0
    basis: object = None
    """Where a linear program ended, in the solver's own terms."""


class Solver(Protocol):
    """A live model of one structure. Its answers depend on nothing before the last `solve`."""

    name: str

    def solve(self, instance: Instance, seconds: float, basis: object = None) -> Solution:
        """Minimise the cost within a time limit, starting from a basis if there is one."""

    def resolve(self, columns: Indices, lower: Floats, upper: Floats, seconds: float) -> Solution:
        """Solve the last linear program again from where it ended, with some bounds changed."""

    def prices(self) -> Floats:
        """Give how the last linear program's least cost changes with each right-hand side."""


class SolverError(RuntimeError):
    """A solver cannot be used: it is not installed, its licence forbids it, or it broke down."""
