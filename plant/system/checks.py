"""Finds the errors in a system that no single device or edge can see, a function for each."""

import math
from collections.abc import Collection, Iterator

from plant.system.dead_ends import Gap, dead_ends
from plant.system.derived import per_system
from plant.system.diagnostics import Diagnostic, InvalidSystemError
from plant.system.edges import Pipe
from plant.system.graph import components, reachable
from plant.system.limit_checks import diagnose_limits
from plant.system.relations import Port, Relations, Terminal
from plant.system.spec import suggest
from plant.system.system import System


def diagnose_system(system: System, gaps: Collection[Gap] = ()) -> list[Diagnostic]:
    """List all the errors and warnings that a system has, but none that a gap may explain.

    A part on an unknown node is a gap too: what is cut off for lack of it is not a further error.
    """
    return list(_diagnosed(system, tuple(gaps)))


@per_system
def _diagnosed(system: System, gaps: Collection[Gap]) -> list[Diagnostic]:
    places = _node_keys(system)
    unknown = {path: node for path, node in places.items() if node not in system.node_ids}
    diagnostics = [_unknown_node(system, path, node) for path, node in unknown.items()]
    if unknown:
        system = system.replacing(nodes=dict.fromkeys([*system.node_ids, *places.values()], ""))
    relations, undeclared = _relations(system)
    strays = {path[:2] for path in unknown}
    gaps = [*gaps, *(gap for stray in strays for gap in _gaps_of(system, relations, *stray))]
    found = [each for each in undeclared if not _lacks_an_edge(system, each, gaps)]
    found += _contradicting_pressures(system, relations, gaps)
    unfinished = [Gap(system.devices[p[1]].node) for p, *_ in undeclared if p[0] == "devices"]
    found += dead_ends(system, relations, [*gaps, *unfinished])
    if not gaps:
        found += [*_stranded_reserve(system, relations), *_unlimited_reserve(system, relations)]
    if not (gaps or undeclared):
        found += diagnose_limits(system)
    return diagnostics + [each for each in found if each.path[:2] not in strays]


def _relations(system: System) -> tuple[Relations, list[Diagnostic]]:
    try:
        return system.relations, []
    except InvalidSystemError as error:
        return error.relations, error.diagnostics


def _node_keys(system: System) -> dict[tuple[str, str, str], str]:
    places = {("devices", name, "node"): each.node for name, each in system.devices.items()}
    for name, edge in system.edges.items():
        places |= {("edges", name, "from"): edge.start, ("edges", name, "to"): edge.end}
    return places


def _unknown_node(system: System, path: tuple[str, ...], node: str) -> Diagnostic:
    if not system.nodes:
        return Diagnostic(path, f"unknown node '{node}'; list the nodes under `nodes`")
    if path[0] == "devices" and "node" not in system.devices[path[1]].model_fields_set:
        return Diagnostic(path, f"is missing; choose from {', '.join(system.nodes)}")
    return Diagnostic(path, f"unknown node '{node}'; {suggest(node, system.nodes)}")


def _gaps_of(system: System, relations: Relations, section: str, name: str) -> list[Gap]:
    if section == "edges":
        return [Gap(carrier=system.edges[name].carrier)]
    ports = [port for port in relations.ports if port.device == name and port.flow]
    return [Gap(carrier=port.carrier, side=port.side) for port in ports] + [
        Gap(carrier=carrier) for carrier in system.devices[name].passes
    ]


def _lacks_an_edge(system: System, diagnostic: Diagnostic, gaps: Collection[Gap]) -> bool:
    """Whether a device may have failed to declare itself only for lack of a pipe's pressure."""
    section, name = diagnostic.path
    if section != "devices":
        return False
    device = system.devices[name]
    carriers = (*device.passes, device.main_carrier)
    return any(not gap.side and gap.covers(device.node, c) for gap in gaps for c in carriers)


def _contradicting_pressures(
    system: System, relations: Relations, gaps: Collection[Gap]
) -> Iterator[Diagnostic]:
    """Terminals that pipes with no pressure drop join must agree on one pressure."""
    level, bounds = [], relations.pressure_bounds
    for link in relations.links:
        pipe = system.edges[link.edge]
        if isinstance(pipe, Pipe) and not pipe.drops_pressure:
            level.append((link.start, link.end))
    for group in map(set, components((bound.terminal for bound in bounds), level)):
        if any(not gap.side and gap.covers(t.node, t.carrier) for gap in gaps for t in group):
            continue
        here = [bound for bound in bounds if bound.terminal in group]
        floor, ceiling = max(here, key=lambda b: b.low), min(here, key=lambda b: b.high)
        if floor.low > ceiling.high * (1 + 1e-9):
            section = "devices" if floor.owner in system.devices else "edges"
            yield Diagnostic(
                (section, floor.owner),
                f"pressures contradict each other: it needs {floor.terminal.carrier} at "
                f"{floor.wording}, '{ceiling.owner}' needs it at {ceiling.wording}, and nothing "
                "between them changes the pressure",
                refers_to=ceiling.owner,
            )


def _reserve_sources(system: System, relations: Relations) -> list[Port]:
    if system.limits.reserve_mw is None and system.limits.backup_loss_mw is None:
        return []
    sources = (port for port in relations.ports if port.carrier == "el" and port.side == "out")
    return [port for port in sources if system.devices[port.device].reserve_factor]


def _stranded_reserve(system: System, relations: Relations) -> Iterator[Diagnostic]:
    loads = (Terminal(node, "el", "") for node in relations.load_nodes)
    useful = reachable(loads, ((head, tail) for tail, head in relations.arcs()))
    for port in _reserve_sources(system, relations):
        if port.device in relations.reserves and port.terminal not in useful:
            counted = (
                "yet the planner counts it"
                if system.limits.reserve_pooled
                else "so it does not count"
            )
            cause = f"its reserve cannot reach any load, {counted}"
            yield Diagnostic(("devices", port.device), cause, is_warning=True)


def _unlimited_reserve(system: System, relations: Relations) -> Iterator[Diagnostic]:
    for port in _reserve_sources(system, relations):
        if math.isinf(system.devices[port.device].max_flow):
            cause = "it has no maximum, so it counts for no reserve; give max_mw"
            yield Diagnostic(("devices", port.device), cause, is_warning=True)
