"""Contingencies: lets faults strike and clear, and brings about what follows from them."""

import math
from bisect import insort
from collections.abc import Mapping
from dataclasses import dataclass, replace

from plant.balancing.envelope import Envelope
from plant.balancing.outcome import NOTICEABLE
from plant.faults.base import Fault
from plant.faults.impairments import Cause, Impairments
from plant.faults.kinds import FailedStart, LoadStep
from plant.faults.outages import PlannedOutage
from plant.faults.schedule import time_of
from plant.frequency.protection import Instant, Lockout, Protection
from plant.log import Row
from plant.recorder import Recorder
from plant.state import InForce, PlantState
from plant.system import System
from plant.system.durations import format_duration
from plant.system.islands import unserved_by_island

_NOTICEABLE_MW = 1e-4


def add(fault: Fault, state: PlantState) -> None:
    """Put a fault among those to come."""
    insort(state.coming, fault, key=time_of)


def next_due(state: PlantState) -> float:
    """Give the time when a fault next strikes or clears, which is infinite if none will."""
    ends = (each.until for each in state.in_force)
    return min([*map(time_of, state.coming[:1]), *ends, state.impairments.changes_at])


@dataclass(frozen=True)
class Restart:
    """A device could run again, and is being brought back."""

    target: str
    lasts: int

    @property
    def ending(self) -> tuple[str, str]:
        return "restarted", "running again"

    def impair(self, impairments: Impairments) -> None:
        impairments.failed.add(self.target)
        impairments.restarting |= {self.target}


class Contingencies:
    """The rules by which faults change a state."""

    def __init__(self, system: System, recorder: Recorder) -> None:
        self._system, self._recorder = system, recorder

    def happen(self, state: PlantState) -> None:
        """Clear what is over, and then let all that is due strike together."""
        due = []
        while state.coming and time_of(state.coming[0]) <= state.now:
            due.append(state.coming.pop(0))
        state.latent += [fault for fault in due if isinstance(fault, FailedStart)]
        sudden = [fault for fault in due if fault.is_sudden]
        over = [each for each in state.in_force if each.until <= state.now]
        stepping_back = [each for each in over if isinstance(each.cause, LoadStep)]

        self._clear([each for each in over if each not in stepping_back], state)
        self._strike([fault for fault in due if fault not in sudden + state.latent], state)
        if sudden or stepping_back:
            before = self._instant(state)
            self._clear(stepping_back, state)
            self._strike(sudden, state)
            self._protect(before, state)

    def follow_up(self, state: PlantState) -> None:
        """Judge the stops of this instant, and restart what can run, once all else has happened."""
        if state.opened:
            opened, state.opened = state.opened, []
            self._judge_openings(opened, state)
        if state.stopped:
            stopped, state.stopped = state.stopped, []
            self._judge_stops([name for name in stopped if state.units[name].status != "on"], state)
        if state.interrupted:
            row, mains = self._flows(state), self._system.relations.main_flows
            for name in (name for name in state.units if name in state.interrupted):
                if abs(row[mains[name].name]) > NOTICEABLE:
                    state.interrupted.remove(name)
                    delay = self._system.devices[name].restart_delay
                    state.note("restarting", name, f"back in {format_duration(delay)}")
                    self._impose(Restart(name, delay), state)

    def _judge_stops(self, names: list[str], state: PlantState) -> None:
        """A unit hands its load to the others. What they cannot take is a sudden loss."""
        islands, devices = self._recorder.islands(state), self._system.devices
        names = [name for name in names if any(name in each.sources for each in islands)]
        if not names or not self._system.frequency.enabled:
            return
        after = self._flows(state)
        if after["unserved_mw"] <= _NOTICEABLE_MW:
            return
        online = self._flows(_with_online(dict.fromkeys(names, math.inf), state))
        was, now = (unserved_by_island(islands, row) for row in (online, after))
        for island in islands:
            here = [name for name in names if name in island.sources]
            left_mw = now[island.name] - was[island.name]
            is_alive = any(state.units[name].status == "on" for name in island.sources)
            if here and left_mw > _NOTICEABLE_MW and is_alive:
                share = left_mw / sum(devices[name].max_flow for name in here)
                before = self._instant(_with_online(dict.fromkeys(here, share), state))
                for cause in Protection(self._system, island, before, state).act():
                    self._impose(cause, state)

    def fails_to_start(self, name: str, state: PlantState) -> bool:
        """Bring out a hidden defect of a unit that should come online now, if it has one."""
        found = [fault for fault in state.latent if fault.target == name][:1]
        for fault in found:
            state.latent.remove(fault)
        self._strike(found, state)
        return bool(found)

    def _strike(self, faults: list[Fault], state: PlantState) -> None:
        for fault in faults:
            if isinstance(fault, PlannedOutage):
                self._take_out(fault, state)
            kind, message = fault.beginning
            state.note(kind, fault.target, message)
            self._impose(fault, state)

    def _take_out(self, outage: PlannedOutage, state: PlantState) -> None:
        """Have the loss judged once all else has happened. Before the run there is none."""
        name = outage.element
        if not state.now:
            return
        if outage.is_cable:
            state.opened.append(name)
        elif state.units[name].status == "on":
            state.stopped.append(name)
            if self._system.devices[name].switchable:
                state.note("stop", name, "stopped for its outage")

    def _judge_openings(self, cables: list[str], state: PlantState) -> None:
        """A cable is unloaded before it is opened. If it cannot be, the loss is sudden."""
        wrong = state.impairments
        closed = replace(wrong, open_edges=wrong.open_edges.difference(cables))
        before = self._instant(replace(state, impairments=closed))
        if self._flows(state)["unserved_mw"] > before.row["unserved_mw"] + _NOTICEABLE_MW:
            self._protect(before, state)

    def _impose(self, cause: Cause, state: PlantState) -> None:
        until = math.inf if cause.lasts is None else state.now + cause.lasts
        state.in_force.append(InForce(cause, until))
        self._reassess(state)

    def _clear(self, over: list[InForce], state: PlantState) -> None:
        state.in_force = [each for each in state.in_force if each not in over]
        self._reassess(state)
        for cause, _ in over:
            kind, message = cause.ending
            state.note(kind, cause.target, message)
            for name in cause.running if isinstance(cause, Lockout) else ():
                if state.units[name].status == "off":
                    state.begin_start(name, self._system.devices[name], "black start")

    def _reassess(self, state: PlantState) -> None:
        """Put each unit in the condition that the causes in force leave it in."""
        state.impairments = wrong = Impairments.of(
            (each.cause for each in state.in_force), state.now
        )
        for name, unit in state.units.items():
            unit.capacity = wrong.capacity.get(name, 1.0)
            unit.extra_demand = wrong.extra_demand.get(name, 0.0)
            if name in wrong.failed and unit.status != "failed":
                unit.fail(state.now, is_planned=name in wrong.planned)
            elif name not in wrong.failed and unit.status == "failed":
                unit.repair(state.now, self._system.devices[name].switchable)

    def _instant(self, state: PlantState) -> Instant:
        row, table = self._recorder.instant(state)
        envelopes = dict(zip(state.units, map(Envelope._make, table.tolist()), strict=True))
        return Instant(row, envelopes, state.impairments)

    def _flows(self, state: PlantState) -> Row:
        return self._recorder.instant(state, with_reserve=False)[0]

    def _protect(self, before: Instant, state: PlantState) -> None:
        for island in self._recorder.islands(state) if self._system.frequency.enabled else ():
            for cause in Protection(self._system, island, before, state).act():
                self._impose(cause, state)


def _with_online(capacities: Mapping[str, float], state: PlantState) -> PlantState:
    """Imagine these units still online, at no more than a share of their rating."""
    units = dict(state.units)
    for name, share in capacities.items():
        units[name] = replace(units[name], status="on", capacity=min(share, units[name].capacity))
    return replace(state, units=units)
