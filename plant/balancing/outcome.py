"""Turns a balanced interval into a row of the log, with its unserved demand and its reserve."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from plant.balancing.balancer import Balancer, Memory
from plant.balancing.envelope import envelope_of
from plant.balancing.load_sharing import LoadSharing
from plant.balancing.reserve import Reserve
from plant.balancing.rules import order_name
from plant.system import System
from plant.system.linear import ZERO, Linear, quantity, total
from plant.system.rates import profile_name
from plant.system.relations import SlackPriority
from plant.system.spec import Floats

NOTICEABLE = 1e-7
"""Anything smaller is rounding error."""


@dataclass
class Memories:
    """A memory for each of the three questions that an interval asks."""

    actual: Memory = field(default_factory=Memory)
    unshed: Memory = field(default_factory=Memory)
    reserve: Memory = field(default_factory=Memory)


class Outcomes:
    """Computes the rows of one system's log."""

    def __init__(
        self, system: System, step_s: int, exact_physics: bool, columns: Sequence[str] = ()
    ) -> None:
        """`columns` are those of the whole system, when this is that system less some cables."""
        self._balancer = balancer = Balancer(system, step_s, exact_physics)
        self.slacks, self.settings = balancer.slacks, balancer.settings
        logged = _logged(system) | {slack.name: quantity(slack.name) for slack in self.slacks}
        self.columns = list(columns or logged)
        self.index = {name: position for position, name in enumerate(self.columns)}
        shed = (quantity(s.name) for s in self.slacks if s.priority is SlackPriority.DEMAND)
        self._served = balancer.meter([_served_mw(system)])
        self._load_sharing = LoadSharing(system, balancer)
        self._reserve = Reserve(system, balancer)
        # One product gives the row, and then all that the steps after it ask for.
        asked = [total(shed), *self._load_sharing.gauges, *self._reserve.gauges]
        self._meter = balancer.meter([*(logged.get(name, ZERO) for name in self.columns), *asked])
        self._for_sharing = slice(1, 1 + len(self._load_sharing.gauges))
        reserves = [f"{name}.reserve" for name in system.relations.reserves]
        self._reserve_columns = np.array([self.index[name] for name in (*reserves, "reserve_mw")])

    def of(
        self,
        seconds: int,
        conditions: list[float],
        envelopes: Floats,
        memories: Memories,
        unshed: Floats | None = None,
        with_reserve: bool = True,
    ) -> tuple[Floats, bool]:
        """Balance an interval, and say whether the laws converged.

        `conditions` are the profiles' values and then the further setpoints. `unshed` are the
        envelopes as they would be without any forced shedding.
        """
        balancer = self._balancer
        case = balancer.case(seconds, conditions, envelopes)
        has_converged = balancer.converge(case, memories.actual)
        row, asked = self._measure(case)
        if not self._load_sharing.is_even(asked[self._for_sharing]):
            self._load_sharing.even_out(case, memories.actual)
            row, asked = self._measure(case)
        if unshed is not None or asked[0] > NOTICEABLE:
            wanted = envelopes if unshed is None else unshed
            ideal = balancer.case(seconds, conditions, wanted, lending=True)
            balancer.converge(ideal, memories.unshed)
            self._load_sharing.even_out(ideal, memories.unshed)
            row[self.index["unserved_mw"]] = max(0.0, *self._served @ (ideal - case))
        if with_reserve:
            states = asked[self._for_sharing.stop :]
            reserves = self._reserve.deliverable(case, states, memories.reserve)
            row[self._reserve_columns] = [*reserves, sum(reserves)]
        return row, has_converged

    def _measure(self, case: Floats) -> tuple[Floats, list[float]]:
        values = self._meter @ case
        return values[: len(self.columns)], values[len(self.columns) :].tolist()


def reach_name(device: str) -> str:
    """Name the main flow at which a regulating device adds the most power that it can at once."""
    return f"{device}.reach"


def _served_mw(system: System) -> Linear:
    """Add up the power that demands take. A regulating load demands only its minimum."""
    relations, served = system.relations, []
    for port in relations.ports:
        device = system.devices[port.device]
        if port.carrier != "el" or port.side != "in" or port.device in relations.stores:
            continue
        if device.duty.role != "regulate":
            served.append(port.flow)
        elif device.is_demand and device.min_flow > 0:
            served.append(-relations.main_flows[port.device].shortfall)
    return total(served)


def _logged(system: System) -> dict[str, Linear]:
    relations = system.relations
    logged = dict.fromkeys(
        ("co2_kg_s", "reserve_mw", "unserved_mw", "fuel_gas_sm3_s", "cost_per_s"), ZERO
    )
    logged |= relations.logged
    logged |= {f"{name}.reserve": ZERO for name in relations.reserves}
    logged |= {reach_name(name): ZERO for island in system.grids for name in island.regulators}
    for control in system.freedom.controls.values():
        ordered = (
            quantity(order_name(control.key))
            if control.label
            else envelope_of(control.device, "ordered")
        )
        logged[control.column] = ordered
    names = [
        *map(profile_name, system.profiles),
        *(main.name for main in relations.main_flows.values()),
    ]
    return logged | {name: quantity(name) for name in names}
