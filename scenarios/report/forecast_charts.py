"""Draws the forecasts and the EMS's plans over the actual outcome."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from plant.system.durations import MINUTE
from plant.system.spec import Floats
from scenarios.outputs.forecast_quality import ForecastQuality
from scenarios.outputs.tables import Columns, quantile_columns
from scenarios.report import colours as c
from scenarios.report.downsampling import BUCKETS, extremes
from scenarios.report.drawing.shapes import Line, label
from scenarios.report.drawing.sheet import Panel
from scenarios.report.drawing.ticks import days
from scenarios.report.marks import area, band, frame, limit, line, rule
from scenarios.report.window import SECOND, TOLERANCE_MW, Window
from scenarios.report.wording import clock

_STEPS_IN_DETAIL = 144
_LEAST_SKILL = -1.0
_MAX_POINTS = 12_000
"""With more than this, single forecasts cannot be told apart, and their range is drawn."""


class Issued(NamedTuple):
    """One quantity in every forecast or plan of a table."""

    table: Columns
    values: Floats
    name: str
    offset_s: float
    """From a row's time to the moment that its value stands for."""


def wind(panel: Panel, window: Window, only: np.datetime64 | None = None) -> None:
    """Plot every forecast over the actual wind, or just the one issued at the time `only`."""
    area(
        panel,
        window.edges,
        window.wind,
        f"{window.weather} that came",
        colour=c.tint(window.weather_colour, 0.3),
    )
    table = window.result.tables["forecasts"]
    if only is None:
        _fan(panel, window, Issued(table, window.forecast_wind(), "forecasts", window.step_s / 2))
    else:
        rows = np.flatnonzero(table["issued"] == only)
        times = table["time"][rows]
        edges = days(np.append(times, times[-1] + window.step_s * SECOND))
        name = f"forecast of {clock(only)}"
        line(panel, edges, window.forecast_wind(rows), name, colour=c.EXPECTED, width=1.6)
        _band(panel, window, edges, rows)
    frame(panel, f"{window.weather.capitalize()}, MW")


def most_overforecast_hours(run: Window) -> Window | None:
    """Find, in a long run, the hours in which the forecasts overestimated the wind most."""
    if len(run) <= 2 * _STEPS_IN_DETAIL or not run.farms:
        return None
    steps = (run.result.tables["forecasts"]["time"] - run.times[0]) // (run.step_s * SECOND)
    rows = np.flatnonzero(steps < len(run))
    excess = np.maximum(run.forecast_wind(rows) - run.wind[steps[rows]], 0)
    if not (excess > TOLERANCE_MW).any():
        return None
    sums = np.append(0, np.bincount(steps[rows], excess, len(run)).cumsum())
    first = int((sums[_STEPS_IN_DETAIL:] - sums[:-_STEPS_IN_DETAIL]).argmax())
    return Window(run.result, first, first + _STEPS_IN_DETAIL)


def exact_lead_s(run: Window) -> int:
    """Find the lead time up to which all forecasts were exact, or 0 if none had any error."""
    table = run.result.tables["forecast_errors"]
    leads, is_wrong = table["lead_minutes"], table["rmse"] > 0
    if not is_wrong.any():
        return 0
    return round(float(leads[leads < leads[is_wrong].min()].max(initial=0)) * MINUTE)


def planned_quantities(window: Window) -> dict[str, list[str]]:
    """Choose what to compare with its plans: for each axis label, the columns to add up."""
    plans, stores = window.result.tables["plans"], window.system.relations.stores
    chosen = {
        f"{window.unit.capitalize()}s on": [f"{name}.on" for name in window.turbines],
        "Reserve, MW": ["reserve_mw"],
        "CO2, kg/s": ["co2_kg_s"],
    }
    for unit in dict.fromkeys(store.unit for store in stores.values()):
        chosen[f"Stored, {unit}"] = [each.level for each in stores.values() if each.unit == unit]
    return {
        title: columns
        for title, columns in chosen.items()
        if columns and all(column in plans for column in columns)
    }


def plans(panel: Panel, window: Window, title: str, columns: list[str]) -> None:
    """Plot each plan over the outcome."""
    table, outcome = window.result.tables["plans"], window.total(columns)
    step_s, pale = window.result.plan_step_s, c.tint(c.CO2, 0.65)
    capacity = 0.0
    if is_level := columns[0].endswith(".level"):
        stores = [column.removesuffix(".level") for column in columns]
        levels = np.sum([window.levels(name) for name in stores], axis=0)
        picks = extremes(levels)
        x, y = window.edges[picks], levels[picks]
        band(panel, x, 0, y, colour=pale, name="outcome")
        capacity = sum(window.system.relations.stores[name].high for name in stores)
    else:
        area(panel, window.edges, outcome, "outcome", colour=pale)
    planned = np.sum([table[column] for column in columns], axis=0)
    _fan(panel, window, Issued(table, planned, "plans", step_s if is_level else step_s / 2))
    if columns == ["reserve_mw"] and (required := window.reserve_required()):
        limit(panel, required, "required")
    frame(panel, title, reach=[0, capacity], integer=columns[0].endswith(".on"))


def errors(panel: Panel, table: Columns, profile: str) -> None:
    """Show the error of a profile's forecasts against their lead time."""
    rows = table["profile"] == profile
    for column, name, dashes in (
        ("rmse", "RMSE", "-"),
        ("mae", "MAE", "--"),
        ("bias", "bias", ":"),
    ):
        _by_lead(
            panel,
            table["lead_minutes"][rows],
            100 * table[column][rows],
            dashes=dashes,
            colour=c.EXPECTED,
            name=label(f"{name} of {profile}") if column == "rmse" else name,
        )
    frame(panel, "Error, % of rating")


def skill(panel: Panel, qualities: Mapping[str, ForecastQuality]) -> None:
    """Show by how much each profile's forecasts beat persistence, against their lead time."""
    limit(panel, 0, "persistence")
    for (name, quality), colour in zip(qualities.items(), cycle((c.EXPECTED, *c.SERIES[:4]))):
        # In the first minutes persistence is nearly exact, so the ratio can be of any size.
        values = 100 * np.maximum(quality.skill, _LEAST_SKILL)
        _by_lead(panel, quality.lead_minutes, values, colour=colour, name=label(name))
    frame(panel, "Skill, %", reach=[-2])  # or else the axis hides the line of persistence


def coverage(panel: Panel, quality: ForecastQuality, profile: str) -> None:
    """Show how often the wind came below each quantile, beside how often it should."""
    shares = quality.share_below(by_lead=True)
    for (probability, values), colour in zip(shares.items(), cycle(c.SERIES)):
        name = f"P{100 * probability:g}" + f" of {profile}" * (probability == min(shares))
        rule(panel, 100 * probability, colour=colour, dashes=":", width=0.8)
        _by_lead(panel, quality.lead_minutes, 100 * values, colour=colour, name=label(name))
    frame(panel, "Wind below it, %", reach=[0, 100])


def _by_lead(panel: Panel, minutes: Floats, values: Floats, **style: Any) -> None:
    panel.add(Line(minutes, values, marker="o" if len(minutes) == 1 else "", width=1.5, **style))
    panel.x.limits, panel.x.title = (0, 1.05 * minutes[-1] or 1), "Lead time, minutes"


def _band(panel: Panel, window: Window, edges: Floats, rows: NDArray[np.intp]) -> None:
    """Shade from P10 to P90. The quantiles of several profiles do not add up, so they get none."""
    table, believed = window.result.tables["forecasts"], window.result.scenario.devices
    farms = [believed[name] for name in window.farms]
    columns = quantile_columns(table, str(farms[0].profile))
    if len({farm.profile for farm in farms}) == 1 and {0.1, 0.9} <= columns.keys():
        rating = sum(farm.max_flow for farm in farms)
        low, high = (rating * table[columns[each]][rows].repeat(2) for each in (0.1, 0.9))
        x = edges.repeat(2)[1:-1]
        band(panel, x, low, high, name="its P10 to P90", colour=c.EXPECTED, opacity=0.15)


def _fan(panel: Panel, window: Window, issued: Issued) -> None:
    """Draw a line for each forecast or plan, all as one line with gaps."""
    times = issued.table["time"]
    rows = (times >= window.times[0]) & (times < window.times[-1])
    if not rows.any():
        return
    x, y = days(times[rows] + round(issued.offset_s) * SECOND), issued.values[rows]
    if len(x) > _MAX_POINTS:
        _range(panel, window, x, y, f"range of {issued.name}")
        return
    stamps = issued.table["issued"][rows]
    breaks = np.flatnonzero(stamps[1:] != stamps[:-1]) + 1
    is_crowded = len(breaks) > 40
    fan = Line(
        np.insert(x, breaks, np.nan),
        np.insert(y, breaks, np.nan),
        colour=c.EXPECTED,
        opacity=0.7,
        width=0.45 if is_crowded else 0.8,
        marker="." if len(breaks) + 1 == len(x) else "",
        name=issued.name,
    )
    panel.add(fan)


def _range(panel: Panel, window: Window, x: Floats, y: Floats, name: str) -> None:
    """Shade from the lowest to the highest of the points in each time bucket."""
    edges = np.linspace(window.edges[0], window.edges[-1], BUCKETS + 1)
    buckets = np.searchsorted(edges[1:-1], x)
    low, high = np.full(BUCKETS, np.inf), np.full(BUCKETS, -np.inf)
    np.minimum.at(low, buckets, y)
    np.maximum.at(high, buckets, y)
    seen = low <= high
    middles = (edges[:-1] + edges[1:])[seen] / 2
    style = {"colour": c.EXPECTED, "opacity": 0.35, "edge_width": 0.4}
    band(panel, middles, low[seen], high[seen], name=name, **style)
