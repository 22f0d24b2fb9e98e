"""Load-dependent start and stop."""

import pytest

from scenarios import InputError, run
from tests.small_plant import NO_FREQUENCY, column, events, platform, two_nodes

STANDBY = {"devices.gt2.initially_on": False}


def switching(loads_mw, changes=None, **keys):
    """Give the starts and stops for a load that changes with each step."""
    changes = {"devices.load.profile": "load", **(changes or {})}
    result = run(platform(1, profiles={"load": loads_mw}, changes=changes, **keys), "rules")
    assert result.summary["refused_orders"] == 0
    return events(result, "start", "stop")


def test_a_turbine_starts_above_90_percent_and_not_at_it():
    assert switching([18] * 4 + [18.1] * 8, STANDBY) == [(25, "start", "gt2")]


def test_a_turbine_stops_when_the_rest_would_be_below_70_percent_for_half_an_hour():
    assert switching([14] * 3 + [13.9] * 9) == [(45, "stop", "gt2")]


def test_a_short_dip_or_peak_switches_nothing():
    assert switching([5, 5, 5, 5, 15] * 2 + [5, 5]) == []
    assert switching([19, 19, 10] * 4, STANDBY | {"ems.rules.start_after": "15min"}) == []


def test_an_overload_starts_all_that_it_needs_without_waiting():
    changes = STANDBY | {"devices.gt3.initially_on": False, "ems.rules.start_after": "1h"}
    assert switching([45] * 12, changes, turbines=3) == [(5, "start", "gt2"), (5, "start", "gt3")]


def test_turbines_stop_one_at_a_time_and_the_last_stays_on():
    changes = {"ems.rules.stop_after": "10min"}
    assert switching([1] * 12, changes, turbines=3) == [(10, "stop", "gt3"), (20, "stop", "gt2")]


def test_a_failed_turbine_is_replaced_and_one_that_must_rest_is_waited_for():
    trip = {"type": "trip", "device": "gt1", "at": "12min"}
    changes = NO_FREQUENCY | {"ems.rules.stop_after": "5min", "devices.gt2.min_off": "20min"}
    assert switching([10] * 12, changes, faults=[trip]) == [
        (5, "stop", "gt2"),
        (25, "start", "gt2"),
    ]


def test_a_battery_is_charged_with_what_is_spare_below_the_start_level():
    battery = {"battery": {"type": "battery", "max_mw": 5, "capacity_mwh": 10}}
    result = run(platform(15, turbines=1, devices=battery), "rules")
    assert column(result, "battery.el.in")[1:] == pytest.approx([3] * 11)


def test_an_island_that_is_cut_off_starts_its_own_generator():
    diesel = {"type": "generator", "node": "far", "max_mw": 10, "initially_on": False}
    outage = {"type": "cable_outage", "edge": "tie", "at": "20min"}
    scenario = two_nodes({"diesel": diesel}, [outage], NO_FREQUENCY | {"devices.load.mw": 5})
    assert events(run(scenario, "rules"), "start") == [(20, "start", "diesel")]


def test_no_turbine_starts_for_a_load_that_is_shed_on_another_island():
    standby = {"type": "gas_turbine", "node": "home", "max_mw": 20, "initially_on": False}
    outage = {"type": "cable_outage", "edge": "tie", "at": 0}
    assert events(run(two_nodes({"gt2": standby}, [outage], NO_FREQUENCY), "rules"), "start") == []


def test_levels_that_would_hunt_are_an_input_error():
    with pytest.raises(InputError, match="stop_below must be less than start_above"):
        platform(changes={"ems.rules.stop_below": 0.9})
