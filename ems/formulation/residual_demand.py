"""The residual demand on each group of generators, as margins that must not be negative."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from ems.formulation.horizon import Horizon
from plant.system.graph import components
from plant.system.linear import ZERO, Linear, as_linear, quantity, total


class Group(NamedTuple):
    """Generators that start and stop, and the power, reserve, backup and heat needed of them."""

    name: str
    units: list[str]
    residuals: list[Linear]
    spare_reserve: Linear | None = None


def find_groups(horizon: Horizon) -> Iterator[Group]:
    """Give the generators of each reserve area, and of each zone behind a limited cable."""
    system = horizon.system
    units = [
        name
        for name, device in system.devices.items()
        if device.switchable and not device.profile and system.freedom.gives_power(name)
    ]
    areas = [system.node_ids] if system.limits.reserve_pooled else system.islands
    for nodes in areas:
        if here := [name for name in units if system.devices[name].node in nodes]:
            heated = system.node_ids if here == units else nodes
            yield from _groups_on(horizon, nodes, here, heated)


def _groups_on(
    horizon: Horizon, nodes: list[str], units: list[str], heated: list[str]
) -> Iterator[Group]:
    system, zones = horizon.system, _zones(horizon, units)
    balances, home = [power_balance(horizon, units)], _around(horizon, units, zones)
    if len(home) < len(_around(horizon, units, system.islands)):
        balances.append(_with_full_cables(horizon, home))
    residuals = [*balances, _dumped_heat(horizon, heated)]
    reserve = horizon.spare_reserve.get(nodes[0])
    spares = [] if reserve is None else [reserve]
    spares += (each for node in nodes for each in horizon.spare_backup.get(node, ()))
    residuals += [horizon.reduce(spare) + balance for spare in spares for balance in balances]
    yield _group(horizon, f"island {nodes[0]}", units, residuals)._replace(spare_reserve=reserve)
    for zone in zones:
        local = [name for name in units if system.devices[name].node in zone]
        if 0 < len(local) < len(units):
            residuals = [_with_full_cables(horizon, zone), _dumped_heat(horizon, zone)]
            here = _bus_balance(horizon, zone)
            residuals += (
                horizon.reduce(spare + here)
                for name, backup in horizon.backups.items()
                if system.devices[name].node in zone
                for spare in backup.spares[1:]
            )
            yield _group(horizon, f"zone {zone[0]}", local, residuals)


def power_balance(horizon: Horizon, units: list[str]) -> Linear:
    """Give all the power that is made on these units' islands, less all that is taken or lost."""
    return horizon.reduce(_bus_balance(horizon, _around(horizon, units, horizon.system.islands)))


def _bus_balance(horizon: Horizon, nodes: Collection[str]) -> Linear:
    return total(horizon.relations.bus_balances.get(node, ZERO) for node in nodes)


def _around(horizon: Horizon, units: list[str], parts: list[list[str]]) -> list[str]:
    """List the nodes of each part of the grid that has one of the units."""
    places = {horizon.system.devices[name].node for name in units}
    return [node for part in parts if places.intersection(part) for node in part]


def _group(horizon: Horizon, name: str, units: list[str], residuals: list[Linear]) -> Group:
    """Put each unit at full output wherever that helps, so that only its being on is left."""
    mains = [horizon.relations.main_flows[unit] for unit in units]
    full = {main.name: horizon.reduce(quantity(main.available)) for main in mains}
    # The air leaves a unit its whole rating at best.
    ratings = {f"{unit} on by ambient": quantity(f"{unit}.on") for unit in units}
    full = {flow: most.substituted(ratings) for flow, most in full.items()}
    full |= ratings
    at_best = [
        residual.substituted(
            {flow: full[flow] for flow in full if residual.terms.get(flow, 0.0) > 0}
        )
        for residual in residuals
    ]
    return Group(name, units, at_best)


def _zones(horizon: Horizon, units: list[str]) -> list[list[str]]:
    """Group the nodes that are joined by cables too large to matter."""
    system = horizon.system
    capacity = sum(system.devices[name].max_flow for name in units)
    ample = [
        (edge.start, edge.end)
        for edge in system.edges.values()
        if edge.carrier == "el" and (edge.max_flow is None or edge.max_flow >= capacity)
    ]
    return components(system.node_ids, ample)


def _with_full_cables(horizon: Horizon, zone: Collection[str]) -> Linear:
    """Give a zone's power balance with every cable into it as full as it can be."""
    balance = _bus_balance(horizon, zone)
    extremes = {}
    for link in horizon.relations.links:
        (flow,), limit = link.flow.terms, horizon.system.edges[link.edge].max_flow
        if (weight := balance.terms.get(flow)) and limit is not None:
            extremes[flow] = as_linear(limit if weight > 0 else -limit * link.two_way)
    return horizon.reduce(balance.substituted(extremes))


def _dumped_heat(horizon: Horizon, nodes: Collection[str]) -> Linear:
    """Give the heat that loads take beyond their demand."""
    beyond, capacities = [], dict(horizon.variant.configuration.derated)
    for name, device in horizon.system.devices.items():
        is_dump = device.main_carrier == "heat" and device.is_demand and not device.is_fixed
        if is_dump and device.node in nodes:
            main = horizon.relations.main_flows[name]
            may_ask_nothing = (
                device.profile or device.switchable or device.outages or capacities.get(name) == 0
            )
            demand = 0.0 if may_ask_nothing else device.min_flow
            beyond.append(quantity(main.name) + main.shortfall - demand)
    return horizon.reduce(total(beyond))
