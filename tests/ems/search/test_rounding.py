"""Rounding the relaxation of a knapsack, which takes a quarter of its first item."""

import math
from dataclasses import replace

import numpy as np
import pytest

from ems.search.deadline import Deadline
from ems.search.rounding import best_rounding
from ems.solvers.choice import Backend, LiveModel
from ems.solvers.protocol import Solution
from tests.ems.small_systems import SOLVERS
from tests.ems.solvers.test_solvers import knapsack

STRUCTURE, INSTANCE = knapsack(integer=True)


def rounded(model, solver="highs", instance=INSTANCE, to_improve=math.inf):
    relaxed, deadline = np.array([0.25, 1, 1]), Deadline(to_improve, math.inf)
    return best_rounding(model, instance, relaxed, STRUCTURE.is_integer, Backend(solver), deadline)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("to_improve", [0, math.inf])
def test_the_items_taken_whole_stay_with_or_without_time_to_spare(solver, to_improve):
    assert rounded(LiveModel(STRUCTURE), solver, to_improve=to_improve) == pytest.approx([0, 1, 1])


def test_there_is_none_if_those_items_alone_are_too_heavy():
    assert rounded(LiveModel(STRUCTURE), instance=replace(INSTANCE, right=np.array([4.0]))) is None


def test_a_poor_plan_is_kept_when_there_is_no_time_for_a_better(monkeypatch):
    answers = iter([Solution("feasible", np.array([0.0, 1, 1]), gap=0.5), Solution("no solution")])
    monkeypatch.setattr(LiveModel, "solve", lambda *_: next(answers))
    assert rounded(LiveModel(STRUCTURE)).tolist() == [0, 1, 1]
