"""Equal units are planned as one, and only as far as that gives a true optimum."""

import pytest

from ems.formulation.aggregation import Aggregation
from plant import Reading
from tests.ems.small_systems import SOLVERS, plan, system_of, turbine


@pytest.fixture
def shared_out(monkeypatch):
    """Whether each plan in totals could be shared out."""
    outcomes, share = [], Aggregation.shared_out

    def watched(*arguments):
        outcomes.append((values := share(*arguments)) is not None)
        return values

    monkeypatch.setattr(Aggregation, "shared_out", watched)
    return outcomes


def online(found, count):
    return [found.columns[f"gt{n}.on"].tolist() for n in range(count)]


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_first_listed_starts_the_last_stops_and_those_online_share_alike(solver, shared_out):
    units = {f"gt{n}": turbine(initially_on=n == 0, start_delay="10min") for n in range(4)}
    found = plan(system_of(**units), solver=solver, load=[8, 16, 27, 16, 16, 8])
    assert shared_out == [True]
    assert online(found, 4) == [[1] * 6, [0, 1, 1, 1, 1, 0], [0, 0, 1, 0, 0, 0], [0] * 6]
    assert found.columns["gt0.setpoint"] == pytest.approx([8, 8, 9, 8, 8, 8])


def test_a_unit_that_has_not_served_its_minimum_time_is_passed_over(shared_out):
    units = {f"gt{n}": turbine(min_on="30min", min_off="30min") for n in range(4)}
    readings = {
        "gt0": Reading("off", since_s=600),
        "gt1": Reading("on"),
        "gt2": Reading("on", since_s=600),
        "gt3": Reading("off"),
    }
    found = plan(system_of(**units), readings, load=[3, 15, 15])
    assert shared_out == [True]
    assert online(found, 4) == [[0, 0, 0], [0, 0, 0], [1, 1, 1], [0, 1, 1]]


def test_a_plan_in_totals_that_a_slow_ramp_forbids_is_not_used(shared_out):
    """Together they can rise 8 MW in a step, but the one at 9 MW has only 1 MW left."""
    units = {f"gt{n}": turbine(ramp_up_per_min=0.04, initially_on=n < 2) for n in range(3)}
    readings = {
        "gt0": Reading("on", flow=9),
        "gt1": Reading("on", flow=2),
        "gt2": Reading("off", flow=0),
    }
    found = plan(system_of(**units), readings, load=[18])
    assert shared_out == [False]
    assert online(found, 3) == [[1], [1], [1]]
    assert found.columns["gt1.setpoint"] <= 6 + 1e-6


def test_units_with_a_concave_cost_are_not_loaded_alike():
    """10 and 2 MW cost 900 + 300 an hour, and 6 MW each would cost 2 * 700."""
    curve = [[0, 0], [4, 600], [10, 900]]
    unit = {"type": "generator", "max_mw": 10, "cost_curve": curve, "start_cost": 1}
    found = plan(
        system_of(gt0=unit, gt1=unit, gt2=turbine(start_cost=1e6, initially_on=False)), load=[12]
    )
    assert found.objective == pytest.approx(1200 / 3600)


def test_units_that_differ_by_a_hair_stay_apart(shared_out):
    units = {f"gt{n}": turbine(fuel_slope=2.3 - 0.01 * n) for n in range(2)}
    found = plan(system_of(**units), load=[14])
    assert not shared_out
    assert found.columns["gt1.setpoint"] == pytest.approx([10])
