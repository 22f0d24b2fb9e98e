"""How deploying reserve loads the cables and the fuel supply, as linear changes of their flows.

With `u` the power that each device adds, and `d` any rerouting, reserve is deliverable if

    change(u, d) <= margin     for each limited flow
    equation(u, d) = 0,        0 <= extra load(u, d) at each node that takes it

The planner states this as constraints, and the N-1 analysis screens contingencies with it.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from plant.system.elimination import Reduction
from plant.system.islands import Island
from plant.system.linear import ZERO, Linear, quantity, total
from plant.system.rates import profile_name
from plant.system.relations import Port, SlackPriority, Store
from plant.system.spec import Floats
from plant.system.system import System

_NEGLIGIBLE, _TOLERANCE = 1e-9, 1e-6


class Bottleneck(NamedTuple):
    """A limit that deploying reserve may run into: `change <= margin`."""

    change: Linear
    margin: Linear
    """In the quantities of a step. That of a store is negative if it cannot keep up its flow."""
    store: Store | None = None


def added(device: str) -> str:
    """Name the power that a device adds to its bus."""
    return f"{device} adds"


class Deployment:
    """Some devices of an island add power, which loads at the `sinks` take.

    A source that is `lost` only frees its fuel here: the sinks stand for the gap that it leaves.
    """

    def __init__(
        self,
        system: System,
        island: Island,
        movers: Sequence[str],
        sinks: Sequence[str],
        lost: str | None = None,
        rerouted: Mapping[str, Linear] | None = None,
    ) -> None:
        """`rerouted` are further injections by node, such as the flow of a cable that opens."""
        self._system, self._relations = system, system.relations
        self.equations: list[Linear] = []
        self.extra_loads: list[Linear] = []
        fuelled = [*movers, *filter(None, [lost])]
        self.bottlenecks = [*self._cables(island, movers, sinks, rerouted), *self._supply(fuelled)]
        self.movers = [
            name
            for name in movers
            if any(added(name) in row.change.terms for row in self.bottlenecks)
            or any(added(name) in row.terms for row in self.equations)
        ]
        """Those that may be held back. With none, all that the devices offer is deliverable."""
        if not self.equations and not any(
            row.change.terms.get(added(name), 0.0) > 0
            for row in self.bottlenecks
            for name in movers
        ):
            self.movers = []

    def may_fall_short(self, margins: Iterable[Floats], added_mw: Mapping[str, Floats]) -> Any:
        """Mark the cases in which adding this power, with no rerouting, runs into a limit."""
        amounts = defaultdict[str, Any](float, {added(name): mw for name, mw in added_mw.items()})
        is_over: Any = False
        for row, margin in zip(self.bottlenecks, margins, strict=True):
            is_over = is_over | (row.change.at(amounts) > np.maximum(margin, 0) + _TOLERANCE)
        for equation in self.equations:
            is_over = is_over | (abs(equation.at(amounts)) > _TOLERANCE)
        return is_over

    def _cables(
        self,
        island: Island,
        movers: Sequence[str],
        sinks: Sequence[str],
        rerouted: Mapping[str, Linear] | None,
    ) -> Iterator[Bottleneck]:
        """With no rerouting, power goes to its device's own node, or else to the first sink."""
        system, devices = self._system, self._system.devices
        if not sinks or not (limited := limited_cables(system, island)):
            return
        shifts = {node: quantity(f"{node} takes more") for node in sinks[1:]}
        taken = {sinks[0]: -total(shifts.values()), **shifts}
        injected = dict.fromkeys(island.nodes, ZERO) | dict(rerouted or {})
        for name in movers:
            node = devices[name].node
            injected[node] += quantity(added(name))
            taken[node if node in taken else sinks[0]] += quantity(added(name))
        self.extra_loads = list(taken.values()) if shifts else []
        for node, load in taken.items():
            injected[node] -= load
        yield from cable_bottlenecks(system, limited, injected)

    def _supply(self, movers: Sequence[str]) -> Iterator[Bottleneck]:
        """Follow what the movers take more of, or give less of, to its sources and stores."""
        system, relations = self._system, self._relations
        moved = self._moved(movers)
        drawn = {
            port.carrier
            for port in relations.ports
            if port.device in movers and port.carrier not in ("el", "carbon")
            if _draws_more(port, _change(relations.reduction(port.flow), moved))
        }
        if not drawn:
            return
        flows = {
            name: main.name
            for name, main in relations.main_flows.items()
            if system.devices[name].main_carrier in drawn and not system.devices[name].is_fixed
        }
        edges = {name: f"{name}.flow" for name, e in system.edges.items() if e.carrier in drawn}
        vents = [each.name for each in relations.slacks if each.priority is SlackPriority.VENTING]
        free = [*flows.values(), *edges.values(), *vents]
        moved |= {name: quantity(f"{name} rerouted") for name in free if name not in moved}

        def change(expression: Linear) -> Linear:
            return _change(relations.reduction(expression), moved)

        rows = [Bottleneck(-change(quantity(name)), quantity(name)) for name in vents]
        for name, flow in flows.items():
            rows += self._device_limits(name, change(quantity(flow)))
        for name, flow in edges.items():
            rows += _edge_limits(system, name, change(quantity(flow)))
        yield from (row for row in rows if row.change)
        self.equations += filter(None, map(change, relations.equations))

    def _moved(self, movers: Sequence[str]) -> dict[str, Linear]:
        """Give the change of each mover's main flow. A dual-fuel unit needs no more gas for it."""
        system, relations, moved = self._system, self._relations, {}
        for name in movers:
            sign = 1 if system.freedom.gives_power(name) else -1
            moved[relations.main_flows[name].name] = sign * quantity(added(name))
        for slack in relations.slacks:
            if slack.priority is SlackPriority.DUAL_FUEL and slack.owner in movers:
                (gas,) = (p for p in relations.ports if p.name == f"{slack.owner}.gas.in")
                moved[slack.name] = _change(relations.reduction(gas.flow), moved)
        return moved

    def _device_limits(self, name: str, change: Linear) -> Iterator[Bottleneck]:
        system, device, main = (
            self._system,
            self._system.devices[name],
            self._relations.main_flows[name],
        )
        flow = quantity(main.name)
        if math.isfinite(device.max_flow):
            yield Bottleneck(change, quantity(main.available) - flow)
        if store := self._relations.stores.get(name):
            stored = (quantity(store.level) - store.low) * store.seconds_per_unit
            if store.net.terms.get(main.name, 0.0) > 0:
                yield Bottleneck(change, stored / system.limits.reserve_duration - store.net, store)
        if math.isfinite(device.min_flow):
            scale = quantity(profile_name(device.profile) if device.profile else f"{name}.on")
            yield Bottleneck(-change, flow + main.shortfall - device.min_flow * scale)


def limited_cables(system: System, island: Island) -> list[str]:
    """List the cables that the island's sources could overload, or drive the wrong way."""
    capacity_mw = sum(system.devices[name].max_flow for name in island.sources)
    return [
        name
        for name in island.cables
        if not (cable := system.edges[name]).two_way
        or (cable.max_flow is not None and cable.max_flow < capacity_mw)
    ]


def cable_bottlenecks(
    system: System, cables: Collection[str], injected: Mapping[str, Linear]
) -> Iterator[Bottleneck]:
    """Give the limits of some cables under extra injections at the nodes, which add up to zero."""
    relations = system.relations
    moved = {name: quantity(f"{name} rerouted") for name in relations.grid}
    laws = [_change(law, moved) for law in relations.angle_laws]
    laws += [_change(relations.bus_balances[node], moved) + mw for node, mw in injected.items()]
    reduce = Reduction()
    reduce.eliminate(laws, {f"{name} rerouted": rank for name, rank in relations.grid.items()})
    for name in cables:
        rows = _edge_limits(system, name, reduce(moved[f"{name}.flow"]))
        yield from (row for row in rows if row.change)


def _draws_more(port: Port, change: Linear) -> bool:
    per_mw = change.terms.get(added(port.device), 0.0)
    return (per_mw if port.side == "in" else -per_mw) > _NEGLIGIBLE


def _edge_limits(system: System, name: str, change: Linear) -> Iterator[Bottleneck]:
    edge, flow = system.edges[name], quantity(f"{name}.flow")
    if edge.max_flow is not None:
        yield Bottleneck(change, edge.max_flow - flow)
    if not edge.two_way:
        yield Bottleneck(-change, flow)
    elif edge.max_flow is not None:
        yield Bottleneck(-change, flow + edge.max_flow)


def _change(expression: Linear, moved: Mapping[str, Linear]) -> Linear:
    """Give how an expression changes when some quantities do, and the rest stay."""
    return total(weight * moved[name] for name, weight in expression.terms.items() if name in moved)
