"""The baseline that platforms use today: turbines start and stop on their load level."""

from collections.abc import Collection, Sequence

from ems.demand import units_to_keep
from ems.settings import EmsSettings
from ems.switchboard import TOLERANCE_MW, Meters, switchboards
from plant.interface import Observation, Setpoints
from plant.system.durations import whole_steps


class RuleController:
    """The controller `rules`: load-dependent start and stop on each island, with no forecast.

    Args:
        settings: A scenario's `ems` section. The thresholds are under its `rules`.

    Examples:
        >>> from ems import RuleController
        >>> from scenarios import load, run
        >>> hour = load("minimal", {"time.duration": "1h"})
        >>> run(hour, RuleController(hour.ems)).summary["plans"]
        0
    """

    def __init__(self, settings: EmsSettings) -> None:
        self._rules = settings.rules
        self._lasted_s: dict[tuple[str, str], int] = {}

    def decide(self, observation: Observation) -> Setpoints | None:
        if observation.step == 0:
            self._lasted_s = {}
        start: list[str] = []
        stop: list[str] = []
        flow: dict[str, float] = {}
        leaving, kept = self._leaving(observation), units_to_keep(observation)
        cables = leaving.difference(observation.devices)
        system = observation.system.without_edges(observation.open_edges | cables)
        for board in switchboards(system):
            island = Meters(board, observation, leaving)
            start += self._to_start(island, observation.step_s)
            stop += self._to_stop(island, kept, observation.step_s)
            flow |= island.charging(self._rules.start_above)
        return Setpoints(start=start, stop=stop, flow=flow)

    def _leaving(self, observation: Observation) -> frozenset[str]:
        """Name what has an outage so soon that its replacement must be started now."""
        if not observation.outages:
            return frozenset()
        delay_s = max(each.longest_start_delay for each in observation.system.devices.values())
        waits = (delay_s, self._rules.start_after, 1)
        notice_s = sum(whole_steps(each, observation.step_s) for each in waits) * observation.step_s
        return frozenset(
            name for name in observation.outages if observation.is_out_within(name, notice_s - 1)
        )

    def _to_start(self, island: Meters, step_s: int) -> list[str]:
        rules, committed = self._rules, island.online + island.preparing

        is_high = self._is_high(island, committed)
        has_lasted = self._lasts(island, "high", is_high, rules.start_after, step_s)
        is_overloaded = island.load_mw + TOLERANCE_MW >= island.capacity_mw(committed)
        starting: list[str] = []
        for name in island.startable if has_lasted or is_overloaded else ():
            if self._is_high(island, committed + starting):
                starting.append(name)
        return starting

    def _is_high(self, island: Meters, units: Sequence[str]) -> bool:
        is_loaded = island.load_mw > self._rules.start_above * island.capacity_mw(units)
        return not units or is_loaded or not self._is_secure(island, units)

    def _is_secure(self, island: Meters, units: Sequence[str]) -> bool:
        return not self._rules.holds_reserve or island.is_secure(units)

    def _to_stop(self, island: Meters, kept: Collection[str], step_s: int) -> list[str]:
        last = [name for name in island.stoppable if name not in kept][-1:]
        others = [name for name in island.online if name not in last]
        remaining = island.capacity_mw(others)
        is_low = bool(last and remaining) and island.load_mw < self._rules.stop_below * remaining
        is_low = is_low and self._is_secure(island, others)
        if not self._lasts(island, "low", is_low, self._rules.stop_after, step_s):
            return []
        del self._lasted_s[island.name, "low"]
        return last

    def _lasts(self, island: Meters, level: str, holds: bool, wait_s: int, step_s: int) -> bool:
        """Count how long the load has been at a level, and say whether that is long enough."""
        key = island.name, level
        self._lasted_s[key] = self._lasted_s.get(key, 0) + step_s if holds else 0
        return holds and self._lasted_s[key] >= wait_s
