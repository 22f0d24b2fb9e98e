"""The figures that compare runs, and the page that shows them."""

from collections.abc import Iterator, Mapping
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from plant.system.durations import DAY, HOUR
from plant.system.spec import suggest
from scenarios.config.kpis import KPIS
from scenarios.errors import InputError
from scenarios.outputs.record import Record
from scenarios.outputs.run_folder import read_run
from scenarios.report import charts, colours
from scenarios.report.comparison import LEOGO_KPIS, Runs, caveats, change, differences, kpi_table
from scenarios.report.downsampling import extremes
from scenarios.report.drawing.shapes import Bars, Dashes, Line, Text, label
from scenarios.report.drawing.sheet import (
    TITLE_FONT_PT,
    WIDE,
    Drawing,
    Panel,
    Place,
    Responsive,
    Sheet,
)
from scenarios.report.layout import Part, Picture, Section, Table, render_page
from scenarios.report.marks import frame, time_axis
from scenarios.report.window import Moment, Window
from scenarios.report.wording import counted, listed, rounded

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_OVER_TIME = len(colours.SERIES)
_DASHES: tuple[Dashes, ...] = ("-", "--", "-.", ":")
_BAR_COLOURS = {
    "co2_t": colours.CO2,
    "turbine_hours": colours.TURBINE,
    "starts": colours.STARTING,
    "demand_mwh": colours.INK,
    "unserved_mwh": colours.ALARM,
    "reserve_short_pct": colours.ALARM,
    "total_cost": colours.OTHER,
}
# In inches.
_MIN_CHART_WIDTH, _ROW, _GUTTER, _MARGIN = 3.0, 0.4, 0.4, 0.05
_MAX_DIFFERENCES = 200
_SECTIONS = (
    ("CO2", "co2", "What each run had emitted since its start."),
    ("Power", "power", "What each source gave, against the demand."),
)


def plot_comparison(
    runs: Mapping[str, Record | str | Path],
    name: str = "indicators",
    start: Moment = None,
    end: Moment = None,
) -> "Figure":
    """Draw runs side by side, as a matplotlib figure.

    Args:
        runs: Results or run folders, by name. Changes are measured from the first.
        name: `indicators`, `co2` or `power`.
        start: A time, or a duration from the start of the run such as `36h`.
        end: Likewise.

    Examples:
        >>> from scenarios import load, plot_comparison, run
        >>> hour = load("minimal", {"time.duration": "1h"})
        >>> runs = {name: run(hour, name) for name in ("milp", "rules")}
        >>> plot_comparison(runs, "co2", start="30min").savefig("co2.svg")
    """
    from scenarios.report.drawing.mpl import to_figure

    if not isinstance(runs, Mapping) or not runs:
        raise InputError("give the runs by name, like {'base': first, 'wind': second}")
    if name not in (known := ("indicators", *_OVER_TIME)):
        raise InputError(f"'{name}' is not a figure of a comparison; {suggest(name, known)}")
    results = {str(key): _result(key, run) for key, run in runs.items()}
    return to_figure(_figure(results, name, start, end).fit())


def _figure(runs: Runs, name: str, start: Moment = None, end: Moment = None) -> Responsive:
    if name in _OVER_TIME:
        drawn = islice(runs.items(), MAX_OVER_TIME)
        return _OVER_TIME[name]({key: Window.of(run, start, end) for key, run in drawn})
    if start is not None or end is not None:
        raise InputError("the KPIs are of the whole runs; leave out start and end")
    return _KpiBars(runs)


def _result(name: str, run: object) -> Record:
    if isinstance(run, Record):
        return run
    if isinstance(run, str | Path):
        return read_run(Path(run))
    raise InputError(
        f"'{name}' is a {type(run).__name__}; give what `run` returned, or a run folder"
    )


class _KpiBars:
    """A bar chart of each KPI, as many to a row as fit."""

    def __init__(self, runs: Runs) -> None:
        self._chart_height = _ROW * (len(runs) + 1)
        is_costed = all(run.summary.get("total_cost", 0) > 0 for run in runs.values())
        self._panels = [
            _bars(runs, key) for key in _BAR_COLOURS if is_costed or key != "total_cost"
        ]

    def fit(self, width: float = WIDE) -> Drawing:
        columns, height = max(int(width // _MIN_CHART_WIDTH), 1), self._chart_height
        pitch, places = (width - 2 * _MARGIN + _GUTTER) / columns, []
        for number, panel in enumerate(self._panels):
            line, column = divmod(number, columns)
            left = _MARGIN + column * pitch
            places.append(Place(panel, left, line * height, pitch - _GUTTER, height))
        return Drawing(width, places[-1].top + height, places)


def _bars(runs: Runs, key: str) -> Panel:
    kpi, values = KPIS[key], [run.summary[key] for run in runs.values()]
    longest, middles = max(values) or 1, np.arange(len(values), dtype=np.float64) + 0.62
    panel = Panel(has_axes=False)
    panel.x.limits, panel.y.limits = (0, longest), (len(values), -1)
    panel.add(
        Bars(np.full(len(values), longest), middles, 0.22, colour=colours.GRID),
        Bars(np.array(values), middles, 0.22, colour=_BAR_COLOURS[key]),
        Text(0, -0.25, kpi.heading, size=TITLE_FONT_PT, is_bold=True),
    )
    for row, (name, value) in enumerate(zip(runs, values, strict=True)):
        words = kpi.written(value)
        if row and values[0] and key in (*LEOGO_KPIS, "total_cost"):
            words += f"  ({change(value, values[0])})"
        panel.add(
            Text(0, row + 0.4, label(name, 22), colour=colours.MUTED),
            Text(longest, row + 0.4, words, align="right"),
        )
    return panel


def _co2(windows: Mapping[str, Window]) -> Sheet:
    """Plot cumulative emissions. Time counts from each run's start, as those may differ."""
    first = min(window.first * window.step_s for window in windows.values())
    last = max(window.end * window.step_s for window in windows.values())
    unit, unit_s = ("Days", DAY) if last > 3 * DAY else ("Hours", HOUR)
    sheet = Sheet([2.0])
    (panel,) = sheet.panels
    for place, (name, window) in enumerate(windows.items()):
        tonnes = np.append(0, window["co2_kg_s"].cumsum() * window.step_s / 1000)
        picks = extremes(tonnes)
        x, y = (window.first + picks) * window.step_s / unit_s, tonnes[picks]
        colour, dashes = colours.SERIES[place], _DASHES[place % len(_DASHES)]
        panel.add(Line(x, y, name=label(name), colour=colour, dashes=dashes, width=1.6))
    panel.x.limits, panel.x.title = (first / unit_s, last / unit_s), f"{unit} from the start"
    frame(panel, "CO2, t")
    return sheet


def _power(windows: Mapping[str, Window]) -> Sheet:
    sheet = Sheet([1.5] * len(windows), share_x=False)
    for panel, (name, window) in zip(sheet.panels, windows.items(), strict=True):
        charts.power(panel, window)
        time_axis(panel, window.edges[0], window.edges[-1])
        panel.title = label(name)
    return sheet


_OVER_TIME = {"co2": _co2, "power": _power}


def render_comparison(runs: Runs) -> str:
    """Make one page of the KPIs, the emissions and the power of each run."""
    parts: list[Part] = [
        *caveats(runs),
        *_summary(runs),
        Picture.of(_KpiBars(runs), "The main indicators of each run, as bars"),
        Section("Indicators", [Table(("", *runs), kpi_table(runs))]),
        *_time_sections({name: run for name, run in runs.items() if run.summary["steps"]}),
    ]
    if rows := differences(runs)[:_MAX_DIFFERENCES]:
        lead = "The keys in which the scenarios differ. Their time series may differ too."
        parts.append(Section("Settings", [lead, Table(("", *runs), rows)]))
    return render_page(f"{counted(len(runs), 'run')} side by side", ", ".join(runs), parts)


def _summary(runs: Runs) -> Iterator[str]:
    first, *others = runs
    rates = {name: run.summary["co2_mean_kg_s"] for name, run in runs.items()}
    if others and rates[first]:
        changes = [f"{change(rates[name], rates[first])} in {name}" for name in others]
        yield f"Against {first}, the mean rate of CO2 changes by {listed(changes)}."
    unserved = {name: rounded(run.summary["unserved_mwh"]) for name, run in runs.items()}
    sheds = [f"{mwh} MWh in {name}" for name, mwh in unserved.items() if mwh != "0"]
    yield f"Load was shed: {listed(sheds)}." if sheds else "No run shed any load."


def _time_sections(runs: Runs) -> Iterator[Section]:
    some = f" These are the first {MAX_OVER_TIME} runs." if len(runs) > MAX_OVER_TIME else ""
    for title, name, caption in _SECTIONS if runs else ():
        yield Section(title, [caption + some, Picture.of(_figure(runs, name), caption)])
