"""The swing equation of one island, with governors and under-frequency relays.

With x the frequency less its nominal value f0, and E the sum of H times the rating in MVA:

    (2 E / f0) dx/dt = sum of the responses + load shed - deficit

Each response is -gain x, held to the device's room, and passed through its lags. Until a response
meets its room or a relay picks up, the equation is linear, and many steps are taken at once.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from plant.system.nadir import WINDOW_S
from plant.system.spec import Floats

_SHORTEST_STEP_S, _LONGEST_STEP_S = 1e-3, 0.05
_AT_REST = 1e-6
_AT_ONCE = 1023


class Responder(NamedTuple):
    """A device that changes its power in proportion to the change in frequency."""

    gain_mw_hz: float
    lags_s: tuple[float, ...]
    room_up_mw: float
    room_down_mw: float


class Relay(NamedTuple):
    """It sheds a block of load, a delay after the frequency has first fallen so far.

    With no drop the delay counts from the loss itself, as in fast load shedding.
    """

    drop_hz: float
    delay_s: float
    mw: float


class Swing(NamedTuple):
    """What the frequency did."""

    rocof_hz_s: float
    """The rate of change at the first instant."""
    lowest_hz: float
    highest_hz: float
    final_hz: float
    opened: tuple[int, ...]
    """The positions of the relays that shed their load."""
    has_collapsed: bool


@dataclass(frozen=True, kw_only=True)
class SwingModel:
    """An island that has at least one spinning machine."""

    nominal_hz: float
    kinetic_mws: float
    responders: Sequence[Responder]
    relays: Sequence[Relay] = ()
    collapse_drop_hz: float = math.inf

    @property
    def _mws_per_hz(self) -> float:
        return 2 * self.kinetic_mws / self.nominal_hz

    def after(self, deficit_mw: float) -> Swing:
        """Follow the frequency from the moment when so much power goes missing."""
        state = [0.0] * (1 + sum(len(each.lags_s) for each in self.responders))
        opens_at = {n: each.delay_s for n, each in enumerate(self.relays) if not each.drop_hz}
        time = lowest = highest = 0.0
        longest = self._step_s()
        while time < WINDOW_S and lowest > -self.collapse_drop_hz:
            shed = sum(self.relays[index].mw for index, due in opens_at.items() if due <= time)
            until = min((due for due in opens_at.values() if due > time), default=WINDOW_S)
            whole_steps = min(int((until - time) / longest) - 1, _AT_ONCE)
            course = self._linear_course(state, deficit_mw - shed, longest, whole_steps)
            time += longest * (len(course) - 1)
            lowest = min(lowest, float(course[:, 0].min()))
            highest = max(highest, float(course[:, 0].max()))
            before, end = course[-1].tolist(), min(time + longest, until)
            state = self._runge_kutta(before, deficit_mw - shed, end - time)
            opens_at = self._crossings(time, before[0], end, state[0]) | opens_at
            lowest, highest = min(lowest, state[0]), max(highest, state[0])
            if until == WINDOW_S and math.dist(before, state) < _AT_REST * (end - time):
                break
            time = end
        return Swing(
            -deficit_mw / self._mws_per_hz,
            self.nominal_hz + max(lowest, -self.collapse_drop_hz),
            self.nominal_hz + highest,
            self.nominal_hz + state[0],
            tuple(sorted(index for index, due in opens_at.items() if due <= time)),
            lowest <= -self.collapse_drop_hz,
        )

    def _step_s(self) -> float:
        """Choose a step that is short beside every lag, and beside the fastest oscillation."""
        lags = [lag for each in self.responders for lag in each.lags_s]
        stiffness = sum(each.gain_mw_hz / max(each.lags_s) for each in self.responders)
        oscillation = math.sqrt(self._mws_per_hz / stiffness) if stiffness else math.inf
        return min(max(min([oscillation, *lags]) / 4, _SHORTEST_STEP_S), _LONGEST_STEP_S)

    def _crossings(self, start: float, before: float, end: float, after: float) -> dict[int, float]:
        """Find when the relays will open whose frequency was passed in this step."""
        return {
            index: start + (end - start) * (before + drop) / (before - after) + delay
            for index, (drop, delay, _) in enumerate(self.relays)
            if after <= -drop < before
        }

    def _linear_course(
        self, state: list[float], deficit_mw: float, step: float, most: int
    ) -> Floats:
        """Give the state now and after each step, until it would pass a corner or come to rest."""
        corners = [-self.collapse_drop_hz, *(-relay.drop_hz for relay in self.relays)]
        for gain, _, room_up, room_down in self.responders:
            corners += (-room_up / gain, room_down / gain) if gain else ()
        floor = max((hz for hz in corners if hz <= state[0]), default=-math.inf)
        ceiling = min((hz for hz in corners if hz >= state[0]), default=math.inf)
        if most < 1 or floor == ceiling:
            return np.array([state])
        # On a linear equation, a step of Runge and Kutta is the exponential to its fourth term.
        change = step * self._linearised(state[0], deficit_mw).T
        advance = identity = np.eye(len(change))
        for order in (4, 3, 2, 1):
            advance = identity + change @ advance / order
        course = np.array([[*state, 1.0]])
        while len(course) <= most and floor < course[-1, 0] < ceiling:
            course, advance = np.concatenate((course, course @ advance)), advance @ advance
        course = course[: most + 1, :-1]
        hz, moves = course[1:, 0], np.square(course[1:] - course[:-1]).sum(axis=1)
        ends = (hz <= floor) | (hz >= ceiling) | (moves < (_AT_REST * step) ** 2)
        return course[: ends.argmax() + 1] if ends.any() else course

    def _linearised(self, deviation_hz: float, deficit_mw: float) -> Floats:
        """Give `_slopes` near a deviation, as a matrix on the state with a 1 after it."""
        size = 2 + sum(len(each.lags_s) for each in self.responders)
        matrix, place = np.zeros((size, size)), 0
        for gain, lags, room_up, room_down in self.responders:
            signal = min(max(-gain * deviation_hz, -room_down), room_up)
            source, weight = (0, -gain) if -room_down < signal < room_up else (-1, signal)
            for lag in lags:
                place += 1
                matrix[place, source], matrix[place, place] = weight / lag, -1 / lag
                source, weight = place, 1.0
            matrix[0, source] += weight / self._mws_per_hz
        matrix[0, -1] -= deficit_mw / self._mws_per_hz
        return matrix

    def _slopes(self, state: list[float], deficit_mw: float) -> list[float]:
        """The state is the deviation in Hz, and then the MW that leave each lag."""
        slopes, response_mw = [0.0], 0.0
        for gain, lags, room_up, room_down in self.responders:
            signal = min(max(-gain * state[0], -room_down), room_up)
            for lag in lags:
                output = state[len(slopes)]
                slopes.append((signal - output) / lag)
                signal = output
            response_mw += signal
        slopes[0] = (response_mw - deficit_mw) / self._mws_per_hz
        return slopes

    def _runge_kutta(self, state: list[float], deficit_mw: float, step: float) -> list[float]:
        stages = [self._slopes(state, deficit_mw)]
        for reach in (step / 2, step / 2, step):
            trial = [value + reach * slope for value, slope in zip(state, stages[-1], strict=True)]
            stages.append(self._slopes(trial, deficit_mw))
        return [
            value + step * (a + 2 * b + 2 * c + d) / 6
            for value, a, b, c, d in zip(state, *stages, strict=True)
        ]
