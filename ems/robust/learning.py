"""Learns how wrong a wind forecast is, and says what wind to expect and what to count on.

Three things are learnt from the errors seen so far, the newest weighing most:

- the correction: for each lead time, how far to pull the forecast towards the wind last measured
  and towards its recent mean, by least squares;
- the spread of the corrected forecast, which follows the errors of the last hours, so that it
  widens in gusty weather, and at once when the wind begins to fall;
- the tail: how many spreads the wind falls short, and how often.

A fall that the forecast shows may come early, so it widens the spread before it is due.

Each starts from a cautious guess that the evidence soon outweighs. For its first hours it counts
on only part of the wind, because so few errors say nothing of the rare ones.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from plant.system.durations import DAY, HOUR, MINUTE
from plant.system.spec import Floats

_RECENT_WIND_S, _RECENT_ERRORS_S, _MEMORY_S = HOUR, 90 * MINUTE, 2 * DAY
_USUAL_SHARE = 0.3
"""The weight in the variance of the usual errors, beside that of the recent ones."""
_DOUBT = 0.05
"""The weight in the variance of a forecast's distance from the wind last measured."""
_FALLING, _FALL_MEMORY_S = 3.0, 30 * MINUTE
"""That of the latest dip below the recent mean, since large drops begin as small ones."""
_EARLY_SHARE, _EARLY_S = 0.6, 2 * HOUR
"""This share of a fall that is forecast for so far ahead counts as one standard deviation."""
_TRUSTED_RMSE = 0.03
"""Both of those fade out for a forecast whose error has been smaller than this."""
_FULL_LOAD_ROOM = 0.1
"""The power curve flattens towards full load, so errors shrink with the room that is left."""
_FIRST_SPREAD, _FIRST_SPREAD_S = 0.2, HOUR
_FIRST_TAIL_S = DAY
"""The guesses are worth so much evidence."""
_PROBATION_S, _ON_PROBATION = 3 * HOUR, 0.4
"""Until it has watched for so long, it counts on at most this share of the wind."""
_RIDGE_S = 0.05 * HOUR
"""Holds the correction near none while there is little evidence."""
_MIN_VARIANCE = 1e-6
_SPREADS = np.linspace(0, 12, 241)
_LAPLACE = np.exp(-math.sqrt(2) * _SPREADS) / 2
"""The chance of falling so many spreads short. Calm days say little, so no tail is lighter."""


class Band(NamedTuple):
    """The wind in each step from now on, as a fraction of capacity."""

    expected: Floats
    spread: Floats
    ceiling: Floats
    """The most that may be counted on, however small the spread."""

    def below(self, spreads: Floats | float) -> Floats:
        """Give the wind that lies so many spreads below the expected."""
        return np.minimum(np.maximum(self.expected - spreads * self.spread, 0.0), self.ceiling)


class _Prediction(NamedTuple):
    """What was said of one step, at each lead time."""

    made: Floats
    """1 where a prediction was made, else 0."""
    forecast: Floats
    to_last: Floats
    """The wind last measured less the forecast."""
    to_mean: Floats
    """The recent mean less the forecast."""
    expected: Floats
    raw_variance: Floats
    spread: Floats


class WindLearner:
    """Follows one profile. Call `predict` at the start of each step and `learn` at its end.

    It predicts `steps` ahead. The spread stops growing after `exposed` steps, because a later
    loss of wind can be seen coming and met by a start.
    """

    def __init__(self, steps: int, exposed: int, step_s: int) -> None:
        self._exposed, self._step_s = min(exposed, steps), step_s
        self._leads, self._step = np.arange(steps), 0
        self._exposure = np.sqrt(np.minimum((self._leads + 1) / self._exposed, 1))
        self._said = np.zeros((steps, len(_Prediction._fields), steps))
        """By the step in which it was said (in a ring), by field, and by lead time."""
        self._ones = np.ones(steps)
        self._last: float | None = None
        self._mean, self._watched_s = 0.0, 0
        self._dip = 0.0
        self._surplus = 0.0
        """By how much the wind has lately exceeded its forecast."""
        self._moments = np.zeros((5, steps))
        self._recent_variance = _FIRST_SPREAD**2
        self._usual_variance = _Mean(_FIRST_SPREAD**2, _FIRST_SPREAD_S)
        self._forecast_variance = _Mean(0.0, _FIRST_SPREAD_S)
        """That of the forecast as it was issued, at the longest exposed lead."""
        self._growth = _Mean(np.ones(self._exposed), _FIRST_SPREAD_S)
        """What the raw variance has to be multiplied by, for each lead time."""
        self._shortfalls = np.zeros(len(_SPREADS))
        """A histogram of how many spreads the wind fell short, at the longest exposed lead."""

    def predict(self, forecast: Floats) -> Band:
        """Correct a forecast of `steps` values."""
        to_last = to_mean = 0 * forecast
        if self._last is not None:
            to_last, to_mean = self._last - forecast, self._mean - forecast
        by_last, by_mean = self._pulls()
        corrected = forecast + by_last * to_last + by_mean * to_mean
        expected = np.minimum(np.maximum(corrected, 0.0), np.maximum(forecast, 1.0))

        variance = (1 - _USUAL_SHARE) * self._recent_variance + _MIN_VARIANCE
        variance += _USUAL_SHARE * self._usual_variance.value
        distrust = min(math.sqrt(self._forecast_variance.value) / _TRUSTED_RMSE, 1.0)
        variance += _FALLING * (distrust * self._dip) ** 2
        room = np.maximum(1 - expected, 0.0) + _FULL_LOAD_ROOM
        raw = (variance + _DOUBT * to_last**2) * 2 * room
        growth = self._growth.value.take(self._leads, mode="clip")
        spread = np.sqrt(np.maximum(raw * growth, _MIN_VARIANCE))

        said = _Prediction(self._ones, forecast, to_last, to_mean, expected, raw, spread)
        self._said[self._step % len(self._leads)] = said
        fall = forecast[0] - forecast[: _EARLY_S // self._step_s + 1].min()
        spread = np.hypot(spread, _EARLY_SHARE * distrust * fall * self._exposure)
        return Band(expected, spread, self._ceiling(forecast, expected))

    def learn(self, wind: float | None) -> None:
        """Take in the wind of the step that has ended, or None if it was not measured."""
        # A negative place counts from the end of the ring.
        said = self._said[self._step % len(self._leads) - self._leads, :, self._leads].T.copy()
        self._step += 1
        self._said[self._step % len(self._leads)] = 0.0
        if wind is None or not math.isfinite(wind):
            return
        self._mean = wind if self._last is None else self._towards(self._mean, wind, _RECENT_WIND_S)
        self._last = wind
        self._dip = max(self._mean - wind, self._kept(_FALL_MEMORY_S) * self._dip)
        self._watched_s += self._step_s
        self._learn_correction(whole := _Prediction._make(said), wind)
        if whole.made[0]:
            self._learn_spread(_Prediction._make(said[:, : self._exposed]), wind)

    def study(self, measured: Floats, forecast: Floats) -> None:
        """Learn from an earlier time, whose last wind says nothing of the present."""
        for step, wind in enumerate(measured):
            self.predict(forecast[np.minimum(step + self._leads, len(forecast) - 1)])
            self.learn(float(wind))
        self._said[:], self._last, self._dip, self._surplus = 0.0, None, 0.0, 0.0

    def spreads_at(self, risk: float) -> float:
        """Say how many spreads the wind falls short with no more than this probability."""
        seen = self._shortfalls[::-1].cumsum()[::-1]
        chance = (seen[1:] + _FIRST_TAIL_S * _LAPLACE[:-1]) / (seen.item(0) + _FIRST_TAIL_S)
        return _SPREADS.item(np.count_nonzero(np.maximum(chance, _LAPLACE[:-1]) > risk))

    def _ceiling(self, forecast: Floats, expected: Floats) -> Floats:
        """Heed a forecast fall, even when steady weather has taught it to ignore the forecast."""
        trust = _ON_PROBATION if self._watched_s < _PROBATION_S else 1.0
        return np.minimum(trust * expected, forecast + max(self._surplus, 0.0))

    def _pulls(self) -> tuple[Floats, Floats]:
        """Solve the normal equations of each lead time."""
        last_last, mean_mean, last_mean, last_error, mean_error = self._moments
        last_last, mean_mean = last_last + _RIDGE_S, mean_mean + _RIDGE_S
        determinant = last_last * mean_mean - last_mean**2
        return (
            (mean_mean * last_error - last_mean * mean_error) / determinant,
            (last_last * mean_error - last_mean * last_error) / determinant,
        )

    def _learn_correction(self, said: _Prediction, wind: float) -> None:
        last, mean, error = said.to_last, said.to_mean, wind - said.forecast
        self._moments *= self._kept(_MEMORY_S)
        self._moments += self._step_s * np.array(
            [last * last, mean * mean, last * mean, last * error, mean * error]
        )

    def _learn_spread(self, said: _Prediction, wind: float) -> None:
        """A step counts by the wind that was expected of it: a calm says nothing of losses."""
        missing = said.made * (said.expected - wind)
        variance = float(missing @ missing / said.made.sum())
        weights, kept = self._step_s * said.expected, self._kept(_MEMORY_S)
        self._recent_variance = self._towards(self._recent_variance, variance, _RECENT_ERRORS_S)
        self._usual_variance.add(variance, weights.sum() / len(weights), kept)
        self._growth.add(missing**2 / np.maximum(said.raw_variance, _MIN_VARIANCE), weights, kept)
        if said.made[-1]:
            self._surplus = self._towards(self._surplus, wind - said.forecast[-1], _RECENT_WIND_S)
            self._forecast_variance.add((wind - said.forecast[-1]) ** 2, self._step_s, kept)
            place = _SPREADS[:-1].searchsorted(missing[-1] / said.spread[-1])
            self._shortfalls *= kept
            self._shortfalls[place] += weights[-1]

    def _kept(self, memory_s: int) -> float:
        return math.exp(-self._step_s / memory_s)

    def _towards(self, old: float, new: float, memory_s: int) -> float:
        return new + self._kept(memory_s) * (old - new)


class _Mean:
    """A weighted mean, or an array of them, that begins at a guess and forgets."""

    def __init__(self, guess: Floats | float, weight: float) -> None:
        self.value: Any = guess
        self._weight: Any = weight
        self._least_weight = weight

    def add(self, value: Floats | float, weight: Floats | float, kept: float) -> None:
        self._weight = np.maximum(kept * self._weight, self._least_weight) + weight
        self.value = self.value + weight / self._weight * (value - self.value)
