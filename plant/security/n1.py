"""N-1 analysis: what the trip of each source and each cable would have done, in many steps at once.

The frequency and the relays follow the same rules as after a real trip. The load that is shed has a
closed form while power flows freely and the demands are linear. `trial` corrects it for the rest.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from plant.balancing.outcome import reach_name
from plant.frequency.protection import headroom_mw
from plant.frequency.shedding import Block, blocks
from plant.security.steps import Steps
from plant.security.trial import TrialTrips, Trip
from plant.system import System
from plant.system.deployment import Deployment, added
from plant.system.islands import Island
from plant.system.linear import quantity
from plant.system.nadir import Governors, Relays, Swings, greatest_drops_hz
from plant.system.spec import Floats

NOTICEABLE_MW = 1e-4
_TOLERANCE_MW = 1e-6


class _Loss(NamedTuple):
    """A trip, as one of the islands that it leaves sees it."""

    element: str
    system: System
    island: Island
    deficit_mw: Floats
    node: str
    """Where the power goes missing."""


def worst_trips(steps: Steps, trial: TrialTrips) -> tuple[Floats, Floats, Counter[str]]:
    """Give the most load shed and the lowest frequency in each step, and count the worst trips."""
    settings = steps.system.frequency
    lowest_hz = np.where(steps["blackout"] > 0, 0.0, settings.nominal_hz)
    trips = []
    aftermaths = [_Aftermath(steps, loss) for loss in _losses(steps)]
    drops = greatest_drops_hz([each.swings() for each in aftermaths], settings.collapse_drop_hz)
    for aftermath, swung_hz in zip(aftermaths, drops, strict=True):
        trip, drop_hz = aftermath.follow(swung_hz)
        lowest_hz = np.minimum(lowest_hz, settings.nominal_hz - drop_hz)
        trips.append(trip)
    if not trips:
        return steps["unserved_mw"], lowest_hz, Counter()
    shed = np.zeros((len(trips), len(steps.span)))
    alike = defaultdict(list)
    for place, trip in enumerate(trips):
        alike[trip.island.name, trip.is_cable and trip.element].append(place)
    for places in alike.values():  # Only the worst of each kind needs a trial.
        sure = [np.where(trips[n].is_doubtful, 0.0, trips[n].shed_mw.round(6)) for n in places]
        worst = np.argmax(sure, axis=0)
        for rank, place in enumerate(places):
            is_worst = (worst == rank) & (sure[rank] > NOTICEABLE_MW)
            shed[place], is_dark = trial.corrected(steps, trips[place], is_worst)
            lowest_hz[is_dark] = 0.0
    most = shed.max(axis=0)
    is_worse = most > steps["unserved_mw"] + NOTICEABLE_MW
    culprits = Counter(trips[place].element for place in np.round(shed, 6).argmax(axis=0)[is_worse])
    return np.maximum(most, steps["unserved_mw"]), lowest_hz, culprits


def _losses(steps: Steps) -> Iterator[_Loss]:
    system = steps.system
    for island in system.grids:
        for name in island.sources:
            power = steps[f"{name}.el.out"] - steps.get(f"{name}.el.in", 0.0)
            if (power > _TOLERANCE_MW).any():
                yield _Loss(name, system, island, power, system.devices[name].node)
        for name in island.contingent_cables:
            cable, flow, after = (
                system.edges[name],
                steps[f"{name}.flow"],
                system.without_edges([name]),
            )
            received = abs(flow) - steps.get(f"{name}.loss", 0.0)
            for node, inflow in ((cable.end, flow), (cable.start, -flow)):
                for part in (part for part in after.grids if node in part.nodes):
                    if (inflow > _TOLERANCE_MW).any():
                        yield _Loss(name, after, part, received * (inflow > 0), node)


@dataclass
class _Aftermath:
    """What one loss leads to on its island."""

    steps: Steps
    loss: _Loss
    rooms: dict[str, Floats] = field(init=False)

    def __post_init__(self) -> None:
        steps, (element, system, island, _, _) = self.steps, self.loss
        self.rooms = {
            # A reach is unknown in the part of a log that an earlier release wrote.
            name: np.nan_to_num(headroom_mw(system, island, name, steps))
            for name in island.regulators
            if name != element
        }
        self._zeros = np.zeros(len(steps.span))
        self._room_mw = sum(self.rooms.values(), self._zeros)
        cable = steps.system.edges.get(element) if system is not steps.system else None
        self._sender = (
            (cable.start if cable.end == self.loss.node else cable.end) if cable else None
        )
        is_rerouted = self._sender in island.nodes
        self._deficit_mw = self._zeros if is_rerouted else np.maximum(self.loss.deficit_mw, 0.0)
        self._left_mws = mws = self._kinetic_mws(
            [name for name in island.devices if name != element]
        )
        self._swings = (self._deficit_mw > _TOLERANCE_MW) & (mws > 0) & np.isfinite(mws)

    def swings(self) -> Swings | None:
        """State the swings of the steps in which power goes missing while a machine spins."""
        settings, cases = self.loss.system.frequency, self._swings
        if not (settings.enabled and cases.any()):
            return None
        armed = self._armed
        relays = Relays(
            np.array([block.drop_hz for block in armed]),
            np.array([block.delay_s for block in armed]),
            np.array([block.mw[cases] for block in armed]).reshape(len(armed), cases.sum()),
        )
        mws_per_hz = 2 * self._left_mws[cases] / settings.nominal_hz
        return Swings(self._deficit_mw[cases], mws_per_hz, self._governors(cases), relays)

    def follow(self, swung_hz: Floats) -> tuple[Trip, Floats]:
        """Give the trip's outcome by the closed form, and how far the frequency falls.

        `swung_hz` are the drops in its `swings`.
        """
        steps, island, settings = self.steps, self.loss.island, self.loss.system.frequency
        deficit_mw, room_mw = self._deficit_mw, self._room_mw
        drop_hz, held_to, opened_mw = (
            self._relays(swung_hz) if settings.enabled else (self._zeros, {}, 0.0)
        )
        is_black = drop_hz >= settings.collapse_drop_hz
        others = (steps[f"{name}.el.out"] for name in island.sources if name != self.loss.element)
        is_dark = (sum(others, self._source_room_mw()) <= _TOLERANCE_MW) & (
            deficit_mw > _TOLERANCE_MW
        )
        is_dark &= self._firm_mw() > _TOLERANCE_MW
        shed_mw = np.maximum(np.maximum(deficit_mw - room_mw, opened_mw), 0.0)
        shed_mw = np.where(is_black, island.load_mw(steps), shed_mw) + steps["unserved_mw"]
        trip = Trip(
            self.loss.element,
            self.loss.system is not steps.system,
            island,
            shed_mw,
            deficit_mw - room_mw - opened_mw,
            held_to,
            is_black,
            is_dark,
            self._may_be_held_back() & ~is_black,
        )
        return trip, np.where(is_black, settings.nominal_hz, drop_hz)

    def _source_room_mw(self) -> Floats:
        sources = self.loss.island.sources
        return sum((room for name, room in self.rooms.items() if name in sources), self._zeros)

    @cached_property
    def _firm_flows(self) -> dict[str, Floats]:
        """The part of each demand that does not yield by itself."""
        steps, system, flows = self.steps, self.loss.system, {}
        for name in self.loss.island.sheddable:
            device, flow = system.devices[name], steps[system.relations.main_flows[name].name]
            if device.duty.role == "regulate":
                flow = np.fmin(flow, steps.get(reach_name(name), flow))
            flows[name] = flow
        return flows

    def _firm_mw(self) -> Floats:
        weights = self.loss.island.sheddable
        return sum((weights[name] * flow for name, flow in self._firm_flows.items()), self._zeros)

    def _kinetic_mws(self, names: list[str]) -> Floats:
        system, total = self.loss.system, self._zeros
        for name in names:
            if mws := system.frequency.response(name, system.devices[name]).kinetic_mws:
                total = total + np.where(self.steps[f"{name}.on"] > 0.5, mws, 0.0)
        return total

    @cached_property
    def _armed(self) -> list[Block]:
        island, settings = self.loss.island, self.loss.system.frequency
        figures = island.load_mw(self.steps), self._deficit_mw, self._room_mw
        return list(blocks(settings, island.sheddable, self._firm_flows, *figures))

    def _relays(self, swung_hz: Floats) -> tuple[Floats, Mapping[str, Floats], Any]:
        """Give the drop, the flow that each demand is held to (else infinity), and the MW shed."""
        steps, island, flows = self.steps, self.loss.island, self._firm_flows
        drop_hz = self._zeros.copy()
        drop_hz[self._swings] = swung_hz
        (whole,) = (each for each in steps.system.grids if island.name in each.nodes)
        had_a_machine = self._kinetic_mws(whole.devices) > 0
        is_short = self._deficit_mw > self._room_mw + _TOLERANCE_MW
        drop_hz[(self._left_mws == 0) & had_a_machine & is_short & bool(island.sources)] = np.inf
        cuts, opened_mw = dict.fromkeys(flows, self._zeros), self._zeros
        for block in self._armed:
            opens = self._swings & (drop_hz >= block.drop_hz)
            opened_mw = opened_mw + opens * block.mw
            cuts |= {name: cuts[name] + opens * cut for name, cut in block.cuts.items()}
        held_to = {name: np.where(cut > 0, flows[name] - cut, np.inf) for name, cut in cuts.items()}
        return drop_hz, held_to, opened_mw

    def _governors(self, cases: Any) -> Governors:
        system, gains, lags = self.loss.system, [], []
        for name in (regulators := self.loss.island.regulators):
            response = system.frequency.response(name, system.devices[name])
            rating = response.rating_mva + self._zeros
            if math.isinf(response.rating_mva):
                rating = abs(self.steps[system.relations.main_flows[name].name])
            gains.append(rating[cases] / (response.droop * system.frequency.nominal_hz))
            lags.append(response.lags_s)
        shape = len(gains), cases.sum()
        rooms = [self.rooms.get(name, self._zeros)[cases] for name in regulators]
        return Governors(np.reshape(gains, shape), np.reshape(rooms, shape), lags)

    def _may_be_held_back(self) -> Any:
        """Mark the steps in which a cable, or the fuel or heat supply, may keep the gap open."""
        steps, (element, system, island, lost_mw, node) = self.steps, self.loss
        is_lost = lost_mw > _TOLERANCE_MW
        if self._sender is None and _feeds_a_source(system, island, element):
            return is_lost
        through, rerouted = quantity(added(element)), {}
        if self._sender and self._sender in island.nodes:
            rerouted = {self._sender: -through, node: through}
        lost = element if self._sender is None else None
        deployment = Deployment(system, island, list(self.rooms), [node], lost, rerouted)
        share = np.minimum(self._deficit_mw / np.maximum(self._room_mw, _TOLERANCE_MW), 1.0)
        amounts = {name: share * room for name, room in self.rooms.items()} | {element: -lost_mw}
        margins = (row.margin.at(steps) for row in deployment.bottlenecks)
        return is_lost & deployment.may_fall_short(margins, amounts)


def _feeds_a_source(system: System, island: Island, name: str) -> bool:
    """Whether another source runs on what this one gives, as a steam cycle does on its heat."""
    ports = [port for port in system.relations.ports if port.carrier != "el" and port.flow]
    given = {port.carrier for port in ports if port.device == name and port.side == "out"}
    return any(
        port.side == "in" and port.carrier in given and port.device in island.sources
        for port in ports
    )
