"""The short branch and bound, on a knapsack small enough to follow by hand."""

import numpy as np
import pytest

from ems.search.branching import branch_and_bound
from ems.solvers.choice import Backend
from ems.solvers.protocol import Solution
from tests.ems.solvers.test_solvers import knapsack


def search(solves_in_time):
    structure, instance = knapsack(integer=False)
    live, allowance = Backend("highs").build(structure), iter(range(solves_in_time))

    def resolve(*bounds):
        return (
            Solution("no solution") if next(allowance, None) is None else live.resolve(*bounds, 10)
        )

    return branch_and_bound(instance, live.solve(instance, 10).values, [np.arange(3)], resolve)


def test_it_finds_the_best_whole_solution():
    found = search(solves_in_time=99)
    assert (found.status, found.values.tolist()) == ("optimal", pytest.approx([1, 0, 1]))


def test_when_time_runs_out_it_keeps_the_best_solution_seen():
    """Leaving the first item out is worth 7, against the relaxation's 8.25."""
    found = search(solves_in_time=1)
    assert (found.status, found.values.tolist()) == ("feasible", pytest.approx([0, 1, 1]))
    assert found.gap == pytest.approx(1.25 / 7)


def test_with_no_time_at_all_it_has_no_solution():
    assert search(solves_in_time=0).values is None
