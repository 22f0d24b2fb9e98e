"""Finds how much spinning reserve could reach a load, with the fuel and cables there."""

from itertools import accumulate, chain, pairwise

from plant.balancing.balancer import Balancer, Memory
from plant.balancing.envelope import UNLIMITED, envelope_of
from plant.balancing.equal_loading import pin_names
from plant.balancing.rules import PROBING
from plant.system import System
from plant.system.linear import ZERO, Linear, quantity
from plant.system.relations import Store
from plant.system.spec import Floats


class Reserve:
    """Adds an imagined load to a solved case, and sees how far each device moves to feed it."""

    def __init__(self, system: System, balancer: Balancer) -> None:
        relations, self._balancer = system.relations, balancer
        offers, gives_power = relations.reserves, system.freedom.gives_power
        movers = [
            name
            for name, device in system.devices.items()
            if device.duty.role == "regulate" or (name in offers and gives_power(name))
        ]
        place = {name: index for index, name in enumerate(offers)}
        self._movers = [(place.get(name), gives_power(name)) for name in movers]
        ends = accumulate(map(len, offers.values()), initial=0)
        self._offers = [slice(*each) for each in pairwise(ends)]

        flows = [quantity(relations.main_flows[name].name) for name in movers]
        limits = [envelope_of(name, "unramped") if gives_power(name) else ZERO for name in movers]
        stores = [part for store in relations.stores.values() for part in _state(store, system)]
        self._flows = balancer.meter(flows)
        self.gauges = [*chain(*offers.values(), *zip(flows, limits, strict=True)), *stores]
        """What it needs to know of a solved case."""

        pins = pin_names(system)
        opened = [f"{name}.{part}" for name in movers for part in ("floor", "ceiling", "target")]
        opened += [f"{name}.most_out" for name in relations.stores]
        self._opened = balancer.places([*opened, PROBING, *pins])
        self._probing = [UNLIMITED / 100] + [0.0] * len(pins)

    def deliverable(self, case: Floats, values: list[float], memory: Memory) -> list[float]:
        """Give each device's reserve, in the system's order. `values` are those of its `gauges`."""
        if not self._offers:
            return []
        reserves: list[float] = [min(values[bounds]) for bounds in self._offers]
        states, opened, flows = iter(values[self._offers[-1].stop :]), list[float](), []
        for (offer, gives_power), flow, limit in zip(self._movers, states, states, strict=False):
            room = limit - flow if gives_power else flow - limit
            offered = 0.0 if offer is None else reserves[offer]
            room = 0.0 if room < 0 or offered < 0 else room if room < offered else offered
            opened += (flow, flow + room, flow) if gives_power else (flow - room, flow, flow)
            flows.append(flow)
        for net, lasting, sustained in zip(states, states, states, strict=True):
            opened.append(max(net, min(lasting, sustained)))
        probed = case.copy()
        probed[self._opened] = opened + self._probing
        self._balancer.solve(probed, memory)
        reached = (self._flows @ probed).tolist()
        for (offer, _), before, after in zip(self._movers, flows, reached, strict=True):
            if offer is not None and (moved := abs(after - before)) < reserves[offer]:
                reserves[offer] = moved
        return reserves


def _state(store: Store, system: System) -> tuple[Linear, Linear, Linear]:
    """What a store gives now, what it could keep up as reserve, and what its `sustain` allows."""
    level = quantity(store.level) * store.seconds_per_unit
    lasting = (level - store.low * store.seconds_per_unit) / system.limits.reserve_duration
    return store.net, lasting, level / store.sustain if store.sustain else lasting
