"""Brings a snapshot of an earlier release up to date."""

from collections.abc import Sequence
from dataclasses import MISSING, fields
from typing import Any

import numpy as np

from plant.faults.base import Fault
from plant.log import Log
from plant.state import PlantState
from plant.system.spec import Floats

FORMAT = 3


def migrate(state: PlantState, empty: Log, flow_columns: Sequence[str]) -> None:
    """Give a state the fields, and its log the columns, that a new one has."""
    if state.format == FORMAT:
        return
    for part in (state, state.log, state.impairments, *state.units.values()):
        _add_defaults(part)
    causes = (each.cause for each in state.in_force)
    for fault in (
        each for each in (*state.coming, *state.latent, *causes) if isinstance(each, Fault)
    ):
        for key, field in type(fault).model_fields.items():
            vars(fault).setdefault(key, field.default)
    state.memories.clear()  # They are bases of another linear program.
    log, state.format = state.log, FORMAT
    log.rows = [_rearranged(row, log.columns, empty.columns) for row in log.rows]
    if state.step_so_far is not None:
        state.step_so_far = _rearranged(state.step_so_far, log.columns, flow_columns)
    log.columns, log.slacks = empty.columns, empty.slacks


def _add_defaults(part: Any) -> None:
    for each in fields(part):
        if not hasattr(part, each.name):
            factory = each.default_factory
            setattr(part, each.name, each.default if factory is MISSING else factory())


def _rearranged(row: Floats, old: Sequence[str], new: Sequence[str]) -> Floats:
    """A reach that was not logged is unknown. Any other new column was zero."""
    values = dict(zip(old, row.tolist(), strict=False))
    return np.array([values.get(name, np.nan if name.endswith(".reach") else 0.0) for name in new])
