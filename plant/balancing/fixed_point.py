"""Fixed-point iteration: corrects a linear program until it agrees with the nonlinear laws."""

import math
from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from plant.system.linear import Linear
from plant.system.relations import Law
from plant.system.spec import Floats

CONVERGED = 1e-7
"""How near to its law each quantity must be, in its own unit."""
_PLAIN_ROUNDS, _MEMORY = 4, 4


def inputs_of(laws: Sequence[Law]) -> list[Linear]:
    """List the expressions whose values decide the laws' corrections."""
    return [expression for law in laws for expression in (law.linear, *law.arguments)]


class _Correction(NamedTuple):
    """One law, with the places of its inputs, and how its correction moves any of the inputs."""

    number: int
    exact: Callable[..., float]
    at_least_zero: bool
    linear: int
    arguments: slice
    effects: Sequence[tuple[int, float]] = ()


class Corrections:
    """Finds what must be added to some laws' linear forms to make them exact."""

    def __init__(self, laws: Sequence[Law]) -> None:
        """Its methods take the values of `inputs_of(laws)`."""
        ends = list(accumulate((1 + len(law.arguments) for law in laws), initial=0))
        self.laws = [
            _Correction(number, law.exact, law.at_least_zero, start, slice(start + 1, end))
            for number, (law, start, end) in enumerate(zip(laws, ends, ends[1:], strict=False))
        ]

    def at(self, inputs: list[float]) -> list[float]:
        """Give the corrections that these inputs call for."""
        found = [0.0] * len(self.laws)
        _sweep(self.laws, inputs, found)
        return found


class Feedback:
    """How the corrections act on each other, for as long as one basis fits.

    Each law is evaluated after those that move it, so only those in a loop need more than one try.
    """

    def __init__(self, corrections: Corrections, slopes: Floats) -> None:
        """`slopes` has a row for each law's correction, and a column for each input."""
        effects: list[list[tuple[int, float]]] = [[] for _ in corrections.laws]
        for number, place in np.argwhere(slopes).tolist():
            effects[number].append((place, slopes.item(number, place)))
        laws = [_Correction(*law[:-1], effects[law.number]) for law in corrections.laws]
        moves = np.logical_or.reduceat(slopes != 0, [law.linear for law in laws], axis=1)
        for _ in range(len(laws).bit_length()):  # Each round follows chains of twice the length.
            moves |= moves @ moves
        follows_a_loop = (moves.diagonal() @ moves).tolist()
        feeds_a_loop, movers = (moves @ moves.diagonal()).tolist(), moves.sum(axis=0).tolist()
        laws.sort(key=lambda law: movers[law.number])
        self._before = [law for law in laws if not follows_a_loop[law.number]]
        later = [law for law in laws if follows_a_loop[law.number]]
        self._loop = [law for law in later if feeds_a_loop[law.number]]
        self._after = [law for law in later if not feeds_a_loop[law.number]]

    def settle(self, inputs: list[float], guess: list[float]) -> list[float] | None:
        """Find the fixed point by Gauss and Seidel's method, from the inputs under a guess.

        Gives nothing if the rounds do not close in quickly.
        """
        found, before = guess.copy(), math.inf
        _sweep(self._before, inputs, found)
        while not (change := _sweep(self._loop, inputs, found)) < CONVERGED:
            if not change < before / 2:
                return None
            before = change
        _sweep(self._after, inputs, found)
        return found


def _sweep(laws: Sequence[_Correction], inputs: list[float], corrections: list[float]) -> float:
    """Bring each correction in turn up to date, with the inputs. Gives the sum of the changes."""
    moved = 0.0
    for number, exact, at_least_zero, linear, arguments, effects in laws:
        value = exact(*inputs[arguments])
        correction = (0.0 if at_least_zero and value < 0 else value) - inputs[linear]
        if change := correction - corrections[number]:
            corrections[number] = correction
            moved += abs(change)
            for place, slope in effects:
                inputs[place] += slope * change
    return moved


class Acceleration:
    """Anderson's method, for corrections that are slow to converge by themselves."""

    def __init__(self) -> None:
        self._history: list[tuple[list[float], list[float]]] = []

    def next_guess(self, guess: list[float], found: list[float]) -> list[float]:
        """Choose the corrections to try next, given those just tried and those that they led to."""
        self._history.append((guess, found))
        # Every fourth round is plain, which gets it out of a wrong piece of a piecewise law.
        if len(self._history) <= _PLAIN_ROUNDS or len(self._history) % 4 == 0:
            return found
        guesses, values = np.array(self._history[-_MEMORY:]).transpose(1, 2, 0)
        errors = values - guesses
        weights = np.linalg.lstsq(np.diff(errors), errors[:, -1], rcond=1e-10)[0]
        leap = np.diff(values) @ weights
        if np.abs(leap).max() > 100 * np.abs(errors[:, -1]).max():
            return found
        leapt: list[float] = (values[:, -1] - leap).tolist()
        return leapt
