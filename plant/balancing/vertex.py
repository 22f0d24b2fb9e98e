"""Asks HiGHS for the optimal vertex of a linear program."""

from typing import NamedTuple

import numpy as np

from plant.balancing.matrix import Indices, Matrix
from plant.system.spec import Floats

TOLERANCE = 1e-9
_BASIC = 1
_VERDICTS = ("kInfeasible", "kUnbounded", "kUnboundedOrInfeasible")


class UnbalancedError(ArithmeticError):
    """The relations of a system cannot all hold, even with every load shed."""


class BalancingSolverError(RuntimeError):
    """HiGHS broke down, which says nothing of whether the system can be balanced."""


class Vertex(NamedTuple):
    """The status of each row and of each column, as HiGHS numbers them."""

    rows: Indices
    columns: Indices

    @property
    def binding_rows(self) -> Indices:
        return np.flatnonzero(self.rows != _BASIC)

    @property
    def basic_columns(self) -> Indices:
        return np.flatnonzero(self.columns == _BASIC)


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
        status = {int(each): each for each in highspy.HighsBasisStatus.__members__.values()}
        basis = highspy.HighsBasis()
        basis.row_status, basis.col_status = ([status[n] for n in each.tolist()] for each in near)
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
            found = solver.getBasis()
            return Vertex(np.array(found.row_status, np.intp), np.array(found.col_status, np.intp))
        solver.clearSolver()
    if not any(each.name in _VERDICTS for each in outcomes):
        words = solver.modelStatusToString(outcomes[-1])
        raise BalancingSolverError(f"HiGHS failed to balance the plant, with the status '{words}'")
    raise UnbalancedError("no flows satisfy the relations that the devices declare")
