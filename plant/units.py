"""A device as it lives through a run: its state, its starts and stops, and what it can do now."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

from plant.balancing.envelope import UNLIMITED, Envelope
from plant.interface import Reading, Status
from plant.system import Device
from plant.system.durations import format_duration, whole_steps
from plant.system.relations import Store

_TOLERANCE = 1e-6
_reading = partial(tuple.__new__, Reading)  # Half the time of calling the class.


@dataclass(slots=True)
class UnitState:
    """Times are seconds from the start of the run."""

    status: Status
    setpoint: float
    flow: float | None
    """The mean main flow of the step just ended."""
    level: float | None
    changed_at: float = -math.inf
    """When it last came online, or went offline."""
    ordered_at: int = 0
    """When its latest start was ordered."""
    stopping: bool = False
    capacity: float = 1.0
    extra_demand: float = 0.0
    failures: int = 0
    ramped: float | None = None
    """Where its ramps would have taken it, which trails a flow that its governor has moved."""

    def fail(self, now: int, is_planned: bool = False) -> None:
        if self.status == "on":
            self.changed_at = now
        self.status, self.stopping = "failed", False
        self.failures += not is_planned

    def repair(self, now: int, is_switchable: bool) -> None:
        if is_switchable:
            self.status = "off"
        else:
            self.status, self.changed_at = "on", now


class Unit:
    """A device's rules, applied to a state that is kept outside it."""

    def __init__(
        self, device: Device, store: Store | None, step_s: int, governor_s: int = 0
    ) -> None:
        self.device, self._store, self._step_s = device, store, step_s
        self._low, self._high = max(device.min_flow, -UNLIMITED), min(device.max_flow, UNLIMITED)
        self._rise, self._fall = device.ramp_up(step_s), device.ramp_down(step_s)
        outlasts_a_step = min(self._rise, self._fall) < self._high - min(self._low, 0.0)
        may_exceed = device.profile is not None or device.is_demand
        self._ramps = math.isfinite(min(self._rise, self._fall)) and (outlasts_a_step or may_exceed)
        self.has_memory = self._ramps or store is not None
        """Whether what it can do depends on its last flow or its state of charge."""
        self._governor = device.ramp_up(governor_s), device.ramp_down(governor_s)
        has_governor = device.is_synchronous and device.duty.role == "regulate"
        self.outruns_ramps = self._ramps and has_governor and governor_s > step_s
        """Whether its governor can move it further in one step than its ramps do."""
        self._is_capped, self._is_demand = device.is_weather_driven, device.is_demand
        self._can_be_shed = device.is_demand and device.min_flow > 0
        # What a well or an injection should have moved while it has failed is logged as shed.
        is_fluid = device.main_carrier not in ("el", "heat")
        self._is_missed = self._can_be_shed and is_fluid and not device.switchable

    def initial_state(self) -> UnitState:
        device = self.device
        if device.switchable and not device.initially_on:
            return UnitState("off", device.resting_flow, 0.0, self._initial_level())
        return UnitState("on", device.resting_flow, device.initial_flow, self._initial_level())

    def _initial_level(self) -> float | None:
        return self._store.initial if self._store else None

    def why_not_start(self, state: UnitState, now: int) -> str | None:
        if now - state.changed_at < self.device.min_off:
            return f"it has not been off for its minimum of {format_duration(self.device.min_off)}"
        return None

    def why_not_stop(self, state: UnitState, now: int) -> str | None:
        if state.status == "preparing":
            return "it is still preparing"
        if now - state.changed_at < self.device.min_on:
            return f"it has not been on for its minimum of {format_duration(self.device.min_on)}"
        return None

    def can_stop_at_once(self, state: UnitState) -> bool:
        """A stop is a ramp like any other, except that it may always leave from minimum load."""
        return (state.flow or 0.0) <= max(self._fall, self._low) + _TOLERANCE

    def envelope(
        self, state: UnitState, profile: float, seconds: int, step_start: int, ambient: float = 1.0
    ) -> tuple[float, ...]:
        """Give the fields of its `Envelope` in an interval of the step that began at `step_start`.

        `ambient` is the share of its maximum that the air temperature leaves it.
        """
        if ambient < 1:
            state = replace(state, capacity=state.capacity * ambient)
        is_on, setpoint = state.status == "on", state.setpoint
        floor = ceiling = unramped = available = 0.0
        ramped = -math.inf, math.inf
        if is_on:
            floor = self._low * profile
            extra = state.extra_demand and max(state.extra_demand, -floor)
            floor += extra
            ceiling = unramped = available = (self._high * profile + extra) * state.capacity
            if self._ramps and state.flow is not None:
                limits = state, floor, ceiling, step_start
                floor, ceiling = self._within(state.flow, self._rise, self._fall, *limits)
                if self.outruns_ramps and not state.stopping:
                    ramped, (rise, fall) = (floor, ceiling), self._governor
                    origin = state.flow if state.ramped is None else state.ramped
                    floor, ceiling = self._within(origin, rise, fall, *limits)
            if self._is_capped:
                ceiling, unramped = min(ceiling, setpoint), min(unramped, setpoint)
            if floor < 0:
                floor *= state.capacity
            elif floor > ceiling and not self._is_demand:
                floor = ceiling
            if state.stopping:
                ceiling = unramped = min(floor, ceiling)
        elif state.status == "failed" and self._is_missed:
            floor = self._low * profile
        ordered = available if setpoint == math.inf else setpoint
        target = ramped[1] if ordered > ramped[1] else ramped[0] if ordered < ramped[0] else ordered
        target = ceiling if target > ceiling else floor if target < floor else target
        room = self._room(state.level, seconds) if self._store else (0.0, 0.0, 0.0)
        is_preparing = state.status == "preparing"
        return is_on, is_preparing, available, floor, ceiling, unramped, ordered, target, *room

    def held_to(self, envelope: Envelope, most: float) -> Envelope:
        """Cap a demand whose breakers are open. What it lacks is logged as shed."""
        return envelope._replace(
            floor=envelope.floor if self._can_be_shed else min(envelope.floor, most),
            ceiling=min(envelope.ceiling, most),
            target=min(envelope.target, most),
        )

    def follow(self, state: UnitState, flow: float) -> None:
        """Let `ramped` catch up by one step with the flow of the step that ends."""
        origin = state.flow if state.ramped is None else state.ramped
        if origin is not None and state.status == "on":
            ramped = min(max(flow, origin - self._fall), origin + self._rise)
            state.ramped = max(
                ramped, min(flow, self._low)
            )  # A start goes straight to minimum load.
        else:
            state.ramped = None

    def _within(
        self,
        origin: float,
        rise: float,
        fall: float,
        state: UnitState,
        floor: float,
        ceiling: float,
        step_start: int,
    ) -> tuple[float, float]:
        has_just_started = state.changed_at > step_start - self._step_s
        ceiling = min(ceiling, max(origin + rise, floor if has_just_started else 0.0))
        return max(floor, min(origin - fall, ceiling)), ceiling

    def _room(self, level: float | None, seconds: int) -> tuple[float, float, float]:
        store = self._store
        assert store is not None
        assert level is not None
        span, sustain = seconds / store.seconds_per_unit, store.sustain / store.seconds_per_unit
        before = level
        if store.lost_per_day:
            level = store.self_discharged(level, seconds)
        most_in = max(store.high - level, 0.0) / (span * store.efficiency)
        most_out = max(level - store.low, 0.0) * store.efficiency / span
        if sustain:
            most_out = min(most_out, level / (sustain + span / store.efficiency))
        return before, min(most_in, UNLIMITED), min(most_out, UNLIMITED)


def online_at(state: UnitState, device: Device, step_s: int) -> int:
    """Say when a unit that is preparing comes online, by how long it had been off."""
    delay = device.start_kind_after(state.ordered_at - state.changed_at).delay
    return state.ordered_at + whole_steps(delay, step_s) * step_s


def readings(
    units: Mapping[str, UnitState], believed: Mapping[str, Device], step_s: int, now: int
) -> dict[str, Reading]:
    """Tell the EMS of each unit. It is not told that a start will take longer than it should."""
    return {
        name: _reading(
            (
                unit.status,
                unit.flow,
                unit.level,
                now - unit.changed_at,
                max(online_at(unit, believed[name], step_s) - now, 0)
                if unit.status == "preparing"
                else 0,
                unit.stopping,
                unit.capacity,
                unit.extra_demand,
                unit.failures,
            )
        )
        for name, unit in units.items()
    }
