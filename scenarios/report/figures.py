"""The figures of a run, by name."""

from collections.abc import Callable

import numpy as np

from plant.system.durations import HOUR, whole_steps
from plant.system.spec import suggest
from scenarios.errors import InputError
from scenarios.outputs.record import Record
from scenarios.report import colours, forecast_charts, panels
from scenarios.report.diagram import diagram
from scenarios.report.drawing.shapes import Box
from scenarios.report.drawing.sheet import Drawing, Sheet
from scenarios.report.drawing.ticks import days
from scenarios.report.incidents import Incident, worst_incidents
from scenarios.report.marks import upright
from scenarios.report.root_cause import RootCause
from scenarios.report.window import Moment, Window
from scenarios.report.wording import clock

_MIN_MARGIN_STEPS = 4


def drawing_of(result: Record, name: str, start: Moment = None, end: Moment = None) -> Drawing:
    """Lay out a figure, or raise `InputError` with the reason."""
    if name not in FIGURES:
        raise InputError(f"'{name}' is not a figure; {suggest(name, FIGURES)}")
    window = Window.of(result, start, end)
    if (figure := FIGURES[name](window)) is None:
        raise InputError(f"{result.scenario.name} has nothing to show in the figure '{name}'")
    return figure if isinstance(figure, Drawing) else figure.fit()


def close_up(run: Window, incident: Incident) -> Sheet | None:
    """Show the hours around an incident, with the last chance to avert it and the forecast then."""
    delays = (run.system.devices[name].start_delay for name in run.turbines)
    margin = max(whole_steps(max(delays, default=0) + HOUR, run.step_s), _MIN_MARGIN_STEPS)
    # A long incident is cropped to the hours around its worst step.
    first = max(incident.first, incident.worst - 2 * margin) - margin
    end = min(incident.end, incident.worst + 2 * margin) + margin
    window, root_cause = (
        Window(run.result, max(first, 0), min(end, len(run))),
        RootCause(run, incident),
    )
    sheet = panels.over_time(window, panels.overview(window, root_cause.forecast_issued))
    for place, panel in enumerate(sheet.panels if sheet else ()):
        span = run.edges[incident.first], run.edges[incident.end]
        panel.add(Box(span, (0, 1), colour=colours.ALARM, opacity=0.08, zorder=-1, relative="y"))
        if (chance := root_cause.last_chance) is not None:
            name = "" if place else f"last chance to start, {clock(chance)}"
            upright(panel, float(days(chance)), dashes=":", name=name)
    return sheet


def _worst_incident(window: Window) -> Sheet | None:
    if not (incidents := worst_incidents(window)):
        return None
    return close_up(Window.of(window.result), incidents[0].shifted(window.first))


def _forecast_errors(window: Window) -> Sheet | None:
    table = window.result.tables["forecast_errors"]
    profiles = list(dict.fromkeys(table["profile"][table["rmse"] > 0]))[: panels.MAX_PANELS]
    if not profiles:
        return None
    sheet = Sheet([1.4] * len(profiles), share_x=False)
    for panel, profile in zip(sheet.panels, profiles, strict=True):
        forecast_charts.errors(panel, table, profile)
    return sheet


def _forecast_skill(window: Window) -> Sheet | None:
    qualities = window.result.forecast_quality
    known = {name: each for name, each in qualities.items() if np.isfinite(each.skill).any()}
    if not known:
        return None
    sheet = Sheet([1.4], share_x=False)
    forecast_charts.skill(sheet.panels[0], known)
    return sheet


def _forecast_coverage(window: Window) -> Sheet | None:
    qualities = window.result.forecast_quality
    profiles = [name for name, each in qualities.items() if each.share_below()][: panels.MAX_PANELS]
    if not profiles:
        return None
    sheet = Sheet([1.6] * len(profiles), share_x=False)
    for panel, profile in zip(sheet.panels, profiles, strict=True):
        forecast_charts.coverage(panel, qualities[profile], profile)
    return sheet


def _over_time(choose: Callable[[Window], list[panels.Chart]]) -> Callable[[Window], Sheet | None]:
    return lambda window: panels.over_time(window, choose(window))


FIGURES: dict[str, Callable[[Window], Sheet | Drawing | None]] = {
    "overview": _over_time(panels.overview),
    "power": _over_time(panels.power),
    "turbines": _over_time(panels.units),
    "reserve": _over_time(panels.reserve),
    "n1": _over_time(panels.n1),
    "frequency": _over_time(panels.frequency),
    "storage": _over_time(panels.storage),
    "co2": _over_time(panels.co2),
    "heat": _over_time(panels.heat),
    "costs": _over_time(panels.costs),
    "incident": _worst_incident,
    "forecasts": _over_time(panels.wind),
    "forecast_errors": _forecast_errors,
    "forecast_skill": _forecast_skill,
    "forecast_coverage": _forecast_coverage,
    "plans": _over_time(panels.plans),
    "system": diagram,
}
"""Each gives None if the run has nothing for it."""
