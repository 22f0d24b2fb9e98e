"""The part of a run that a figure shows."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from plant.system import System
from plant.system.devices.gensets import Genset
from plant.system.durations import parse_duration
from plant.system.islands import Island
from plant.system.spec import Floats
from scenarios.errors import InputError
from scenarios.outputs.kpis import demand_columns, reserve_short_mw
from scenarios.outputs.record import Record
from scenarios.outputs.tables import Columns, forecast_column
from scenarios.report.colours import SUN, WIND, device_colours
from scenarios.report.drawing.ticks import days

Moment = str | datetime | timedelta | None
"""A time, in UTC unless it says otherwise, or how long after the run's start, such as `36h`."""

SECOND = np.timedelta64(1, "s")
TOLERANCE_MW = 1e-4


@dataclass(frozen=True)
class Window:
    """The steps from `first` up to `end`. Indexing it gives a column of the log over them."""

    result: Record
    first: int
    end: int

    @classmethod
    def of(cls, result: Record, start: Moment = None, end: Moment = None) -> Self:
        """Take the steps that lie between two moments, wholly or in part."""
        steps, profiles = result.summary["steps"], result.inputs.profiles
        first = 0 if start is None else _seconds(start, profiles.start) // profiles.step_s
        last = steps if end is None else -(-_seconds(end, profiles.start) // profiles.step_s)
        first, last = max(first, 0), min(last, steps)
        if first >= last:
            ended = profiles.start + timedelta(seconds=steps * profiles.step_s)
            raise InputError(
                f"no step lies between {start or 'the start'} and {end or 'the end'}; the run "
                f"lasts from {profiles.start:%Y-%m-%d %H:%M} to {ended:%Y-%m-%d %H:%M} UTC"
            )
        return cls(result, first, last)

    def __getitem__(self, column: str) -> Floats:
        return self.result.tables["timeseries"][column][self.first : self.end]

    def __contains__(self, column: str) -> bool:
        return column in self.result.tables["timeseries"]

    def __len__(self) -> int:
        return self.end - self.first

    def total(self, columns: list[str]) -> Floats:
        """Add up those of the columns that the log has."""
        return sum((self[name] for name in columns if name in self), np.zeros(len(self)))

    @cached_property
    def system(self) -> System:
        """The true system, which the EMS may not know."""
        return self.result.scenario.true_system

    @property
    def step_s(self) -> int:
        return self.result.inputs.profiles.step_s

    @cached_property
    def times(self) -> NDArray[np.datetime64]:
        """When each step begins, and when the last one ends."""
        begins = self.result.tables["timeseries"]["time"][self.first]
        return np.asarray(begins + np.arange(len(self) + 1) * self.step_s * SECOND)

    @cached_property
    def edges(self) -> Floats:
        return days(self.times)

    @cached_property
    def colours(self) -> dict[str, str]:
        return device_colours(self.system)

    @property
    def turbines(self) -> list[str]:
        return [name for name, device in self.system.devices.items() if device.is_turbine]

    @property
    def farms(self) -> list[str]:
        return [name for name, device in self.system.devices.items() if device.is_weather_driven]

    @cached_property
    def weather(self) -> str:
        """The word for what drives the `farms`."""
        kinds = {self.system.devices[name].is_sun_driven for name in self.farms}
        return "wind and sun" if len(kinds) > 1 else "sun" if True in kinds else "wind"

    @property
    def weather_colour(self) -> str:
        return SUN if self.weather == "sun" else WIND

    @cached_property
    def unit(self) -> str:
        """The word for one of the `turbines`."""
        kinds = {isinstance(self.system.devices[name], Genset) for name in self.turbines}
        return "unit" if len(kinds) > 1 else "genset" if True in kinds else "turbine"

    @property
    def batteries(self) -> list[str]:
        devices = self.system.devices
        return [name for name in self.system.relations.stores if devices[name].main_carrier == "el"]

    @cached_property
    def demand(self) -> Floats:
        """The electric demand, served or not, in MW."""
        return self.total(["unserved_mw", *demand_columns(self.system)])

    @cached_property
    def flexible(self) -> Floats:
        """The part of the demand that backs off by itself, such as an electrolyser's."""
        regulating = {
            f"{name}.el.in"
            for name, device in self.system.devices.items()
            if device.duty.role == "regulate"
        }
        return self.total([name for name in demand_columns(self.system) if name in regulating])

    @cached_property
    def wind(self) -> Floats:
        """The wind and solar power available, in MW."""
        return self.total([f"{name}.available" for name in self.farms])

    def forecast_wind(self, rows: NDArray[np.intp] | list[int] | slice = slice(None)) -> Floats:
        """Convert rows of the forecasts to MW of wind, by the ratings that the EMS assumes."""
        table, believed = self.result.tables["forecasts"], self.result.scenario.devices
        farms = [believed[name] for name in self.farms]
        powers = [farm.max_flow * table[forecast_column(str(farm.profile))][rows] for farm in farms]
        return np.asarray(sum(powers))

    def levels(self, name: str) -> Floats:
        """A store's level at each of the `times`."""
        store = self.system.relations.stores[name]
        logged = self.result.tables["timeseries"][store.level]
        initial = logged[0] if self.result.inputs.extended else store.initial
        return np.append(logged[self.first - 1] if self.first else initial, self[store.level])

    def step_at(self, time: np.datetime64) -> int:
        """Find the step that a moment falls in."""
        return int(np.searchsorted(self.times, time, side="right")) - 1

    @cached_property
    def reserve_missing(self) -> Floats:
        """How far the reserve is below the requirement, in MW, summed over the islands."""
        return reserve_short_mw(self.system, self.result.tables["timeseries"])[
            self.first : self.end
        ]

    @cached_property
    def islands(self) -> list[Island]:
        """The islands that hold their own reserve, if the grid has several when it is whole."""
        areas = self.system.reserve_areas
        return areas if len(areas) > 1 and f"{areas[0].name}.reserve_mw" in self else []

    def reserve_required(self, island: Island | None = None) -> float:
        """Give an island's requirement, or that of all together."""
        areas = [island] if island else self.islands or self.system.reserve_areas[:1]
        return sum(self.system.limit_on(each, "reserve_mw") or 0.0 for each in areas)

    @cached_property
    def events(self) -> Columns:
        table = self.result.tables["events"]
        inside = (table["time"] >= self.times[0]) & (table["time"] < self.times[-1])
        return {name: values[inside] for name, values in table.items()}


def _seconds(moment: str | datetime | timedelta, start: datetime) -> int:
    if isinstance(moment, timedelta):
        return int(moment.total_seconds())
    try:
        time = datetime.fromisoformat(str(moment))
    except ValueError:
        try:
            return parse_duration(str(moment))  # As text, a bare number is refused.
        except ValueError:
            raise InputError(
                f"'{moment}' is neither a time like 2020-04-01T06:00 nor a duration like 36h"
            ) from None
    return int(((time if time.tzinfo else time.replace(tzinfo=UTC)) - start).total_seconds())
