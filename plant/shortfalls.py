"""Logs each loss of load to the second, with its cause."""

from collections.abc import Sequence
from itertools import takewhile

from plant.faults.base import Fault
from plant.faults.impairments import Cause
from plant.log import Row, Shortfall
from plant.state import PlantState
from plant.system import System
from plant.system.derived import per_system
from plant.system.islands import Island, unserved_by_island

CAUSES = ("wind", "trips", "outages", "other")
NOTICEABLE_MW = 1e-4

_FORCED = ("trip", "failed_start", "derating", "cable_outage")
_UNRELATED = ("load_step", "delayed_setpoints", "lost_setpoints", "stuck_sensor", "biased_sensor")


class Shortfalls:
    """Blames the equipment only where the EMS had no time, or no unit left, to make up for it."""

    def __init__(self, system: System, step_s: int) -> None:
        self._system = system
        self._recovery_s = 2 * step_s + max(each.start_delay for each in system.devices.values())

    def note(self, state: PlantState, islands: Sequence[Island], row: Row, until: int) -> None:
        """Log the load that is not served from now until then."""
        log, now, unserved = state.log.shortfalls, state.now, unserved_by_island(islands, row)
        before = list(takewhile(lambda each: each.time + each.seconds == now, reversed(log)))
        is_onset, worst = not before, max(unserved.values(), default=0.0)
        for island in islands:
            if (mw := unserved[island.name]) > NOTICEABLE_MW or mw == worst:
                earlier = next((each.cause for each in before if each.island == island.name), None)
                cause = self._cause(state, island, earlier)
                log.append(Shortfall(now, until - now, island.name, mw, cause, is_onset))
                is_onset = False

    def _cause(self, state: PlantState, island: Island, earlier: str | None) -> str:
        system, units = self._system, state.units
        others = _elsewhere(system, island)
        in_force = {_kind(cause) for cause, _ in state.in_force if cause.target not in others}
        if earlier and "protection" in in_force:
            return earlier
        recent = takewhile(
            lambda event: event.time >= state.now - self._recovery_s, reversed(state.log.events)
        )
        struck = {event.kind for event in recent if event.device not in others}
        has_spare = any(units[name].status in ("off", "preparing") for name in island.sources)
        if not struck.isdisjoint(_FORCED):
            return "trips"
        if earlier and has_spare:
            return earlier
        if not has_spare and not in_force.isdisjoint(_FORCED):
            return "trips"
        if "outage" in (struck if has_spare else in_force):
            return "outages"
        has_wind = any(system.devices[name].is_weather_driven for name in island.sources)
        return "wind" if has_wind and in_force.isdisjoint(_UNRELATED) else "other"


@per_system
def _elsewhere(system: System, island: Island) -> set[str]:
    """Name the devices and the edges that are no part of an island."""
    others = {name for each in system.grids for name in each.devices}.difference(island.devices)
    edges, nodes = system.edges.items(), island.nodes
    return others | {name for name, edge in edges if {edge.start, edge.end}.isdisjoint(nodes)}


def _kind(cause: Cause) -> str:
    return cause.type if isinstance(cause, Fault) else "protection"
