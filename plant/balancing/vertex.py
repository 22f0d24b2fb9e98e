"""Asks HiGHS for the optimal vertex of a linear program."""

from itertools import repeat
from typing import NamedTuple

import numpy as np

from plant.balancing.matrix import Matrix
from plant.system.spec import Floats

TOLERANCE = 1e-9
_VERDICTS = ("kInfeasible", "kUnbounded", "kUnboundedOrInfeasible")


class UnbalancedError(ArithmeticError):
    """The relations of a system cannot all hold, even with every load shed."""


class BalancingSolverError(RuntimeError):
    """HiGHS broke down, which says nothing of whether the system can be balanced."""


class Vertex(NamedTuple):
    """The rows that are at their limit, and the columns that are in the basis, in rising order."""

    binding_rows: tuple[int, ...]
    basic_columns: tuple[int, ...]


def best_vertex(
    cost: Floats, least: Floats, left: Matrix, between: tuple[Floats, Floats], near: Vertex | None
) -> Vertex:
    """Minimise the cost, with the columns above `least` and the rows `between` two limits."""
    import highspy  # An open loop on Gurobi never needs it.

    # A new solver each time, so that runs and their copies share no solver state.
    solver, size = highspy.Highs(), len(cost)
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    solver.setOptionValue("presolve", "off")
    solver.addVars(size, least, np.full(size, np.inf))
    solver.changeColsCost(size, np.arange(size, dtype=np.int32), cost)
    starts, columns = left.rows.searchsorted(np.arange(left.height)), left.columns.astype(np.int32)
    solver.addRows(left.height, *between, len(columns), starts.tolist(), columns, left.weights)
    if near:
        status, basis = highspy.HighsBasisStatus, highspy.HighsBasis()
        of_rows = dict.fromkeys(near.binding_rows, status.kUpper)
        of_columns = dict.fromkeys(np.flatnonzero(least < 0).tolist(), status.kZero)
        of_columns |= dict.fromkeys(near.basic_columns, status.kBasic)
        basis.row_status = list(map(of_rows.get, range(left.height), repeat(status.kBasic)))
        basis.col_status = list(map(of_columns.get, range(size), repeat(status.kLower)))
        solver.setBasis(basis)
    outcomes = []
    for tolerance in (TOLERANCE, TOLERANCE, 1e-7, 1e-5):
        solver.setOptionValue("primal_feasibility_tolerance", tolerance)
        # HiGHS keeps the thread pool of a first solve, and refuses a later one that asks for
        # another size, whether that is this one or a controller's.
        highspy.Highs.resetGlobalScheduler(True)
        solver.run()
        highspy.Highs.resetGlobalScheduler(True)
        outcomes.append(solver.getModelStatus())
        if outcomes[-1] == highspy.HighsModelStatus.kOptimal:
            basic = np.sort(solver.getBasicVariables()[1])  # type: ignore[attr-defined]
            binding = np.delete(np.arange(left.height), -1 - basic[basic < 0])  # -1 is row 0.
            return Vertex(tuple(binding.tolist()), tuple(basic[basic >= 0].tolist()))
        solver.clearSolver()
    if not any(each.name in _VERDICTS for each in outcomes):
        words = solver.modelStatusToString(outcomes[-1])
        raise BalancingSolverError(f"HiGHS failed to balance the plant, with the status '{words}'")
    raise UnbalancedError("no flows satisfy the relations that the devices declare")
