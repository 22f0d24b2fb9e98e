"""A long horizon, planned in windows, against the same problem solved whole by SciPy."""

import math

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

from ems.formulation.inputs import PlanInputs
from ems.search.deadline import Deadline
from ems.search.problem import Problem
from ems.search.relax_and_fix import cut_into_windows, dual_bound, relax_and_fix
from ems.solvers.choice import Backend
from scenarios import load, run
from tests.ems.small_systems import SOLVERS, STEP_S, observe, planner_of, system_of, turbine
from tests.ems.test_shortcuts import assert_plain_milp_agrees
from tests.log_checker.verdict import assert_truthful
from tests.random_systems import random_scenario

NEVER = Deadline(math.inf, math.inf)
STEPS = 48
BATTERY = {"type": "battery", "max_mw": 2, "capacity_mwh": 2, "efficiency": 0.9}


@pytest.fixture(autouse=True)
def _every_problem_is_large(monkeypatch):
    monkeypatch.setattr("ems.search.relax_and_fix._WORTH_CUTTING", 0)


def plan_for(load_mw, solver="highs", **settings):
    units = {f"gt{n}": turbine(start_delay="30min", initially_on=n == 0) for n in range(3)}
    system = system_of(battery=BATTERY, **units)
    planner = planner_of(system, STEPS, solver, **settings)
    return planner.plan(PlanInputs.of(observe(system, load=load_mw), STEPS, STEP_S))


def problem_of(load_mw, monkeypatch):
    """Give the structure and the numbers that the planner would hand to a solver."""
    seen = []

    def watched(problem, instance, *_):
        seen.append((problem._mip.structure, instance))
        return problem.solve_plainly(instance, NEVER)

    monkeypatch.setattr(Problem, "solve", watched)
    plan_for(load_mw)
    return seen[0]


def rows_of(structure, instance):
    entries = structure.values_in(instance), (structure.rows, structure.columns)
    least = np.where(structure.is_equality, instance.right, -np.inf)
    return LinearConstraint(coo_array(entries, shape=structure.shape), least, instance.right)


def least_cost(structure, instance):
    return milp(
        instance.cost,
        constraints=rows_of(structure, instance),
        integrality=structure.is_integer,
        bounds=Bounds(instance.lower, instance.upper),
    ).fun


def wandering_load(seed):
    return np.clip(6 + np.random.default_rng(seed).normal(0.2, 1, STEPS).cumsum(), 4, 26)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("seed", range(3))
def test_the_plan_and_the_bound_enclose_the_optimum_closely(seed, solver, monkeypatch):
    structure, instance = problem_of(wandering_load(seed), monkeypatch)
    parts = cut_into_windows(structure, STEPS, ahead=12)
    values = relax_and_fix(parts, instance, Backend(solver), NEVER).values
    bound = dual_bound(parts, instance, Backend(solver), NEVER)

    assert len(parts) == 3
    assert min(each.min() for each in rows_of(structure, instance).residual(values)) > -1e-5
    assert (values == values.round())[structure.is_integer].all()
    assert instance.cost @ values == pytest.approx(least_cost(structure, instance), rel=0.02)
    relaxed = least_cost(structure.relaxed, instance)
    assert 0.995 * relaxed < bound < relaxed * (1 + 1e-9)


def test_a_bound_that_was_cut_short_claims_nothing(monkeypatch):
    structure, instance = problem_of(wandering_load(0), monkeypatch)
    parts = cut_into_windows(structure, STEPS, ahead=12)
    assert dual_bound(parts, instance, Backend("highs"), Deadline(0, math.inf)) == -math.inf


def test_a_window_spoiled_by_an_earlier_one_proves_nothing(monkeypatch):
    """With one step of foresight, the first window ends before the start that the second needs."""
    structure, instance = problem_of([5] * 25 + [18] * 23, monkeypatch)
    parts = cut_into_windows(structure, STEPS, ahead=1)
    assert relax_and_fix(parts, instance, Backend("highs"), NEVER).status == "no solution"


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_start_is_ordered_in_the_window_before_the_one_that_needs_it(solver):
    found = plan_for([5] * 25 + [18] * 23, solver, gap=0.5)
    online = sum(found.columns[f"gt{n}.on"] for n in range(3))
    assert online.tolist() == [1] * 25 + [2] * 23
    assert (found.status, found.is_relaxed) == ("optimal", False)


@pytest.mark.parametrize("solver", SOLVERS)
def test_only_what_cannot_be_served_is_shed(solver):
    """Three turbines and the battery give 32 MW."""
    found = plan_for([5] * 40 + [35] + [5] * 7, solver, gap=0.01)
    assert found.columns["unserved_mw"] == pytest.approx([0] * 40 + [3] + [0] * 7, abs=1e-3)


@pytest.mark.parametrize(
    "seed", [*range(3), *(pytest.param(n, marks=pytest.mark.slow) for n in range(3, 40))]
)
def test_windows_never_change_the_optimum_of_a_random_system(seed, monkeypatch):
    monkeypatch.setattr("ems.search.problem._look_ahead", lambda _: 1)
    assert_plain_milp_agrees(load(random_scenario(seed), {"ems.solver": SOLVERS[seed % 2]}))


def test_a_swept_plan_can_be_recorded_as_the_outcome():
    keys = {"ems.horizon": "4h", "ems.gap": 0.5, "time.duration": "2h", "open_loop": True}
    assert_truthful(run(load("leogo-b", keys | {"ems.solver": "highs"})))
