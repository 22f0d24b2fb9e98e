"""A whole energy system: its carriers, nodes, edges, devices and limits."""

from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Any

from pydantic import Field

from plant.system.assembly import assemble
from plant.system.degrees_of_freedom import DegreesOfFreedom, degrees_of_freedom
from plant.system.economics import Economics
from plant.system.edges import Cable, Edge
from plant.system.frequency import FrequencySettings
from plant.system.islands import Island
from plant.system.limits import ISLAND_LIMITS, IslandLimit, Limits
from plant.system.outages import Outage
from plant.system.rates import followed_profiles
from plant.system.read_only import ReadOnlyDict, ReadOnlyList, seal
from plant.system.relations import Relations
from plant.system.topology import Topology


class System(Topology):
    """The description that the plant and the EMS share. It holds no time series.

    Examples:
        >>> from scenarios import load
        >>> system = load("minimal").system  # a controller has it as observation.system
        >>> [name for name, device in system.devices.items() if device.is_turbine]
        ['gt1', 'gt2']
    """

    limits: Limits = Field(default_factory=Limits)
    frequency: FrequencySettings = Field(default_factory=FrequencySettings)
    economics: Economics = Field(default_factory=Economics)

    def model_post_init(self, context: Any) -> None:
        """Seal it, since every controller is shown the one that the plant and later runs use."""
        seal(self)
        seal(self.limits)

    @cached_property
    def profiles(self) -> list[str]:
        """The names of the profiles that its devices and its rates follow."""
        of_devices = (name for each in self.devices.values() for name in each.profiles)
        return ReadOnlyList(dict.fromkeys([*of_devices, *self.signed_keys.values()]))

    @cached_property
    def signed_keys(self) -> dict[tuple[str, ...], str]:
        """The keys that follow a profile in a unit of its own, such as a price, with its name."""
        found = [*followed_profiles(self.carriers, "carriers")]
        found += followed_profiles(self.economics, "economics")
        for name, device in self.devices.items():
            found += followed_profiles(device, "devices", name)
        return ReadOnlyDict(sorted(found))

    @cached_property
    def signed_profiles(self) -> frozenset[str]:
        """The profiles that scale no flow, and so may be negative."""
        scales = (name for each in self.devices.values() for name in each.profiles)
        return frozenset(self.signed_keys.values()).difference(scales)

    @cached_property
    def outages(self) -> dict[str, tuple[Outage, ...]]:
        """The planned outages of each device and cable that has any."""
        stated = {name: each.outages for name, each in self.devices.items()}
        stated |= {
            name: each.outages
            for name, each in self.edges.items()
            if isinstance(each, Cable) and each.outages
        }
        return ReadOnlyDict((name, each) for name, each in stated.items() if each)

    @cached_property
    def switchables(self) -> list[str]:
        """The devices that start and stop."""
        return ReadOnlyList(name for name, device in self.devices.items() if device.switchable)

    @cached_property
    def relations(self) -> Relations:
        """Everything that holds within one step."""
        return seal(assemble(self, self.limits, self.economics))

    @cached_property
    def freedom(self) -> DegreesOfFreedom:
        return seal(degrees_of_freedom(self.devices, self.relations))

    @cached_property
    def grids(self) -> list[Island]:
        """The islands on which anything gives or takes power."""
        found = (Island(self, self.relations, nodes) for nodes in self.islands)
        return ReadOnlyList(seal(island) for island in found if island.ports)

    @cached_property
    def reserve_areas(self) -> list[Island]:
        """Where reserve and backup are held: on each island that has a demand, unless pooled."""
        if self.limits.reserve_pooled:
            return ReadOnlyList([seal(Island(self, self.relations, self.node_ids))])
        return ReadOnlyList(island for island in self.grids if island.load_nodes)

    def counts_curtailed_power(self, farm: str) -> bool:
        """Whether a plan may count what a wind farm or a solar array curtails as reserve.

        Its cap must then be lifted. That would raise its trip, and would let a store or a load take
        the power before it is curtailed, so each of those must count as reserve itself.
        """
        limits, devices = self.limits, self.devices
        if limits.backup_loss_mw is not None or limits.min_frequency_hz is not None:
            return False
        (island,) = (each for each in self.grids if farm in each.devices)
        turn = devices[farm].duty.when_surplus
        takers = (name for name in island.regulators if devices[name].duty.when_surplus < turn)
        return all(devices[name].reserve_factor >= 1 for name in (farm, *takers))

    def limit_on(self, island: Island, key: IslandLimit) -> float | None:
        """Give an island's limit. If several of its nodes have one, it is the strictest."""
        stated: float | Mapping[str, float] | None = getattr(self.limits, key)
        if not isinstance(stated, Mapping):
            return stated
        strictest = min if key == "backup_loss_mw" else max
        return strictest((stated[node] for node in island.nodes if node in stated), default=None)

    def __getstate__(self) -> dict[Any, Any]:
        """Leave out what is derived, since the laws are closures, which cannot be pickled."""
        stated = {name: getattr(self, name) for name in System.model_fields}
        return super().__getstate__() | {"__dict__": stated}

    def __deepcopy__(self, memo: dict[int, Any] | None = None) -> "System":
        return self

    def without_edges(self, names: Collection[str]) -> "System":
        """Give the system that is left when these edges are out of service."""
        if not names:
            return self
        if (key := frozenset(names)) not in self._splits:
            edges = {name: edge for name, edge in self.edges.items() if name not in key}
            self._splits[key] = self.replacing(edges=edges, limits=self._limits_with(edges))
        return self._splits[key]

    @cached_property
    def derived(self) -> dict[object, dict[object, object]]:
        """Where `per_system` keeps what it has worked out."""
        return {}

    @cached_property
    def _splits(self) -> dict[frozenset[str], "System"]:
        return {}

    def _limits_with(self, edges: Mapping[str, Edge]) -> Limits:
        """Let a part that has no limit of its own keep that of the island that it was cut from."""
        parts, inherited = self.replacing(edges=edges).islands, dict[str, Any]()
        for key in ISLAND_LIMITS:
            if isinstance(stated := getattr(self.limits, key), Mapping):
                inherited[key] = dict(stated) | {
                    part[0]: limit
                    for island in self.grids
                    if (limit := self.limit_on(island, key)) is not None
                    for part in parts
                    if part[0] in island.nodes and stated.keys().isdisjoint(part)
                }
        return self.limits.model_copy(update=inherited)

    def replacing(self, **parts: Any) -> "System":
        """Make the system that differs from this one in the given parts."""
        return System(**{name: getattr(self, name) for name in System.model_fields} | parts)
