"""A system's whole planning problem, built once. A plan only fills in the known quantities."""

from collections.abc import Mapping

import numpy as np

from ems.formulation.cuts import add_cuts
from ems.formulation.flows import add_main_flows
from ems.formulation.horizon import Horizon, Variant
from ems.formulation.limits import add_limits
from ems.formulation.matrix import Constraints, Numbers
from ems.formulation.outlook import Outlook
from ems.formulation.physics import add_physics
from ems.formulation.readout import Readout
from ems.formulation.storage import add_storage
from ems.formulation.tiling import Affine, Tiling
from ems.formulation.worth import add_worth
from plant.system import System
from plant.system.linear import total
from plant.system.relations import Concession
from plant.system.spec import Floats

_BOTH_AT_ONCE = 1e-6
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
        add_worth(horizon)
        add_limits(horizon)
        _limit_concessions(horizon)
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
        preferences = tiling.each_step(horizon.preferences)
        concessions = {
            kind: tiling.each_step(parts) for kind, parts in sorted(horizon.concessions.items())
        }
        self.constraints = Constraints(horizon, tiling)
        counts = [tiling.places(name) for name in dict.fromkeys(cut.count for cut in self._cuts)]
        self.counts = np.array(counts, dtype=np.intp).ravel()
        """The columns that count units, which are the best to branch on."""

        self._waste = self._objective(firsts)
        money = self._objective(self._costs)
        self.cost: Floats = money / _smallest(money) + self._objective(preferences)
        """What a plan minimises: no constant, so that the gap applies to what decisions change."""
        self.concessions = {kind: self._objective(rows) for kind, rows in concessions.items()}

    def __deepcopy__(self, memo: object) -> "Model":
        return self

    def knowns(self, outlook: Outlook) -> Floats:
        """Fill in what this plan is told. `numbers` fills in the blanks."""
        values = np.zeros((len(self.horizon.knowns), self.horizon.steps))
        for block, supplier in enumerate(self.horizon.knowns.values()):
            if supplier:
                values[block] = supplier(outlook)
        return values.ravel()

    def numbers(self, knowns: Floats, allowed: Mapping[Concession, float]) -> Numbers | None:
        """Compute the bounds and right-hand sides. None if they already rule out every plan."""
        for kind in self.concessions:
            knowns[self._tiling.places(f"{kind.name} allowed")] = allowed.get(kind, 0.0)
        if (bounds := self.constraints.bounds(knowns)) is None:
            return None
        for cut in self._cuts:
            cut.fill_in(knowns, *bounds)
        return self.constraints.numbers(knowns, *bounds)

    def least_concession(self, kind: Concession) -> Floats:
        """Give the cost that finds the least amount of one concession.

        Among equals it prefers few lesser concessions and many units online. That is where the
        answer usually lies, and it keeps the relaxation from wandering.
        """
        cost = self.concessions[kind] / _A_TRIFLE
        cost += sum(lesser for other, lesser in self.concessions.items() if other < kind)
        cost[self.counts] -= _FOR_MORE_UNITS
        cost += self._waste * _AGAINST_WASTE
        return cost

    def objective(self, decisions: Floats, knowns: Floats) -> float:
        """The mean cost per second, constants included."""
        return float(self._costs(decisions, knowns).sum()) / self.horizon.steps

    def does_both(self, decisions: Floats, knowns: Floats) -> bool:
        """Whether a solution charges while it discharges, or invents losses."""
        amounts = self._exclusions(decisions, knowns).reshape(-1, 2, self.horizon.steps)
        return bool((amounts.min(axis=1) > _BOTH_AT_ONCE).any())

    def _objective(self, rows: Affine) -> Floats:
        entries = rows.on_decisions
        return np.bincount(entries.columns, entries.values, self.constraints.width).astype(float)


def _limit_concessions(horizon: Horizon) -> None:
    """Hold the total of each kind of concession to what `Model.numbers` allows."""
    for kind, parts in horizon.concessions.items():
        allowed = horizon.blank(f"{kind.name} allowed")
        horizon.at_most(horizon.recent(total(parts), horizon.steps), allowed, horizon.last_step)
        for part in parts:
            horizon.at_most(part, allowed)


def _smallest(costs: Floats) -> float:
    """Find the smallest cost that matters, which every preference must stay far below."""
    sizes = np.abs(costs)
    return float(sizes[sizes > sizes.max() / _WIDEST_COST_RANGE].min()) if sizes.any() else 1.0
