"""Selects the charts that apply to a run, and puts them on one time axis."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from scenarios.report import charts, forecast_charts
from scenarios.report.drawing.sheet import Panel, Sheet
from scenarios.report.marks import time_axis
from scenarios.report.window import Window

MAX_PANELS = 8


class Chart(NamedTuple):
    """A chart, and the inches of height that it needs."""

    draw: Callable[[Panel, Window], None]
    height: float


def over_time(window: Window, chosen: Sequence[Chart]) -> Sheet | None:
    """Draw charts one above the other, if there are any."""
    if not chosen:
        return None
    sheet = Sheet([chart.height for chart in chosen])
    for panel, chart in zip(sheet.panels, chosen, strict=True):
        chart.draw(panel, window)
    time_axis(sheet.panels[0], window.edges[0], window.edges[-1])
    return sheet


def overview(window: Window, only: np.datetime64 | None = None) -> list[Chart]:
    """From cause to effect: the wind and its forecasts, or `only` one of them, then the plant."""
    return [
        *wind(window, 1.1, only),
        *power(window, 1.7),
        *units(window),
        *reserve(window, 0.95),
        *frequency(window, 0.95),
    ]


def power(window: Window, height: float = 2.7) -> list[Chart]:
    """Power by source, if anything is electric."""
    is_electric = any(port.carrier == "el" for port in window.system.relations.ports)
    return [Chart(charts.power, height)] if is_electric else []


def units(window: Window) -> list[Chart]:
    """The unit commitment, if any unit is switchable."""
    lanes = len(charts.lanes(window))
    return [Chart(charts.units, 0.33 * lanes + 0.05)] if lanes else []


def reserve(window: Window, height: float = 1.8) -> list[Chart]:
    """Spinning reserve by source, if any is held or required."""
    matters = window.system.limits.reserve_mw or window["reserve_mw"].any()
    islands = (*window.islands[:MAX_PANELS],) or (None,)
    return [Chart(partial(charts.reserve, island=each), height) for each in islands if matters]


def n1(window: Window) -> list[Chart]:
    """What the worst trip would have done, if the run worked that out and has a demand."""
    if "n1_shed_mw" not in window or not window.demand.any():
        return []
    nadir = [Chart(charts.n1_frequency, 1.3)] if window.system.frequency.enabled else []
    return [Chart(charts.n1_shed, 1.3), *nadir]


def frequency(window: Window, height: float = 1.5) -> list[Chart]:
    """The frequency, if a fault moved it."""
    has_moved = {"frequency", "collapse"} & set(window.events["kind"])
    return [Chart(charts.frequency, height)] if has_moved else []


def storage(window: Window) -> list[Chart]:
    """The level of each store."""
    stores = list(window.system.relations.stores)[:MAX_PANELS]
    return [Chart(partial(charts.level, name=name), 1.2) for name in stores]


def co2(window: Window) -> list[Chart]:
    """The emission rate, even if it is zero."""
    return [Chart(charts.co2, 1.5)]


def wind(window: Window, height: float = 2.2, only: np.datetime64 | None = None) -> list[Chart]:
    """The forecasts over the wind, if there is a wind farm."""
    return [Chart(partial(forecast_charts.wind, only=only), height)] if window.farms else []


def plans(window: Window) -> list[Chart]:
    """The plans over the outcome, if the controller made any."""
    return [
        Chart(partial(forecast_charts.plans, title=title, columns=columns), 1.1)
        for title, columns in forecast_charts.planned_quantities(window).items()
    ]


def heat(window: Window) -> list[Chart]:
    """Heat by source, if any is given."""
    given = window.total([f"{name}.heat.out" for name in window.system.devices])
    return [Chart(charts.heat, 1.6)] if given.any() else []


def costs(window: Window) -> list[Chart]:
    """The parts of the total cost, if the run has one."""
    return [Chart(charts.costs, 1.8)] if window.result.summary.get("total_cost") else []
