"""What the meters of an island's switchboard show to the `rules` controller."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from ems.demand import capacity_now_mw
from plant.interface import Observation
from plant.system import System
from plant.system.derived import per_system
from plant.system.islands import Island, unserved_by_island

TOLERANCE_MW = 1e-6


class _Source(NamedTuple):
    """A device that gives power or counts as reserve."""

    name: str
    reserve_column: str
    gives_power: bool
    reserve_factor: float
    response_mw: float
    """How far it can ramp up in the time that reserve has to answer."""


class Switchboard:
    """The parts of an island that do not change. Turbines are in the scenario's order."""

    def __init__(self, system: System, grid: Island) -> None:
        devices, response_s = system.devices, system.limits.reserve_response
        self.system, self.grid = system, grid
        self.turbines = {name: devices[name] for name in grid.devices if devices[name].is_turbine}
        self.batteries = {
            name: devices[name].min_flow
            for name in grid.devices
            if devices[name].main_carrier == "el"
            and name in system.relations.stores
            and name in system.freedom.controls
        }
        """Each with its greatest charging power, as a negative flow."""
        self.reserve_mw = system.limit_on(grid, "reserve_mw")
        self.backup_loss_mw = system.limit_on(grid, "backup_loss_mw")
        has_limit = self.reserve_mw is not None or self.backup_loss_mw is not None
        self.has_limit = has_limit and bool(grid.load_nodes)
        self.sources = [
            _Source(
                name,
                f"{name}.reserve",
                name in grid.sources,
                devices[name].reserve_factor,
                devices[name].ramp_up(response_s),
            )
            for name in dict.fromkeys((*grid.sources, *grid.offers))
        ]


@per_system
def switchboards(system: System) -> list[Switchboard]:
    """List the islands that have a turbine."""
    boards = (Switchboard(system, grid) for grid in system.grids)
    return [each for each in boards if each.turbines]


class Meters:
    """A switchboard at one moment. `leaving` names what is about to have a planned outage."""

    def __init__(
        self, board: Switchboard, observation: Observation, leaving: Collection[str]
    ) -> None:
        readings, measured = observation.devices, observation.measured
        self._board, self._observation, self._leaving = board, observation, leaving
        self.name = next(iter(board.turbines))
        self.online: list[str] = []
        self.preparing: list[str] = []
        self.startable: list[str] = []
        self.stoppable: list[str] = []
        self._capacities, self._unserved_mw, given_mw = {}, 0.0, 0.0
        for name, device in board.turbines.items():
            reading = readings[name]
            self._capacities[name] = capacity_now_mw(observation, name)
            given_mw += reading.flow or 0.0
            if name in leaving or reading.stopping:
                continue
            if reading.status == "on":
                self.online.append(name)
                # Before the first step the load is unknown.
                if device.switchable and reading.since_s >= device.min_on and measured:
                    self.stoppable.append(name)
            elif reading.status == "preparing":
                self.preparing.append(name)
            elif reading.status == "off" and reading.since_s >= device.min_off:
                self.startable.append(name)
        for name in board.batteries:
            given_mw += readings[name].flow or 0.0
        if measured.get("unserved_mw"):
            self._unserved_mw = unserved_by_island(board.system.grids, measured)[board.grid.name]
        self._coming_mw = sum(map(self._to_replace_mw, leaving))
        self.load_mw = self._unserved_mw + given_mw + self._coming_mw
        """What the turbines would have had to give, with nothing shed and the batteries at rest."""

    def _to_replace_mw(self, name: str) -> float:
        """Give the load that the turbines take over when an outage begins, or when it ends."""
        observation, grid = self._observation, self._board.grid
        system = observation.system
        if name not in system.devices:
            cable = system.edges[name]
            inward = (cable.end in grid.nodes) - (cable.start in grid.nodes)
            return max(inward * observation.measured.get(f"{name}.flow", 0.0), 0.0)
        device, reading = system.devices[name], observation.devices[name]
        if name in grid.sources:
            is_counted = device.is_turbine or name in self._board.batteries
            return 0.0 if is_counted else max(reading.flow or 0.0, 0.0)
        if reading.status != "failed" or name not in grid.sheddable:
            return 0.0
        delay_s = max(each.longest_start_delay for each in system.devices.values())
        returns_soon = observation.outages[name][0].ends_s <= 2 * (delay_s + observation.step_s)
        return grid.sheddable[name] * max(device.min_flow, 0.0) * returns_soon

    def capacity_mw(self, turbines: Sequence[str]) -> float:
        return sum(map(self._capacities.__getitem__, turbines))

    def is_secure(self, turbines: Sequence[str]) -> bool:
        """Whether reserve and backup would hold, by the meters, with just these turbines online."""
        board, readings = self._board, self._observation.devices
        measured, capacities = self._observation.measured, self._capacities
        if not (board.has_limit and "reserve_mw" in measured):
            return True
        reserve_mw, largest_mw = -self._unserved_mw - self._coming_mw, 0.0
        for name, column, gives_power, factor, response_mw in board.sources:
            flow = readings[name].flow or 0.0
            given = flow if gives_power and flow > 0 else 0.0
            if name in capacities and name not in turbines:
                reserve_mw -= given
            elif name not in self._leaving:
                offer = measured.get(column, 0.0)
                if name in capacities and (readings[name].status != "on" or not given + offer):
                    offer = min(factor * capacities[name] - given, response_mw)
                reserve_mw += offer
                if gives_power and given + offer > largest_mw:
                    largest_mw = given + offer
        reserve_mw += TOLERANCE_MW
        if board.reserve_mw and reserve_mw <= board.reserve_mw:
            return False
        return board.backup_loss_mw is None or reserve_mw > largest_mw - board.backup_loss_mw

    def charging(self, highest_loading: float) -> dict[str, float]:
        """Charge the batteries with what the turbines can spare below a load level."""
        spare_mw = max(highest_loading * self.capacity_mw(self.online) - self.load_mw, 0.0)
        orders = {}
        for name, least_mw in self._board.batteries.items():
            is_ready = self._observation.devices[name].status == "on" and self.load_mw > 0
            orders[name] = max(-spare_mw, least_mw) if is_ready else 0.0
            spare_mw += orders[name]
        return orders
