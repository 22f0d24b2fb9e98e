"""A scenario: a system, its profiles, its EMS and its plant, validated."""

from collections.abc import Mapping
from datetime import datetime
from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import Field, PrivateAttr, field_validator, model_validator

from ems.settings import EmsSettings
from plant.faults.base import Fault
from plant.faults.kinds import AnyFault
from plant.faults.rates import FailureRates
from plant.forecasts.models import ForecastSettings
from plant.settings import PlantSettings
from plant.system import System
from plant.system.derived import shared
from plant.system.durations import MINUTE, Duration, PositiveDuration, parse_time
from plant.system.economics import Economics
from plant.system.limits import Limits
from plant.system.spec import Spec
from plant.system.topology import Topology
from scenarios.config.document import Document
from scenarios.config.envelope import StressEnvelope
from scenarios.config.profiles import AnyProfile, DataFiles
from scenarios.config.wind import WindFile

FORMAT = 1


class TimeSettings(Spec):
    """The span of a run."""

    start: datetime | None = None
    """When it begins, in UTC unless an offset is given. By default where its data begins."""
    duration: PositiveDuration | None = None
    """How long it lasts. By default as long as its data."""
    step: PositiveDuration = 5 * MINUTE
    """The plant's step."""
    whole_horizons: bool = False
    """Without a `duration`, stop before a plan's horizon would reach the end of the data."""
    warm_up: Duration | None = None
    """How long plant and controller run before the start, unlogged. With a warm-up, faults with a
    rate have been striking since long before, so a repair may be under way. By default none, but a
    replay, and a study with such faults, choose one."""
    origin: datetime | None = None
    """The time from which faults are drawn, and from which each `at` counts. Runs with one origin
    and seed meet the same faults at the same dates. By default the start."""

    @field_validator("start", "origin", mode="before")
    @classmethod
    def _in_utc(cls, start: Any) -> Any:
        return None if start is None else parse_time(start)


class Bounds(Spec):
    """The bounds on a KPI, or on a column of the log in every step."""

    min: float | None = None
    """The lower bound."""
    max: float | None = None
    """The upper bound."""

    @model_validator(mode="after")
    def _can_be_met(self) -> Self:
        if self.min is None and self.max is None:
            raise ValueError("give a min, a max or both")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError(f"min {self.min:g} is above max {self.max:g}")
        return self


class Scenario(Topology):
    """All that a run depends on. Make one with `load`.

    Examples:
        >>> from scenarios import load
        >>> scenario = load("minimal")
        >>> scenario.time.step, scenario.ems.reserve_mw  # a duration is in seconds
        (300, 4.0)
    """

    format: int = FORMAT
    """The version of the scenario format."""
    name: str = "scenario"
    """By default the file's name."""
    description: str = ""
    """A line on what it is."""
    seed: Annotated[int, Field(ge=0)] = 0
    """The seed of all random draws."""
    open_loop: bool = False
    """Record the applied part of each plan as the outcome, as Oogeso does."""
    time: TimeSettings = Field(default_factory=TimeSettings)
    """The span of the run."""
    profiles: Mapping[str, AnyProfile] = {}
    """The time series that devices follow, by name."""
    data: DataFiles = Field(default_factory=DataFiles)
    """Files of profiles."""
    wind: WindFile | None = None
    """A historic wind series as the truth."""
    forecast: ForecastSettings = Field(default_factory=ForecastSettings)
    """What the EMS is told of the future."""
    ems: EmsSettings = Field(default_factory=EmsSettings)
    """The controller and its limits."""
    plant: PlantSettings = Field(default_factory=PlantSettings)
    """How the plant behaves."""
    economics: Economics = Field(default_factory=Economics)
    """The prices of what is lost, for `total_cost`."""
    faults: tuple[AnyFault, ...] = ()
    """What goes wrong, at set times or at seeded rates."""
    failure_rates: FailureRates | None = None
    """`true` gives turbines and cables the bundled rates of forced outages; keys change them."""
    expect: Mapping[str, Bounds] = {}
    """The limits that a run must keep to pass, by summary key or log column."""
    stress: StressEnvelope = Field(default_factory=StressEnvelope)
    """The envelope of `offloop stress`. Nothing else reads it."""

    _document: Document = PrivateAttr(default_factory=lambda: Document("scenario"))

    @field_validator("format")
    @classmethod
    def _is_known(cls, version: int) -> int:
        if version != FORMAT:
            raise ValueError(f"this release reads format {FORMAT}, not {version}")
        return version

    @field_validator("failure_rates", mode="before")
    @classmethod
    def _is_a_switch(cls, rates: Any) -> Any:
        return {"true": {}, "false": None}.get(str(rates).lower(), rates)

    @property
    def all_faults(self) -> tuple[Fault, ...]:
        """The stated faults, and those of `failure_rates`."""
        rates = self.failure_rates
        return (*self.faults, *(rates.faults(self, self.faults) if rates else ()))

    @cached_property
    def system(self) -> System:
        """The system, as the EMS believes it to be."""
        limits = Limits(**{key: getattr(self.ems, key) for key in Limits.model_fields})
        topology = {key: getattr(self, key) for key in Topology.model_fields}
        frequency, economics = self.plant.frequency, self.economics
        return shared(System(limits=limits, frequency=frequency, economics=economics, **topology))

    @cached_property
    def true_system(self) -> System:
        """The system as the plant has it."""
        return self.plant.true_system(self.system)

    @property
    def plan_step(self) -> int:
        return self.ems.step or self.time.step

    @property
    def forecast_horizon(self) -> int:
        return self.forecast.horizon or self.ems.horizon + self.forecast.issue_every

    def problem(self, path: tuple[str | int, ...], cause: str) -> str:
        """Format an error message for a key, with the file and line that set it."""
        return self._document.problem(path, cause)
