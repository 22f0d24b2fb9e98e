"""A plan: what the EMS expects and intends, step by step."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property

import numpy as np

from plant.interface import Note
from plant.system.spec import Floats


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The columns are named as in the plant's log."""

    time: datetime
    step_s: int
    columns: Mapping[str, Floats]
    """Setpoints, unit states, levels, reserve, CO2 and unserved power."""
    objective: float
    """The mean cost per second, without any price on the limits that gave way."""
    status: str
    """`optimal`, or `feasible` if time ran out first."""
    gap: float
    solve_s: float
    concessions: tuple[Note, ...] = ()
    """The limits that could not be kept, in an operator's words."""
    flows: Callable[[], Mapping[str, Floats]] | None = field(default=None, repr=False)
    """Computes every other flow and pressure. Only the latest plan keeps it."""

    @property
    def is_relaxed(self) -> bool:
        return bool(self.concessions)

    @property
    def steps(self) -> int:
        return len(self.columns["co2_kg_s"])

    def at(self, column: str, step: int) -> float:
        """Give one value of one of its `columns`."""
        return self.columns[column].item(step)

    def row(self, step: int) -> dict[str, float]:
        """Give all that the plan expects in one of its steps."""
        names, table = self._everything
        return dict(zip(names, table[:, step].tolist(), strict=True))

    @cached_property
    def _everything(self) -> tuple[list[str], Floats]:
        columns = {**(self.flows() if self.flows else {}), **self.columns}
        return list(columns), np.array(list(columns.values()))

    def __deepcopy__(self, memo: object) -> "Plan":
        return self
