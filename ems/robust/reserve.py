"""The dynamic reserve requirement of the wind, and the spinning reserve that units can give."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ems.formulation.commitment import earliest_online_s
from ems.formulation.inputs import PlanInputs, on_steps
from ems.plan import Plan
from ems.robust.fleet import capacity_mw, firm_share, measured_wind, standby_units, wind_farms
from ems.robust.learning import Band, WindLearner
from plant.interface import Observation
from plant.system import System
from plant.system.durations import MINUTE, whole_steps
from plant.system.islands import Island
from plant.system.spec import Floats, suggest

_RARER = np.array([[0.0], [1.0]])
"""How many spreads further down the accepted loss lies, and a rare one."""
_LATENESS = 1 / 3
"""The share of the start delay by which a start may be late, or a fall of the wind early."""


class WindHistory(NamedTuple):
    """Past wind and its forecast, as fractions of capacity, with a value for each `time.step`.

    Attributes:
        measured: The wind that came.
        forecast: What had been forecast for the same steps.

    Examples:
        >>> from ems import RobustAgent, WindHistory
        >>> from scenarios import load, run
        >>> past = WindHistory(measured=[0.5, 0.6] * 36, forecast=[0.55] * 72)
        >>> hour = load("minimal", {"time.duration": "1h"})
        >>> run(hour, RobustAgent(hour.ems, history={"breeze": past})).summary["complete"]
        True
    """

    measured: Sequence[float]
    forecast: Sequence[float]


class Assessment(NamedTuple):
    """The wind in each step of a plan."""

    expected: dict[str, Floats]
    """By profile."""
    losses_mw: dict[str, Floats]
    """How much of what the reserve counts on each farm for could be gone: a row at the accepted
    risk, and one at a smaller risk."""
    steps: int

    def loss_mw(self, area: Island) -> Floats:
        """Add up the losses of an island's farms."""
        here = (loss for farm, loss in self.losses_mw.items() if farm in area.devices)
        return sum(here, np.zeros((2, self.steps)))


class ReserveRequirement:
    """Follows each wind profile. The farms of a platform are taken to lose their wind together."""

    def __init__(
        self, observation: Observation, steps: int, step_s: int, history: Mapping[str, WindHistory]
    ) -> None:
        system = observation.system
        delay_s = max(
            (system.devices[name].longest_start_delay for name in standby_units(system)), default=0
        )
        self.steps_exposed = whole_steps(delay_s, step_s) + 1
        """The steps that a start ordered at the next chance comes too late for."""
        # However fine the plant's steps, the wind is sampled at most about once a minute. Such a
        # tick is `_stride` of the plant's steps, and a step of a plan is `_ticks` of them.
        ratio, most = step_s // observation.step_s, max(MINUTE // observation.step_s, 1)
        self._stride = max(count for count in range(1, most + 1) if ratio % count == 0)
        self._steps, self._ticks = steps, ratio // self._stride
        tick_s = step_s // self._ticks
        late = whole_steps(round(_LATENESS * delay_s), tick_s)
        ticks = np.arange(self._ticks + late)[:, None] + self._ticks * np.arange(steps)
        self._windows = np.minimum(ticks, steps * self._ticks - 1)
        """A column for each step of a plan, with its ticks and those just after it."""
        self._farms, self._tick = wind_farms(system), observation.step // self._stride
        self._ratio = ratio
        self._of_the_sun = {each.profile for each in system.devices.values() if each.is_sun_driven}
        sizes = (steps * self._ticks, self.steps_exposed * self._ticks, tick_s)
        self._learners = {profile: WindLearner(*sizes) for profile in self._farms.values()}
        self._bands: dict[str, Band] = {}
        for profile, (measured, forecast) in history.items():
            if profile not in self._learners:
                known = suggest(profile, list(self._learners))
                raise ValueError(f"history: no wind farm follows '{profile}'; {known}")
            series = _checked(profile, measured, forecast)
            self._learners[profile].study(*series[:, :: self._stride])

    def assess(self, observation: Observation, risk: float) -> Assessment:
        """Learn from the step just ended, and look ahead."""
        self._follow(observation)
        expected, firm = {}, {}
        for profile, band in self._bands.items():
            spreads = self._learners[profile].spreads_at(risk)
            expected[profile] = on_steps(band.expected, self._steps, self._ticks)
            firm[profile] = band.below(spreads + _RARER)[:, self._windows].min(axis=1)
            if profile in self._of_the_sun:  # What was last measured does not outlast the sunset.
                is_day = on_steps(observation.forecasts[profile], self._steps, self._ratio) > 0
                expected[profile], firm[profile] = (
                    expected[profile] * is_day,
                    firm[profile] * is_day,
                )
        losses_mw = {}
        for name, profile in self._farms.items():
            farm, reading = observation.system.devices[name], observation.devices[name]
            counted = firm_share(farm) * expected[profile]
            losses_mw[name] = capacity_mw(farm, reading) * (counted - firm[profile])
        return Assessment(expected, losses_mw, self._steps)

    def _follow(self, observation: Observation) -> None:
        """Learn and predict once a tick. Only the last of the ticks that passed was measured."""
        passed = observation.step // self._stride - self._tick
        if self._bands and not passed:
            return
        self._tick += passed
        for profile, learner in self._learners.items():
            for left in reversed(range(passed)):
                learner.learn(None if left else measured_wind(observation, profile))
            forecast = observation.forecasts[profile]
            self._bands[profile] = learner.predict(
                on_steps(forecast, self._steps * self._ticks, self._stride)
            )


def _checked(profile: str, measured: Sequence[float], forecast: Sequence[float]) -> Floats:
    if len(measured) != len(forecast):
        counts = f"{len(measured)} measured values and {len(forecast)} forecast ones"
        raise ValueError(f"history of '{profile}': {counts}; give one of each for every step")
    series = np.array([measured, forecast], dtype=float)
    if not ((series >= 0) & (series <= 1)).all():
        raise ValueError(f"history of '{profile}': give fractions of capacity from 0 to 1, no gaps")
    return series


class SpinningReserve:
    """An island's reserve in each step of the latest plan, moved by how the wind has changed."""

    def __init__(
        self, system: System, area: Island, inputs: PlanInputs, plan: Plan, row: int
    ) -> None:
        steps = inputs.steps
        ahead_s = plan.step_s * np.arange(steps)
        rows = np.minimum(row + np.arange(steps), steps - 1)

        self.planned: Floats = sum(
            (plan.columns[f"{name}.reserve"][rows] for name in area.offers), np.zeros(steps)
        )
        """With the units that the plan has online."""
        for name, profile in wind_farms(system).items():
            if (farm := system.devices[name]).max_flow and name in area.devices:
                then = plan.columns[f"{name}.available"][rows] / farm.max_flow
                counted_mw = firm_share(farm) * capacity_mw(farm, inputs.readings[name])
                self.planned += counted_mw * (inputs.profiles[profile] - then)

        self.committed = self.planned.copy()
        """With the units that are online or on their way, and no others."""
        self.utmost = self.planned.copy()
        """With every unit online as soon as it can be."""
        sizes = []
        for name in (name for name in standby_units(system) if name in area.devices):
            unit, reading = system.devices[name], inputs.readings[name]
            size = 0.0 if inputs.is_broken(name) else unit.reserve_factor * unit.max_flow
            size *= reading.capacity
            if unit.profile or unit.ambient_profile:
                size *= float(np.min(unit.capacity_share(inputs.profiles)))
            if not system.limits.reserve_pooled:
                size = min(size, unit.ramp_up(system.limits.reserve_response))
            sizes.append(size)
            wait_s = 0 if reading.status == "on" else earliest_online_s(unit, reading, plan.step_s)
            can_be_on, is_planned = ahead_s >= wait_s, plan.columns[f"{name}.on"][rows]
            is_committed = can_be_on * (reading.status in ("on", "preparing"))
            for out in inputs.outage_steps.get(name, ()):
                back = out.stop + whole_steps(unit.longest_start_delay, plan.step_s)
                can_be_on[out.start : back], is_committed[out.start :] = False, False
            self.utmost += size * (can_be_on - is_planned)
            self.committed += size * (is_committed - is_planned)
        self.unit_mw = min(filter(None, sizes), default=0.0)
        """The reserve that the smallest unit adds."""

    def within(self, wanted_mw: Floats | float, reach_mw: Floats) -> Floats:
        """Ask for no more than can be had, but for so much that no unit can be spared."""
        return np.minimum(wanted_mw, reach_mw - self.unit_mw / 2)
