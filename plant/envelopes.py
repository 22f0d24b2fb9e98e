"""Keeps the table of what each device can do, and works out only the rows that may have changed."""

from collections.abc import Mapping
from itertools import compress, count
from operator import ne
from struct import Struct

import numpy as np

from plant.balancing.envelope import Envelope
from plant.forecasts.profiles import Profiles
from plant.state import PlantState
from plant.system import System
from plant.system.spec import Floats
from plant.units import Unit

_ROW = Struct(f"{len(Envelope._fields)}d")


class Envelopes:
    """Most devices have no memory, and are asked the same in step after step."""

    def __init__(self, system: System, units: Mapping[str, Unit], profiles: Profiles) -> None:
        self._units, self._step_s = units, profiles.step_s
        truth = [profiles.truth[name][: profiles.steps] for name in system.profiles]
        self._truth = np.column_stack([*truth, np.ones(profiles.steps)])
        position = {name: index for index, name in enumerate(system.profiles)}
        self._places = {name: place for place, name in enumerate(units)}
        self._rows, self._varying = [], set[int]()
        for place, (name, unit) in enumerate(units.items()):
            device, ambient = unit.device, None
            if device.ambient_profile:
                ambient = device.ambient_capacity(profiles.truth[device.ambient_profile]).tolist()
            self._rows.append((name, unit, position.get(device.profile or "", -1), ambient))
            if unit.has_memory or device.profile or ambient:
                self._varying.add(place)
        self._last: tuple[list[object], Floats]
        self._last = [None] * len(units), np.zeros((len(units), len(Envelope._fields)))

    def of(self, state: PlantState, seconds: int) -> tuple[list[float], Floats]:
        """Give the profiles' values, and a row for each device, for an interval that begins now."""
        step, units, (before, table) = state.now // self._step_s, state.units, self._last
        profiles, step_start = self._truth[step].tolist(), step * self._step_s
        conditions: list[object] = [
            (unit.status, unit.setpoint, unit.stopping, unit.capacity, unit.extra_demand)
            for unit in units.values()
        ]
        table = table.copy()
        changed, cells = compress(count(), map(ne, conditions, before)), table.data
        for place in self._varying.union(changed):
            name, unit, profile, ambient = self._rows[place]
            share = ambient[step] if ambient else 1.0
            row = unit.envelope(units[name], profiles[profile], seconds, step_start, share)
            _ROW.pack_into(cells, place * _ROW.size, *row)
        self._last = conditions, table
        return profiles[:-1], table

    def held_to(self, table: Floats, flows: Mapping[str, float]) -> Floats:
        """Give a table in which the demands whose breakers are open are capped."""
        held = table.copy()
        for name, most in flows.items():
            row = held[self._places[name]]
            row[:] = self._units[name].held_to(Envelope(*row.tolist()), most)
        return held
