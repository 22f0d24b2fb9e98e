"""Cuts, clusters, left-out rows and our own branching never change the optimum."""

import copy
import random
from itertools import pairwise

import numpy as np
import pytest

from ems import PlanningAgent
from ems.planner import Planner
from scenarios import Run, load
from tests.ems.small_systems import SOLVERS
from tests.random_systems import random_scenario

GAP = 1e-5
MINUTES = ("start_delay", "min_on", "min_off")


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
    """Platforms in a row, with equal turbines on each, and cables that N-1 backup can fill."""
    draw, devices, edges = random.Random(seed), {}, {}
    nodes = ["west", "middle", "east"][: draw.choice([1, 2, 2, 3])]
    for node in nodes:
        rating, count = draw.choice([10, 16, 22]), draw.randint(2, 5 - len(nodes) // 2 * 2)
        turbine = {"type": "gas_turbine", "max_mw": rating, "min_mw": 2, "fuel_idle": 0.5}
        turbine |= {key: f"{draw.choice([0, 5, 15])}min" for key in MINUTES}
        turbine |= {"fuel_slope": draw.choice([2.2, 2.4]), "start_cost": draw.choice([10, 500])}
        turbine |= draw.choice([{}, {}, {}, {"ramp_up_per_min": 0.08}])
        here = {f"gt{n}": turbine | {"initially_on": draw.random() < 0.8} for n in range(count)}
        here["gt0"] |= draw.choice([{}, {}, {"outages": [{"at": "25min", "duration": "10min"}]}])
        here["gas"] = {"type": "source", "carrier": "gas", "cost_per_sm3": 3}
        here["load"] = {"type": "load", "mw": draw.uniform(0.4, 0.8) * rating * (count - 1)}
        here["wind"] = {"type": "wind", "max_mw": rating, "profile": "breeze"}
        if draw.random() < 0.3:
            here["battery"] = {
                "type": "battery",
                "max_mw": 4,
                "capacity_mwh": 2,
                "reserve_factor": 1,
            }
        devices |= {f"{node}_{name}": each | {"node": node} for name, each in here.items()}
    for start, end in pairwise(nodes):
        if draw.random() < 0.8:
            edges[end] = {"carrier": "el", "from": start, "to": end, "max_mw": draw.uniform(4, 15)}
    ems = {
        "horizon": "30min",
        "replan_every": "10min",
        "time_limit_s": 300,
        "solver": SOLVERS[seed % 2],
    }
    ems |= draw.choice([{"backup_loss_mw": 0}, {"backup_loss_mw": 4}, {"reserve_mw": 5}])
    breeze = [draw.random() for _ in range(6) for _ in range(3)]
    return load(
        {
            "time": {"duration": "50min"},
            "profiles": {"breeze": {"values": breeze, "forecast": breeze}},
            "ems": ems | {"reserve_pooled": draw.random() < 0.2},
            "nodes": nodes,
            "devices": devices,
            "edges": {f"to_{name}": each for name, each in edges.items()},
        }
    )


@pytest.mark.parametrize(
    "seed", [*range(6), *(pytest.param(n, marks=pytest.mark.slow) for n in range(6, 60))]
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
