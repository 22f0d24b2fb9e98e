"""The profiles of a run: what really happens, and what was said of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from itertools import chain
from typing import NamedTuple

import numpy as np

from plant.system.spec import Floats


class Issue(NamedTuple):
    """A forecast: a read-only array for each profile, with a value a step from `step` on."""

    step: int
    values: Mapping[str, Floats]
    quantiles: Mapping[str, Mapping[float, Floats]] = {}
    """Likewise, by profile and probability, for the profiles that have them."""

    def seal(self) -> None:
        """Make its arrays read-only."""
        bands = (each.values() for each in self.quantiles.values())
        for array in chain(self.values.values(), *bands):
            array.setflags(write=False)


class IssuedForecast(NamedTuple):
    """A forecast of one profile that came with the data. Times are steps of the run."""

    known_from_step: int
    first_step: int
    values: Floats
    quantiles: Mapping[float, Floats] | None = None
    """By probability, each as long as `values`."""


@dataclass(frozen=True, kw_only=True)
class Profiles:
    """Series with a value for each step from `start` on. They may go on past the run's end."""

    start: datetime
    step_s: int
    steps: int
    truth: Mapping[str, Floats]
    forecast: Mapping[str, Floats] = field(default_factory=dict)
    """The forecast that came with the data, for the profiles that have one."""
    issues: Mapping[str, Sequence[IssuedForecast]] = field(default_factory=dict)
    """Real forecasts, oldest first."""
    quantiles: Mapping[str, Mapping[float, Floats]] = field(default_factory=dict)
    """Those that came with each `forecast`, by probability."""
    wind: frozenset[str] = frozenset()
    """The profiles that are wind, as a fraction of capacity."""
    origin: datetime | None = None
    """What the offset of a planned outage counts from, if not from `start`."""
    sun: frozenset[str] = frozenset()
    """Likewise those of solar arrays."""
    signed: frozenset[str] = frozenset()
    """Prices, emission factors and temperatures. Each is known ahead, or has a forecast."""

    def time_of(self, step: int) -> int:
        """Give the start of a step in seconds since 1970."""
        return int(self.start.timestamp()) + step * self.step_s

    def cut(self, first: int, steps: int) -> "Profiles":
        """Give `steps` steps from another first one. What lies before the series mirrors them."""

        def moved(series: Floats) -> Floats:
            return series[first:] if first >= 0 else np.pad(series, (-first, 0), "symmetric")

        def issued(issue: IssuedForecast) -> IssuedForecast:
            return IssuedForecast(issue[0] - first, issue[1] - first, *issue[2:])

        return replace(
            self,
            start=self.start + timedelta(seconds=first * self.step_s),
            steps=steps,
            truth={name: moved(series) for name, series in self.truth.items()},
            forecast={name: moved(series) for name, series in self.forecast.items()},
            issues={name: [*map(issued, issues)] for name, issues in self.issues.items()},
            quantiles={
                name: {probability: moved(series) for probability, series in each.items()}
                for name, each in self.quantiles.items()
            },
        )

    def has_forecast(self, name: str) -> bool:
        """Whether a forecast of a profile came with the data."""
        return name in self.forecast or name in self.issues


def stretch(series: Floats, first: int, count: int) -> Floats:
    """Copy `count` values from `first` on. Past the end of the data, the last value holds."""
    if first + count <= len(series):
        return series[first : first + count].copy()
    return series.take(np.arange(first, first + count), mode="clip")
