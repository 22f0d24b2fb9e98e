"""Solves one mixed-integer program again and again, by the quickest means that settles it."""

from dataclasses import replace

import numpy as np

from ems.formulation.horizon import Horizon
from ems.formulation.matrix import Bounds
from ems.search.branching import branch_and_bound
from ems.search.deadline import Deadline
from ems.search.incumbent import Incumbent
from ems.search.reduced_costs import bounds_within
from ems.search.relax_and_fix import cut_into_windows, dual_bound, relax_and_fix
from ems.search.rounding import best_rounding
from ems.solvers.choice import Backend, LiveModel
from ems.solvers.protocol import Indices, Instance, Solution, Structure
from plant.system.durations import whole_steps
from plant.system.spec import Floats

_MIN_LOOK_AHEAD = 12
_FOR_ONE_BRANCH = 0.1
"""Of the time that is left. HiGHS can spend all that it gets on a branch that is infeasible."""


class Problem:
    """A structure with its live solver models. `counts` are the columns to branch on first."""

    def __init__(
        self, structure: Structure, horizon: Horizon, counts: Indices, backend: Backend
    ) -> None:
        self._backend, self._groups = backend, (counts, np.flatnonzero(structure.is_integer))
        self._mip, self._relaxation = LiveModel(structure), LiveModel(structure.relaxed)
        self._windows = cut_into_windows(structure, horizon.steps, _look_ahead(horizon))

    def solve_plainly(self, instance: Instance, deadline: Deadline) -> Solution:
        return self._mip.solve(self._backend, instance, deadline.left())

    def solve(self, instance: Instance, deadline: Deadline, slacks: Floats | None) -> Solution:
        """Use relax-and-fix on a long horizon for a good plan, and then search the full MIP.

        `slacks` are ceilings that share out the allowed slack, as no window sees its total.
        """
        best, windows, backend = Incumbent(instance), self._windows, self._backend
        if windows:
            upper = instance.upper if slacks is None else np.minimum(instance.upper, slacks)
            rounded_plan = relax_and_fix(windows, replace(instance, upper=upper), backend, deadline)
            if rounded_plan.status == "infeasible" and slacks is None:
                return rounded_plan
            best.offer(rounded_plan.values)
        if best.has_plan:
            best.prove(dual_bound(windows, instance, backend, deadline))
            if best.is_optimal or not deadline.left(has_plan=True):
                return best.solution
        return self._search_mip(instance, deadline, best)

    def bounds_within(self, limit: float, instance: Instance, deadline: Deadline) -> Bounds | None:
        """Bound the plans that cost at most `limit`, unless the horizon is too long for that."""
        if self._windows:
            return None
        root = self._relaxation.solve(self._backend, instance, deadline.left(has_plan=True))
        if root.values is None:
            return None
        prices = self._relaxation.prices()
        return bounds_within(limit, self._mip.structure, instance, root.values, prices)

    def _search_mip(self, instance: Instance, deadline: Deadline, best: Incumbent) -> Solution:
        """Try the relaxation, a few branches from it, and last the solver's own MIP."""
        backend, full = self._backend, self._mip
        root = self._relaxation.solve(backend, instance, deadline.left(best.has_plan))
        if root.values is None:
            return best.solution if best.has_plan else root

        def resolve(columns: Indices, lower: Floats, upper: Floats) -> Solution:
            seconds = _FOR_ONE_BRANCH * deadline.left(best.has_plan)
            return self._relaxation.resolve(columns, lower, upper, seconds)

        found = branch_and_bound(instance, root.values, self._groups, resolve)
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
