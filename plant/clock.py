"""Simulated time in whole seconds, with a fixed order for what falls on the same second."""

from collections.abc import Generator
from enum import IntEnum
from typing import TypeAlias

import simpy
from simpy.events import EventPriority

Process: TypeAlias = Generator[simpy.Event, None, None]

_PLACES = 10**6


class Turn(IntEnum):
    """What goes first within one second."""

    END_OF_STEP = 1
    UNIT = 2
    FAULT = 3
    ORDER = 4
    AFTERMATH = 5
    FORECAST = 6


class Clock(simpy.Environment):
    """SimPy orders equal times by when they were scheduled, which a restored run would change."""

    def at(self, time: int, turn: Turn, place: int = 0) -> simpy.Event:
        """Make an event that happens at a time, in its turn, and in its place within that turn."""
        return _Moment(self, time - int(self.now), EventPriority(turn * _PLACES + place))

    def run_through(self, time: int) -> None:
        """Run everything up to a time. `run(until=time)` would stop before the events at it."""
        while self.peek() <= time:
            self.step()

    def abandon(self) -> None:
        """Drop what is still to come. Its processes would keep a finished run in memory."""
        for *_, event in self._queue:
            event.callbacks.clear()
        self._queue.clear()


class _Moment(simpy.Event):
    def __init__(self, clock: Clock, delay: int, priority: EventPriority) -> None:
        super().__init__(clock)
        # This is how SimPy's own Timeout is triggered, but for the priority.
        self._ok, self._value = True, None
        clock.schedule(self, priority, delay)
