"""Draws a study's yearly figures: cost against CO2 or risk, and heat maps over two keys."""

from typing import Any

import numpy as np

from plant.system.spec import Floats
from scenarios.report.colours import ALARM, INK, WIND, tint
from scenarios.report.drawing.shapes import Box, Text, label
from scenarios.report.drawing.sheet import Axis, Panel, Sheet
from scenarios.report.drawing.ticks import Given
from scenarios.report.marks import dots, frame, upright
from scenarios.studies import wording
from scenarios.studies.outcome import HEADLINE, StudyResult
from scenarios.studies.plots import MAX_LINES, Row, error_bars, lines_by, note, noted, pad_x, points
from scenarios.studies.spec import RISKS
from scenarios.studies.yearly import YEARLY_COST, adds_up
from scenarios.studies.yearly_wording import amount, cheapest, heading, rows_of

_MAX_NOTES, _MAX_NUMBERED_COLUMNS = 24, 12
_PALEST = 0.93
"""The share of white in the cell with the lowest value."""


def cost_against(result: StudyResult, indicator: str) -> Sheet:
    """Draw the yearly cost against another indicator. A line follows the last varied key."""
    keys, costs, best = result.keys, rows_of(result, YEARLY_COST), cheapest(result)
    has_colour_each = len(keys) == 1 and len(costs) <= MAX_LINES
    by, along = (keys, []) if has_colour_each else (keys[:-1], keys[-1:])
    scale = 1e6 if result.costs[YEARLY_COST].abs().max() >= 1e7 else 1
    pairs = zip(lines_by(rows_of(result, indicator), by), lines_by(costs, by), strict=True)
    sheet = Sheet([3.4])
    panel = sheet.panels[0]
    for number, ((name, across), (_, up)) in enumerate(pairs):
        x, y = [row["mean"] for row in across], [row["mean"] / scale for row in up]
        points(panel, x, y, number, name, is_joined=True)
        sideways = _own_reach(across) if indicator in RISKS else _paired_reach(across, 1)
        error_bars(panel, x, y, number, xerr=sideways, yerr=_paired_reach(up, scale))
        for row, *point in zip(up, x, y, strict=True):
            if along and len(costs) <= _MAX_NOTES:
                note(panel, wording.written(row[along[0]]), point, number)
            if best and all(row[key] == best[key] for key in keys):
                dots(
                    panel,
                    np.array(point[:1]),
                    np.array(point[1:]),
                    "o",
                    marker_size=11,
                    is_hollow=True,
                )
    if indicator in result.risk_limit:
        upright(panel, result.risk_limit[indicator], colour=ALARM, dashes="--", name="limit")
    pad_x(panel, f"{heading(indicator)} a year{noted(panel, along)}")
    if indicator in RISKS and (most := result.costs[indicator].max()):
        # The bound of a cell with no event may dwarf every mean.
        right = min(panel.x.limits[1], 2.5 * max(most, result.risk_limit.get(indicator, 0)))
        panel.x.limits = -0.02 * right, right
    frame(panel, heading(YEARLY_COST) + ", millions" * (scale > 1), reach=[])
    return sheet


def heat_map(result: StudyResult) -> Sheet:
    """Draw a panel for each indicator, with the first key upwards and the second across."""
    up, across = (list(dict.fromkeys(result.runs[key])) for key in result.keys)
    further = [kpi for kpi in wording.shown(result) if kpi not in HEADLINE]
    names = dict.fromkeys([YEARLY_COST, RISKS[0], *result.risk_limit, "co2_t", *further])
    figures = {
        heading(name) + (" in a year" if is_yearly else " in a run") * (name != YEARLY_COST): [
            row["mean"] for row in rows
        ]
        for name in names
        for is_yearly in [name == YEARLY_COST or adds_up(name)]
        for rows in [rows_of(result, name) if is_yearly else wording.kpi_cells(result, name)]
    }
    figures = {title: means for title, means in figures.items() if not np.isnan(means).all()}
    best = cheapest(result)
    sheet = Sheet([max(0.32 * len(up), 1.2)] * len(figures))
    for panel, (title, means) in zip(sheet.panels, figures.items(), strict=True):
        _shade(panel, np.reshape(means, (len(up), len(across))))
        panel.title, panel.has_grid = title, False
        key = label(result.keys[0].removeprefix("devices."), 22)
        panel.y = Axis(_names(up, 6), (-0.5, len(up) - 0.5), key, title_size=8)
        if best:
            cell = _cell(up.index(best[result.keys[0]]), across.index(best[result.keys[1]]))
            panel.add(Box(*cell, colour="none", edge=INK, edge_width=1.5, is_clipped=False))
    panel.x.ticks, panel.x.limits = _names(across, 20), (-0.5, len(across) - 0.5)
    panel.x.title = label(result.keys[1])
    return sheet


def _names(values: list[Any], longest: int) -> Given:
    return Given(
        {place: label(wording.written(each), longest) for place, each in enumerate(values)}
    )


def _cell(row: int, column: int) -> tuple[tuple[float, float], tuple[float, float]]:
    return (column - 0.5, column + 0.5), (row - 0.5, row + 0.5)


def _shade(panel: Panel, means: Floats) -> None:
    known = means[np.isfinite(means)]
    for (row, column), mean in np.ndenumerate(means):
        if np.isfinite(mean):
            share = (mean - known.min()) / (np.ptp(known) or 1)
            colour = tint(WIND, _PALEST * (1 - share))
            panel.add(Box(*_cell(row, column), colour=colour, edge="white", edge_width=1))
        if means.shape[1] <= _MAX_NUMBERED_COLUMNS:
            panel.add(Text(column, row, amount(mean), size=8, align="center", is_centred=True))


def _own_reach(rows: list[Row]) -> list[list[float]]:
    return [[row["mean"] - row["low"] for row in rows], [row["high"] - row["mean"] for row in rows]]


def _paired_reach(rows: list[Row], scale: float) -> list[float]:
    return [(row["difference_high"] - row["difference"]) / scale for row in rows]
