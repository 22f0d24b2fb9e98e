"""A system's unit commitment and dispatch MILP, built once. A plan only sets its parameters."""

from collections.abc import Mapping
from functools import cached_property, lru_cache

import numpy as np

from ems.formulation.aggregation import Aggregation, counterparts
from ems.formulation.clusters import find_clusters
from ems.formulation.cuts import add_cuts
from ems.formulation.emissions import add_emission_limits
from ems.formulation.flows import add_main_flows
from ems.formulation.horizon import Horizon, Variant
from ems.formulation.inputs import PlanInputs
from ems.formulation.matrix import Bounds, Constraints, Numbers
from ems.formulation.physics import add_physics
from ems.formulation.readout import Readout
from ems.formulation.reserve import add_security
from ems.formulation.screens import Screens
from ems.formulation.storage import add_storage
from ems.formulation.terminal_value import add_terminal_value
from ems.formulation.tiling import Affine, Tiling
from ems.solvers.protocol import Flags, Indices, Structure
from plant.system import System
from plant.system.derived import per_system
from plant.system.linear import total
from plant.system.relations import SlackPriority
from plant.system.spec import Floats

_BOTH_AT_ONCE = 1e-6
_FORMS_KEPT = 4
_WIDEST_COST_RANGE = 1e5
_A_TRIFLE, _FOR_MORE_UNITS, _AGAINST_WASTE = 1e-5, 1e-2, 1e-4


class Model:
    """One variant of the problem. It never changes once built, so copies of a planner share it."""

    def __init__(
        self, system: System, variant: Variant, steps: int, step_s: int, cuts: bool = True
    ) -> None:
        self.horizon = horizon = Horizon(system, variant, steps, step_s)
        add_main_flows(horizon)
        add_physics(horizon)
        add_storage(horizon)
        add_terminal_value(horizon)
        add_security(horizon)
        add_emission_limits(horizon)
        _limit_slacks(horizon)
        self._cuts = add_cuts(horizon) if cuts else []

        self._tiling = tiling = Tiling(horizon)
        for cut in self._cuts:
            cut.locate(tiling)
        self._costs = tiling.tile(horizon.costs)
        self._exclusions = tiling.each_step(
            [amount for pair in horizon.exclusions for amount in pair]
        )
        firsts = tiling.each_step([first for first, _ in horizon.exclusions])
        self.readout = Readout(horizon, tiling)
        self.screens = Screens(horizon, tiling)
        preferences = tiling.each_step(horizon.preferences)
        impatience = tiling.each_step(horizon.impatience).on_decisions
        slacks = {
            kind: tiling.each_step(parts)
            for kind, parts in sorted(horizon.slacks_by_priority.items())
        }
        self.constraints = Constraints(horizon, tiling)
        counts = [tiling.places(name) for name in dict.fromkeys(cut.count for cut in self._cuts)]
        self.counts = np.array(counts, dtype=np.intp).ravel()
        """The columns that count units, which are the best to branch on."""

        self._waste = self._objective(firsts)
        money = self._objective(self._costs)
        self.cost: Floats = money / _smallest(money) + self._objective(preferences)
        """What a plan minimises: no constant, so that the gap applies to what decisions change."""
        lateness = impatience.values * (impatience.rows % steps) / steps
        self.cost += np.bincount(impatience.columns, lateness, self.constraints.width)
        self._clusters = find_clusters(horizon, tiling, self.constraints, money) if cuts else []
        self.slacks_by_priority = {kind: self._objective(rows) for kind, rows in slacks.items()}
        self._forms_of = lru_cache(_FORMS_KEPT)(self._forms)

    def __deepcopy__(self, memo: object) -> "Model":
        return self

    def rows_needed(self, numbers: Numbers, kept: Flags) -> Flags:
        """Add the rows that can now bind. What one unit of a cluster needs, they all get."""
        needed, every = self.constraints.rows_needed(numbers, kept), self.constraints.all_rows
        if needed is not kept and self._clusters:
            needed[every] = np.isin(self._counterparts, self._counterparts[needed[every]])
        return needed

    @cached_property
    def _counterparts(self) -> Indices:
        return counterparts(self.constraints.structure(self.constraints.all_rows), self._clusters)

    def forms(self, rows: Flags) -> tuple[Structure, Aggregation | None]:
        """Give the program with these rows and, if it has equal units, its clustered form."""
        return self._forms_of(rows.tobytes())

    def _forms(self, rows: bytes) -> tuple[Structure, Aggregation | None]:
        full = self.constraints.structure(np.frombuffer(rows, bool))
        return full, Aggregation(full, self._clusters) if self._clusters else None

    def parameters(self, inputs: PlanInputs) -> Floats:
        """Fill in what this plan is told. `numbers` fills in the blanks."""
        values = np.zeros((len(self.horizon.parameters), self.horizon.steps))
        for block, supplier in enumerate(self.horizon.parameters.values()):
            if supplier:
                values[block] = supplier(inputs)
        return values.ravel()

    def numbers(
        self,
        parameters: Floats,
        allowed: Mapping[SlackPriority, float],
        within: Bounds | None = None,
    ) -> Numbers | None:
        """Compute the bounds and right-hand sides. None if they already rule out every plan.

        `within` are bounds that every plan with no more than the allowed slack is known to keep.
        """
        for kind in self.slacks_by_priority:
            parameters[self._tiling.places(f"{kind.name} allowed")] = allowed.get(kind, 0.0)
        if (bounds := self.constraints.bounds(parameters)) is None:
            return None
        if within:
            upper = np.clip(within[1], *bounds)
            bounds = np.clip(within[0], bounds[0], upper), upper
        for cut in self._cuts:
            cut.fill_in(parameters, *bounds)
        return self.constraints.numbers(parameters, *bounds)

    def slack_objective(self, kind: SlackPriority) -> Floats:
        """Give the objective that minimises the slacks of one priority.

        Among equals it prefers small lower-priority slacks and many units online. That is where the
        answer usually lies, and it keeps the relaxation from wandering.
        """
        cost = self.slacks_by_priority[kind] / _A_TRIFLE
        cost += sum(lesser for other, lesser in self.slacks_by_priority.items() if other < kind)
        cost[self.counts] -= _FOR_MORE_UNITS
        cost += self._waste * _AGAINST_WASTE
        return cost

    def objective(self, decisions: Floats, parameters: Floats) -> float:
        """The mean cost per second, constants included."""
        return float(self._costs(decisions, parameters).sum()) / self.horizon.steps

    def does_both(self, decisions: Floats, parameters: Floats) -> bool:
        """Whether a solution charges while it discharges, or invents losses."""
        amounts = self._exclusions(decisions, parameters).reshape(-1, 2, self.horizon.steps)
        return bool((amounts.min(axis=1) > _BOTH_AT_ONCE).any())

    def _objective(self, rows: Affine) -> Floats:
        entries = rows.on_decisions
        return np.bincount(entries.columns, entries.values, self.constraints.width).astype(float)


@per_system
def model_of(system: System, variant: Variant, steps: int, step_s: int, cuts: bool) -> Model:
    """Give the model, which is built only if no earlier run on this system has done so."""
    return Model(system, variant, steps, step_s, cuts)


def _limit_slacks(horizon: Horizon) -> None:
    """Hold the total slack of each priority to what `Model.numbers` allows."""
    for kind, parts in horizon.slacks_by_priority.items():
        allowed = horizon.blank(f"{kind.name} allowed")
        horizon.at_most(horizon.recent(total(parts), horizon.steps), allowed, horizon.last_step)
        for part in parts:
            horizon.at_most(part, allowed)


def _smallest(costs: Floats) -> float:
    """Find the smallest cost that matters, which every preference must stay far below."""
    sizes = np.abs(costs)
    return float(sizes[sizes > sizes.max() / _WIDEST_COST_RANGE].min()) if sizes.any() else 1.0
