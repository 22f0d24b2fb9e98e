"""Solves one variant of the planning problem, by the quickest means that settles it."""

from dataclasses import replace

import numpy as np

from ems.formulation.horizon import Horizon
from ems.formulation.matrix import Bounds, Numbers, Objective
from ems.formulation.model import Model
from ems.search.branching import branch_and_bound
from ems.search.deadline import Deadline
from ems.search.incumbent import Incumbent
from ems.search.reduced_costs import bounds_within
from ems.search.relax_and_fix import cut_into_windows, dual_bound, relax_and_fix
from ems.search.rounding import best_rounding
from ems.solvers.choice import Backend, LiveModel
from ems.solvers.protocol import Flags, Indices, Instance, Solution
from plant.system.durations import whole_steps
from plant.system.spec import Floats

_ENORMOUS = 1e8
_MIN_LOOK_AHEAD = 12
_FOR_ONE_BRANCH = 0.1
"""Of the time that is left. HiGHS can spend all that it gets on a branch that is infeasible."""


class Search:
    """A model with the live solver models that go with it."""

    def __init__(self, model: Model, backend: Backend, gap: float, shortcuts: bool) -> None:
        self.model, self._backend, self._gap, self._shortcuts = model, backend, gap, shortcuts
        self._rows = model.constraints.always if shortcuts else model.constraints.all_rows
        self._problem: _Problem | None = None

    def minimise(
        self,
        objective: Objective,
        numbers: Numbers,
        deadline: Deadline,
        earlier: Floats | None = None,
    ) -> Solution:
        """Find the best plan before the deadline. One with no limit comes back enormous.

        `earlier` is a plan whose slacks are within what is allowed, if one is known.
        """
        constraints = self.model.constraints
        if not constraints.width:
            return Solution("optimal", np.zeros(0))
        problem, instance = self._posed(objective, numbers)
        solve = problem.solve if self._shortcuts else problem.solve_plainly
        solution = solve(instance, deadline, earlier)
        if solution.status == "unbounded":
            lower, upper = instance.lower.clip(min=-_ENORMOUS), instance.upper.clip(max=_ENORMOUS)
            capped = solve(replace(instance, lower=lower, upper=upper), deadline, earlier)
            return capped if capped.values is None else replace(capped, status="unbounded")
        if solution.values is not None:
            solution.values[constraints.integers] = solution.values[constraints.integers].round()
        return solution

    def bounds_within(
        self, limit: float, objective: Objective, numbers: Numbers, deadline: Deadline
    ) -> Bounds | None:
        """Bound the plans that keep an objective under a limit, if that is quickly done."""
        problem, instance = self._posed(objective, numbers)
        return problem.bounds_within(limit, instance, deadline) if self._shortcuts else None

    def _posed(self, objective: Objective, numbers: Numbers) -> tuple["_Problem", Instance]:
        constraints = self.model.constraints
        rows = constraints.rows_needed(numbers, self._rows)
        if self._problem is None or rows is not self._rows:
            self._rows, self._problem = rows, _Problem(self.model, rows, self._backend)
        return self._problem, constraints.instance(numbers, rows, objective, self._gap)


class _Problem:
    """A model with one choice of its rows."""

    def __init__(self, model: Model, rows: Flags, backend: Backend) -> None:
        self._model, self._backend = model, backend
        structure, horizon = model.constraints.structure(rows), model.horizon
        self._mip, self._relaxation = LiveModel(structure), LiveModel(structure.relaxed())
        self._windows = cut_into_windows(structure, horizon.steps, _look_ahead(horizon))

    def solve_plainly(self, instance: Instance, deadline: Deadline, _: Floats | None) -> Solution:
        return self._mip.solve(self._backend, instance, deadline.left())

    def solve(self, instance: Instance, deadline: Deadline, earlier: Floats | None) -> Solution:
        """Use relax-and-fix on a long horizon for a good plan, and then search the full MIP."""
        best, windows, backend = Incumbent(instance), self._windows, self._backend
        if windows:
            rounded_plan = relax_and_fix(
                windows, self._with_slacks_of(earlier, instance), backend, deadline
            )
            if rounded_plan.status == "infeasible" and earlier is None:
                return rounded_plan
            best.offer(rounded_plan.values)
        if best.has_plan:
            best.prove(dual_bound(windows, instance, backend, deadline))
            if best.is_optimal or not deadline.left(has_plan=True):
                return best.solution
        return self._search_mip(instance, deadline, best)

    def bounds_within(self, limit: float, instance: Instance, deadline: Deadline) -> Bounds | None:
        if self._windows:
            return None
        root = self._relaxation.solve(self._backend, instance, deadline.left(has_plan=True))
        if root.values is None:
            return None
        prices = self._relaxation.prices()
        return bounds_within(limit, self._mip.structure, instance, root.values, prices)

    def _with_slacks_of(self, earlier: Floats | None, instance: Instance) -> Instance:
        """Share out the allowed slack, since no one window sees the limit on its total."""
        if earlier is None:
            return instance
        is_slack = sum(self._model.slacks_by_priority.values()) > 0
        return replace(instance, upper=np.where(is_slack, earlier.clip(min=0), instance.upper))

    def _search_mip(self, instance: Instance, deadline: Deadline, best: Incumbent) -> Solution:
        """Try the relaxation, a few branches from it, and last the solver's own MIP."""
        backend, full = self._backend, self._mip
        root = self._relaxation.solve(backend, instance, deadline.left(best.has_plan))
        if root.values is None:
            return best.solution if best.has_plan else root

        def resolve(columns: Indices, lower: Floats, upper: Floats) -> Solution:
            seconds = _FOR_ONE_BRANCH * deadline.left(best.has_plan)
            return self._relaxation.resolve(columns, lower, upper, seconds)

        groups = (self._model.counts, self._model.constraints.integers)
        found = branch_and_bound(instance, root.values, groups, resolve)
        if found.status in ("optimal", "infeasible"):
            return found
        best.prove(float(instance.cost @ root.values))
        best.learn(found)
        if not best.has_plan:
            integers = full.structure.is_integer
            best.offer(best_rounding(full, instance, root.values, integers, backend, deadline))
        if best.is_optimal:
            return best.solution
        started = replace(instance, start=best.values)
        found = full.solve(backend, started, deadline.left(best.has_plan))
        if found.status == "optimal" or not best.has_plan:
            return found
        best.learn(found)
        return best.solution


def _look_ahead(horizon: Horizon) -> int:
    """Say how many steps ahead a start must be seen: its delay, and as long again to pay off."""
    delay = max(device.longest_start_delay for device in horizon.system.devices.values())
    return max(2 * whole_steps(delay, horizon.step_s), _MIN_LOOK_AHEAD)
