"""What every device has: ramps, starts and stops."""

import pytest

from plant.system.devices.boundary import Load
from tests.plant.system.parts import GAS, GRID, TURBINE, demand, generator

LOAD = {"load": demand(10, profile="p")}


def test_a_ramp_is_a_share_of_the_maximum_for_each_minute(loop):
    slow = generator(20, 0, ramp_up_per_min=0.0025, initial_mw=1)
    log = loop({"slow": slow, "grid": GRID, "load": demand(10)}, steps=4)
    assert log["slow.el.out"] == pytest.approx([4, 7, 10, 10])


def test_a_start_gives_power_only_after_its_delay_but_burns_idle_fuel_at_once(loop):
    turbine = TURBINE | {"initially_on": False, "start_delay": "2h"}
    log = loop({"gt": turbine, "gas": GAS, "grid": GRID, "load": demand(10)}, steps=3)
    assert log["gt.el.out"] == pytest.approx([0, 0, 10])
    assert log["gt.gas.in"] == pytest.approx([0.25, 0.25, 0.75])


def idling_unit(**keys):
    """A unit that costs 2 a second while it is on, whatever it gives."""
    return {"type": "generator", "max_mw": 10, "cost_curve": [[0, 7200], [10, 7200]], **keys}


def test_a_minimum_on_time_keeps_a_unit_idling(loop):
    unit = idling_unit(initially_on=False, min_on="3h")
    log = loop({"g": unit, "grid": GRID} | LOAD, steps=4, profiles={"p": [1, 0, 0, 0]})
    assert log["g.on"] == [1, 1, 1, 0]


@pytest.mark.parametrize(("min_off", "on"), [("2h", [1, 0, 0, 1]), ("3h", [1, 1, 1, 1])])
def test_a_unit_stops_only_for_a_lull_as_long_as_its_minimum_off_time(loop, min_off, on):
    devices = {"g": idling_unit(min_off=min_off), "grid": GRID} | LOAD
    assert loop(devices, steps=4, profiles={"p": [1, 0, 0, 1]})["g.on"] == on


@pytest.mark.parametrize(("stop_cost", "on", "cost"), [(3600, 0, 2 + 1), (10_800, 1, 2 + 2)])
def test_a_stop_is_made_only_if_it_costs_less_than_idling(loop, stop_cost, on, cost):
    devices = {"g": idling_unit(stop_cost=stop_cost), "grid": GRID} | LOAD
    log = loop(devices, steps=2, profiles={"p": [1, 0]})
    assert log["g.on"] == [1, on]
    assert log["objective"] == pytest.approx(cost / 2)


def test_a_changed_copy_of_a_device_has_its_own_limits():
    assert Load(max_mw=5).model_copy(update={"max_mw": 7}).max_flow == 7
