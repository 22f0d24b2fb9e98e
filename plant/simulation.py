"""The simulated platform, which a loop outside it moves on a step at a time."""

import math
from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from datetime import timedelta
from typing import TypeVar

import numpy as np

from plant import contingencies, snapshots
from plant.clock import Clock, Process, Turn
from plant.faults.base import Fault
from plant.faults.outages import planned_outages
from plant.forecasts.models import Forecaster
from plant.forecasts.profiles import Profiles
from plant.interface import Observation, Setpoints
from plant.log import Log, Row
from plant.orders import Orders
from plant.recorder import Recorder
from plant.security.assessment import Security, assess
from plant.security.trial import TrialTrips
from plant.sensors import Sensors
from plant.settings import PlantSettings
from plant.state import Extremes, PlantState
from plant.system import System
from plant.system.durations import DAY, format_duration, whole_steps
from plant.system.outages import OutageSpan, spans_of
from plant.system.read_only import ReadOnlyDict
from plant.system.spec import Floats
from plant.units import Unit, online_at, readings

_Key = TypeVar("_Key")


def _remaining(series: Mapping[_Key, Floats], age: int) -> dict[_Key, Floats]:
    """Drop the steps of a forecast that are past. Its last value is never dropped."""
    if not age:
        return ReadOnlyDict(series)
    return ReadOnlyDict(
        {key: values[age:] if age < len(values) else values[-1:] for key, values in series.items()}
    )


class Plant:
    """A simulated platform. Its SimPy processes keep all that they know in its state."""

    def __init__(
        self,
        believed: System,
        profiles: Profiles,
        forecaster: Forecaster,
        settings: PlantSettings,
        faults: Sequence[Fault] = (),
    ) -> None:
        """`believed` is the system as the EMS knows it. Each of the `faults` has a time."""
        self._believed, self._profiles, self._forecaster = believed, profiles, forecaster
        self._settings, self._faults = settings, faults
        self._system = system = settings.true_system(believed)
        step_s, stores = profiles.step_s, system.relations.stores
        self._units = {
            name: Unit(device, stores.get(name), step_s, settings.governor_range)
            for name, device in system.devices.items()
        }
        self._outages = {
            name: spans
            for name, each in believed.outages.items()
            if (spans := spans_of(each, profiles.start, profiles.origin))
        }
        self._orders = Orders(system, self._units)
        self._recorder = Recorder(system, self._units, profiles, settings)
        self._sensors = Sensors(system, self._recorder.index, step_s)
        self._contingencies = contingencies.Contingencies(system, self._recorder)
        self.reset()

    @property
    def log(self) -> Log:
        return self._state.log

    @property
    def forecast_model(self) -> str:
        return self._forecaster.model

    @property
    def done(self) -> bool:
        """Whether every step has been run."""
        return len(self._state.log.rows) == self._profiles.steps

    def reset(self) -> Observation:
        """Go back to the start of the run."""
        controls, hz = self._system.freedom.controls.values(), self._settings.frequency.nominal_hz
        initial = PlantState(
            units={name: unit.initial_state() for name, unit in self._units.items()},
            settings={control.key: control.default for control in controls if control.label},
            log=self._empty_log(),
            format=snapshots.FORMAT,
            extremes=Extremes(hz, hz),
        )
        for fault in (*planned_outages(self._system, self._outages), *self._faults):
            contingencies.add(fault, initial)
        return self.restore(initial)

    def snapshot(self) -> PlantState:
        """Copy all that has changed since the start. The copy can be pickled."""
        return deepcopy(self._state)

    def restore(self, snapshot: PlantState) -> Observation:
        """Go to a snapshot of this plant, or of another of the same scenario."""
        self._state = state = deepcopy(snapshot)
        snapshots.migrate(state, self._empty_log(), self._recorder.flow_columns)
        for issue in filter(None, [state.forecast, *(late for _, late in state.late_forecasts)]):
            issue.seal()  # The arrays of a copy are writeable.
        self._clock = Clock(state.now)
        self._clock.process(self._steps())
        self._clock.process(self._forecasts())
        for arrival, _ in state.late_orders:
            self._clock.process(self._late_orders(arrival))
        self._look_ahead()
        self._clock.run_through(state.now)
        return self.observe()

    def inject(self, fault: Fault) -> None:
        """Add a fault whose time is now or later. A reset forgets it."""
        if fault.at is None or fault.rate_per_day is not None or fault.at < self._state.now:
            raise ValueError(f"a fault needs a time of {format_duration(self._state.now)} or later")
        contingencies.add(fault, self._state)
        self._look_ahead()
        self._clock.run_through(self._state.now)

    def observe(self) -> Observation:
        """Publish what the EMS may know now."""
        state, step_s, rows = self._state, self._profiles.step_s, self._state.log.rows
        assert state.forecast
        step, (issued, forecasts, quantiles) = len(rows), state.forecast
        age, row = step - issued, rows[-1] if step else np.zeros(0)
        devices = readings(state.units, self._believed.devices, step_s, state.now)
        if state.impairments.stuck_since or state.impairments.bias:
            self._sensors.distort(state, devices, row := row.copy())
        return Observation(
            time=self._profiles.start + timedelta(seconds=state.now),
            step=step,
            step_s=step_s,
            system=self._believed,
            devices=ReadOnlyDict(devices),
            forecasts=_remaining(forecasts, age),
            quantiles=ReadOnlyDict(
                {name: _remaining(each, age) for name, each in quantiles.items()}
            ),
            forecast_age_s=age * step_s,
            nowcast_s=self._forecaster.settings.nowcast,
            measured=Row(self._recorder.index, row) if step else ReadOnlyDict(),
            open_edges=state.impairments.open_edges,
            outages=ReadOnlyDict(self._coming_outages() if self._outages else ()),
        )

    def _coming_outages(self) -> Iterator[tuple[str, tuple[OutageSpan, ...]]]:
        now = self._state.now
        for name, spans in self._outages.items():
            if left := [OutageSpan(begin - now, end - now) for begin, end in spans if end > now]:
                yield name, tuple(left)

    def apply(self, setpoints: Setpoints | None) -> None:
        """Send orders, which take effect on arrival. One that cannot be followed is logged."""
        if setpoints is None:
            return
        state = self._state
        orders = self._orders.read(setpoints, state)
        if not (state.impairments.order_delay or state.late_orders):
            self._carry_out(orders)
        elif math.isfinite(due := state.now + state.impairments.order_delay):
            arrival = max([int(due), *(earlier for earlier, _ in state.late_orders)])
            state.late_orders.append((arrival, orders))
            self._clock.process(self._late_orders(arrival))
        self._clock.run_through(state.now)

    def advance(self, outcome: Mapping[str, float] | None = None) -> None:
        """Run one step. An `outcome`, by log column, is recorded in place of the real one."""
        if self.done:
            raise RuntimeError("the run is over; call reset() to begin again")
        end = self._state.now + self._profiles.step_s
        if outcome is None:
            self._follow_up()
        else:
            self._state.stopped.clear()
            self._state.opened.clear()
            self._recorder.impose(self._state, outcome, end)
        self._clock.run_through(end)
        if end == self._profiles.steps * self._profiles.step_s:
            self._clock.abandon()

    def security(self, since: int = 0) -> Security:
        """Work out the reserve by island, and what the worst trip would do, in each step so far."""
        trial = TrialTrips(self._system, self._recorder, self._state, self._profiles.step_s)
        return assess(self._system, self.log, trial if self._settings.n1_analysis else None, since)

    def forget(self) -> None:
        """Free the log but for its last day, and for what a stuck sensor still reads."""
        state, step_s = self._state, self._profiles.step_s
        kept_s = min([state.now - DAY, *state.impairments.stuck_since.values()])
        self.log.forget(max(kept_s // step_s - 1, 0), step_s)

    def _empty_log(self) -> Log:
        recorder = self._recorder
        return Log(recorder.columns, [*recorder.slacks, *recorder.failure_columns])

    def _follow_up(self) -> None:
        if self._state.stopped or self._state.opened or self._state.interrupted:
            self._contingencies.follow_up(self._state)
            self._clock.process(self._next_fault())

    def _aftermath(self) -> Process:
        """Follow up what happens within a step. At its start, `advance` does so."""
        if self._state.now % self._profiles.step_s:
            yield self._clock.at(self._state.now, Turn.AFTERMATH)
            self._follow_up()

    def _carry_out(self, orders: Setpoints) -> None:
        for name in self._orders.carry_out(orders, self._state):
            self._clock.process(self._start_up(name))

    def _look_ahead(self) -> None:
        """Wait for the next fault and for each start. A process that finds no work just ends."""
        self._clock.process(self._next_fault())
        for name, unit in self._state.units.items():
            if unit.status == "preparing":
                self._clock.process(self._start_up(name))

    def _steps(self) -> Process:
        state, step_s = self._state, self._profiles.step_s
        switchables = [(name, state.units[name]) for name in self._system.switchables]
        for step in range(len(state.log.rows), self._profiles.steps):
            yield self._clock.at(end := (step + 1) * step_s, Turn.END_OF_STEP)
            self._recorder.catch_up(state, end)
            self._recorder.close_step(state)
            for name, unit in switchables:
                if unit.stopping:
                    self._orders.finish_stop(name, state)
            if state.late_forecasts:
                state.receive_forecasts()

    def _forecasts(self) -> Process:
        state, step_s = self._state, self._profiles.step_s
        every = whole_steps(self._forecaster.settings.issue_every, step_s)
        for step in range(len(self.log.issues) * every, self._profiles.steps, every):
            yield self._clock.at(step * step_s, Turn.FORECAST)
            self.log.issues.append(issue := self._forecaster.issue(step))
            # The first was there before the run began.
            if not (step and state.impairments.forecast_delay):
                state.forecast = issue
            elif math.isfinite(arrival := state.now + state.impairments.forecast_delay):
                state.late_forecasts.append((arrival, issue))

    def _late_orders(self, arrival: int) -> Process:
        yield self._clock.at(arrival, Turn.ORDER)
        self._recorder.catch_up(self._state, arrival)
        self._carry_out(self._state.late_orders.pop(0)[1])
        yield from self._aftermath()

    def _start_up(self, name: str) -> Process:
        state, device = self._state, self._units[name].device
        unit = state.units[name]
        ready = online_at(unit, device, self._profiles.step_s)
        yield self._clock.at(ready, Turn.UNIT, list(self._units).index(name))
        if unit.status == "preparing" and online_at(unit, device, self._profiles.step_s) == ready:
            self._recorder.catch_up(state, ready)
            if self._contingencies.fails_to_start(name, state):
                self._look_ahead()
            else:
                unit.status, unit.changed_at = "on", ready
                state.note("online", name, "online")
                yield from self._aftermath()

    def _next_fault(self) -> Process:
        state = self._state
        if (due := contingencies.next_due(state)) < self._profiles.steps * self._profiles.step_s:
            yield self._clock.at(int(due), Turn.FAULT)
            if contingencies.next_due(state) == due:
                self._recorder.catch_up(state, int(due))
                self._contingencies.happen(state)
                self._look_ahead()
                yield from self._aftermath()
