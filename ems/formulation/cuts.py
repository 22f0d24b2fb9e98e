"""Valid inequalities that tighten the LP relaxation of the unit commitment.

The relaxation would rather run 2.1 turbines than 3. So each residual demand is read as
`sum(size * on) + sum(size * preparing) + rest >= 0`, and the bounds on the rest say, for each step,
how many units it takes. No cut removes a real plan.
"""

from collections.abc import Sequence
from itertools import product
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ems.formulation.horizon import Horizon
from ems.formulation.residual_demand import Group, find_groups, power_balance
from ems.formulation.tiling import Tiling
from plant.system.linear import ZERO, Linear, quantity, total
from plant.system.spec import Floats

_TOLERANCE_MW = 1e-5
_PLENTY_MW = 1e7
_ALIKE = 0.02
"""Units whose sizes differ by less than this share are only counted."""
_MAX_TO_TRY = 6
"""The sets of this many units can all be tried for every plan."""


class Cut(Protocol):
    """A row for each step, whose numbers each plan works out from its bounds."""

    count: str
    """The decision that counts the units online."""

    def locate(self, tiling: Tiling) -> None:
        """Find its places in the matrix."""

    def fill_in(self, parameters: Floats, lower: Floats, upper: Floats) -> None:
        """Set its factors among the parameters, and raise any bound that it can."""


def add_cuts(horizon: Horizon) -> list[Cut]:
    """State the cuts that suit a system."""
    groups = list(find_groups(horizon))
    cuts: list[Cut] = [MinimumOnline(horizon, group) for group in groups]
    cuts += [SufficientSets(horizon, group) for group in groups if SufficientSets.suit(group)]
    cuts += [LargestLoss(horizon, group) for group in groups if LargestLoss.suits(horizon, group)]
    for group in groups if horizon.relations.stores else ():
        if group.spare_reserve is not None:
            cuts.append(ReserveLifting(horizon, group, group.spare_reserve))
    return cuts


class MinimumOnline:
    """The least number online, and how far units that are preparing can stand in for them.

        online >= least
        online + rate * preparing >= unaided

    `unaided` is how many it takes with none preparing. A unit that is preparing gives heat from its
    idle fuel, so a few such `helpers` may replace one online; `rate` is the best such rate.
    """

    def __init__(self, horizon: Horizon, group: Group) -> None:
        self.count = f"online of {group.name}"
        self._names = (f"{self.count} unaided", f"{self.count} stand-in")
        ons, preparings = _states(group.units, "on"), _states(group.units, "preparing")
        online = horizon.integer(self.count, len(ons))
        unaided, _ = map(horizon.blank, self._names)
        horizon.equal(online, total(map(quantity, ons)))
        horizon.scaled_at_most(preparings, self._names[1], online - unaided)

        self._from_on = np.maximum.accumulate(_sums(group.residuals, ons, most=True), axis=1)
        self._from_preparing = np.maximum.accumulate(
            _sums(group.residuals, preparings, most=True), axis=1
        )
        self._rests = _rests(group)

    def locate(self, tiling: Tiling) -> None:
        self._online, self._unaided, self._stand_in = map(tiling.places, (self.count, *self._names))
        self._rest = tiling.each_step(self._rests)

    def fill_in(self, parameters: Floats, lower: Floats, upper: Floats) -> None:
        best = self._rest.greatest(lower, upper, parameters)
        # The axes are: residual, step, units online, units preparing.
        spare = best.reshape(len(self._rests), -1, 1) + self._from_on[:, None, :] + _TOLERANCE_MW
        is_short = spare[..., None] + self._from_preparing[:, None, None, :] < 0
        helpers = is_short.sum(axis=3).max(axis=0)
        online = np.arange(helpers.shape[1])
        is_possible = helpers <= online[::-1]
        is_possible[:, -1] = True
        unaided = np.minimum((helpers > 0).sum(axis=1), online[-1])
        rate = is_possible * (unaided[:, None] - online) / np.maximum(helpers, 1)
        lower[self._online] = np.maximum(lower[self._online], is_possible.argmax(axis=1))
        parameters[self._unaided], parameters[self._stand_in] = (
            unaided,
            -np.maximum(rate.max(axis=1), 0),
        )


class SufficientSets:
    """Which units it takes, where they differ, from a trial of every set of them.

        online >= least
        online - on >= least of the others      for each unit
        on = 1                                  for a unit that every sufficient set has

    Under N-1 backup even equal units differ, since each has a residual that it adds nothing to.
    """

    def __init__(self, horizon: Horizon, group: Group) -> None:
        self.count = f"online of {group.name}"
        self._ons = _states(group.units, "on")
        self._others = [f"{self.count} but {unit}" for unit in group.units]
        for on, others in zip(self._ons, self._others, strict=True):
            horizon.at_most(horizon.blank(others), total(map(quantity, self._ons)) - quantity(on))

        self._is_on = is_on = np.array(list(product((0, 1), repeat=len(group.units)))).T
        """A row for each unit and a column for each set. The last set has them all."""
        preparing = _sizes(group.residuals, _states(group.units, "preparing")).clip(min=0)
        self._given = _sizes(group.residuals, self._ons) @ is_on + preparing @ (1 - is_on)
        self._rests = _rests(group)

    @staticmethod
    def suit(group: Group) -> bool:
        sizes = _sizes(group.residuals, _states(group.units, "on"))
        spreads = np.ptp(sizes, axis=1) > _ALIKE * np.abs(sizes).max(axis=1)
        return len(group.units) <= _MAX_TO_TRY and bool(spreads.any())

    def locate(self, tiling: Tiling) -> None:
        self._online, self._rest = tiling.places(self.count), tiling.each_step(self._rests)
        self._on_places = np.array([tiling.places(name) for name in self._ons])
        self._other_places = np.array([tiling.places(name) for name in self._others])

    def fill_in(self, parameters: Floats, lower: Floats, upper: Floats) -> None:
        best = self._rest.greatest(lower, upper, parameters).reshape(len(self._rests), 1, -1)
        suffices = (best + self._given[..., None] > -_TOLERANCE_MW).all(axis=0)
        suffices[-1] = True  # Where not even that will do, the solver finds that there is no plan.

        def least(by_set: NDArray[np.int_]) -> Floats:
            """Give, for each step, the least value among the sets that suffice."""
            return np.asarray(np.where(suffices, by_set[..., None], np.inf).min(axis=-2))

        sizes = self._is_on.sum(axis=0)
        online, others = least(sizes), least(sizes - self._is_on)
        lower[self._online] = np.maximum(lower[self._online], online)
        lower[self._on_places] = np.maximum(lower[self._on_places], least(self._is_on))
        # A row that says no more than the count does is kept from the solver.
        parameters[self._other_places] = np.where(others < online, 0, others)


class LargestLoss:
    """Backup covers a whole unit as soon as one must be online, though each be only partly on.

        cover >= the smallest unit's rating      where least >= 1

    A `cover` is what stands against the loss of any of them, with their own reserve still in it.
    """

    def __init__(self, horizon: Horizon, group: Group) -> None:
        self.count = f"online of {group.name}"
        self._name = f"{self.count} is needed"
        backups = [horizon.backups[unit] for unit in group.units]
        covers = [
            [horizon.reduce(spare + lost_mw - short_mw) for spare in spares]
            for lost_mw, short_mw, spares in backups
        ]
        rating = min(max(horizon.reduce(each.lost_mw).terms.values()) for each in backups)
        needed = rating * horizon.blank(self._name) - total(each.short_mw for each in backups)
        for cover in covers[0]:
            if all(any(not (cover - other) for other in each) for each in covers[1:]):
                horizon.at_most(needed, cover)

    @staticmethod
    def suits(horizon: Horizon, group: Group) -> bool:
        """Whether the loss of each unit is its rating, whatever its output."""
        losses = [
            horizon.reduce(horizon.backups[u].lost_mw) for u in group.units if horizon.backups
        ]
        ons = [[on] for on in _states(group.units, "on")]
        return len(ons) > 1 and [list(each.terms) for each in losses if not each.constant] == ons

    def locate(self, tiling: Tiling) -> None:
        self._online, self._is_needed = tiling.places(self.count), tiling.places(self._name)

    def fill_in(self, parameters: Floats, lower: Floats, upper: Floats) -> None:
        parameters[self._is_needed] = lower[self._online] > 0


class ReserveLifting:
    """What each unit beyond the least number leaves to spare of the reserve, whatever stores do.

        spare reserve >= tilt * (online - least)

    A tenth of a turbine then replaces a tenth of what a battery would have to hold, and no more.
    """

    def __init__(self, horizon: Horizon, group: Group, spare: Linear) -> None:
        self.count = count = f"online of {group.name}"
        units, self._names = group.units, (f"{count} tilt", f"{count} tilt offset")
        residual = _without_outputs(horizon, units, horizon.reduce(spare))
        # What the process decides is taken at its best, since its worst may have no limit.
        free = set(horizon.system.freedom.free)
        process = Linear({name: weight for name, weight in residual.terms.items() if name in free})
        _, offset = map(horizon.blank, self._names)
        horizon.scaled_at_most([count], self._names[0], residual - process + offset)

        ons = _states(units, "on")
        self._from_on = _sums([residual], ons, most=False).T
        self._parts = (process, (residual - process).substituted(dict.fromkeys(ons, ZERO)))

    def locate(self, tiling: Tiling) -> None:
        self._online, self._tilt, self._offset = map(tiling.places, (self.count, *self._names))
        self._process, self._rest = (tiling.each_step([part]) for part in self._parts)

    def fill_in(self, parameters: Floats, lower: Floats, upper: Floats) -> None:
        granted = np.minimum(self._process.on_decisions.greatest(lower, upper), _PLENTY_MW)
        worst = (
            self._rest.on_decisions.least(lower, upper)
            + self._rest.on_parameters @ parameters
            + granted
        )
        further = np.arange(len(self._from_on))[:, None] - lower[self._online]
        spare = np.where(further > 0, (self._from_on + worst) / np.maximum(further, 1), np.inf)
        tilt = np.clip(spare.min(axis=0), 0, max(self._from_on[1, 0], 0))
        parameters[self._tilt], parameters[self._offset] = (
            tilt,
            tilt * lower[self._online] + granted,
        )


def _states(units: list[str], state: str) -> list[str]:
    return [f"{unit}.{state}" for unit in units]


def _rests(group: Group) -> list[Linear]:
    """Give what is left of each residual demand with every unit off."""
    off = dict.fromkeys(_states(group.units, "on") + _states(group.units, "preparing"), ZERO)
    return [residual.substituted(off) for residual in group.residuals]


def _sizes(residuals: Sequence[Linear], names: list[str]) -> Floats:
    """Give what each of these terms adds to each residual demand."""
    return np.array([[residual.terms.get(name, 0.0) for name in names] for residual in residuals])


def _sums(residuals: Sequence[Linear], names: list[str], most: bool) -> Floats:
    """For each residual, give the most or the least that 0, 1, 2... of these terms add to it."""
    sizes = np.sort(_sizes(residuals, names), axis=1)
    return np.cumsum(np.pad(sizes[:, ::-1] if most else sizes, ((0, 0), (1, 0))), axis=1)


def _without_outputs(horizon: Horizon, units: list[str], residual: Linear) -> Linear:
    """Add as much of the power balance as cancels what the generators give."""
    balance, mains = power_balance(horizon, units), horizon.relations.main_flows
    flows = (mains[unit].name for unit in units if mains[unit].name in balance.terms)
    ratios = [-residual.terms.get(flow, 0.0) / balance.terms[flow] for flow in flows]
    return residual + min(ratios, default=0.0) * balance
