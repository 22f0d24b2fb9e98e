"""Plans a long horizon by relax-and-fix over overlapping windows, and finds a dual bound."""

from collections.abc import Sequence
from dataclasses import replace
from time import perf_counter

import numpy as np

from ems.search.deadline import Deadline
from ems.search.rounding import best_rounding
from ems.solvers.choice import Backend, LiveModel
from ems.solvers.protocol import Indices, Instance, Solution, Structure

_WORTH_CUTTING = 10_000
"""With fewer columns than this, a relaxation is solved uncut in about a second."""


class Window:
    """The rows of some steps, with the columns of those steps and the earlier ones that they use.

    Only its first steps are kept. The others are there to show what those lead to.
    """

    def __init__(
        self, full: Structure, row_steps: Indices, column_steps: Indices, kept: range, end: int
    ) -> None:
        has_row = (kept.start <= row_steps) & (row_steps < end)
        has_column = (kept.start <= column_steps) & (column_steps < end)
        has_entry = has_row[full.rows]
        has_column[full.columns[has_entry]] = True
        self.rows, self.columns = np.flatnonzero(has_row), np.flatnonzero(has_column)
        self.is_kept_row = row_steps[self.rows] < kept.stop
        self.is_past = column_steps[self.columns] < kept.start
        self.is_integer = full.is_integer[self.columns]
        self._varying = has_entry[full.varying]
        self.structure = Structure(
            rows=self.rows.searchsorted(full.rows[has_entry]),
            columns=self.columns.searchsorted(full.columns[has_entry]),
            values=full.values[has_entry],
            is_equality=full.is_equality[self.rows],
            is_integer=self.is_integer & (column_steps[self.columns] < kept.stop),
            varying=(np.cumsum(has_entry) - 1)[full.varying[self._varying]],
        )
        """Integrality is asked for only in the steps that are kept."""
        self.relaxation = LiveModel(self.structure.relaxed)

    def part_of(self, instance: Instance) -> Instance:
        columns = self.columns
        return replace(
            instance,
            cost=instance.cost[columns],
            lower=instance.lower[columns],
            upper=instance.upper[columns],
            right=instance.right[self.rows],
            varying=instance.varying[self._varying],
        )


def cut_into_windows(full: Structure, steps: int, ahead: int) -> list[Window]:
    """Give windows that keep `ahead` steps and see as many more, or none for a small problem.

    Longer windows would plan a little better, but some take seconds to round.
    """
    width, starts = len(full.is_integer), range(0, steps - ahead, ahead)
    if width < _WORTH_CUTTING or len(starts) < 3:
        return []
    # A row belongs to the latest step that it speaks of.
    column_steps, row_steps = np.arange(width) % steps, np.zeros(len(full.is_equality), np.intp)
    np.maximum.at(row_steps, full.rows, column_steps[full.columns])
    return [
        Window(full, row_steps, column_steps, range(start, stop), min(stop + ahead, steps))
        for start, stop in zip(starts, [*starts[1:], steps], strict=True)
    ]


_FOR_ONE_WINDOW = 1 / 3
"""Of the time beyond what the windows to come are expected to need."""


def relax_and_fix(
    windows: Sequence[Window], instance: Instance, backend: Backend, deadline: Deadline
) -> Solution:
    """Round each window's relaxation in sequence, with all that comes before it fixed."""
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


def dual_bound(
    windows: Sequence[Window], instance: Instance, backend: Backend, deadline: Deadline
) -> float:
    """Find a lower bound on the cost, from the duals of each window's relaxation.

    A window's past is not fixed here, but paid for at the prices of the rows already kept. Any
    prices give a true bound (Lagrange's), and these give nearly that of the whole relaxation.
    """
    cost, values, bound = instance.cost.copy(), np.zeros(len(instance.cost)), 0.0
    for window in windows:
        part = window.part_of(replace(instance, cost=cost))
        relaxed = window.relaxation.solve(backend, part, deadline.left(has_plan=True))
        if relaxed.values is None:
            return -np.inf
        prices = window.relaxation.prices() * window.is_kept_row
        cost[window.columns] = window.structure.reduced_costs(part, prices)
        values[window.columns] = relaxed.values
        bound += float(prices[prices != 0] @ part.right[prices != 0])
    # The last window to have a column has put it where its remaining cost is least.
    return bound + float(cost @ values)
