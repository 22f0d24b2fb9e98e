"""How long a search may go on."""

from time import perf_counter
from typing import NamedTuple


class Deadline(NamedTuple):
    """Times on the performance counter. A search that has a plan stops at the earlier."""

    to_improve: float
    to_find: float

    def left(self, has_plan: bool = False) -> float:
        """Give the seconds that remain."""
        return max((self.to_improve if has_plan else self.to_find) - perf_counter(), 0.0)

    def share(self, fraction: float, reserved_s: float = 0.0) -> "Deadline":
        """Allow a part of the work a fraction of the time for improving that is not reserved."""
        spare_s = self.left(has_plan=True) - reserved_s
        return self._replace(to_improve=perf_counter() + fraction * spare_s)
