"""Cuts, clusters, left-out rows and our own branching never change the optimum."""

import copy
import random

import numpy as np
import pytest

from ems import PlanningAgent
from ems.planner import Planner
from scenarios import Run, load
from tests.ems.small_systems import SOLVERS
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


def with_equal_units(seed):
    """Add three copies of turbines that are there, and often ask for N-1 backup."""
    keys, draw = random_scenario(seed, steps=6, site=seed % 5 == 4), random.Random(seed)
    devices = keys["devices"]
    turbines = [name for name, each in devices.items() if each["type"] == "gas_turbine"]
    for twin, name in enumerate(draw.choices(turbines[:2], k=3)):
        stated = {key: each for key, each in devices[name].items() if key != "initial_mw"}
        devices[f"twin{twin}"] = stated | {"initially_on": draw.random() < 0.6}
    if draw.random() < 0.6:
        keys["ems"]["backup_loss_mw"] = draw.choice([0, 0, 3])
    return load(keys, {"ems.solver": SOLVERS[seed % 2]})


@pytest.mark.parametrize(
    "seed", [*range(6), *(pytest.param(n, marks=pytest.mark.slow) for n in range(6, 100))]
)
def test_on_random_systems_with_equal_units(seed):
    assert_plain_milp_agrees(with_equal_units(seed))


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("hours", [3, pytest.param(24, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", ["leogo-a", "leogo-b", "leogo-c"])
def test_on_leogo(name, hours, solver):
    assert_plain_milp_agrees(load(name, {"time.duration": f"{hours}h", "ems.solver": solver}))


@pytest.mark.parametrize(
    "changes", [{"ems.backup_loss_mw": 10}, {"devices.gt1.max_mw": 30, "devices.gt3.max_mw": 12}]
)
@pytest.mark.parametrize("hours", [2, pytest.param(12, marks=pytest.mark.slow)])
def test_on_leogo_with_units_that_differ(changes, hours):
    assert_plain_milp_agrees(load("leogo-b", {"time.duration": f"{hours}h", **changes}))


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
