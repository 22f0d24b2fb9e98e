"""Draws the KPIs of a study's runs: by varied key, against each other, and week by week."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from plant.system.spec import Floats
from scenarios.report.colours import SERIES
from scenarios.report.drawing.shapes import Line, Segments, Text, label
from scenarios.report.drawing.sheet import Panel, Sheet
from scenarios.report.drawing.ticks import Given, days
from scenarios.report.marks import frame, time_axis
from scenarios.studies.grid import CONTROLLER
from scenarios.studies.outcome import HEADLINE, StudyResult
from scenarios.studies.wording import heading, kpi_cells, name_of, shown, written

MAX_LINES = len(SERIES)
_MARKERS = "osD^vPX*"
_MAX_NOTES = 24
_MAX_NAME_CHARS = 60

Row = dict[Any, Any]


def against(result: StudyResult, key: str) -> Sheet:
    """Draw each KPI against one key, with a line for each combination of the others."""
    values = list(dict.fromkeys(result.runs[key]))
    is_numeric = not any(isinstance(value, str) for value in values)
    places = {value: value if is_numeric else place for place, value in enumerate(values)}
    span = np.ptp(list(places.values()))
    others, kpis = [other for other in result.keys if other != key], shown(result)
    sheet = Sheet([1.7] * len(kpis))
    for panel, kpi in zip(sheet.panels, kpis, strict=True):
        lines = lines_by(kpi_cells(result, kpi), others)
        for number, (name, cells) in enumerate(lines):
            cells.sort(key=lambda cell: places[cell[key]])
            aside = 0.008 * span * (number - (len(lines) - 1) / 2)
            x = [places[cell[key]] + aside for cell in cells]
            named = name if panel is sheet.panels[0] else ""
            points(panel, x, _means(cells), number, named, is_joined=is_numeric)
            error_bars(panel, x, _means(cells), number, yerr=_half_widths(cells))
        frame(panel, heading(kpi), reach=[0] if kpi in HEADLINE[1:] else [])
    panel.x.ticks = Given({place: label(written(value), 20) for value, place in places.items()})
    pad_x(panel, label(key), 0.05 if is_numeric else 0.5 / len(values), places.values())
    return sheet


def trade_off(result: StudyResult) -> Sheet:
    """Draw CO2 against unserved energy. A line follows the last varied key."""
    keys = sorted(result.keys, key=lambda key: key != CONTROLLER)
    has_colour_each = len(keys) == 1 and len(kpi_cells(result, "co2_t")) <= MAX_LINES
    by, along = (keys, []) if has_colour_each else (keys[:-1], keys[-1:])
    unserved, co2 = (lines_by(kpi_cells(result, each), by) for each in ("unserved_mwh", "co2_t"))
    sheet = Sheet([3.4])
    panel = sheet.panels[0]
    for number, ((name, across), (_, up)) in enumerate(zip(unserved, co2, strict=True)):
        x, y = _means(across), _means(up)
        points(panel, x, y, number, name, is_joined=True)
        error_bars(panel, x, y, number, xerr=_half_widths(across), yerr=_half_widths(up))
        for cell, *point in zip(up, x, y, strict=True):
            if along and len(up) * len(co2) <= _MAX_NOTES:
                note(panel, written(cell[along[0]]), point, number)
    frame(panel, heading("co2_t"), reach=[])
    pad_x(panel, heading("unserved_mwh") + noted(panel, along))
    return sheet


def weeks(result: StudyResult) -> Sheet:
    """Draw each week's wind and KPIs, as means over its seeds."""
    kpis = list(dict.fromkeys(["wind_available_mwh", *shown(result)]))
    lines = lines_by(result.runs[[*result.keys, "week", *kpis]].to_dict("records"), result.keys)
    starts = np.array(sorted(week[:-1] for week in {*result.runs["week"]}), "datetime64[m]")
    every = np.arange(starts[0], starts[-1] + 1, np.timedelta64(7, "D"))
    middles = days(every) + 3.5
    sheet = Sheet([1.4] * len(kpis))
    for panel, kpi in zip(sheet.panels, kpis, strict=True):
        for number, (name, runs) in enumerate(lines):
            means = pd.DataFrame(runs).groupby("week")[kpi].mean()
            values = means.reindex([f"{start}Z" for start in every]).astype(float).tolist()
            named = name if panel is sheet.panels[0] else ""
            points(panel, middles, values, number, named, is_joined=True)
        frame(panel, heading(kpi))
    time_axis(sheet.panels[0], middles[0] - 3.5, middles[-1] + 3.5)
    return sheet


def lines_by(rows: list[Row], keys: list[str]) -> list[tuple[str, list[Row]]]:
    """Group the rows by their values of some keys, in as many groups as there are colours."""
    groups: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        groups[name_of(row, keys)].append(row)
    return list(groups.items())[:MAX_LINES]


def _means(cells: list[Row]) -> list[float]:
    return [cell["mean"] for cell in cells]


def _half_widths(cells: list[Row]) -> list[Floats]:
    """Give how far each error bar reaches down and up. None goes below zero."""
    half = np.array([cell["difference_high"] - cell["difference"] for cell in cells])
    return [np.minimum(half, np.abs(_means(cells))), half]


def points(
    panel: Panel, x: ArrayLike, y: ArrayLike, number: int, name: str, is_joined: bool
) -> None:
    """Draw one series in its colour."""
    line = Line(
        np.array(x, float),
        np.array(y, float),
        colour=SERIES[number],
        marker=_MARKERS[number],
        marker_size=4,
        dashes="-" if is_joined else "",
        name=label(name, _MAX_NAME_CHARS),
        is_clipped=False,
    )
    panel.add(line)


def error_bars(
    panel: Panel,
    x: list[float],
    y: list[float],
    number: int,
    *,
    yerr: ArrayLike,
    xerr: ArrayLike | None = None,
) -> None:
    """Draw its error bars. Each reaches as far both ways, or has a row for down and one for up."""

    def ends(middles: list[float], reach: ArrayLike = 0) -> Floats:
        down, up = np.broadcast_to(np.array(reach, float), (2, len(middles)))
        return np.column_stack([middles - down, middles + up])

    bars = [(ends(x), ends(y, yerr)), *([] if xerr is None else [(ends(x, xerr), ends(y))])]
    panel.add(*(Segments(*each, colour=SERIES[number], width=0.9, opacity=0.7) for each in bars))


def note(panel: Panel, text: str, point: list[float], number: int) -> None:
    """Write beside one of its points."""
    panel.add(Text(point[0], point[1], label(text, 20), offset=(5, 4), colour=SERIES[number]))


def noted(panel: Panel, keys: list[str]) -> str:
    """Say which key the notes give, if there are any."""
    has_notes = any(isinstance(shape, Text) for shape in panel.shapes)
    return f" (beside each point: {keys[0]})" if has_notes else ""


def pad_x(panel: Panel, title: str, share: float = 0.05, reach: Iterable[float] = ()) -> None:
    """Scale and name the horizontal axis, with a share of its span to spare at each end."""
    values = [*panel.extent("x"), *reach]
    low, high = min(values), max(values)
    margin = share * (max(abs(high), 1) if np.isclose(low, high) else high - low)
    panel.x.limits, panel.x.title = (low - margin, high + margin), title
