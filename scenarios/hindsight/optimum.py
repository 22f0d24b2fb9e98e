"""Solves a whole run as one MILP, for a lower bound on the `total_cost` of any controller."""

import math
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ems.formulation.inputs import PlanInputs
from ems.formulation.matrix import Constraints, Objective
from ems.formulation.physics import add_physics
from ems.formulation.tiling import Tiling
from ems.solvers.choice import Backend, LiveModel
from plant.faults.base import Fault
from plant.faults.kinds import DelayedSetpoints
from plant.faults.outages import planned_outages
from plant.faults.schedule import schedule
from plant.system.durations import utc_time
from plant.system.linear import Linear, quantity, total
from plant.system.outages import spans_of
from plant.system.spec import Floats
from scenarios.config.loading import Source, load
from scenarios.config.scenario import Scenario
from scenarios.errors import InputError
from scenarios.hindsight.account import add_account
from scenarios.hindsight.builder import WholeRun
from scenarios.hindsight.course import Course
from scenarios.hindsight.dispatch import add_main_flows, add_stores
from scenarios.hindsight.last_resorts import add_last_resorts
from scenarios.hindsight.probes import Process, probe
from scenarios.inputs.profiles import Inputs, calendar_of, read_inputs

MAX_STEPS = 5_000
GAP, TIME_LIMIT_S = 1e-4, 60.0
_BOTH_AT_ONCE = 1e-6


@dataclass(frozen=True)
class Optimum:
    """The least `total_cost` lies from `bound` to `best`.

    Examples:
        >>> from scenarios.hindsight import hindsight
        >>> diesel = {"type": "generator", "max_mw": 5, "cost_per_mwh": 100}
        >>> devices = {"diesel": diesel, "demand": {"type": "load", "mw": 2}}
        >>> hour = {"time": {"duration": "1h"}, "devices": devices}
        >>> round(hindsight(hour).best)
        200
    """

    bound: float
    """What the solver has proven that no run can go below."""
    best: float | None
    """The cost of the best schedule that it found, if it found any in its time."""
    warnings: Sequence[str] = ()
    schedule: Mapping[str, Floats] = field(default_factory=dict, repr=False)
    """That schedule, by the log's column names."""


def hindsight(
    scenario: Source,
    inputs: Inputs | None = None,
    *,
    gap: float = GAP,
    time_limit_s: float = TIME_LIMIT_S,
) -> Optimum:
    """Find the least `total_cost` of a run, with its wind, its loads and its faults known.

    It holds no reserve, and may leave the stores empty. The bound is proven whenever the solver
    stops.

    Args:
        scenario: A `Scenario`, or anything that `load` reads.
        inputs: The `inputs` of a run of this scenario, to save reading them again.
        gap: The solver stops within this share of the optimum.
        time_limit_s: Or after so many seconds.

    Examples:
        >>> from scenarios.hindsight import hindsight
        >>> diesel = {"type": "generator", "max_mw": 5, "cost_per_mwh": 100}
        >>> devices = {"diesel": diesel, "demand": {"type": "load", "mw": 2}}
        >>> hour = {"time": {"duration": "1h"}, "devices": devices}
        >>> round(hindsight(hour).bound)
        200
    """
    scenario = scenario if isinstance(scenario, Scenario) else load(scenario)
    inputs = inputs or read_inputs(scenario)
    check_solvable(scenario, inputs)
    profiles, system = inputs.profiles, scenario.true_system
    faults = schedule(scenario.all_faults, scenario.seed, profiles, calendar_of(scenario, inputs))
    spans = {
        name: spans_of(each, profiles.start, profiles.origin)
        for name, each in system.outages.items()
    }
    known = [*planned_outages(system, spans), *faults]
    course = Course(system, profiles.truth, known, profiles.steps, profiles.step_s)
    process = probe(scenario, inputs)
    backend = Backend(scenario.ems.solver, is_thorough=True)
    deadline = time.perf_counter() + time_limit_s

    problem = _Problem(course, scenario, process, is_exclusive=False)
    bound, best = problem.solve(backend, gap, deadline)
    # A step with a change inside it is a mean, in which a store may have gone both ways.
    if best is not None and not course.is_split.any() and problem.does_both():
        problem = _Problem(course, scenario, process, is_exclusive=True)
        tighter, best = problem.solve(backend, gap, deadline)
        bound = max(bound, tighter)
    if not math.isfinite(bound):
        cause = f"is too long to find a hindsight bound in {time_limit_s:g} s, or there is none"
        raise InputError(scenario.problem(("time", "duration"), cause))
    warnings = list(_caveats(scenario, faults))
    if best is None or best - bound > max(10 * gap, 1e-3) * abs(best):
        reach = "" if best is None else f", and may lie {best - bound:,.0f} below the optimum"
        warnings.append(f"the hindsight bound is what was proven in {time_limit_s:g} s{reach}")
    return Optimum(bound, best, warnings, problem.schedule())


def check_solvable(scenario: Scenario, inputs: Inputs) -> None:
    """Refuse a run that has no hindsight optimum, or is too long to find one for."""
    causes = {
        ("open_loop",): scenario.open_loop and "an open loop has no hindsight optimum; close it",
        ("time", "warm_up"): scenario.time.warm_up
        and "leaves each controller in a state of its own, so there is no one hindsight optimum",
        ("time", "duration"): inputs.profiles.steps > MAX_STEPS
        and f"is {inputs.profiles.steps:,} steps; a hindsight optimum takes up to {MAX_STEPS:,}",
    }
    if problems := [scenario.problem(path, cause) for path, cause in causes.items() if cause]:
        raise InputError(*problems)


def _caveats(scenario: Scenario, faults: Sequence[Fault]) -> Iterator[str]:
    if scenario.plant.physics == "exact" and scenario.system.relations.laws:
        yield (
            "the hindsight bound is for the planner's linear laws, and this plant follows the "
            "exact ones; with plant.physics=linear the two agree"
        )
    delays = (fault.delay for fault in faults if isinstance(fault, DelayedSetpoints))
    if any(delay % scenario.time.step for delay in delays):
        yield "the hindsight bound has units start only as a step begins, and late orders do not"


class _Problem:
    def __init__(
        self, course: Course, scenario: Scenario, process: Process, is_exclusive: bool
    ) -> None:
        self._run = run = WholeRun(course, is_exclusive)
        floors = add_main_flows(run, scenario.plant.governor_range)
        add_physics(run)
        add_stores(run)
        add_last_resorts(run, floors, process)
        _count_units(run)
        unserved = add_account(run, process.is_power_alone)
        for cable in course.opening:
            run.series(f"{cable} in service", course.closed(cable), is_parameter=True)

        tiling, logged = Tiling(run), run.relations.logged
        mains = {main.name: quantity(main.name) for main in run.relations.main_flows.values()}
        self._columns: dict[str, Linear] = {**logged, **mains, "unserved_mw": unserved}
        self._costs = tiling.each_step([run.spent])
        self._readout = tiling.each_step(list(self._columns.values()))
        self._exclusions = tiling.each_step([each for pair in run.exclusions for each in pair])
        self._constraints = Constraints(run, tiling)
        known = PlanInputs(
            time=utc_time(0),
            steps=run.steps,
            readings={},
            profiles=course.profiles,
            reserve_mw={},
            configuration=run.variant.configuration,
        )
        values = (supplier(known) if supplier else 0.0 for supplier in run.parameters.values())
        self._parameters = np.concatenate(
            [np.broadcast_to(each, run.steps) for each in values]
        ).astype(float)
        self._decisions: Floats | None = None

    def solve(self, backend: Backend, gap: float, deadline: float) -> tuple[float, float | None]:
        """Give the proven bound, and the cost of the best schedule."""
        constraints, entries = self._constraints, self._costs.on_decisions
        bounds = constraints.bounds(self._parameters)
        assert bounds, "the plant always finds a balance, so its limits do not cross"
        numbers = constraints.numbers(self._parameters, *bounds)
        rows = constraints.rows_needed(numbers, constraints.always)
        cost = np.bincount(entries.columns, entries.values, constraints.width).astype(float)
        fixed = float((self._costs.on_parameters @ self._parameters).sum())
        structure, instance = (
            constraints.structure(rows),
            constraints.instance(numbers, rows, Objective(cost), gap),
        )
        solution = LiveModel(structure).solve(
            backend, instance, max(deadline - time.perf_counter(), 1)
        )
        assert solution.status != "infeasible", "every soft constraint may give way"
        self._decisions = solution.values
        if solution.values is None or not math.isfinite(solution.gap):
            self._decisions = None
            relaxed = LiveModel(structure.relaxed).solve(backend, instance, TIME_LIMIT_S).values
            return -math.inf if relaxed is None else fixed + float(cost @ relaxed), None
        variable = float(cost @ solution.values)
        return fixed + variable - solution.gap * abs(variable), fixed + variable

    def does_both(self) -> bool:
        """Whether a store charges while it discharges, or a cable invents losses."""
        assert self._decisions is not None
        amounts = self._exclusions(self._decisions, self._parameters).reshape(
            -1, 2, self._run.steps
        )
        return bool((amounts.min(axis=1) > _BOTH_AT_ONCE).any())

    def schedule(self) -> dict[str, Floats]:
        if self._decisions is None:
            return {}
        table = self._readout(self._decisions, self._parameters).reshape(-1, self._run.steps)
        return dict(zip(self._columns, table, strict=True))


def _count_units(run: WholeRun) -> None:
    """Give the solver the number of units online to branch on, since units are mostly alike."""
    for island in run.system.grids:
        units = [name for name in island.sources if name in run.system.switchables]
        if len(units) > 1:
            online = total(quantity(f"{name} is on") for name in units)
            run.equal(run.integer(f"online on {island.name}", len(units)), online)
