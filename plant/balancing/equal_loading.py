"""Holds generators to equal loadings where the linear program would rather have their heat.

The program evens out loadings at a low price, so that a full cable overrules it. So does a demand
for heat, which has no right to: governors know nothing of heat. Between two loadings at which
some generator reaches a limit, equal sharing is linear, and pins can enforce it.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from plant.system import System

_TOLERANCE = 1e-8


class Pin(NamedTuple):
    """How a generator's range is narrowed. All zeros leave it free."""

    floor_raised: float
    ceiling_lowered: float
    in_step: float
    """One if it runs at the common loading."""


class Sharer(NamedTuple):
    """A generator's rating, the range that it can reach in this interval, and what it gives."""

    rating: float
    floor: float
    ceiling: float
    output: float

    def output_at(self, loading: float) -> float:
        return min(max(loading * self.rating, self.floor), self.ceiling)

    def pin(self, least: float, most: float) -> Pin:
        return Pin(least - self.floor, self.ceiling - most, float(least < most))


def pin_name(device: str, part: str) -> str:
    """Name a part of a generator's pin."""
    return f"{device} {part}"


def pin_names(system: System) -> list[str]:
    """Name the parts of every pin, island by island."""
    groups = sharing_groups(system, system.islands)
    return [pin_name(name, part) for group in groups for name in group for part in Pin._fields]


def sharing_groups(system: System, zones: Iterable[Sequence[str]]) -> list[list[str]]:
    """List the generators that share load in each set of nodes that has several."""
    sharers = {
        name: device.node
        for name, device in system.devices.items()
        if device.duty.shares_load and device.duty.role == "regulate"
    }
    groups = ([name for name, node in sharers.items() if node in zone] for zone in zones)
    return [group for group in groups if len(group) > 1]


def is_fair(sharers: Iterable[tuple[float, float, float, float]]) -> bool:
    """Say whether none that could fall is loaded above one that could rise."""
    highest, lowest = -1e9, 1e9
    for rating, floor, ceiling, output in sharers:
        loading = output / rating
        if loading > highest and output > floor + _TOLERANCE:
            highest = loading
        if loading < lowest and output < ceiling - _TOLERANCE:
            lowest = loading
    return highest < lowest + _TOLERANCE


def share_strictly(sharers: Sequence[Sharer], solve: Callable[[list[Pin]], float]) -> None:
    """Call `solve`, which gives the total output under some pins, until they suit that total."""
    corners = {limit / each.rating for each in sharers for limit in (each.floor, each.ceiling)}
    outputs = dict.fromkeys(
        tuple(each.output_at(corner) for each in sharers) for corner in sorted(corners)
    )
    stretches, total = list(pairwise(outputs)), sum(each.output for each in sharers)
    index = bisect_left(stretches, total, hi=len(stretches) - 1, key=lambda ends: sum(ends[1]))
    tried = set()
    while 0 <= index < len(stretches) and index not in tried:
        tried.add(index)
        least, most = stretches[index]
        total = solve(list(map(Sharer.pin, sharers, least, most)))
        index += (total > sum(most) - _TOLERANCE) - (total < sum(least) + _TOLERANCE)
