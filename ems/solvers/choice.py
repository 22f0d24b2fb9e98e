"""Chooses the solver, and falls back from Gurobi to HiGHS."""

from collections.abc import Hashable
from dataclasses import dataclass, field

from ems.settings import SolverChoice
from ems.solvers.protocol import Indices, Instance, Solution, Solver, SolverError, Structure
from plant.system.spec import Floats


@dataclass
class Backend:
    """The solver of one run."""

    choice: SolverChoice
    is_thorough: bool = field(default=False, kw_only=True)
    """Whether its problems are hard, and worth the heuristics that a plan does without."""
    name: str = field(init=False)
    has_solved: bool = False
    fallback_reason: str | None = None

    def __post_init__(self) -> None:
        self.name = "gurobi" if self.choice == "auto" else self.choice

    def build(self, structure: Structure) -> Solver:
        if self.name == "highs":
            from ems.solvers.highs import Highs

            return Highs(structure, self.is_thorough)
        try:
            from ems.solvers.gurobi import Gurobi
        except ImportError as error:
            raise SolverError("gurobipy is not installed") from error
        return Gurobi(structure)

    def fall_back(self, error: SolverError) -> None:
        """Turn to HiGHS, unless the user asked for Gurobi and the run has not yet begun."""
        if self.name == "highs" or (self.choice == "gurobi" and not self.has_solved):
            raise error
        self.name, self.fallback_reason = "highs", str(error)


class LiveModel:
    """One structure, kept alive in the run's solver. A copy keeps the bases, and builds anew."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self._solver: Solver | None = None
        self._bases: dict[Hashable, object] = {}
        """Where the last solve of each aim ended."""

    def solve(self, backend: Backend, instance: Instance, seconds: float) -> Solution:
        basis = self._bases.get(instance.aim) or next(reversed(self._bases.values()), None)
        try:
            if self._solver is None or self._solver.name != backend.name:
                self._solver = backend.build(self.structure)
            solution = self._solver.solve(instance, seconds, basis)
        except SolverError as error:
            self._solver, self._bases = None, {}
            backend.fall_back(error)
            return self.solve(backend, instance, seconds)
        backend.has_solved = True
        if solution.basis:
            self._bases[instance.aim] = solution.basis
        return solution

    def resolve(self, columns: Indices, lower: Floats, upper: Floats, seconds: float) -> Solution:
        assert self._solver
        return self._solver.resolve(columns, lower, upper, seconds)

    def prices(self) -> Floats:
        assert self._solver
        return self._solver.prices()

    def borrow_basis(self, other: "LiveModel") -> None:
        """Begin the next solve where another model ended, if that has the same shape."""
        if self.structure.shape == other.structure.shape:
            self._bases = other._bases.copy()

    def __deepcopy__(self, memo: object) -> "LiveModel":
        twin = LiveModel(self.structure)
        twin._bases = self._bases.copy()
        return twin
