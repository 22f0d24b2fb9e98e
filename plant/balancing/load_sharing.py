"""Load sharing: brings the generators of a solved interval to equal loadings, where it can."""

from collections.abc import Collection
from itertools import accumulate, chain, pairwise

from plant.balancing.balancer import Balancer, Memory
from plant.balancing.envelope import envelope_of
from plant.balancing.equal_loading import (
    Pin,
    Sharer,
    is_fair,
    pin_names,
    share_strictly,
    sharing_groups,
)
from plant.system import System
from plant.system.graph import components
from plant.system.linear import as_linear, quantity
from plant.system.spec import Floats

_FULL = 1e-7
_OVERRULING = ("el", "gas", "hydrogen")
"""A full edge of these carriers may keep a generator from its share."""

Group = list[str]


class LoadSharing:
    """The generators of a system that share load."""

    def __init__(self, system: System, balancer: Balancer) -> None:
        self._system, self._balancer = system, balancer
        self._islands = sharing_groups(system, system.islands)
        names, mains = list(chain(*self._islands)), system.relations.main_flows
        self._row = {name: row for row, name in enumerate(names)}
        self.gauges = [
            expression
            for name in names
            for expression in (
                as_linear(system.devices[name].max_flow),
                envelope_of(name, "floor"),
                envelope_of(name, "ceiling"),
                quantity(mains[name].name),
            )
        ]
        """The fields of a `Sharer` for each generator, island by island."""
        ends = accumulate((len(Sharer._fields) * len(each) for each in self._islands), initial=0)
        self._by_island = [slice(*each) for each in pairwise(ends)]
        self._meter = balancer.meter(self.gauges)
        self._pins = balancer.places(pin_names(system)).reshape(-1, len(Pin._fields))
        self._limits = {
            name: edge.max_flow
            for name, edge in system.edges.items()
            if edge.carrier in _OVERRULING and edge.max_flow is not None
        }
        self._flows = balancer.meter([quantity(f"{name}.flow") for name in self._limits])

    def is_even(self, gauges: list[float]) -> bool:
        """Say from the values of its `gauges` whether every island has equal loadings."""
        for island in self._by_island:
            values = iter(gauges[island])
            if not is_fair(zip(values, values, values, values, strict=True)):
                return False
        return True

    def even_out(self, case: Floats, memory: Memory) -> None:
        """Solve a case again with equal loadings, between all that no full edge keeps apart."""
        groups, full = self._islands, set[str]()
        while not all(is_fair(self._sharers(group, case)) for group in groups):
            trial, best = case.copy(), case
            for group in groups:
                if self._enforce(group, trial, memory):
                    best = trial.copy()
                full |= self._full_edges(trial)
                trial[:] = best
            groups, tried = self._groups(full), groups
            if groups == tried:
                case[:] = best
                return

    def _enforce(self, group: Group, case: Floats, memory: Memory) -> bool:
        """Pin a group at equal loadings, if that sheds nothing. Says whether it could."""
        places, has_converged = self._pins[[self._row[name] for name in group]], True

        def solve(pins: list[Pin]) -> float:
            nonlocal has_converged
            case[places] = pins
            has_converged = self._balancer.converge(case, memory)
            return sum(each.output for each in self._sharers(group, case))

        if not is_fair(sharers := self._sharers(group, case)):
            share_strictly(sharers, solve)
            sharers = self._sharers(group, case)
        case[places] = [each.pin(each.output, each.output) for each in sharers]
        return has_converged and is_fair(sharers)

    def _sharers(self, group: Group, case: Floats) -> list[Sharer]:
        rows = (self._meter @ case).reshape(len(self._row), -1).tolist()
        return [Sharer(*rows[self._row[name]]) for name in group]

    def _full_edges(self, case: Floats) -> set[str]:
        flows = zip(self._limits.items(), self._flows @ case, strict=True)
        return {name for (name, limit), flow in flows if abs(flow) > limit - _FULL}

    def _groups(self, full: Collection[str]) -> list[Group]:
        """Group the generators between which load can still be shifted freely."""
        system, edges = self._system, self._system.edges
        cables = (edge for name, edge in edges.items() if edge.carrier == "el" and name not in full)
        zones = components(system.node_ids, ((cable.start, cable.end) for cable in cables))
        for edge in map(edges.__getitem__, full):
            is_in_a_mesh = any(edge.start in zone and edge.end in zone for zone in zones)
            if edge.carrier != "el" or (is_in_a_mesh and system.carriers.el.power_flow == "dc"):
                return sharing_groups(system, ([node] for node in system.node_ids))
        return sharing_groups(system, zones)
