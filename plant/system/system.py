"""A whole energy system: its carriers, nodes, edges, devices and limits."""

from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, SerializeAsAny

from plant.system.assembly import assemble
from plant.system.carriers import Carriers
from plant.system.devices.base import DEVICE_TYPES, ONLY_NODE, Device
from plant.system.edges import EDGE_TYPES, Edge
from plant.system.freedom import Freedom, find_freedom
from plant.system.graph import components
from plant.system.limits import Limits
from plant.system.relations import Relations
from plant.system.spec import Id, Spec, one_of


def _import_installed_type(device: Any) -> Any:
    """Import a type that a package registers, which is all it takes to make it known."""
    if isinstance(device, Mapping) and (name := str(device.get("type"))) not in DEVICE_TYPES:
        from importlib.metadata import entry_points

        for entry in entry_points(group="offloop.devices", name=name):
            entry.load()
    return device


AnyDevice = Annotated[
    SerializeAsAny[Device], one_of("type", DEVICE_TYPES), BeforeValidator(_import_installed_type)
]
AnyEdge = Annotated[SerializeAsAny[Edge], one_of("carrier", EDGE_TYPES)]


def _describe_listed_nodes(nodes: Any) -> Any:
    if isinstance(nodes, list) and all(isinstance(node, str) for node in nodes):
        return dict.fromkeys(nodes, "")
    return nodes


Nodes = Annotated[
    Mapping[Id, str],
    BeforeValidator(_describe_listed_nodes, json_schema_input_type=list[Id] | dict[Id, str | None]),
]


class Topology(Spec):
    """What stands on the platform and how it is joined."""

    carriers: Carriers = Field(default_factory=Carriers)
    """The properties of each carrier."""
    nodes: Nodes = Field(default_factory=dict)
    """The nodes: a list of ids, or each id with a few words on it. With none there is one node."""
    edges: Mapping[Id, AnyEdge] = {}
    """The cables and pipes, by id."""
    devices: Mapping[Id, AnyDevice] = {}
    """The devices, by id."""


class System(Topology):
    """The description that the plant and the EMS share. It holds no time series."""

    limits: Limits = Field(default_factory=Limits)

    @property
    def node_ids(self) -> list[str]:
        return list(self.nodes) or [ONLY_NODE]

    @cached_property
    def profiles(self) -> list[str]:
        """The names of the profiles that its devices follow."""
        return list(dict.fromkeys(name for each in self.devices.values() for name in each.profiles))

    @cached_property
    def switchables(self) -> list[str]:
        """The devices that start and stop."""
        return [name for name, device in self.devices.items() if device.switchable]

    @cached_property
    def islands(self) -> list[list[str]]:
        """The groups of nodes that cables join."""
        cables = ((edge.start, edge.end) for edge in self.edges.values() if edge.carrier == "el")
        return components(self.node_ids, cables)

    @cached_property
    def relations(self) -> Relations:
        """Everything that holds within one step."""
        return assemble(self)

    @cached_property
    def freedom(self) -> Freedom:
        return find_freedom(self.devices, self.relations)

    def __deepcopy__(self, memo: dict[int, Any] | None = None) -> "System":
        return self

    def without_edges(self, names: Collection[str]) -> "System":
        """Make the system that is left when these edges are out of service."""
        if not names:
            return self
        return self.replacing(
            edges={key: edge for key, edge in self.edges.items() if key not in names}
        )

    def replacing(self, **parts: Any) -> "System":
        """Make the system that differs from this one in the given parts."""
        return System(**{name: getattr(self, name) for name in System.model_fields} | parts)
