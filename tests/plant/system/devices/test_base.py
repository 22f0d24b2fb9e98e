"""What every device has: ramps, starts and stops; and a type that is defined by a user."""

from typing import Literal

import pytest

from plant.system import Balancing, DeviceModel, Electric
from plant.system.devices import DEVICE_TYPES
from plant.system.devices.boundary import Load
from scenarios import InputError, load
from tests.plant.system.parts import GAS, GRID, TURBINE, demand, generator, sink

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


@pytest.fixture
def desalination():
    class Desalination(Electric):
        """Makes fresh water. Main flow: electricity in."""

        type: Literal["desalination"] = "desalination"
        mj_per_sm3: float

        @property
        def max_sm3_s(self) -> float:
            return self.max_flow / self.mj_per_sm3  # infinite with no max_mw, and so no limit

        @property
        def usual_duty(self) -> Balancing:
            return Balancing(role="follow")

        def declare(self, model: DeviceModel) -> None:
            water = model.flow / self.mj_per_sm3
            model.takes("el", model.flow)
            model.gives("water", water)
            model.log("brine", 1.5 * water)
            model.at_most(water, self.max_sm3_s)

    yield {"type": "desalination", "mj_per_sm3": 12}
    del DEVICE_TYPES["desalination"]


def test_a_type_defined_in_one_class_is_planned_simulated_and_logged(loop, desalination):
    devices = {"ro": desalination, "tap": sink("water", sm3_s=0.25), "grid": GRID}
    result = loop.result(devices)
    (row,) = result.timeseries.to_dict("records")
    assert result.summary["first_plan_objective"] == pytest.approx(3)
    assert (row["ro.el.in"], row["ro.water.out"], row["ro.brine"]) == pytest.approx(
        (3, 0.25, 0.375)
    )


def test_a_type_defined_in_one_class_has_its_keys_checked(desalination):
    with pytest.raises(InputError, match="mj_per_m3: unknown key; did you mean 'mj_per_sm3'"):
        load({"devices": {"ro": desalination | {"mj_per_m3": 1}}})
