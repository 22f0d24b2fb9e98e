"""The Gurobi back end. It avoids gurobipy's matrix API, whose early releases need NumPy 1."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Any
from weakref import WeakKeyDictionary

import gurobipy as gp
import numpy as np
from gurobipy import GRB

from ems.solvers.protocol import Indices, Instance, Solution, SolverError, Status, Structure
from plant.system.spec import Floats

_STATUSES: dict[int, Status] = {
    GRB.OPTIMAL: "optimal",
    GRB.INFEASIBLE: "infeasible",
    GRB.UNBOUNDED: "unbounded",
    GRB.INF_OR_UNBD: "unbounded",
}
_WHOLE_ARRAYS = GRB.VERSION_MAJOR >= 13
"""From this release an attribute can be set for all columns or rows at once, in half the time."""
_DEVEX = 2
_of_thread = threading.local()


def environment() -> gp.Env:
    """Start this thread's one environment, silently. Gurobi forbids sharing it between threads."""
    if not hasattr(_of_thread, "environment"):
        _of_thread.environment = gp.Env(params={"OutputFlag": 0, "Threads": 1})
    started: gp.Env = _of_thread.environment
    return started


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except gp.GurobiError as error:
        if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise SolverError("the model is too large for this Gurobi licence") from error
        if error.errno == GRB.Error.NO_LICENSE:
            raise SolverError(_licence_problem(" ".join(str(error).split()))) from error
        raise SolverError(f"Gurobi cannot be used: {error}") from error


def _licence_problem(reason: str) -> str:
    """Say which licence it is, whether it is expired or wrong, and what would mend that."""
    file = os.environ.get("GRB_LICENSE_FILE")
    licence = f"the Gurobi licence{f' in {file}' if file else ''}"
    release = f"gurobipy {GRB.VERSION_MAJOR}.{GRB.VERSION_MINOR}.{GRB.VERSION_TECHNICAL}"
    if "expired" in reason.lower():
        remedy = f"renew it or, if it came with {release}, upgrade that"
        return f"{licence} has expired ({reason}); {remedy}"
    remedy = "; install the gurobipy that it is for" if "version" in reason.lower() else ""
    return f"{licence} is not valid for {release} on this machine ({reason}){remedy}"


def _built(structure: Structure) -> gp.Model:
    model = gp.Model(env=environment())
    kinds = np.where(structure.is_integer, GRB.INTEGER, GRB.CONTINUOUS).tolist()
    columns = [model.addVar(vtype=kind) for kind in kinds]
    entries, values = [columns[i] for i in structure.columns.tolist()], structure.values.tolist()
    senses = np.where(structure.is_equality, GRB.EQUAL, GRB.LESS_EQUAL).tolist()
    for (first, last), sense in zip(pairwise(structure.row_starts.tolist()), senses, strict=True):
        model.addLConstr(gp.LinExpr(values[first:last], entries[first:last]), sense, 0.0)
    model.update()
    return model


def _template(structure: Structure) -> gp.Model:
    """Keep an unsolved model for later runs to copy, as building it takes as long as ten solves."""
    known = vars(_of_thread).setdefault("templates", WeakKeyDictionary())
    if structure not in known:
        known[structure] = _built(structure).copy()  # which is rid of an object for each row
    template: gp.Model = known[structure]
    return template


class Gurobi:
    """A live Gurobi model."""

    name = "gurobi"

    def __init__(self, structure: Structure) -> None:
        self._is_mip = bool(structure.is_integer.any())
        with _plain_errors():
            self._model = model = (
                _template(structure).copy() if structure.is_small else _built(structure)
            )
        if structure.is_small and not self._is_mip:
            model.setParam("SimplexPricing", _DEVEX)
        self._columns, self._rows = model.getVars(), model.getConstrs()
        rows, columns = (each[structure.varying] for each in (structure.rows, structure.columns))
        self._varying = [
            (self._rows[row], self._columns[column])
            for row, column in zip(rows.tolist(), columns.tolist(), strict=True)
        ]
        self._sent: dict[str, Floats] = {}

    def solve(self, instance: Instance, seconds: float, basis: object = None) -> Solution:
        with _plain_errors():
            self._model.reset(1)
            self._update(instance)
            if self._is_mip:
                self._model.setParam("MIPGap", instance.gap)
            if isinstance(basis, tuple):
                self._model.update()
                self._set_all("VBasis", self._columns, basis[0])
                self._set_all("CBasis", self._rows, basis[1])
            if instance.start is not None:
                self._set_all("Start", self._columns, instance.start.tolist())
            solution = self._run(seconds)
            if self._is_mip or solution.values is None:
                return solution
            basis = self._get_all("VBasis", self._columns), self._get_all("CBasis", self._rows)
            return Solution(solution.status, solution.values, basis=basis)

    def resolve(self, columns: Indices, lower: Floats, upper: Floats, seconds: float) -> Solution:
        with _plain_errors():
            for attribute, bounds in (("LB", lower), ("UB", upper)):
                values = self._sent[attribute].copy()
                values[columns] = bounds
                self._send(attribute, self._columns, values)
            return self._run(seconds)

    def prices(self) -> Floats:
        return np.asarray(self._get_all("Pi", self._rows))

    def _get_all(self, attribute: str, owners: list[Any]) -> Any:
        read: Any = self._model.getAttr
        return read(attribute) if _WHOLE_ARRAYS and owners else read(attribute, owners)

    def _set_all(self, attribute: str, owners: list[Any], values: list[Any]) -> None:
        if _WHOLE_ARRAYS and owners:
            self._model.setAttr(attribute, values)
        else:
            self._model.setAttr(attribute, owners, values)

    def _update(self, instance: Instance) -> None:
        self._send("Obj", self._columns, instance.cost)
        self._send("LB", self._columns, instance.lower)
        self._send("UB", self._columns, instance.upper)
        self._send("RHS", self._rows, instance.right)
        for place in self._changed("varying", instance.varying):
            self._model.chgCoeff(*self._varying[place], instance.varying.item(place))

    def _send(self, attribute: str, owners: list[Any], values: Floats) -> None:
        if places := self._changed(attribute, values):
            self._model.setAttr(
                attribute, [owners[place] for place in places], values[places].tolist()
            )

    def _changed(self, attribute: str, values: Floats) -> list[int]:
        """Find the values that Gurobi does not have yet. Sending all takes as long as solving."""
        places: list[int] = (values != self._sent.get(attribute, np.nan)).nonzero()[0].tolist()
        self._sent[attribute] = values
        return places

    def _run(self, seconds: float) -> Solution:
        model = self._model
        model.setParam("TimeLimit", seconds)
        model.optimize()
        if model.Status == GRB.INTERRUPTED:
            # Gurobi catches Ctrl-C itself.
            raise KeyboardInterrupt
        status = _STATUSES.get(model.Status, "feasible")
        if status in ("infeasible", "unbounded"):
            return Solution(status)
        if status == "feasible" and not (self._is_mip and model.SolCount):
            return Solution("no solution")
        values = np.array(self._get_all("X", self._columns), float)
        return Solution(status, values, model.MIPGap if self._is_mip else 0.0)
