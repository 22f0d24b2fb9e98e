"""Cuts a long horizon into overlapping windows, each of them a small problem of its own."""

from dataclasses import replace

import numpy as np

from ems.solvers.choice import LiveModel
from ems.solvers.protocol import Indices, Instance, Structure

_WORTH_CUTTING = 10_000
"""With fewer columns than this, a relaxation is solved whole in about a second."""


class Window:
    """The rows of some steps, with the columns of those steps and the earlier ones that they use.

    Only its first steps are kept. The others are there to show what those lead to.
    """

    def __init__(
        self, whole: Structure, row_steps: Indices, column_steps: Indices, kept: range, end: int
    ) -> None:
        has_row = (kept.start <= row_steps) & (row_steps < end)
        has_column = (kept.start <= column_steps) & (column_steps < end)
        has_entry = has_row[whole.rows]
        has_column[whole.columns[has_entry]] = True
        self.rows, self.columns = np.flatnonzero(has_row), np.flatnonzero(has_column)
        self.is_kept_row = row_steps[self.rows] < kept.stop
        self.is_past = column_steps[self.columns] < kept.start
        self.is_integer = whole.is_integer[self.columns]
        self._varying = has_entry[whole.varying]
        self.structure = Structure(
            rows=self.rows.searchsorted(whole.rows[has_entry]),
            columns=self.columns.searchsorted(whole.columns[has_entry]),
            values=whole.values[has_entry],
            is_equality=whole.is_equality[self.rows],
            is_integer=self.is_integer & (column_steps[self.columns] < kept.stop),
            varying=(np.cumsum(has_entry) - 1)[whole.varying[self._varying]],
        )
        """Whole numbers are asked for only in the steps that are kept."""
        self.relaxation = LiveModel(self.structure.relaxed())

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


def cut_into_windows(whole: Structure, steps: int, ahead: int) -> list[Window]:
    """Give windows that keep `ahead` steps and see as many more, or none for a small problem.

    Longer windows would plan a little better, but some take seconds to round.
    """
    width, starts = len(whole.is_integer), range(0, steps - ahead, ahead)
    if width < _WORTH_CUTTING or len(starts) < 3:
        return []
    # A row belongs to the latest step that it speaks of.
    column_steps, row_steps = np.arange(width) % steps, np.zeros(len(whole.is_equality), np.intp)
    np.maximum.at(row_steps, whole.rows, column_steps[whole.columns])
    return [
        Window(whole, row_steps, column_steps, range(start, stop), min(stop + ahead, steps))
        for start, stop in zip(starts, [*starts[1:], steps], strict=True)
    ]
