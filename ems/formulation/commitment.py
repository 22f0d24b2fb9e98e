"""Unit commitment: start-up time, minimum up and down times, and start and stop costs."""

from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ems.formulation.horizon import Horizon
from ems.formulation.inputs import PlanInputs
from ems.formulation.outages import in_service
from plant.interface import Reading
from plant.system import Device
from plant.system.devices.base import StartKind
from plant.system.durations import whole_steps
from plant.system.linear import ONE, ZERO, Linear, quantity, total
from plant.system.spec import Floats

_AGAINST_SWAPPING = 1e-2
_AGAINST_BURNING = 1e-5
"""Where fuel has no price, wind is still used first."""
FOR_THE_FIRST_LISTED = 1e-3
_WAS_ON, _IS_DUE, _WAITS = PAST = " was on", " is due", " waits"
"""After a unit's id, the parameters that carry its state into the horizon."""


class Switching(NamedTuple):
    """Whether a device is on in a step, comes online in it, or goes offline in it."""

    on: Linear = ONE
    arrives: Linear = ZERO
    stops: Linear = ZERO


def add_commitment(horizon: Horizon, name: str, device: Device) -> Switching:
    """State the course off -> preparing -> on -> off, in its tightest known form."""
    min_on, min_off = (
        whole_steps(each, horizon.step_s) for each in (device.min_on, device.min_off)
    )
    past = _Past(name, device, horizon)
    on, start = horizon.binary(f"{name}.on"), horizon.binary(f"{name}.start")
    preparing, stop = horizon.between(f"{name}.preparing", 0, 1), quantity(f"{name}.stop")
    was_on = horizon.earlier(on) + horizon.at_first(name + _WAS_ON, past.is_on)
    starts = _starts_by_kind(horizon, name, device, past)
    delayed = [(each, whole_steps(kind.delay, horizon.step_s)) for kind, each in starts.items()]
    arrives = total(horizon.earlier(*each) for each in delayed)
    arrives += horizon.parameter(name + _IS_DUE, past.arrival)
    waits = horizon.parameter(name + _WAITS, past.wait)

    horizon.define(f"{name}.stop", was_on + arrives - on)
    horizon.at_most(0, stop)
    horizon.equal(preparing, total(horizon.recent(*each) for each in delayed) + waits)
    horizon.at_most(horizon.recent(arrives, max(min_on, 1)), on)
    horizon.at_most(horizon.recent(stop, max(min_off, 1)), 1 - on - preparing)
    horizon.at_most(horizon.parameter(f"{name} must run", past.must_run), on)
    horizon.at_most(start, 1 - horizon.parameter(f"{name} must rest", past.must_rest))
    if device.outages:
        for state in (on, preparing):
            horizon.at_most(state, in_service(horizon, name))

    money = [horizon.priced(f"{name} stop cost", device.stop_cost, stop)]
    for kind, each in starts.items():
        label, hours = f"{name} {kind.name} start", kind.equivalent_hours * each
        money.append(horizon.priced(f"{label} cost", kind.cost, each))
        money.append(horizon.priced(f"{label} wear", kind.cost_per_equivalent_hour, hours))
    horizon.lump_cost(total(money))
    place = list(horizon.system.devices).index(name) / len(horizon.system.devices)
    horizon.preferences.append(
        _AGAINST_SWAPPING * start + FOR_THE_FIRST_LISTED * place / horizon.steps * on
    )
    if device.is_synchronous:
        flow = quantity(horizon.relations.main_flows[name].name)
        horizon.preferences.append(_AGAINST_BURNING * flow)
    return Switching(on, arrives, stop)


def _starts_by_kind(
    horizon: Horizon, name: str, device: Device, past: "_Past"
) -> dict[StartKind, Linear]:
    """Allow each kind of start only for as long after a stop as the plant does."""
    kinds, start, stop = device.start_kinds, quantity(f"{name}.start"), quantity(f"{name}.stop")
    if len(kinds) == 1:
        return {kinds[0]: start}
    starts = {kind: horizon.binary(f"{name} {kind.name} start") for kind in kinds}
    horizon.equal(start, total(starts.values()))
    for hotter, colder in pairwise(kinds):
        before = horizon.parameter(
            f"{name} is not {colder.name}", partial(past.is_within, colder.after)
        )
        stops = horizon.recent(stop, whole_steps(colder.after, horizon.step_s))
        horizon.at_most(starts[hotter], stops + before)
        # Where a colder start is as good, the plant would still make the hotter one.
        horizon.preferences.append(_AGAINST_SWAPPING * kinds.index(colder) * starts[colder])
    return starts


def earliest_online_s(device: Device, reading: Reading, step_s: int) -> int:
    """Say how soon, on the planner's steps, a unit that is off or preparing could be online."""
    if reading.status == "preparing":
        # One that is overdue is expected a step from now.
        return max(whole_steps(reading.ready_in_s, step_s), 1) * step_s
    rest = _steps_left(device.min_off, reading, step_s)
    delay = device.start_kind_after(reading.since_s + rest * step_s).delay
    return (rest + whole_steps(delay, step_s)) * step_s


def _steps_left(minimum_s: int, reading: Reading, step_s: int) -> int:
    return whole_steps(int(max(minimum_s - reading.since_s, 0)), step_s)


class _Past:
    """What was ordered and served before the horizon, from a unit's reading."""

    def __init__(self, name: str, device: Device, horizon: Horizon) -> None:
        self._name, self._device, self._step_s = name, device, horizon.step_s
        self._steps, self._min_on = horizon.steps, whole_steps(device.min_on, horizon.step_s)
        self._ones_then_zeros = np.repeat([1.0, 0.0], horizon.steps)

    def is_on(self, inputs: PlanInputs) -> float:
        return inputs.readings[self._name].status == "on"

    def arrival(self, inputs: PlanInputs) -> Floats:
        due = self._due(inputs)
        return self._for(due + 1) - self._for(due) if due else self._for(0)

    def wait(self, inputs: PlanInputs) -> Floats:
        return self._for(self._due(inputs))

    def must_run(self, inputs: PlanInputs) -> Floats:
        """A unit that has only just come online runs for a step, as it would within a plan."""
        if self._name in inputs.configuration.kept_online:
            return self._for(self._before_outage(inputs))
        reading = inputs.readings[self._name]
        left = _steps_left(max(self._device.min_on, 1), reading, self._step_s)
        return self._for(min(left, self._before_outage(inputs)) if reading.status == "on" else 0)

    def must_rest(self, inputs: PlanInputs) -> Floats:
        """The EMS is not told when a repair will end, so a failed unit is out for the plan."""
        reading = inputs.readings[self._name]
        if inputs.is_broken(self._name):
            return self._for(self._steps)
        if reading.status == "preparing" and not self._due(inputs):
            return self._for(self._before_outage(inputs))
        left = _steps_left(self._device.min_off, reading, self._step_s)
        return self._for(left if reading.status in ("off", "failed") else 0)

    def is_within(self, seconds: int, inputs: PlanInputs) -> Floats:
        """One for each step that is less than so long after a stop before the horizon."""
        reading = inputs.readings[self._name]
        is_off = reading.status in ("off", "failed")
        return self._for(_steps_left(seconds, reading, self._step_s) if is_off else 0)

    def _before_outage(self, inputs: PlanInputs) -> int:
        outages = inputs.outage_steps.get(self._name)
        return outages[0].start if outages else self._steps

    def _for(self, steps: int) -> Floats:
        """One for so many steps, and then zero."""
        first = max(self._steps - steps, 0)
        return self._ones_then_zeros[first : first + self._steps]

    def _due(self, inputs: PlanInputs) -> int:
        reading = inputs.readings[self._name]
        if reading.status != "preparing":
            return 0
        due = earliest_online_s(self._device, reading, self._step_s) // self._step_s
        first_out = self._before_outage(inputs)
        # A start that an outage will cut short brings nothing.
        return 0 if first_out < self._steps and due + max(self._min_on, 1) > first_out else due
