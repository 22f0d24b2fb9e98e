"""A linear program whose right-hand side alone changes, solved fast by remembering bases.

The prices never change, so a basis that was optimal once is optimal whenever it is feasible.
Trying one costs one matrix product, and a platform lives in a few dozen of them. HiGHS is asked
only when none fits.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from plant.balancing.matrix import Matrix
from plant.balancing.vertex import TOLERANCE, Vertex, best_vertex
from plant.system.linear import ZERO, Linear
from plant.system.spec import Floats

REMEMBERED = 128
_TOLERANCE, _AS_GREAT = 1e-15, 1e-7


@dataclass(eq=False)
class Basis:
    """A vertex, and how the right-hand sides decide the unknowns there."""

    vertex: Vertex
    answer: Matrix
    """Gives the unknowns, and after them by how much each limit would be broken."""
    duals: Floats
    """The price of each right-hand side. Their product is a lower bound on the least cost."""


@dataclass
class Bases:
    """The bases that earlier solves ended on. Its parts are replaced and never changed."""

    latest: Basis | None = None
    known: tuple[Basis, ...] = ()
    duals: Floats | None = None
    """A row for each of the known."""

    def add(self, basis: Basis) -> None:
        self.latest, self.known = basis, (basis, *self.known[: REMEMBERED - 1])
        self.duals = np.array([each.duals for each in self.known])

    def promising(self, right: Floats) -> Iterator[Basis]:
        """Give those with the greatest lower bound, since no other can be feasible."""
        if self.duals is not None:
            bounds = self.duals.dot(right)
            best = bounds[bounds.argmax()]
            for place in (bounds >= best - _AS_GREAT * (1 + abs(best))).nonzero()[0].tolist():
                yield self.known[place]

    def __deepcopy__(self, memo: object) -> Self:
        return copy(self)


class Program:
    """Minimises the price of the amounts, with every equation at zero and every limit below it.

    The amounts are never negative. Any other name that is not `given` is a free unknown.
    """

    def __init__(
        self,
        prices: Mapping[str, float],
        equations: Iterable[Linear],
        limits: Iterable[Linear],
        given: Sequence[str],
    ) -> None:
        known = set(given)
        equations = [row for row in equations if not row.terms.keys() <= known]
        rows = equations + [row for row in limits if not row.terms.keys() <= known]
        named = dict.fromkeys([*(name for row in rows for name in row.terms), *prices])
        self.unknowns = [name for name in named if name not in known]
        self._is_equation = np.arange(len(rows)) < len(equations)
        self._cost = np.array([prices.get(name, 0.0) for name in self.unknowns])
        self._least = np.array([0.0 if name in prices else -np.inf for name in self.unknowns])
        self._left, self._right = Matrix.of(rows, self.unknowns), -Matrix.of(rows, given)
        self._basis_at = lru_cache(REMEMBERED)(self._factorise)

    def solve(self, given: Floats, bases: Bases) -> Floats:
        """Give the `answer` of a basis that fits, which becomes the latest."""
        # Folding this product into each basis would lose the digits that cancel in it.
        right, tried = self._right @ given, bases.latest
        if tried and self.fits(answer := tried.answer @ right):
            return answer
        for basis in bases.promising(right):
            if basis is not tried and self.fits(answer := basis.answer @ right):
                bases.latest = basis
                return answer
        between = np.where(self._is_equation, right, -np.inf), right
        near = tried.vertex if tried else None
        vertex = best_vertex(self._cost, self._least, self._left, between, near)
        bases.add(basis := self._basis_at(vertex))
        return basis.answer @ right

    def fits(self, answer: Floats) -> bool:
        """Whether an answer breaks no limit."""
        excess = answer[len(self.unknowns) :]
        return excess.item(excess.argmax()) <= TOLERANCE  # Thrice as quick as `max`.

    def right_of(self, given: Floats) -> Floats:
        """Give the right-hand sides, which are linear in the given quantities."""
        return self._right @ given

    def _factorise(self, vertex: Vertex) -> Basis:
        rows, columns = (np.array(each, np.intp) for each in vertex)
        full = _inverse(self._left.block(rows, columns))
        down, across = np.nonzero(np.abs(full) > _TOLERANCE)
        unknowns = Matrix(columns[down], rows[across], full[down, across], len(self.unknowns))

        slack = np.delete(np.arange(self._left.height), rows)
        limits = Matrix(np.arange(len(slack)), slack, np.ones(len(slack)), len(slack))
        excess = self._left.picked(slack).times(unknowns, less=limits)
        lack = -excess.picked(np.flatnonzero(self._is_equation[slack]))
        below_zero = -unknowns.picked(columns[self._least[columns] == 0])
        nothing = Matrix.of([ZERO], [])  # So that there is always a greatest.
        answer = Matrix.stacked(unknowns, excess, lack, below_zero, nothing)
        duals = np.zeros(self._left.height)
        duals[rows] = self._cost[columns] @ full
        return Basis(vertex, answer, duals)


def _inverse(matrix: Floats) -> Floats:
    """Invert a basis. Most of its columns are amounts that stand in one row, and need no work."""
    is_lone = np.count_nonzero(matrix, axis=0) == 1
    lone, others = np.flatnonzero(is_lone), np.flatnonzero(~is_lone)
    homes = np.nonzero(matrix[:, lone].T)[1]
    rest = np.delete(np.arange(len(matrix)), homes)
    core, pivots = np.linalg.inv(matrix[np.ix_(rest, others)]), matrix[homes, lone]
    inverse = np.zeros_like(matrix)
    inverse[np.ix_(others, rest)] = core
    inverse[np.ix_(lone, rest)] = -matrix[np.ix_(homes, others)] @ core / pivots[:, None]
    inverse[lone, homes] = 1 / pivots
    return inverse
