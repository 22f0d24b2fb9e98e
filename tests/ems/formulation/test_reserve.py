"""A plan's reserve is what the plant can deliver, on each island."""

import numpy as np
import pytest

from ems.formulation.inputs import PlanInputs
from plant import Reading
from plant.system import System
from scenarios import InputError, load, run
from scenarios.config.loading import warnings_of
from tests.ems.small_systems import GAS, LOAD, STEP_S, observe, planner_of, turbine
from tests.random_systems import random_scenario
from tests.small_plant import NO_FREQUENCY, column, messages, platform, two_nodes

EXACT = {"forecast.nowcast": "0s"}


def far_turbine(**keys):
    return {
        "gt2": {"type": "gas_turbine", "node": "far", "max_mw": 20, **keys},
        "far_gas": {"type": "source", "carrier": "gas", "node": "far", "cost_per_sm3": 1},
        "gt3": {"type": "gas_turbine", "node": "far", "max_mw": 20, "initially_on": False},
    }


def test_reserve_behind_a_full_cable_is_not_counted():
    """Shore has 100 MW, but its cable is full with 8 of the load's 12."""
    devices = {
        "shore": {"type": "generator", "node": "far", "max_mw": 100},
        "gt2": {"type": "gas_turbine", "node": "home", "max_mw": 20, "initially_on": False},
    }
    changes = EXACT | {"edges.tie.max_mw": 8, "ems.reserve_mw": 20, "devices.gas.cost_per_sm3": 1}
    result = run(two_nodes(devices, [], changes | {"devices.far_load": None}))
    assert column(result, "gt2.on") == [1] * 12
    assert column(result, "reserve_mw") == pytest.approx([36] * 12)


@pytest.mark.parametrize("controller", ["milp", "robust", "rules"])
def test_each_island_may_have_its_own_reserve(controller):
    """Far has 12 MW to spare with one turbine, and so needs a second for 15."""
    changes = EXACT | {"edges.tie": None, "ems.reserve_mw": {"home": 5, "far": 15}}
    result = run(two_nodes(far_turbine(), [], changes), controller)
    assert column(result, "far.reserve_mw")[-1] == pytest.approx(32)
    assert column(result, "home.reserve_mw")[-1] == pytest.approx(8)


def test_after_a_split_the_island_that_is_short_starts_a_turbine_and_is_named():
    outage = {"type": "cable_outage", "edge": "tie", "at": "20min"}
    changes = (
        EXACT | NO_FREQUENCY | {"ems.reserve_mw": {"far": 15}, "devices.gt3.start_delay": "10min"}
    )
    result = run(two_nodes(far_turbine(), [outage], changes))
    assert column(result, "far.reserve_short_mw") == pytest.approx([0] * 4 + [3] * 2 + [0] * 6)
    assert [each for each in messages(result, "relaxed_plan") if each.startswith("far")] == [
        "far reserve 3.0 MW short from 00:20 to 00:30: "
        "tie is out of service, gt3 cannot be online before 00:30"
    ]


def test_a_shortage_is_told_once_and_blames_nothing_on_another_island():
    changes = (
        EXACT
        | NO_FREQUENCY
        | {"edges.tie": None, "ems.reserve_mw": {"home": 10}, "ems.replan_every": "5min"}
    )
    trip = {"type": "trip", "device": "gt3", "at": "0min"}
    result = run(two_nodes(far_turbine(), [trip], changes))
    assert result.summary["relaxed_plans"] == 12
    assert messages(result, "relaxed_plan") == [
        "home reserve 2.0 MW short from 00:00 to 00:30 or later: every unit is already online"
    ]


def test_an_island_is_named_by_a_node_that_exists():
    with pytest.raises(InputError, match=r"ems.reserve_mw.fra: 'fra' is not a node; .*'far'"):
        two_nodes({}, [], {"ems.reserve_mw": {"fra": 5}})


def test_a_pooled_reserve_over_two_islands_is_warned_of():
    changes = {"edges.tie": None, "ems.reserve_mw": 15, "ems.reserve_pooled": True}
    scenario = two_nodes(far_turbine(), [], changes)
    assert any("one sum over 2 islands" in warning for warning in warnings_of(scenario))
    assert run(scenario).summary["starts"] == 0


@pytest.mark.parametrize(("response", "reserve_mw"), [("5min", 2 * 1), ("20min", 2 * 4)])
def test_reserve_is_what_ramps_reach_in_the_response_time(response, reserve_mw):
    ramps = {f"devices.gt{n}.ramp_up_per_min": 0.01 for n in (1, 2)}
    result = run(platform(changes=ramps | {"ems.reserve_response": response}))
    assert result.summary["reserve_min_mw"] == pytest.approx(reserve_mw)


KNOWN_SHORT = {19, 21, 33, 81, 85}
"""For a least share of hydrogen, a coarse plan or a store's compressor: see docs/security.md."""


def short_under_strict_plans(seed):
    """Give the reserve that was short in each step under a plan that relaxed nothing."""
    keys = random_scenario(seed, ["grid", "battery", "hydrogen"][: 2 + seed % 2])
    keys["ems"] |= {"reserve_mw": 1 + seed % 5}
    if seed % 3 == 0:
        keys["ems"]["step"] = f"{2 * int(keys['time']['step'][:-3])}min"
    result = run(load(keys, EXACT | {"plant.physics": "linear"}), "oracle")
    log, plans = result.tables["timeseries"], result.tables["plans"]
    latest = np.searchsorted(plans["issued"], log["time"], side="right") - 1
    return log["reserve_short_mw"][~plans["relaxed"][latest]]


@pytest.mark.parametrize(
    "seeds",
    [range(8), *(pytest.param(range(n, n + 60), marks=pytest.mark.slow) for n in (8, 68))],
    ids=str,
)
def test_with_foresight_a_plan_that_is_not_relaxed_never_leaves_reserve_short(seeds):
    short = {seed: short_under_strict_plans(seed) for seed in seeds}
    assert sum(map(len, short.values())) > 2 * len(seeds)
    found = {seed for seed, each in short.items() if (each > 1e-3).any()}
    assert found == KNOWN_SHORT.intersection(seeds)


@pytest.mark.parametrize(("cable_mw", "online"), [(20, 2), (5, 3)])
def test_backup_behind_a_cable_needs_no_deployment_rows(cable_mw, online):
    """The loss of a turbine under 8 MW of load is covered through 20 MW of cable, but not 5 MW."""
    here = {f"gt{n}": turbine(node="near") for n in range(2)} | {"load": LOAD | {"node": "near"}}
    far = {"gt2": turbine(node="far", fuel_idle=0.1, min_on="1h"), "gas2": GAS | {"node": "far"}}
    system = System(
        nodes=["near", "far"],
        devices={"gas": GAS | {"node": "near"}, **here, **far},
        edges={"tie": {"carrier": "el", "from": "far", "to": "near", "max_mw": cable_mw}},
        limits={"backup_loss_mw": 0},
    )
    planner, readings = planner_of(system, 1), {"gt2": Reading("on", since_s=0)}
    found = planner.plan(PlanInputs.of(observe(system, readings, load=[8]), 1, STEP_S))
    assert sum(found.at(f"gt{n}.on", 0) for n in range(3)) == online
    assert not found.is_relaxed
    assert not planner._needs_delivery
