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
_EVERY_PROFILE = 2**32  # No checksum of a name is this large.


class _Stream(IntEnum):
    SHARED = 0
    OWN = 1
    WHITE = 2


class Source(IntEnum):
    """The independent kinds of slow noise. They are numbered on from the other streams."""

    STRENGTH = 3
    TIMING = 4
    NOWCAST = 5
    REVISION = 6
    """And the numbers after it, one for each band of lead times."""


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


def _draw(seed: tuple[int, int], stream: int, moment: int, count: int) -> Floats:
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


class SlowNoise:
    """Noise that varies over hours, of which `shared` is the same for every profile."""

    def __init__(self, seed: int, profile: str, shared: float) -> None:
        self._key = seed, zlib.crc32(profile.encode()), shared

    def at(self, times: Floats, source: int, memory: float, blur: float) -> Floats:
        """Give red noise with a time constant and a blur, at any times in seconds since 1970."""
        ticks = times / _TICK
        first, last = int(ticks.min() // _BLOCK), int((ticks.max() + 1) // _BLOCK)
        blocks = [
            _red_block(*self._key, source, block, memory, blur) for block in range(first, last + 1)
        ]
        values = np.concatenate(blocks) if last > first else blocks[0]
        whole = np.floor(ticks)
        index = whole.astype(np.intp) - first * _BLOCK
        return np.asarray(values[index] + (ticks - whole) * (values[index + 1] - values[index]))


@lru_cache(maxsize=256)
def _red_block(
    seed: int, profile: int, shared: float, source: int, block: int, memory: float, blur: float
) -> Floats:
    """Filter one block of the calendar, so that no value depends on what else is asked for."""
    spectrum = _white_spectrum(seed, profile, shared, source, block) * _red_filter(memory, blur)
    return np.fft.irfft(spectrum)[_BLOCK:].copy()


@lru_cache(maxsize=16)
def _white_spectrum(
    seed: int, profile: int, shared: float, source: int, block: int
) -> NDArray[np.complex128]:
    def white(key: int) -> Floats:
        draws = [_draw((seed, key), source, each, _BLOCK) for each in (block - 1, block)]
        return np.concatenate(draws)

    mixed = math.sqrt(shared) * white(_EVERY_PROFILE) + math.sqrt(1 - shared) * white(profile)
    return np.fft.rfft(mixed)


@lru_cache(maxsize=16)
def _red_filter(memory: float, blur: float) -> NDArray[np.complex128]:
    """Give the response of a first-order lag and a triangular average, for unit variance."""
    frequency = np.fft.rfftfreq(_TAPS, _TICK)
    gain = np.sinc(frequency * blur) ** 2 / np.hypot(1, 2 * np.pi * frequency * memory)
    kernel = np.fft.fftshift(np.fft.irfft(gain))
    return np.fft.rfft(kernel / np.linalg.norm(kernel), 2 * _BLOCK)
