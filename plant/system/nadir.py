"""The frequency nadir after a loss of power, for many cases at once.

It is the swing equation of `plant.frequency.swing`, followed only to its first turning point. Each
step takes the governors' input at its midpoint, and solves their lags exactly.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from plant.system.spec import Floats

WINDOW_S = 30.0
"""How long the frequency is followed. After that the plant's own balancing has taken over."""

_LONGEST_STEP_S, _SHORTEST_STEP_S = 0.15, 2e-3
_FEW_CASES = 1000
_SETTLED = 0.99
"""With this share of all the room in use, the frequency falls evenly, and steps may be long."""


class Governors(NamedTuple):
    """The devices that answer the frequency, with a row for each and a column for each case."""

    gain_mw_hz: Floats
    room_mw: Floats
    lags_s: Sequence[tuple[float, ...]]


class Relays(NamedTuple):
    """Each sheds its row of `mw`, a delay after the frequency has fallen by its drop."""

    drop_hz: Floats
    delay_s: Floats
    mw: Floats


class Swings(NamedTuple):
    """The arguments of `greatest_drop_hz` for one kind of loss."""

    deficit_mw: Floats
    mws_per_hz: Floats
    governors: Governors
    relays: Relays


def greatest_drops_hz(losses: Sequence[Swings | None], collapse_drop_hz: float) -> list[Floats]:
    """Find the drops of several losses. Short ones with the same lags and relays go together."""
    drops, batches = [np.zeros(0)] * len(losses), defaultdict[object, dict[int, Swings]](dict)
    for place, each in enumerate(losses):
        if each:
            kind = tuple(each.governors.lags_s), *each.relays.drop_hz, *each.relays.delay_s
            batches[kind if len(each.deficit_mw) < _FEW_CASES else place][place] = each
    for batch in batches.values():
        deficits, inertias, governors, relays = zip(*batch.values(), strict=True)
        found = greatest_drop_hz(
            np.hstack(deficits),
            np.hstack(inertias),
            governors[0]._replace(
                gain_mw_hz=np.hstack([each.gain_mw_hz for each in governors]),
                room_mw=np.hstack([each.room_mw for each in governors]),
            ),
            relays[0]._replace(mw=np.hstack([each.mw for each in relays])),
            collapse_drop_hz,
        )
        parts = np.split(found, np.cumsum([*map(len, deficits)])[:-1])
        for place, part in zip(batch, parts, strict=True):
            drops[place] = part
    return drops


def greatest_drop_hz(
    deficit_mw: Floats,
    mws_per_hz: Floats,
    governors: Governors,
    relays: Relays | None = None,
    collapse_drop_hz: float = np.inf,
) -> Floats:
    """Find how far the frequency falls. `mws_per_hz` is 2 H S / f0, and is above zero."""
    cases = len(deficit_mw)
    relays = relays or Relays(np.zeros(0), np.zeros(0), np.zeros((0, cases)))
    levels, delays = relays.drop_hz[:, None], relays.delay_s[:, None]
    gain, room, shed_mw = governors.gain_mw_hz, governors.room_mw, relays.mw
    lags = _Lags(governors.lags_s, cases)
    stiffness = (gain * (room > 0) / lags.longest[:, None]).sum(axis=0)
    usual_s = np.sqrt(mws_per_hz / np.maximum(stiffness, 1e-9)) / 4
    usual_s = np.clip(usual_s, _SHORTEST_STEP_S, _LONGEST_STEP_S)
    due = np.where(levels == 0, delays, np.inf) + np.zeros(cases)
    time, drop, response = np.zeros((3, cases))
    result, missing = np.zeros(cases), deficit_mw - (shed_mw * (due <= 0)).sum(axis=0)
    active: Any = np.arange(cases)
    while len(active):
        rate = (missing - response) / mws_per_hz
        is_saturated = (gain * drop >= room).all(axis=0) & (response >= _SETTLED * room.sum(axis=0))
        step = np.where(is_saturated, WINDOW_S, usual_s)
        # A step ends when a relay opens, or would if the frequency kept its rate.
        ahead = np.where(levels > drop, (levels - drop) / np.maximum(rate, 1e-9) + delays, np.inf)
        ahead = np.where(due > time, np.minimum(due - time, ahead), np.inf)
        step = np.minimum(step, np.minimum(ahead.min(axis=0, initial=np.inf), WINDOW_S - time))
        step = np.maximum(step, 1e-4)
        mean, response = lags.follow(np.minimum(gain * (drop + rate * step / 2), room), step)
        after = drop + (missing - mean) / mws_per_hz * step
        share = (levels - drop) / np.maximum(after - drop, 1e-12)
        due = np.where((drop < levels) & (levels <= after), time + share * step + delays, due)
        result[active] = np.maximum(drop, after)
        time, drop = time + step, after
        due[np.abs(due - time) < 1e-4] = 0.0
        missing = deficit_mw - (shed_mw * (due <= time)).sum(axis=0)
        goes_on = (response < missing) & (time < WINDOW_S) & (drop < collapse_drop_hz)
        if not goes_on.all():
            lags.keep(goes_on)
            active, time, drop, response = (
                each[goes_on] for each in (active, time, drop, response)
            )
            deficit_mw, mws_per_hz, usual_s = (
                each[goes_on] for each in (deficit_mw, mws_per_hz, usual_s)
            )
            missing = missing[goes_on]
            gain, room, due, shed_mw = (each[:, goes_on] for each in (gain, room, due, shed_mw))
    return result


class _Lags:
    """First-order lags in series. Governors with equal lags share them, as they are linear."""

    def __init__(self, lags_s: Sequence[tuple[float, ...]], cases: int) -> None:
        self.longest = np.array([max(each) for each in lags_s])
        self._kinds = list(dict.fromkeys(lags_s))
        self._members = np.array([[each == kind for each in lags_s] for kind in self._kinds], float)
        self._outputs = [np.zeros((len(kind), cases)) for kind in self._kinds]

    def follow(self, inputs: Floats, step_s: Floats) -> tuple[Floats, Floats]:
        """Give the total output: its mean over the step, and its value at the end."""
        mean, end = np.zeros((2, len(step_s)))
        for kind, members, outputs in zip(self._kinds, self._members, self._outputs, strict=True):
            signal = members @ inputs
            for lag, output in zip(kind, outputs, strict=True):
                closed = (signal - output) * -np.expm1(-step_s / lag)
                output += closed
                signal = signal - closed * lag / step_s
            mean, end = mean + signal, end + outputs[-1]
        return mean, end

    def keep(self, cases: Any) -> None:
        self._outputs = [outputs[:, cases] for outputs in self._outputs]
