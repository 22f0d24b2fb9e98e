"""Finds the units that are equal, and shares a plan for their total out among them."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ems.formulation.commitment import PAST
from ems.formulation.horizon import Horizon
from ems.formulation.matrix import Constraints, Numbers
from ems.formulation.tiling import Tiling
from ems.solvers.protocol import Indices
from plant.system.durations import whole_steps
from plant.system.spec import Floats

_STATES = (".on", ".start", ".preparing")


class Cluster:
    """Units at one node that differ only in their past and in their outages."""

    def __init__(
        self, horizon: Horizon, tiling: Tiling, units: Sequence[str], decisions: Sequence[str]
    ) -> None:
        """`decisions` are what follows a unit's id in their names, with the `_STATES` first."""
        self.columns: Indices = _places(tiling, units, decisions)
        """By decision, unit and step."""
        self._past = _places(tiling, units, PAST)
        device, step_s = horizon.system.devices[units[0]], horizon.step_s
        self._delay = whole_steps(device.start_kinds[0].delay, step_s)
        self._min_on = max(whole_steps(device.min_on, step_s), 1)
        self._min_off = max(whole_steps(device.min_off, step_s), 1)

    def share_out(self, values: Floats, numbers: Numbers) -> None:
        """Replace the total, which each unit's columns hold, by that unit's part of it.

        The units that are online share alike. The plan may break a constraint, so check it.
        """
        totals = values[self.columns[:, 0]]
        on, start, preparing = self._commit(totals[0].round(), totals[1].round(), numbers)
        online = on.sum(axis=0)
        shares = (on + (online == 0) / len(on)) / np.maximum(online, 1)
        values[self.columns] = [on, start, preparing, *(totals[len(_STATES) :, None] * shares)]

    def _commit(
        self, online: Floats, starts: Floats, numbers: Numbers
    ) -> tuple[Floats, Floats, Floats]:
        """Start the first listed that may, and stop the last, unless an outage is coming."""
        was_on, due, preparing = numbers.parameters[self._past]
        on, start = (was_on + due).cumsum(axis=1), np.zeros_like(due)
        if not starts.any() and (on.sum(axis=0) == online).all():
            return on, start, preparing
        units, steps = range(len(on)), len(online)
        must_run, may_run = numbers.lower[self.columns[0]], numbers.upper[self.columns[0]]
        may_start = numbers.upper[self.columns[1]]
        free_from = (due.argmax(axis=1) + self._min_on) * due.any(axis=1)
        """The step from which each unit's minimum time on or off is served."""
        for now in range(steps):
            stops = int(on[:, now].sum() + starts[now] * (not self._delay) - online[now])
            if stops <= 0 and not starts[now]:
                continue
            outage_in = np.c_[may_run[:, now:], np.zeros(len(on))].argmin(axis=1)
            free = [n for n in sorted(units, key=lambda n: -outage_in[n]) if free_from[n] <= now]
            stoppable = [n for n in reversed(free) if on[n, now] and not must_run[n, now]]
            idle = [n for n in free if not (on[n, now] or preparing[n, now]) and may_start[n, now]]
            for n in stoppable[: max(stops, 0)]:
                on[n, now:], free_from[n] = 0, now + self._min_off
            for n in idle[: int(starts[now])]:
                arrival = now + self._delay
                start[n, now] = preparing[n, now:arrival] = on[n, arrival:] = 1
                free_from[n] = arrival + self._min_on
        return on, start, preparing


def find_clusters(
    horizon: Horizon, tiling: Tiling, constraints: Constraints, money: Floats
) -> list[Cluster]:
    """Group the units whose columns have the same entries and the same cost."""
    alike, entries = defaultdict(list), constraints.matrix
    for name in horizon.system.switchables:
        device = horizon.system.devices[name]
        prefixes = f"{name}.", f"{name} "
        own = {each.removeprefix(name) for each in tiling.decisions if each.startswith(prefixes)}
        # Kinds of start, and the pieces of a curve that is not convex, cannot be shared alike.
        has_choices = any(name + each in horizon.integers for each in own.difference(_STATES))
        if own.issuperset(_STATES) and not has_choices:
            decisions = (*_STATES, *sorted(own.difference(_STATES)))
            looks = [
                (np.sort(entries.values[np.isin(entries.columns, columns)]), money[columns])
                for (columns,) in _places(tiling, [name], decisions)
            ]
            signature = np.concatenate([part for look in looks for part in look]).round(9)
            alike[device.node, decisions, tuple(signature.tolist())].append(name)
    return [
        Cluster(horizon, tiling, units, decisions)
        for (_, decisions, _), units in alike.items()
        if len(units) > 1
    ]


def _places(tiling: Tiling, units: Sequence[str], endings: Sequence[str]) -> Indices:
    return np.array([[tiling.places(unit + ending) for unit in units] for ending in endings])
