"""Carries out a controller's orders. The plant does not trust them: what cannot be is logged."""

import math
from collections.abc import Collection, Mapping
from typing import Any

from plant.balancing.envelope import UNLIMITED
from plant.interface import Note, Setpoints
from plant.state import PlantState
from plant.system import System
from plant.system.degrees_of_freedom import Control
from plant.system.spec import suggest
from plant.units import Unit

_TOLERANCE = 1e-6
_COLLECTION, _MAPPING = (tuple, list, Collection), (dict, Mapping)
"""The usual types come first, because an abstract one is slow to test for."""


class Orders:
    """The desk that receives orders."""

    def __init__(self, system: System, units: Mapping[str, Unit]) -> None:
        self._units, self._switchables = units, system.switchables
        self._controls = system.freedom.controls
        self._ranges = {key: self._range(control) for key, control in self._controls.items()}

    def read(self, orders: object, state: PlantState) -> Setpoints:
        """Copy out the orders that make sense, and log the controller's notes."""
        if not isinstance(orders, Setpoints):
            state.note("refused", "", f"orders must be Setpoints or None, not {orders!r:.60}")
            return Setpoints()
        for note in orders.notes if isinstance(orders.notes, _COLLECTION) else ():
            if isinstance(note, Note):
                state.note(str(note.kind), str(note.device), str(note.message))
        starts = self._named(orders.start, "start", state)
        stops = self._named(orders.stop, "stop", state)
        for name in [name for name in starts if name in stops]:
            state.note("refused", name, "told both to start and to stop")
            starts.remove(name)
            stops.remove(name)
        flow = self._numbers(orders.flow, "flow", state)
        settings = self._numbers(orders.settings, "settings", state)
        return Setpoints(start=starts, stop=stops, flow=flow, settings=settings)

    def carry_out(self, orders: Setpoints, state: PlantState) -> list[str]:
        """Apply orders that have been read. Returns the units that have begun to prepare."""
        for name in orders.stop:
            self._stop(name, state)
        preparing = [name for name in orders.start if self._start(name, state)]
        for key, value in (*orders.flow.items(), *orders.settings.items()):
            self._set(self._controls[key], value, state)
        return preparing

    def _named(self, names: Any, verb: str, state: PlantState) -> list[str]:
        """Keep the units that can be switched, in the system's own order."""
        if isinstance(names, (list, tuple, set)) and not names:
            return []
        try:
            given = [names] if isinstance(names, str) else sorted(map(str, names))
        except TypeError:
            state.note("refused", "", f"{verb} must be a collection of ids, not {names!r:.60}")
            return []
        valid = []
        for name in given:
            if name not in self._units:
                state.note(
                    "refused", name, f"cannot {verb} unknown '{name}'; {suggest(name, self._units)}"
                )
            elif name not in self._switchables:
                state.note("refused", name, f"cannot {verb}: it is not switchable")
            else:
                valid.append(name)
        return [name for name in self._switchables if name in valid]

    def _start(self, name: str, state: PlantState) -> bool:
        unit = state.units[name]
        if unit.status == "failed":
            state.note("refused", name, f"cannot start: {_why_out(name, state)}")
        elif unit.stopping:
            unit.stopping = False
            state.note("stop_cancelled", name, "stays online")
        elif unit.status == "off":
            if reason := self._units[name].why_not_start(unit, state.now):
                state.note("refused", name, f"cannot start: {reason}")
                return False
            state.begin_start(name, self._units[name].device, "start ordered")
            return True
        return False

    def _stop(self, name: str, state: PlantState) -> None:
        unit = state.units[name]
        if unit.status in ("off", "failed") or unit.stopping:
            return
        if reason := self._units[name].why_not_stop(unit, state.now):
            state.note("refused", name, f"cannot stop: {reason}")
            return
        unit.stopping = True
        self.finish_stop(name, state)
        if unit.stopping:
            state.note("unloading", name, "ramping down to stop")

    def finish_stop(self, name: str, state: PlantState) -> None:
        """Take a unit that is stopping offline, if its load is low enough."""
        unit = state.units[name]
        if self._units[name].can_stop_at_once(unit):
            unit.status, unit.stopping, unit.changed_at = "off", False, state.now
            state.stopped.append(name)
            state.note("stop", name, "stopped")

    def _numbers(self, values: object, field: str, state: PlantState) -> dict[str, float]:
        if not isinstance(values, _MAPPING):
            state.note("refused", "", f"{field} must map ids to numbers, not {values!r:.60}")
            return {}
        numbers = {}
        for key, value in values.items():
            control = self._controls.get(key)
            if control is None:
                state.note("refused", str(key), self._why_no_setpoint(str(key)))
            elif not _is_number(value):
                state.note("refused", control.device, f"setpoint {value!r:.60} is not a number")
            else:
                numbers[control.key] = float(value)
        return numbers

    def _set(self, control: Control, value: float, state: PlantState) -> None:
        unit, (low, high) = state.units[control.device], self._ranges[control.key]
        if unit.status != "on":
            if (
                unit.status == "failed"
                and value
                and not control.label
                and not self._is_cap(control)
            ):
                reason = (
                    f"cannot run at {value:g} {control.unit}: {_why_out(control.device, state)}"
                )
                state.note("refused", control.device, reason)
                return
            low = min(low, 0.0)
        kept = low if value < low else high if value > high else value
        if math.isinf(value) and abs(kept) == UNLIMITED:
            state.note("refused", control.device, f"setpoint {value} is not finite")
            return
        if kept != value and abs(kept - value) > _TOLERANCE:
            state.note(
                "clipped", control.device, f"setpoint {value:g} {control.unit} clipped to {kept:g}"
            )
        if control.label:
            state.settings[control.key] = kept
        else:
            unit.setpoint = kept

    def _is_cap(self, control: Control) -> bool:
        return not control.label and self._units[control.device].device.is_weather_driven

    def _range(self, control: Control) -> tuple[float, float]:
        device = self._units[control.device].device
        if control.label:
            return 0.0, min(control.highest, UNLIMITED)
        if self._is_cap(control):
            return 0.0, math.inf
        if device.profile:
            return max(min(device.min_flow, 0.0), -UNLIMITED), UNLIMITED
        return max(device.min_flow, -UNLIMITED), min(device.max_flow, UNLIMITED)

    def _why_no_setpoint(self, key: str) -> str:
        if key not in self._units:
            return f"no setpoint is called '{key}'; {suggest(key, self._controls)}"
        if self._units[key].device.is_fixed:
            return "takes no setpoint: its flow is fixed"
        return "takes no setpoint: its flow follows from the others"


def _is_number(value: Any) -> bool:
    try:
        return not isinstance(value, bool) and not math.isnan(value)
    except (TypeError, ValueError, OverflowError):
        return False


def _why_out(name: str, state: PlantState) -> str:
    return "it is in a planned outage" if name in state.impairments.planned else "it has failed"
