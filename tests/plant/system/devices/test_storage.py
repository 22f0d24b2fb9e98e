"""Batteries, hydrogen stores, line pack and flexible injection, against hand calculations."""

import math

import pytest

from scenarios import InputError, load
from tests.plant.system.parts import GRID, at, demand, edge, generator, sink, source

BATTERY = {"type": "battery", "max_mw": 10, "capacity_mwh": 20}
WIND = {"type": "wind", "max_mw": 30, "profile": "w"}
TANK = {"type": "hydrogen_store", "capacity_sm3": 10_000}


def test_a_battery_loses_on_the_way_in_and_on_the_way_out(loop):
    battery = BATTERY | {"max_charge_mw": 5, "efficiency": 0.8}
    devices = {"b": battery, "wind": WIND, "grid": GRID, "load": demand(10)}
    log = loop(devices, steps=2, profiles={"w": [1, 0]})
    assert log["b.el.in"] == pytest.approx([5, 0])
    assert log["b.level"] == pytest.approx([4, 0], abs=1e-6)
    assert log["b.el.out"] == pytest.approx([0, 3.2])


def test_a_full_battery_does_not_burn_power_that_it_is_paid_to_take(loop):
    battery = BATTERY | {"initial_mwh": 20, "efficiency": 0.8}
    row = loop.step({"b": battery, "paid": generator(30, -1), "load": demand(10)})
    assert row["paid.el.out"] == pytest.approx(10)


def test_a_battery_gives_no_more_than_it_could_sustain(loop):
    battery = BATTERY | {"initial_mwh": 9, "sustain": "2h"}
    row = loop.step({"b": battery, "grid": GRID, "load": demand(10)})
    # 2 h * out = 9 MWh - 1 h * out
    assert row["b.el.out"] == pytest.approx(3)


@pytest.mark.parametrize(("price", "level", "cost"), [(1800, 0, 0.5 * 6), (7200, 6, 6)])
def test_a_target_is_kept_when_depletion_costs_more_than_other_power(loop, price, level, cost):
    target = {"target_mwh": 12, "target_profile": "t", "depletion_price_per_mwh": price}
    devices = {"b": BATTERY | {"initial_mwh": 10} | target, "grid": GRID, "load": demand(10)}
    row = loop.step(devices, profiles={"t": 0.5})
    assert row["b.level"] == pytest.approx(level, abs=1e-6)
    assert row["objective"] == pytest.approx(cost)


def test_a_plan_ends_at_the_level_that_it_must(loop):
    row = loop.step({"b": BATTERY | {"end_mwh": 7}, "grid": GRID, "load": demand(10)})
    assert row["grid.el.out"] == pytest.approx(17)


@pytest.mark.parametrize(
    ("store", "words"),
    [
        (BATTERY | {"min_mwh": 21}, "lowest level 21 is above its capacity 20"),
        (BATTERY | {"initial_mwh": 21}, "initial_mwh is 21, outside the levels 0 to 20"),
        (TANK | {"min_sm3": 5, "end_sm3": 4}, "end_sm3 is 4, outside the levels 5 to 10000"),
        (TANK | {"target_sm3": 4}, "no effect without depletion_price_per_sm3"),
    ],
)
def test_levels_that_disagree_are_refused_by_their_keys(store, words):
    with pytest.raises(InputError, match=words):
        load({"devices": {"store": store}})


def test_a_hydrogen_store_counts_in_standard_cubic_metres(loop):
    devices = {
        "tank": TANK | {"efficiency": 0.9},
        "supply": source("hydrogen", sm3_s=1, profile="in"),
        "offtake": sink("hydrogen", sm3_s=0.45, profile="out"),
    }
    log = loop(devices, steps=2, profiles={"in": [1, 0], "out": [0, 1]})
    assert log["tank.level"] == pytest.approx([3240, 1440])


@pytest.mark.parametrize(
    ("initial_sm3", "adiabatic_share", "work"),
    [(5000, 0, math.log(5)), (5000, 1, 1.41 / 0.41 * (5 ** (0.41 / 1.41) - 1)), (500, 0.5, 0)],
)
def test_filling_a_tank_takes_work_by_its_pressure(loop, initial_sm3, adiabatic_share, work):
    compressor = {"inlet_mpa": 3, "full_mpa": 30, "efficiency": 0.5}
    tank = TANK | {
        "initial_sm3": initial_sm3,
        "compressor": compressor | {"adiabatic_share": adiabatic_share},
    }
    row = loop.step({"tank": tank, "supply": source("hydrogen", sm3_s=0.1), "grid": GRID})
    assert row["tank.el.in"] == pytest.approx(0.1 * 0.085 * 4120 * 300e-6 * work / 0.5)


def test_the_pressure_of_a_line_pack_follows_what_it_holds(loop):
    devices = at("a", supply=source("gas", sm3_s=3, profile="p")) | at(
        "b", pack={"type": "line_pack", "volume_m3": 1209.6}, export=sink("gas", sm3_s=2)
    )
    edges = {"line": edge("gas", "a", "b", from_mpa=10, to_mpa=10)}
    log = loop(devices, steps=2, nodes=["a", "b"], edges=edges, profiles={"p": [1, 0]})
    # K = 1e6 * 1209.6 / (500 * 288 * 0.84) = 10,000 Sm3 per MPa
    assert log["pack.level"] == pytest.approx([3600, -3600])
    assert log["b.gas.pressure"] == pytest.approx([10.36, 9.64])


def test_a_line_pack_cannot_begin_below_an_empty_pipe(closed_loop):
    pack = {"type": "line_pack", "volume_m3": 1209.6, "initial_sm3": -100_001}
    devices = at("a", supply=source("gas")) | at("b", pack=pack, export=sink("gas"))
    edges = {"line": edge("gas", "a", "b", from_mpa=10, to_mpa=10)}
    with pytest.raises(InputError, match="initial level -100001 is outside -100000 to inf"):
        closed_loop(devices, nodes=["a", "b"], edges=edges)


def test_flexible_injection_runs_ahead_while_water_is_cheap(loop):
    injection = {
        "type": "flexible_injection",
        "mean_sm3_s": 1,
        "max_sm3_s": 5,
        "max_ahead_sm3": 1800,
        "max_behind_sm3": 900,
    }
    supplies = {
        "cheap": source("water", max_sm3_s=5, profile="p"),
        "dear": source("water", cost_per_sm3=1),
    }
    log = loop({"inj": injection} | supplies, steps=2, profiles={"p": [1, 0]})
    assert log["inj.water.in"] == pytest.approx([1.5, 0.25])
    assert log["inj.level"] == pytest.approx([1800, -900])
