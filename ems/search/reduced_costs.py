"""Reduced-cost fixing: the bounds that follow from a limit on an objective."""

import numpy as np

from ems.formulation.matrix import Bounds
from ems.solvers.protocol import Instance, Structure
from plant.system.spec import Floats

_NOTICEABLE, _MARGIN = 1e-4, 2.0
"""Smaller reduced costs, and narrower bounds, would rest on the solver's tolerances."""


def bounds_within(
    limit: float, structure: Structure, instance: Instance, optimum: Floats, prices: Floats
) -> Bounds:
    """Bound the points that cost at most `limit`, from the optimum and the duals of their LP.

    A column that leaves its bound raises the cost by at least its reduced cost for each unit.
    """
    reduced = structure.reduced_costs(instance, prices)
    spare = _MARGIN * max(limit - float(instance.cost @ optimum), 0.0)
    room = spare / np.maximum(np.abs(reduced), _NOTICEABLE)
    room = np.where(structure.is_integer, np.floor(room), room)
    return (
        np.where(reduced < -_NOTICEABLE, instance.upper - room, -np.inf).clip(min=instance.lower),
        np.where(reduced > _NOTICEABLE, instance.lower + room, np.inf).clip(max=instance.upper),
    )
