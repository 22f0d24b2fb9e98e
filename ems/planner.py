"""Rolling-horizon unit commitment and economic dispatch, with lexicographic relaxation."""

import time
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ems.explanation import explain
from ems.formulation.horizon import Variant
from ems.formulation.inputs import PlanInputs
from ems.formulation.matrix import Bounds, Objective
from ems.formulation.model import Model, model_of
from ems.plan import Plan
from ems.search.deadline import Deadline
from ems.search.strategy import Search
from ems.settings import EmsSettings
from ems.solvers.choice import Backend
from ems.solvers.protocol import Solution
from plant.system import System
from plant.system.durations import whole_steps
from plant.system.relations import SlackPriority
from plant.system.spec import Floats

_SLACK_TOLERANCE = 1e-7
_SOLVER_TOLERANCE, _WIDER = 1e-6, 3e-5
_ENDLESS_FLOW = 1e5
_TIME_SHARE_PER_PRIORITY = 1 / 3
"""Of the time that is left, so that some remains for the cost."""
_MAX_MODELS = 16
"""Every new derating makes new models, so a long run with faults must let old ones go."""


class NoPlanError(RuntimeError):
    """The solver found no plan in its time."""


class UnboundedError(ValueError):
    """Money could be made without limit."""

    def __init__(self, devices: list[str]) -> None:
        super().__init__(
            f"nothing limits the flow of {' and '.join(devices)}, so there is no best plan; "
            "give one of them a maximum"
        )
        self.devices = devices


@dataclass(frozen=True)
class _Attempt:
    model: Model
    parameters: Floats
    solution: Solution
    within: Bounds | None = None
    """Bounds that hold for every plan that needs no more slack than is allowed so far."""

    @property
    def decisions(self) -> Floats:
        assert self.solution.values is not None
        return self.solution.values

    def slack_used(self, kind: SlackPriority) -> float:
        return float(self.model.slacks_by_priority[kind] @ self.decisions)


class Planner:
    """The rolling-horizon MILP of one system. With no `shortcuts` it solves the plain form."""

    def __init__(
        self, system: System, settings: EmsSettings, step_s: int, shortcuts: bool = True
    ) -> None:
        self.system, self.step_s = system, step_s
        self.steps = whole_steps(settings.horizon, step_s)
        self.backend = Backend(settings.solver)
        self._gap = settings.gap
        self._time_limit_s, self._shortcuts = settings.time_limit_s, shortcuts
        self._searches: dict[Variant, Search] = {}
        self._deadline = 0.0
        self._needs_delivery = not shortcuts
        """Once a cable or a fuel supply has held reserve back, it is likely to do so again."""

    def plan(self, inputs: PlanInputs) -> Plan:
        """Find the cheapest plan from an observed state and a forecast."""
        began = time.perf_counter()
        self._deadline = began + self._time_limit_s
        attempt = self._best(inputs)
        if attempt.model.screens.fail(attempt.decisions, attempt.parameters):
            self._needs_delivery = True
            attempt = self._best(inputs)
        model, decisions = attempt.model, attempt.decisions
        columns = model.readout.summary(decisions, attempt.parameters)
        episodes = tuple(explain(self.system, inputs, self.step_s, model.horizon.slacks, columns))
        return Plan(
            time=inputs.time,
            step_s=self.step_s,
            columns=columns,
            objective=model.objective(decisions, attempt.parameters),
            status=attempt.solution.status,
            gap=attempt.solution.gap,
            solve_s=time.perf_counter() - began,
            concessions=tuple(episode.note for episode in episodes),
            episodes=episodes,
            flows=partial(_flows, attempt),
            raised_mw=inputs.raised_mw,
        )

    def _best(self, inputs: PlanInputs) -> _Attempt:
        variant = Variant(inputs.configuration, None, not self._shortcuts, self._needs_delivery)
        return self._minimise(variant, inputs, None, {}) or self._relax(variant, inputs)

    def _relax(self, variant: Variant, inputs: PlanInputs) -> _Attempt:
        """Try with the operating limits elastic, and only then with the flows elastic too."""
        for highest in (SlackPriority.ADEQUACY, max(SlackPriority)):
            if attempt := self._relax_lexicographically(replace(variant, elastic=highest), inputs):
                return attempt
        raise NoPlanError("no plan exists, even with every soft constraint relaxed")

    def _relax_lexicographically(self, variant: Variant, inputs: PlanInputs) -> _Attempt | None:
        """Minimise the slack of each priority, the highest first, and then the cost."""
        kinds = sorted(self._search(variant).model.slacks_by_priority, reverse=True)
        allowed = dict.fromkeys(kinds, np.inf)
        if not kinds or not (best := self._minimise(variant, inputs, kinds[0], allowed)):
            return None
        is_least = True
        try:
            for kind in kinds:
                if kind != kinds[0] and best.slack_used(kind) > _SLACK_TOLERANCE:
                    found = self._minimise(variant, inputs, kind, allowed, best) or best
                    best = _lesser(kind, found, best)
                least = best.slack_used(kind)
                is_least &= least <= _SLACK_TOLERANCE or best.solution.status == "optimal"
                allowed[kind] = (
                    least + _SOLVER_TOLERANCE * (1 + least) if least > _SLACK_TOLERANCE else 0.0
                )
                if allowed[kind]:
                    best = self._narrowed(best, kind, allowed)
            cheapest = self._minimise(variant, inputs, None, allowed, best)
            if cheapest is None:  # There is a plan, so the solver's tolerances have hidden it.
                wider = {
                    kind: each and each + _WIDER * (1 + each) for kind, each in allowed.items()
                }
                cheapest = self._minimise(variant, inputs, None, wider, replace(best, within=None))
        except NoPlanError:
            cheapest = None
        if cheapest is None:
            return _unproven(best, gap=np.inf)
        return cheapest if is_least else _unproven(cheapest, cheapest.solution.gap)

    def _narrowed(
        self, best: _Attempt, kind: SlackPriority, allowed: dict[SlackPriority, float]
    ) -> _Attempt:
        """Find the steps that cannot use the slack that is allowed, so that their cuts hold."""
        model, search = best.model, self._search(best.model.horizon.variant)
        if (numbers := model.numbers(best.parameters.copy(), allowed, best.within)) is None:
            return best
        objective = Objective(model.slacks_by_priority[kind], (kind, "alone"))
        deadline = Deadline(self._deadline, self._deadline).share(_TIME_SHARE_PER_PRIORITY)
        within = search.bounds_within(allowed[kind], objective, numbers, deadline)
        return replace(best, within=within or best.within)

    def _minimise(
        self,
        variant: Variant,
        inputs: PlanInputs,
        kind: SlackPriority | None,
        allowed: dict[SlackPriority, float],
        earlier: _Attempt | None = None,
    ) -> _Attempt | None:
        """Minimise one priority's slack or, with none, the cost. Gives None if infeasible."""
        search = self._search(variant)
        model, parameters = search.model, search.model.parameters(inputs)
        start = within = None
        if earlier and earlier.model is model:
            start, within = earlier.decisions, earlier.within
        if (numbers := model.numbers(parameters, allowed, within)) is None:
            return None
        cost, deadline = model.cost, Deadline(self._deadline, self._deadline)
        if kind is not None:
            cost, deadline = model.slack_objective(kind), deadline.share(_TIME_SHARE_PER_PRIORITY)
        solution = search.minimise(Objective(cost, kind), numbers, deadline, start)
        attempt = _Attempt(model, parameters, solution, within)
        match attempt.solution.status:
            case "infeasible":
                return None
            case "no solution":
                raise NoPlanError(f"the solver found no plan in {self._time_limit_s:g} s")
            case "unbounded":
                raise UnboundedError(self._endless(attempt))
        if not model.does_both(attempt.decisions, parameters):
            return attempt
        try:
            return self._minimise(replace(variant, exclusive=True), inputs, kind, allowed)
        except NoPlanError:
            # Its net flows are still orders that the plant can follow.
            return _unproven(attempt, gap=np.inf)

    def _search(self, variant: Variant) -> Search:
        if variant not in self._searches:
            began = time.perf_counter()
            if len(self._searches) >= _MAX_MODELS:
                del self._searches[next(iter(self._searches))]
            system = self.system.without_edges(variant.configuration.open_edges)
            model = model_of(system, variant, self.steps, self.step_s, self._shortcuts)
            self._searches[variant] = Search(model, self.backend, self._gap, self._shortcuts)
            self._deadline += time.perf_counter() - began
        return self._searches[variant]

    def _endless(self, attempt: _Attempt) -> list[str]:
        flows, mains = _flows(attempt), self.system.relations.main_flows
        return [
            name for name, main in mains.items() if np.abs(flows[main.name]).max() > _ENDLESS_FLOW
        ]


def _lesser(kind: SlackPriority, found: _Attempt, earlier: _Attempt) -> _Attempt:
    """A search that was cut short may use more slack than the plan already in hand."""
    if found.solution.status == "optimal" or found.slack_used(kind) < earlier.slack_used(kind):
        return found
    return _unproven(earlier, gap=np.inf)


def _unproven(attempt: _Attempt, gap: float) -> _Attempt:
    """Mark a plan that is feasible, but of which some part was never minimised."""
    return replace(attempt, solution=replace(attempt.solution, status="feasible", gap=gap))


def _flows(attempt: _Attempt) -> dict[str, Floats]:
    return attempt.model.readout.everything(attempt.decisions, attempt.parameters)
