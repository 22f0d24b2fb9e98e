"""Chooses the ticks of an axis and their labels, for numbers, times or given values."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from plant.system.durations import DAY, HOUR, MINUTE
from plant.system.spec import Floats

_MAX_INTERVALS = 9
_TOLERANCE = 1e-9
_INCHES_PER_TIME, _MIN_TIME_INTERVALS = 0.85, 5
_CLOCK_STEPS = (
    *(n * unit for unit in (1, MINUTE) for n in (1, 2, 5, 10, 15, 30)),
    *(n * HOUR for n in (1, 2, 3, 4, 6, 12)),
    DAY,
)
_DAYS_OF_MONTH = {2: range(1, 30, 2), 4: range(1, 26, 4), 7: (1, 8, 15, 22), 14: (1, 15)}
"""For each step in days, the days that get a tick. None crowds the first of the next month."""
_MONTH_DAYS = 365.25 / 12


class Ticks(Protocol):
    """A way to mark an axis."""

    def values(self, low: float, high: float, inches: float) -> list[float]:
        """Place as many ticks from `low` to `high` as an axis of this length has room for."""

    def labels(self, values: Sequence[float]) -> list[str]:
        """Write a label for each of them, which may have a second line."""


@dataclass(frozen=True)
class Numbers:
    """Multiples of 1, 2 or 5 times a power of ten."""

    inches_per_tick: float = 0.23
    """At least. The default suits a vertical axis."""
    are_whole: bool = False

    def values(self, low: float, high: float, inches: float) -> list[float]:
        most = min(max(int(inches / self.inches_per_tick), 2), _MAX_INTERVALS)
        least = (high - low) / most
        steps = _round_steps(10.0 ** (math.floor(math.log10(least)) - 1))
        finer, step = next(steps), next(steps)
        while step < least * (1 - _TOLERANCE) or (self.are_whole and step < 1):
            finer, step = step, next(steps)
        ticks = _multiples(step, low, high)
        return ticks if len(ticks) > 1 or self.are_whole else _multiples(finer, low, high)

    def labels(self, values: Sequence[float]) -> list[str]:
        return [_short_number(value) for value in values]


@dataclass(frozen=True)
class Given:
    """Ticks at fixed values, each with its label."""

    names: Mapping[float, str]

    def values(self, low: float, high: float, inches: float) -> list[float]:
        return [value for value in self.names if low <= value <= high]

    def labels(self, values: Sequence[float]) -> list[str]:
        return [self.names.get(value, "") for value in values]


class Times:
    """Round times in UTC, on an axis of `days`."""

    def values(self, low: float, high: float, inches: float) -> list[float]:
        least = (high - low) / max(_MIN_TIME_INTERVALS, inches // _INCHES_PER_TIME)
        least *= 1 - 1e-3  # A count of days holds a span of seconds only roughly.
        for step_s in _CLOCK_STEPS:
            if step_s >= least * DAY:
                first, last = round(low * DAY, 3), round(high * DAY, 3)
                return [second / DAY for second in _multiples(step_s, first, last)]
        dates = np.arange(math.ceil(low), math.floor(high) + 1).astype("datetime64[D]")
        months = dates.astype("datetime64[M]")
        day_of_month = (dates - months).astype(int) + 1
        if chosen := [each for step, each in _DAYS_OF_MONTH.items() if step >= least]:
            is_tick = np.isin(day_of_month, chosen[0])
        else:
            step = next(each for each in _month_steps() if each * _MONTH_DAYS >= least)
            is_tick = (day_of_month == 1) & ((months.astype(int) + 1970 * 12) % step == 0)
        return list(days(dates[is_tick]))

    def labels(self, values: Sequence[float]) -> list[str]:
        """Add the date or the year under the first tick, and wherever it changes."""
        times = [moment(value) for value in values]
        if any(time.second for time in times):
            above, below = "%H:%M:%S", "%d %b"
        elif any(time.hour or time.minute for time in times):
            above, below = "%H:%M", "%d %b"
        else:
            above, below = "%d %b" if any(time.day > 1 for time in times) else "%b", "%Y"
        labels, said = [], ""
        for time in times:
            context = f"{time:{below}}".lstrip("0")
            tick = f"{time:{above}}".lstrip("0") if above == "%d %b" else f"{time:{above}}"
            labels.append(tick if context == said else f"{tick}\n{context}")
            said = context
        return labels


def days(times: NDArray[np.datetime64] | np.datetime64) -> Floats:
    """Count days since 1970, which are also matplotlib's date numbers."""
    return np.asarray(times.astype("datetime64[s]").astype(np.int64) / DAY)


def moment(day: float) -> datetime:
    """Turn one of `days` back into a time, to the second."""
    time: datetime = np.datetime64(round(day * DAY), "s").item()
    return time


def _round_steps(first: float) -> Iterator[float]:
    return (first * 10**power * each for power in count() for each in (1, 2, 5))


def _month_steps() -> Iterator[float]:
    yield from (1, 2, 3, 6)
    yield from _round_steps(12)


def _multiples(step: float, low: float, high: float) -> list[float]:
    first, last = math.ceil(low / step - _TOLERANCE), math.floor(high / step + _TOLERANCE)
    return [number * step for number in range(first, last + 1)]


def _short_number(value: float) -> str:
    if abs(value) >= 1e6:
        return f"{value / 1e6:.12g}M"
    return f"{value / 1e3:.12g}k" if abs(value) >= 1e4 else f"{round(value, 9):z.12g}"
