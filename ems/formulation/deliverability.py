"""Holds reserve to what cables and fuel can deliver.

The full form states each deployment. The usual one states only the limits of its cut sets, which
are exact on a radial grid, and leaves the rest to the `screens`.
"""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from ems.formulation.horizon import NO_LIMIT, Horizon, Screen
from plant.system.deployment import Bottleneck, Deployment, added
from plant.system.islands import Island
from plant.system.linear import ZERO, Linear, quantity, total
from plant.system.relations import Slack, SlackPriority

_LAST_RESORT = 1e3
_MAX_CUT_SETS = 16


def require_delivery(
    horizon: Horizon,
    island: Island,
    purpose: str,
    deployment: Deployment,
    needed_mw: Linear,
    offers: Mapping[str, Linear],
    lost: Mapping[str, Linear],
) -> list[Linear]:
    """Ask that the offers can add `needed_mw`, while the `lost` source gives up its output.

    Gives margins that this keeps above zero: one for each cut set that the power must pass.
    """
    needed_mw -= total(offer for name, offer in offers.items() if name not in deployment.movers)
    offers = {name: offers[name] for name in deployment.movers}
    label = f"{purpose} on {island.name}"
    # A fault can leave a margin below zero.
    wording = f"the supply behind the {purpose} is overdrawn by {{}}"
    owner = island.name if len(horizon.system.reserve_areas) > 1 else ""
    slack = Slack(f"{label} overdrawn".replace(" ", "_"), SlackPriority.RESERVE, owner, wording)
    passes = [row for row in deployment.bottlenecks if _cannot_be_relieved(row, offers, lost)]
    overdrawn = ZERO
    if passes or horizon.variant.deliverable:
        overdrawn = horizon.soft(slack, _LAST_RESORT)
    spares = [
        _most_added(rows, offers, lost, overdrawn) - needed_mw for rows in _cut_sets(passes, offers)
    ]
    if not horizon.variant.deliverable:
        horizon.screens.append(Screen(deployment, needed_mw, offers, lost))
        for spare in spares:
            horizon.at_most(0, spare)
        return spares
    changes = [row.change for row in deployment.bottlenecks]
    rows = [*changes, *deployment.equations, *deployment.extra_loads]
    own = {name: quantity(f"{name} for {label}") for row in rows for name in row.terms}
    own |= {added(name): -output for name, output in lost.items()}
    counted = []
    for name, offer in offers.items():
        own[added(name)] = horizon.between(f"{added(name)} for {label}", 0, np.inf)
        counted.append(horizon.least_of(f"{name} for {label}", [own[added(name)], offer]))
    horizon.at_most(needed_mw, total(counted))
    for row in deployment.bottlenecks:
        horizon.at_most(row.change.substituted(own), _room(horizon, row) + overdrawn)
    for equation in deployment.equations:
        horizon.equal(equation.substituted(own), 0)
    for load in deployment.extra_loads:
        horizon.at_most(0, load.substituted(own))
    return spares


def _room(horizon: Horizon, row: Bottleneck) -> Linear:
    """A store may be drawn faster than it could last, and then merely has no more to give."""
    if not (store := row.store):
        return row.margin
    room, choice = quantity(f"{store.device} room"), f"{store.device} is overdrawn"
    if choice not in horizon.integers:
        spans_s = store.efficiency * horizon.step_s, horizon.system.limits.reserve_duration
        most = min(sum(store.high * store.seconds_per_unit / each for each in spans_s), NO_LIMIT)
        is_overdrawn = horizon.binary(choice)
        horizon.at_most(room, row.margin + most * is_overdrawn)
        horizon.at_most(room, most * (1 - is_overdrawn))
        horizon.at_most(0, room)
    return room


def _cannot_be_relieved(row: Bottleneck, movers: Collection[str], lost: Collection[str]) -> bool:
    """Whether some movers load it, with no other way round and none that unloads it."""
    weights = [row.change.terms.get(added(name), 0.0) for name in movers]
    is_direct = row.change.terms.keys() <= {*map(added, (*movers, *lost))}
    return is_direct and not row.store and min(weights) >= 0 and max(weights) > 0


def _cut_sets(rows: Sequence[Bottleneck], movers: Collection[str]) -> list[list[Bottleneck]]:
    """List each bottleneck alone, and some sets of them of which no mover passes two."""
    behind = [{name for name in movers if added(name) in row.change.terms} for row in rows]
    sets = [[place] for place in range(len(rows))]
    for places in sets:  # It grows as it is read.
        for other in range(places[-1] + 1, len(rows)):
            is_apart = all(behind[other].isdisjoint(behind[place]) for place in places)
            if is_apart and len(sets) < _MAX_CUT_SETS:
                sets.append([*places, other])
    return [[rows[place] for place in places] for places in sets]


def _most_added(
    rows: Sequence[Bottleneck],
    offers: Mapping[str, Linear],
    lost: Mapping[str, Linear],
    overdrawn: Linear,
) -> Linear:
    """Give what fits through some bottlenecks, and the offers of all that need not pass them."""
    rooms, free = [], dict(offers)
    for row in rows:
        weights = {name: row.change.terms.get(added(name), 0.0) for name in (*offers, *lost)}
        freed = total(weights[name] * output for name, output in lost.items())
        rooms.append((row.margin + overdrawn + freed) / min(filter(None, map(weights.get, offers))))
        free = {name: offer for name, offer in free.items() if not weights[name]}
    return total([*rooms, *free.values()])
