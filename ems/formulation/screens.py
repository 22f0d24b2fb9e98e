"""Checks that the reserve of a solved plan can be delivered, by finding a way to deploy it."""

from collections.abc import Mapping, Sequence
from itertools import islice

import numpy as np

from ems.formulation.horizon import Horizon
from ems.formulation.tiling import Tiling
from plant.system.deployment import Deployment, added
from plant.system.spec import Floats

_HAIR_MW, _TOLERANCE_MW = 1e-9, 1e-6


class Screens:
    """Tries each deployment on a solved plan: all devices alike, or else the nearest first."""

    def __init__(self, horizon: Horizon, tiling: Tiling) -> None:
        self._screens, self._steps = horizon.screens, horizon.steps
        offers = (f"{name} reserve withheld" for name in horizon.offers if horizon.screens)
        self._withheld = [
            (tiling.places(name), tiling.each_step(horizon.withheld[name]))
            for name in offers
            if name in horizon.withheld
        ]
        self._values = tiling.each_step(
            [
                expression
                for deployment, needed_mw, offers, lost in horizon.screens
                for expression in (
                    needed_mw,
                    *offers.values(),
                    *lost.values(),
                    *(row.margin for row in deployment.bottlenecks),
                )
            ]
        )

    def fail(self, decisions: Floats, parameters: Floats) -> bool:
        """Whether the plan may count reserve that cannot be delivered."""
        if not self._screens:
            return False
        decisions = decisions.copy()
        for places, least in self._withheld:  # A solver may withhold more than it has to.
            decisions[places] = (
                least(decisions, parameters).reshape(-1, self._steps).max(0, initial=0)
            )
        values = iter(self._values(decisions, parameters).reshape(-1, self._steps))
        for deployment, _, offers, lost in self._screens:
            needed_mw, offered = next(values), {name: next(values) for name in offers}
            needed_mw = needed_mw - sum(np.minimum(each, 0) for each in offered.values())
            given_up = {name: -next(values) for name in lost}
            offered = {name: np.maximum(each, 0) for name, each in offered.items()}
            margins = list(islice(values, len(deployment.bottlenecks)))
            amounts = _all_alike(offered, needed_mw)
            fails = deployment.may_fall_short(margins, amounts | given_up) & (needed_mw > 0)
            if fails.any():
                amounts = _nearest_first(deployment, margins, offered, needed_mw, given_up)
                is_short = sum(amounts.values()) < needed_mw - _TOLERANCE_MW
                if (
                    fails & (is_short | deployment.may_fall_short(margins, amounts | given_up))
                ).any():
                    return True
        return False


def _all_alike(offers: Mapping[str, Floats], needed_mw: Floats) -> dict[str, Floats]:
    share = np.clip(needed_mw / (sum(offers.values()) + _HAIR_MW), 0, 1)
    return {name: share * offer for name, offer in offers.items()}


def _nearest_first(
    deployment: Deployment,
    margins: Sequence[Floats],
    offers: Mapping[str, Floats],
    needed_mw: Floats,
    given_up: Mapping[str, Floats],
) -> dict[str, Floats]:
    """Let each device in turn add all that fits. On a radial grid, no other way delivers more."""
    weights = {
        name: np.array([row.change.terms.get(added(name), 0.0) for row in deployment.bottlenecks])
        for name in (*offers, *given_up)
    }
    rooms = np.maximum(margins, 0).reshape(-1, len(needed_mw))
    rooms -= sum(np.outer(weights[name], amount) for name, amount in given_up.items())
    amounts = {}
    for name in sorted(offers, key=lambda name: (weights[name] > 0).sum()):
        loaded = weights[name] > 0
        fits = (rooms[loaded] / weights[name][loaded, None]).min(axis=0, initial=np.inf)
        amounts[name] = amount = np.minimum(np.minimum(offers[name], needed_mw), fits).clip(min=0)
        rooms, needed_mw = rooms - np.outer(weights[name], amount), needed_mw - amount
    return amounts
