"""Quantiles of an `operational` forecast, from the errors that it has made so far."""

import math

import numpy as np

from plant.forecasts.operational import OperationalForecast, Steps
from plant.forecasts.weather_model import angle_of, power_of
from plant.system.durations import DAY, HOUR, MINUTE, whole_steps
from plant.system.spec import Floats

PROBABILITIES = (0.02, 0.1, 0.5, 0.9, 0.98)

_HINDCAST_EVERY, _RENEWED_EVERY, _MEMORY = 30 * MINUTE, 6 * HOUR, 14 * DAY
_SHORTEST_LEAD = 5 * MINUTE
_GUESS = np.array([math.copysign(math.log(2 * min(p, 1 - p)), p - 0.5) for p in PROBABILITIES])
_GUESS /= math.sqrt(2)
"""The quantiles of Laplace's distribution, whose tails are heavy, with a variance of 1."""
_GUESS_WORTH = 12 * HOUR
_LEVELS = np.linspace(0, math.pi / 2, 3)
"""The errors have another shape at no load, half load and full load."""


class Quantiles:
    """Measures past errors in units of the spread that was expected, and scales them to the next.

    The past forecasts are made again as they are needed, so nothing depends on what was issued.
    `forecast` must reach twice as far as the `length` of an issue.
    """

    def __init__(self, forecast: OperationalForecast, steps: int, length: int) -> None:
        self._forecast, self._ahead, step_s = forecast, np.arange(length), forecast.step_s
        shortest = whole_steps(_SHORTEST_LEAD, step_s)
        doubling = shortest * 2 ** np.arange(math.ceil(math.log2(max(length / shortest, 1))) + 1)
        near = forecast.lidar_steps
        leads = np.unique([1, *doubling, *((near, near + 1) if near else ())]) - 1
        self._leads = leads[leads < 2 * length]
        self._every = whole_steps(_HINDCAST_EVERY, step_s)
        self._issued = np.arange(0, steps, self._every)
        issued = self._issued[:, None]
        self._angles = angle_of(forecast.values(issued, self._leads))
        errors = angle_of(forecast.truth[issued + self._leads]) - self._angles
        spread = forecast.spread(issued, self._leads)
        self._scores = np.divide(errors, spread, out=np.zeros_like(errors), where=spread > 0)
        self._latest = 0, self._calibrated(0)

    def renewal_after(self, step: int) -> int:
        """Say at which step the quantiles next take in new errors."""
        period = whole_steps(_RENEWED_EVERY, self._forecast.step_s)
        return step - step % period + period

    def around(self, values: Floats, steps: Steps) -> Floats:
        """Give a row for each probability, for each of some forecasts with no renewal between."""
        renewed = int(steps[0] - steps[0] % whole_steps(_RENEWED_EVERY, self._forecast.step_s))
        if (latest := self._latest)[0] != renewed:
            latest = self._latest = renewed, self._calibrated(renewed)
        spread = self._forecast.spread(steps[:, None], self._ahead)[:, None]
        angles = angle_of(values)[:, None]
        scores = (_nearness(angles)[:, None] * latest[1]).sum(axis=2)
        return np.where(spread > 0, power_of(angles + scores * spread), values[:, None])

    def _calibrated(self, now: int) -> Floats:
        """Give the scores by probability, level and lead time, from outcomes that are known now."""
        step_s = self._forecast.step_s
        first = np.searchsorted(self._issued, now - _MEMORY // step_s)
        worth = _GUESS_WORTH / (self._every * step_s)
        found = np.empty((len(PROBABILITIES), len(_LEVELS), len(self._leads)))
        for column, end in enumerate(np.searchsorted(self._issued, now - self._leads)):
            rows = first + self._scores[first:end, column].argsort()
            scores = self._scores[rows, column]
            overall = _updated(_GUESS, worth, scores, np.ones(len(scores)))
            for level, weights in enumerate(_nearness(self._angles[rows, column])):
                found[:, level, column] = _updated(overall, worth, scores, weights)
        return np.array([[np.interp(self._ahead, self._leads, row) for row in p] for p in found])


def _nearness(angles: Floats) -> Floats:
    """Give each of the levels a row of weights, which add up to 1 for each angle."""
    return np.asarray(np.maximum(1 - np.abs(angles - _LEVELS[:, None]) / _LEVELS[1], 0))


def _updated(guess: Floats, worth: float, scores: Floats, weights: Floats) -> Floats:
    """Move guessed quantiles towards those of sorted scores, as far as their weight warrants."""
    if not (total := weights.sum()):
        return guess
    seen = np.interp(PROBABILITIES, (weights.cumsum() + (1 - weights) / 2) / (total + 1), scores)
    return np.asarray(guess + total / (total + worth) * (seen - guess))
