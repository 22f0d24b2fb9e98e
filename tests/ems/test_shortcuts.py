"""Cuts, left-out rows and our own branching never change the optimum, nor does the solver."""

import copy

import numpy as np
import pytest

from ems import PlanningAgent
from ems.formulation.horizon import Variant
from ems.formulation.model import Model
from ems.formulation.outlook import Outlook
from ems.planner import Planner
from plant.system import System
from scenarios import Run, load
from tests.ems.small_systems import GAS, LOAD, SOLVERS, STEP_S, observe, turbine
from tests.random_systems import random_scenario

GAP = 1e-5


class Doubting(PlanningAgent):
    """Keeps each outlook, to plan for it again."""

    def __init__(self, settings):
        super().__init__(settings)
        self.outlooks = []

    def outlook(self, observation, planner):
        self.outlooks.append(super().outlook(observation, planner))
        return self.outlooks[-1]


def assert_plain_milp_agrees(scenario):
    running = Run(scenario, Doubting)
    running.finish()
    agent, settings = running.controller, scenario.ems.model_copy(update={"solver": "highs"})
    plain = Planner(scenario.system, settings, scenario.plan_step, shortcuts=False)
    assert len(agent.plans) == len(agent.outlooks)
    for found, outlook in zip(agent.plans, agent.outlooks, strict=True):
        expected = plain.plan(outlook)
        assert found.is_relaxed == expected.is_relaxed
        if found.is_relaxed:
            # A relaxed plan's cost hangs on the solver's tolerances; what it sheds does not.
            shed, least = (plan.columns["unserved_mw"].sum() for plan in (found, expected))
            assert shed == pytest.approx(least, rel=1e-2, abs=1e-3)
        else:
            assert found.objective == pytest.approx(expected.objective, rel=10 * GAP, abs=1e-3)


@pytest.mark.parametrize(
    "seed", [*range(8), *(pytest.param(n, marks=pytest.mark.slow) for n in range(8, 200))]
)
def test_on_random_systems(seed):
    assert_plain_milp_agrees(load(random_scenario(seed), {"ems.solver": SOLVERS[seed % 2]}))


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("hours", [3, pytest.param(24, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", ["leogo-a", "leogo-b", "leogo-c"])
def test_on_leogo(name, hours, solver):
    assert_plain_milp_agrees(load(name, {"time.duration": f"{hours}h", "ems.solver": solver}))


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_copy_of_the_planner_makes_the_same_plans_to_the_last_bit(solver):
    scenario = load("leogo-b", {"time.duration": "12h", "ems.solver": solver})
    running = Run(scenario, Doubting)
    running.finish()
    outlooks, original = running.controller.outlooks, Planner(scenario.system, scenario.ems, 300)
    for outlook in outlooks[:12]:
        original.plan(outlook)
    twin = copy.deepcopy(original)
    for outlook in outlooks[12:]:
        np.testing.assert_equal(twin.plan(outlook).columns, original.plan(outlook).columns)


@pytest.mark.parametrize("edges", [{}, {"thin": {"from": "deck", "to": "far", "max_mw": 1}}])
def test_power_that_cannot_reach_the_load_does_not_hide_the_need_for_a_second_turbine(edges):
    """The load is 15 MW and a turbine gives 10, so the relaxation alone would run 1.5 of them."""
    on_deck = {"gas": GAS, "load": LOAD, "gt1": turbine(), "gt2": turbine()}
    devices = {name: keys | {"node": "deck"} for name, keys in on_deck.items()}
    devices["shore"] = {"type": "generator", "max_mw": 50, "node": "far"}
    cables = {name: keys | {"carrier": "el"} for name, keys in edges.items()}
    system = System(nodes=["deck", "far"], devices=devices, edges=cables)
    outlook = Outlook.of(observe(system, load=[15, 5]), 2, STEP_S)
    model = Model(system, Variant(outlook.situation), 2, STEP_S)
    assert model.numbers(model.knowns(outlook), {}).lower[model.counts].tolist() == [2, 1]
