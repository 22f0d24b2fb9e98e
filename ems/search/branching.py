"""A short branch and bound on the warm relaxation.

Most plans are a few branches from their relaxation, and a solver's MIP machinery takes as long to
start as a hundred such branches take. What this does not settle quickly goes to the solver.
"""

import heapq
from collections.abc import Callable, Sequence
from math import ceil, floor
from typing import NamedTuple

import numpy as np

from ems.solvers.protocol import Indices, Instance, Solution
from plant.system.spec import Floats

INTEGER_TOLERANCE = 1e-6
_MAX_NODES, _WORK = 40, 50_000
"""A node of a large model is costly, so nodes times columns is limited too."""

Resolve = Callable[[Indices, Floats, Floats], Solution]
Branches = dict[int, tuple[float, float]]


class Node(NamedTuple):
    """A solved relaxation. Nodes sort by cost, and then in the order that they were made."""

    cost: float
    number: int
    branches: Branches
    values: Floats


def branch_and_bound(
    instance: Instance, root: Floats, groups: Sequence[Indices], resolve: Resolve
) -> Solution:
    """Find the optimum or prove that there is none; or give up, with the best plan seen if any.

    `groups` are the columns that must be integer. An earlier group is branched on first.
    """
    numbers, in_solver = iter(range(1, 1 + min(_MAX_NODES, _WORK // len(root)))), Branches()
    open_nodes = [Node(float(instance.cost @ root), 0, {}, root)]
    best: Node | None = None
    while open_nodes:
        node = heapq.heappop(open_nodes)
        if best and _gap(best, node) <= instance.gap:
            return Solution("optimal", best.values, _gap(best, node))
        if (column := _fractional(node.values, groups)) is None:
            return Solution("optimal", node.values)
        low, high = node.branches.get(column) or (instance.lower[column], instance.upper[column])
        value = node.values[column]
        for side in ((low, floor(value)), (ceil(value), high)):
            branches, number = node.branches | {column: side}, next(numbers, None)
            if number is None or not low < value < high:
                return _given_up(best, node)
            solution, in_solver = _move(instance, in_solver, branches, resolve), branches
            if solution.values is not None:
                child = Node(
                    float(instance.cost @ solution.values), number, branches, solution.values
                )
                heapq.heappush(open_nodes, child)
                if (not best or child < best) and _fractional(child.values, groups) is None:
                    best = child
            elif solution.status == "no solution":
                return _given_up(best, node)
    return Solution("infeasible")


def _gap(best: Node, bound: Node) -> float:
    return (best.cost - bound.cost) / (abs(best.cost) or 1)


def _given_up(best: Node | None, bound: Node) -> Solution:
    return Solution("feasible", best.values, _gap(best, bound)) if best else Solution("no solution")


def _fractional(values: Floats, groups: Sequence[Indices]) -> int | None:
    """Choose the column that is least above an integer, where the relaxation saves the most."""
    for columns in groups:
        above = (values[columns] + INTEGER_TOLERANCE) % 1
        if (is_fractional := above > 2 * INTEGER_TOLERANCE).any():
            return int(columns[np.where(is_fractional, above, 1).argmin()])
    return None


def _move(instance: Instance, old: Branches, new: Branches, resolve: Resolve) -> Solution:
    """Take the solver from one node to another."""
    changed = [column for column in old | new if old.get(column) != new.get(column)]
    bounds = [
        new.get(column) or (instance.lower[column], instance.upper[column]) for column in changed
    ]
    lower, upper = np.array(bounds, dtype=float).T.copy()
    return resolve(np.array(changed), lower, upper)
