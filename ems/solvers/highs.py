"""The HiGHS back end."""

from typing import Any

import highspy
import numpy as np

from ems.solvers.protocol import Indices, Instance, Solution, SolverError, Status, Structure
from plant.system.spec import Floats

_ALWAYS = {"output_flag": False, "threads": 1}
_OPTIONS = {
    # Plans are small and their relaxations tight, so these cost more time than they save.
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
}
_FOR_SMALL_PROGRAMS = {
    "simplex_dual_edge_weight_strategy": 1,  # Devex
    # Perturbed costs would drown those that settle ties, and need a second simplex to undo.
    "dual_simplex_cost_perturbation_multiplier": 0.0,
}
_ROW_WISE, _MINIMISE = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize)
_STATUSES: dict[highspy.HighsModelStatus, Status] = {
    highspy.HighsModelStatus.kOptimal: "optimal",
    highspy.HighsModelStatus.kInfeasible: "infeasible",
    highspy.HighsModelStatus.kUnbounded: "unbounded",
    highspy.HighsModelStatus.kUnboundedOrInfeasible: "unbounded",
}
_NO_VERDICT = highspy.HighsModelStatus.kUnknown
_ERROR = highspy.HighsStatus.kError


def _run_alone(highs: highspy.Highs) -> highspy.HighsStatus:
    """Solve, and leave no pool of threads behind.

    HiGHS keeps the pool of a thread's first solve, and refuses a later one that asks for another
    size, whether that is ours or a user's.
    """
    highspy.Highs.resetGlobalScheduler(True)
    try:
        return highs.run()
    finally:
        highspy.Highs.resetGlobalScheduler(True)


class Highs:
    """A live HiGHS model."""

    name = "highs"

    def __init__(self, structure: Structure, is_thorough: bool = False) -> None:
        self._structure, self._is_mip = structure, bool(structure.is_integer.any())
        self._highs = highs = highspy.Highs()
        options: dict[str, Any] = _ALWAYS | ({} if is_thorough else _OPTIONS)
        if structure.is_small and not self._is_mip:
            options |= _FOR_SMALL_PROGRAMS
        for option, value in options.items():
            highs.setOptionValue(option, value)
        self._starts = structure.row_starts[:-1].astype(np.int32)
        self._indices = structure.columns.astype(np.int32)
        self._integrality = structure.is_integer.astype(np.int32)

    def solve(self, instance: Instance, seconds: float, basis: object = None) -> Solution:
        highs = self._highs
        self._update(instance)
        if self._is_mip:
            highs.setOptionValue("mip_rel_gap", instance.gap)
        if isinstance(basis, highspy.HighsBasis):
            highs.setBasis(basis)
        if instance.start is not None:
            columns = np.arange(len(instance.start), dtype=np.int32)
            highs.setSolution(len(columns), columns, instance.start)
        solution = self._run(seconds)
        if self._is_mip or solution.values is None:
            return solution
        return Solution(solution.status, solution.values, basis=highs.getBasis())

    def resolve(self, columns: Indices, lower: Floats, upper: Floats, seconds: float) -> Solution:
        self._highs.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper)
        return self._run(seconds)

    def prices(self) -> Floats:
        return np.array(self._highs.getSolution().row_dual)

    def _run(self, seconds: float) -> Solution:
        highs = self._highs
        # A linear program counts its time limit from the model's first solve; a MIP from its own.
        highs.setOptionValue("time_limit", seconds + (0.0 if self._is_mip else highs.getRunTime()))
        if _run_alone(highs) == _ERROR or highs.getModelStatus() == _NO_VERDICT:
            # It can stumble on a warm start, and then solve the same program from cold.
            highs.clearSolver()
            if _run_alone(highs) == _ERROR:
                raise SolverError(
                    f"HiGHS failed: {highs.modelStatusToString(highs.getModelStatus())}"
                )
        status = _STATUSES.get(highs.getModelStatus(), "feasible")
        if status in ("infeasible", "unbounded"):
            return Solution(status)
        if status == "feasible" and not (self._is_mip and highs.getSolution().value_valid):
            return Solution("no solution")
        gap = highs.getInfo().mip_gap if self._is_mip else 0.0
        return Solution(status, np.array(highs.getSolution().col_value, float), gap)

    def _update(self, instance: Instance) -> None:
        """Hand over the arrays afresh.

        That is as quick as changing them, and HiGHS keeps no scaling from earlier solves, which
        would make a copy of a run go its own way.
        """
        structure, values = self._structure, self._structure.values_in(instance)
        least = np.where(structure.is_equality, instance.right, -np.inf)
        status = self._highs.passModel(
            len(instance.cost),
            len(least),
            len(values),
            _ROW_WISE,
            _MINIMISE,
            0.0,
            instance.cost,
            instance.lower,
            instance.upper,
            least,
            instance.right,
            self._starts,
            self._indices,
            values,
            self._integrality,
        )
        if status == _ERROR:
            raise SolverError("HiGHS failed: it refused a number in the model as out of range")
