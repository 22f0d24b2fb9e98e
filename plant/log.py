"""The record of a run: a row for each step, the events, and the forecasts as issued."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any, NamedTuple, TypeVar

import numpy as np

from plant.faults.impairments import Impairments
from plant.forecasts.profiles import Issue
from plant.system.spec import Floats


class Event(NamedTuple):
    """Something that happened, `time` seconds into the run."""

    time: int
    kind: str
    device: str
    message: str


class Shortfall(NamedTuple):
    """An interval, within one step, in which an island's load was not all served."""

    time: int
    seconds: int
    island: str
    mw: float
    cause: str
    """`wind`, `trips`, `outages` or `other`."""
    is_onset: bool
    """Whether all load was being served until then, on every island."""


@dataclass
class Log:
    """Entries are only ever added, and never changed, so copies of a log share them."""

    columns: Sequence[str]
    slacks: Sequence[str]
    """The columns that are zero unless a slack is used or a device fails."""
    rows: list[Floats] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    issues: list[Issue] = field(default_factory=list)
    impairments: list[tuple[int, Impairments]] = field(default_factory=list)
    """Each step at whose end something else was wrong than before it, and what was."""
    shortfalls: list[Shortfall] = field(default_factory=list)

    def between(self, first: int, end: int, step_s: int) -> "Log":
        """Give the entries of some steps, as the log of a run that began with the first."""
        start, stop = first * step_s, end * step_s
        events, shortfalls = _span(self.events, start, stop), _span(self.shortfalls, start, stop)
        return Log(
            self.columns,
            self.slacks,
            self.rows[first:end],
            [each._replace(time=each.time - start) for each in events],
            [each._replace(step=each.step - first) for each in _span(self.issues, first, end)],
            shortfalls=[each._replace(time=each.time - start) for each in shortfalls],
        )

    def forget(self, step: int, step_s: int) -> None:
        """Free what was logged before a step. Rows and forecasts keep their places."""
        self.rows[:step] = [np.zeros(0)] * step
        issued = len(self.issues) - len(_span(self.issues, step))
        self.issues[:issued] = [Issue(-1, {})] * issued
        self.events = _span(self.events, step * step_s)
        self.shortfalls = _span(self.shortfalls, step * step_s)

    def __deepcopy__(self, memo: object) -> "Log":
        return Log(**{key: copy(entries) for key, entries in vars(self).items()})


_Entry = TypeVar("_Entry", Event, Issue, Shortfall)


def _span(entries: list[_Entry], start: int, stop: float = math.inf) -> list[_Entry]:
    first, end = (bisect_left(entries, each, key=itemgetter(0)) for each in (start, stop))
    return entries[first:end]


class Row(Mapping[str, float]):
    """One step of the log, by column name."""

    def __init__(self, index: Mapping[str, int], values: Floats) -> None:
        self._index, self._values = index, values

    def __getitem__(self, column: str) -> float:
        return self._values.item(self._index[column])

    def get(self, column: str, default: Any = None) -> Any:
        place = self._index.get(column)
        return default if place is None else self._values.item(place)

    def __iter__(self) -> Iterator[str]:
        return iter(self._index)

    def __contains__(self, column: object) -> bool:
        return column in self._index

    def __len__(self) -> int:
        return len(self._index)
