"""What each device can do, and is asked to do, in one interval."""

from typing import NamedTuple

from plant.system.linear import Linear, quantity

UNLIMITED = 1e7
"""Stands for no limit, since infinity cannot go through a matrix product."""


class Envelope(NamedTuple):
    """The limits and the setpoint of a device's main flow, and the room in its store."""

    on: float
    preparing: float
    available: float
    floor: float
    ceiling: float
    unramped: float
    """The ceiling, given time to ramp."""
    ordered: float
    target: float
    """The order, held between the floor and the ceiling."""
    level_before: float
    most_in: float
    most_out: float


FLOOR, CEILING, MOST_OUT = map(Envelope._fields.index, ("floor", "ceiling", "most_out"))
"""Columns in a table of envelopes, which has a row for each device."""


def envelope_of(device: str, part: str) -> Linear:
    """Name a part of a device's envelope as a quantity."""
    assert part in Envelope._fields
    return quantity(f"{device}.{part}")
