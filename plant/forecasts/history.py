"""Past forecasts with their outcome, and the statistics of their errors."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from plant.system.durations import HOUR, MINUTE, format_duration
from plant.system.spec import Floats

_LAGS = {5 * MINUTE: 1.5, 15 * MINUTE: 1.5, 30 * MINUTE: 1.5, HOUR: 2, 2 * HOUR: 3, 4 * HOUR: 0.5}
"""The weight of each autocorrelation: more as it gets small, but little past a usual horizon."""
_LEVELS = ((0.0, 0.1), (0.1, 0.3), (0.3, 0.7), (0.7, 0.9), (0.9, np.inf))
_LEAD_BANDS = 8


@dataclass(frozen=True, eq=False)
class History:
    """Forecasts and their outcome on one grid, as fractions of capacity, with NaN where unknown."""

    step_s: int
    truth: Floats
    issued: NDArray[np.int64]
    """The step at which each forecast was issued."""
    forecasts: Floats
    """A row for each issue, and a column for each step from it on. A series that does not say
    when it was issued is one long row."""

    @property
    def has_lead_times(self) -> bool:
        return len(self.issued) > 1

    @cached_property
    def steps(self) -> NDArray[np.int64]:
        """The step that each value is a forecast of."""
        return self.issued[:, None] + np.arange(self.forecasts.shape[1])

    @cached_property
    def outcomes(self) -> Floats:
        return self.truth_at(self.steps)

    @cached_property
    def errors(self) -> Floats:
        return self.forecasts - self.outcomes

    def truth_at(self, steps: NDArray[np.int64]) -> Floats:
        is_known = (steps >= 0) & (steps < len(self.truth))
        return np.where(is_known, self.truth.take(steps, mode="clip"), np.nan)


class Statistic(NamedTuple):
    """One figure that describes errors, and how much it counts in a fit."""

    name: str
    value: float
    weight: float
    is_size: bool = True
    """Whether it is in the unit of the errors, as opposed to a correlation."""


def statistics(history: History, errors: Floats) -> Iterator[Statistic]:
    """Describe errors, the RMSE first. What is listed depends only on which errors are known."""
    step_s, known = history.step_s, np.isfinite(errors)
    yield Statistic("RMSE", _rms(errors), 3)
    yield Statistic("bias", _mean(errors), 3)
    for low, high in _LEVELS:
        chosen = known & (history.outcomes >= low) & (history.outcomes < high)
        if chosen.any():
            name = f"RMSE at {low:.0%} to {min(high, 1):.0%} of capacity".replace("%", " %")
            yield Statistic(name, _rms(errors[chosen]), float(chosen.sum() / known.sum()) ** 0.5)
    swings = errors - _mean(errors)
    lags = {max(round(seconds / step_s), 1): weight for seconds, weight in _LAGS.items()}
    for lag, weight in lags.items():
        if (known[:, lag:] & known[:, :-lag]).any():
            name = f"autocorrelation at {format_duration(lag * step_s)}"
            yield Statistic(name, _correlation(swings[:, lag:], swings[:, :-lag]), weight, False)
    if history.has_lead_times:
        yield from _by_lead_time(history, errors, swings)


def _by_lead_time(history: History, errors: Floats, swings: Floats) -> Iterator[Statistic]:
    reach = errors.shape[1]
    ends = np.unique(np.geomspace(1, reach, _LEAD_BANDS).round().astype(int)).tolist()
    for first, end in zip([0, *ends], ends, strict=False):
        if np.isfinite(band := errors[:, first:end]).any():
            name = f"RMSE up to {format_duration(end * history.step_s)} ahead"
            yield Statistic(name, _rms(band), 0.7)
    columns = np.diff(history.issued)[:, None] + np.arange(reach)
    earlier = np.take_along_axis(swings[:-1], columns.clip(max=reach - 1), axis=1)
    earlier[columns >= reach] = np.nan
    if np.isfinite(earlier * swings[1:]).any():
        yield Statistic("correlation between issues", _correlation(earlier, swings[1:]), 1, False)


def _mean(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(known.mean()) if known.size else 0.0


def _rms(values: Floats) -> float:
    return float(_mean(values**2) ** 0.5)


def _correlation(first: Floats, second: Floats) -> float:
    both = np.isfinite(first * second)
    scale = _rms(first[both]) * _rms(second[both])
    return _mean(first * second) / scale if scale else 0.0
