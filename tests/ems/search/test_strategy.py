"""The order in which a search tries its means, when one of them lets it down."""

import time
from types import SimpleNamespace

import pytest

from ems.solvers.choice import LiveModel
from ems.solvers.protocol import Solution
from scenarios import load, run


def test_a_branch_that_stalls_leaves_time_for_the_best_plan(monkeypatch):
    scenario = load("leogo-b", {"time.duration": "1d", "ems.solver": "highs"})
    usual, stalls = run(scenario), []

    def stall(self, columns, lower, upper, seconds):
        stalls.append(seconds)
        return Solution("no solution")

    def clock():
        return time.perf_counter() + sum(stalls)

    monkeypatch.setattr(LiveModel, "resolve", stall)
    monkeypatch.setattr("ems.search.deadline.perf_counter", clock)
    monkeypatch.setattr("ems.planner.time", SimpleNamespace(perf_counter=clock))
    stalled = run(scenario)
    assert stalls
    assert not {"time_limit", "no_plan"} & set(stalled.events["kind"])
    assert stalled.summary["co2_t"] == pytest.approx(usual.summary["co2_t"], rel=1e-3)
