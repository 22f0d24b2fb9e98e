"""Normal noise of unit variance, which depends on a seed, a profile and the time alone."""

import math
import zlib
from enum import IntEnum
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from plant.system.durations import MINUTE
from plant.system.spec import Floats

_TICK = 5 * MINUTE
"""The noise has one value for each tick, so runs with different steps see the same errors."""

_TAPS = 2048  # Fixed, so that one seed gives alike errors whatever their memory.
_BLOCK = 2048


class _Stream(IntEnum):
    SHARED = 0
    OWN = 1
    WHITE = 2


class Noise:
    """One profile's noise, which is the same whichever other profiles there are."""

    def __init__(self, seed: int, profile: str) -> None:
        self._seed = seed, zlib.crc32(profile.encode())

    def white(self, time: int, count: int) -> Floats:
        """Give independent values for the forecast issued at a time, in seconds."""
        return _draw(self._seed, _Stream.WHITE, time, count)

    def smooth(
        self, times: NDArray[np.int64], memory: float, smoothness: float, shared: float
    ) -> Floats:
        """Give correlated values for the forecast issued at the first of these times.

        Their autocorrelation is exp(-(lag / memory) ** smoothness). The `shared` part of their
        variance belongs to the time that is forecast, and the rest is drawn anew for each issue.
        """
        ticks = times // _TICK
        first, count = int(ticks[0]), int(ticks[-1] - ticks[0]) + _TAPS
        blocks = range(first // _BLOCK, (first + count) // _BLOCK + 1)
        lasting = np.concatenate([_block(self._seed, block) for block in blocks])
        white = math.sqrt(shared) * lasting[first % _BLOCK :][:count]
        white += math.sqrt(1 - shared) * _draw(self._seed, _Stream.OWN, int(times[0]), count)
        return np.asarray(np.correlate(white, _kernel(memory, smoothness))[ticks - first])


def _draw(seed: tuple[int, int], stream: _Stream, moment: int, count: int) -> Floats:
    """Draw the random numbers of one moment, which may be before 1970."""
    return np.random.default_rng([*seed, stream, moment % 2**40]).standard_normal(count)


@lru_cache(maxsize=64)
def _block(seed: tuple[int, int], block: int) -> Floats:
    return _draw(seed, _Stream.SHARED, block, _BLOCK)


@lru_cache(maxsize=4)
def _kernel(memory: float, smoothness: float) -> Floats:
    """Find the moving average whose spectrum is that of the autocorrelation."""
    lags = np.abs(np.fft.fftfreq(_TAPS, 1 / _TAPS)) * _TICK
    spectrum = np.fft.rfft(np.exp(-((lags / memory) ** smoothness))).real
    kernel = np.fft.fftshift(np.fft.irfft(np.sqrt(spectrum.clip(0))))
    return np.asarray(kernel / np.linalg.norm(kernel))
