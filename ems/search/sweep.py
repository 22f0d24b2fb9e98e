"""Plans a long horizon a window at a time, and proves how near to the best that plan is."""

from collections.abc import Sequence
from dataclasses import replace
from time import perf_counter

import numpy as np

from ems.search.deadline import Deadline
from ems.search.rounding import best_rounding
from ems.search.windows import Window
from ems.solvers.choice import Backend, LiveModel
from ems.solvers.protocol import Instance, Solution

_FOR_ONE_WINDOW = 1 / 3
"""Of the time beyond what the windows to come are expected to need."""


def sweep_plan(
    windows: Sequence[Window], instance: Instance, backend: Backend, deadline: Deadline
) -> Solution:
    """Round each window's relaxation in turn, with all that comes before it fixed."""
    values, durations = np.zeros(len(instance.cost)), list[float]()
    for done, window in enumerate(windows):
        began, part = perf_counter(), window.part_of(instance)
        fixed = replace(
            part,
            lower=np.where(window.is_past, values[window.columns], part.lower),
            upper=np.where(window.is_past, values[window.columns], part.upper),
        )
        if done:
            window.relaxation.borrow_basis(windows[done - 1].relaxation)
        relaxed = window.relaxation.solve(backend, fixed, deadline.left())
        if relaxed.values is None:
            # The earlier windows may be to blame, unless no past at all would do.
            status = window.relaxation.solve(backend, part, deadline.left()).status
            return Solution("infeasible" if status == "infeasible" else "no solution")
        to_come_s = float(np.median(durations or [0.0])) * (len(windows) - done - 1)
        own_time = deadline.share(_FOR_ONE_WINDOW, reserved_s=to_come_s)
        model = LiveModel(window.structure)
        found = best_rounding(model, fixed, relaxed.values, window.is_integer, backend, own_time)
        if found is None:
            return Solution("no solution")
        found = np.where(window.structure.is_integer, found.round(), found)
        values[window.columns] = found.clip(fixed.lower, fixed.upper)
        durations.append(perf_counter() - began)
    return Solution("feasible", values, np.inf)


def sweep_bound(
    windows: Sequence[Window], instance: Instance, backend: Backend, deadline: Deadline
) -> float:
    """Find a cost that no plan is below, by sweeping the dual of the relaxation.

    A window's past is not fixed here, but paid for at the prices of the rows already kept. Any
    prices give a true bound (Lagrange's), and these give nearly that of the whole relaxation.
    """
    cost, values, bound = instance.cost.copy(), np.zeros(len(instance.cost)), 0.0
    for window in windows:
        part = window.part_of(replace(instance, cost=cost))
        relaxed = window.relaxation.solve(backend, part, deadline.left(has_plan=True))
        if relaxed.values is None:
            return -np.inf
        prices, matrix = window.relaxation.prices() * window.is_kept_row, window.structure
        paid = matrix.values_in(part) * prices[matrix.rows]
        cost[window.columns] -= np.bincount(matrix.columns, paid, len(window.columns))
        values[window.columns] = relaxed.values
        bound += float(prices[prices != 0] @ part.right[prices != 0])
    # The last window to have a column has put it where its remaining cost is least.
    return bound + float(cost @ values)
