"""Poses each solve of one variant: with the rows that it needs, and equal units as one."""

from dataclasses import replace

import numpy as np

from ems.formulation.aggregation import Aggregation
from ems.formulation.matrix import Bounds, Numbers, Objective
from ems.formulation.model import Model
from ems.search.deadline import Deadline
from ems.search.problem import Problem
from ems.solvers.choice import Backend
from ems.solvers.protocol import Instance, Solution
from plant.system.spec import Floats

_ENORMOUS = 1e8
_FOR_TOTALS = 0.75
"""Of the time that is left, so that some remains if their plan cannot be shared out."""
_PATIENCE = 4
"""It stops planning in totals once that has failed so many times more often than it has worked."""


class Search:
    """A model with the live solver models that go with it."""

    def __init__(self, model: Model, backend: Backend, gap: float, shortcuts: bool) -> None:
        self.model, self._backend, self._gap, self._shortcuts = model, backend, gap, shortcuts
        self._rows = model.constraints.always if shortcuts else model.constraints.all_rows
        self._problem: Problem | None = None
        self._clustered: tuple[Aggregation, Problem] | None = None
        self._patience = _PATIENCE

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
        constraints, slacks = self.model.constraints, None
        if not constraints.width:
            return Solution("optimal", np.zeros(0))
        if earlier is not None:
            is_slack = sum(self.model.slacks_by_priority.values()) > 0
            slacks = np.where(is_slack, earlier.clip(min=0), np.inf)
        problem, instance = self._posed(objective, numbers)

        def solve(instance: Instance) -> Solution:
            if self._shortcuts:
                return problem.solve(instance, deadline, slacks)
            return problem.solve_plainly(instance, deadline)

        solution = self._in_totals(instance, numbers, deadline, slacks) or solve(instance)
        if solution.status == "unbounded":
            lower, upper = instance.lower.clip(min=-_ENORMOUS), instance.upper.clip(max=_ENORMOUS)
            capped = solve(replace(instance, lower=lower, upper=upper))
            return capped if capped.values is None else replace(capped, status="unbounded")
        if solution.values is not None:
            solution.values[constraints.integers] = solution.values[constraints.integers].round()
        return solution

    def bounds_within(
        self, limit: float, objective: Objective, numbers: Numbers, deadline: Deadline
    ) -> Bounds | None:
        """Bound the plans that keep an objective under a limit, if that is quickly done."""
        if not self._shortcuts:
            return None
        problem, instance = self._posed(objective, numbers)
        if not (self._clustered and (in_totals := self._clustered[0].instance(instance))):
            return problem.bounds_within(limit, instance, deadline)
        aggregation, problem = self._clustered
        within = problem.bounds_within(limit, in_totals, deadline)
        return within and aggregation.bounds(within, instance)

    def _in_totals(
        self, instance: Instance, numbers: Numbers, deadline: Deadline, slacks: Floats | None
    ) -> Solution | None:
        """Solve the clustered form. Gives None if that does not settle the full one."""
        if not self._clustered:
            return None
        aggregation, problem = self._clustered
        if (in_totals := aggregation.instance(instance)) is None:
            return None
        slacks = None if slacks is None else aggregation.totals(slacks)
        solution = problem.solve(in_totals, deadline.share(_FOR_TOTALS), slacks)
        if solution.status in ("infeasible", "no solution"):
            return solution
        if solution.values is not None:
            values = aggregation.shared_out(solution.values, instance, numbers)
            if values is not None:
                self._patience += 1
                return Solution(solution.status, values, solution.gap)
        self._patience -= 1
        if not self._patience:
            self._clustered = None
        return None

    def _posed(self, objective: Objective, numbers: Numbers) -> tuple[Problem, Instance]:
        model, backend = self.model, self._backend
        rows = model.rows_needed(numbers, self._rows)
        if self._problem is None or rows is not self._rows:
            structure, aggregation = model.forms(rows)
            self._rows, self._problem = (
                rows,
                Problem(structure, model.horizon, model.counts, backend),
            )
            if aggregation and self._patience:
                counts = aggregation.total_of[model.counts]
                problem = Problem(aggregation.structure, model.horizon, counts, backend)
                self._clustered = aggregation, problem
        return self._problem, model.constraints.instance(numbers, rows, objective, self._gap)
