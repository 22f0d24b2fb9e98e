"""Solves a system's balancing problem for one interval."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from math import dist
from typing import NamedTuple

import numpy as np

from plant.balancing import rules
from plant.balancing.envelope import UNLIMITED, Envelope
from plant.balancing.equal_loading import pin_names
from plant.balancing.fixed_point import CONVERGED, Acceleration, Corrections, Feedback, inputs_of
from plant.balancing.laws import INTERVAL, plant_laws
from plant.balancing.matrix import CONSTANT, Indices, Matrix
from plant.balancing.program import REMEMBERED, Bases, Basis, Program
from plant.balancing.vertex import UnbalancedError
from plant.system import System
from plant.system.linear import Linear
from plant.system.rates import profile_name
from plant.system.spec import Floats

_ROUNDS_AHEAD, _MAX_ROUNDS = 3, 100


@dataclass
class Memory:
    """Where earlier solves of one kind ended, which is where the next begins."""

    bases: Bases = field(default_factory=Bases)
    corrections: list[float] = field(default_factory=list)


class _Region(NamedTuple):
    """What the corrections do, for as long as one basis fits."""

    feedback: Feedback
    response: Floats
    """A row for each correction, with the change in the program's answer."""


class Balancer:
    """The matrices of one system. It holds no state, so copies of a plant can share it.

    A *case* is one vector with all that is given for an interval, and then all that is unknown.
    """

    def __init__(self, system: System, step_s: int, exact_physics: bool) -> None:
        laws = plant_laws(system, step_s, exact_physics)
        written = rules.write_rules(system, laws)
        self.slacks, self._reduce = written.slacks, written.reduce
        self.settings = [control for control in system.freedom.controls.values() if control.label]

        stated = [CONSTANT, INTERVAL, rules.LENDING, rules.PROBING]
        stated += map(profile_name, system.profiles)
        stated += (rules.order_name(control.key) for control in self.settings)
        stated += (f"{name}.{part}" for name in system.devices for part in Envelope._fields)
        switches = [rules.STRICT_LAWS, *pin_names(system)]
        given = [*stated, *switches, *map(rules.correction_name, laws)]
        equations, limits = (
            map(self._reduce, each) for each in (written.equations, written.limits)
        )
        self._program = Program(written.prices, equations, limits, given)
        self._names = [*given, *self._program.unknowns]
        self._blanks = np.zeros(len(self._names) - len(stated))
        self._corrected = slice(len(given) - len(laws), len(given))
        self._unknown = slice(len(given), None)
        self._laws, self._inputs = Corrections(laws), self.meter(inputs_of(laws))
        self._broken = self.places(written.broken)
        self._strict_laws = self.places([rules.STRICT_LAWS])
        units = np.eye(len(laws), len(given), self._corrected.start)
        self._right_per_correction = [self._program.right_of(each) for each in units]
        self._region_of = lru_cache(REMEMBERED)(self._region)

    def meter(self, expressions: Sequence[Linear]) -> Matrix:
        """Make the matrix that turns a solved case into the values of these expressions."""
        return Matrix.of([self._reduce(each) for each in expressions], self._names)

    def places(self, names: Sequence[str]) -> Indices:
        """Find where a case holds these quantities."""
        index = {name: place for place, name in enumerate(self._names)}
        return np.array([index[name] for name in names], dtype=np.intp)

    def case(
        self, seconds: int, conditions: list[float], envelopes: Floats, lending: bool = False
    ) -> Floats:
        """State an interval. `conditions` are the profiles' values and then the further setpoints.

        With `lending`, power appears at the loads rather than let any be shed.
        """
        stated = 1.0, seconds, UNLIMITED * lending, 0.0, *conditions
        return np.concatenate((stated, envelopes.ravel(), self._blanks))

    def solve(self, case: Floats, memory: Memory) -> Floats:
        """Fill in the unknowns, with the corrections as they stand. Gives the program's answer."""
        answer = self._program.solve(case, memory.bases)
        case[self._unknown] = answer[: len(self._program.unknowns)]
        return answer

    def converge(self, case: Floats, memory: Memory) -> bool:
        """Fill in the unknowns and the corrections. Says whether the laws then hold."""
        if not self._laws.laws:
            self.solve(case, memory)
            return True
        has_converged = self._iterate(case, memory)
        if not has_converged or sum(case[self._broken].tolist()) > CONVERGED:
            # A law may be broken because that paid, and not because it had to be.
            strict, memory.corrections = case.copy(), []
            strict[self._strict_laws] = 1.0
            with suppress(UnbalancedError):
                if self._iterate(strict, memory):
                    strict[self._strict_laws] = 0.0
                    case[:], has_converged = strict, True
        return has_converged

    def _iterate(self, case: Floats, memory: Memory) -> bool:
        acceleration, corrections = Acceleration(), case[self._corrected]
        guess, memory.corrections = memory.corrections or [0.0] * len(corrections), []
        for done in range(_MAX_ROUNDS):
            corrections[:] = guess
            answer = self.solve(case, memory)
            inputs = self._inputs @ case
            feedback, response = self._region_of(memory.bases.latest)
            if settled := feedback.settle(inputs.tolist(), guess):
                answer += ((exact := np.array(settled)) - corrections).dot(response)
                if self._program.fits(answer):
                    corrections[:], memory.corrections = exact, settled
                    case[self._unknown] = answer[: len(self._program.unknowns)]
                    return True
            found = self._laws.at(inputs.tolist())
            if dist(guess, found) < CONVERGED:
                memory.corrections = found
                return True
            guess = (done < _ROUNDS_AHEAD and settled) or acceleration.next_guess(guess, found)
        return False

    def _region(self, basis: Basis) -> _Region:
        answers = np.array([basis.answer @ each for each in self._right_per_correction])
        changes = np.zeros((len(answers), len(self._names)))
        changes[:, self._corrected] = np.eye(len(answers))
        changes[:, self._unknown] = answers[:, : len(self._program.unknowns)]
        slopes = [self._inputs @ change for change in changes]
        return _Region(Feedback(self._laws, np.array(slopes)), answers)
