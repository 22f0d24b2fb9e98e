"""Plots the overview of a wind file."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from plant.system.durations import DAY
from scenarios.config.zones import format_time
from scenarios.inputs.wind.overview import Overview, stretches
from scenarios.inputs.wind.record import COARSEST_STEP, WEEK
from scenarios.inputs.wind.variability import FINE_STEP
from scenarios.report.colours import ALARM, INK, MUTED, WIND
from scenarios.report.drawing.mpl import house_style, set_ticks
from scenarios.report.drawing.shapes import label
from scenarios.report.drawing.ticks import Times

_LETTERS = "ABC"
_POINTS = 600


@house_style()
def plot_overview(overview: Overview) -> Figure:
    """Draw the whole file, and under it the notable weeks as a run would get them."""
    weeks = list(overview.weeks) if overview.record.gross.step <= COARSEST_STEP else []
    figure = Figure(figsize=(11, 3.2 + 1.8 * len(weeks)), layout="constrained")
    heights = [1.7] + [1] * len(weeks)
    whole, *panels = figure.subplots(len(heights), squeeze=False, height_ratios=heights)[:, 0]
    _draw_file(whole, overview)
    for axes, name, letter in zip(panels, weeks, _LETTERS, strict=False):
        _draw_week(axes, overview, name, letter)
    for axes in figure.axes:
        set_ticks(axes.xaxis, Times())
    return figure


def _draw_file(axes: Axes, overview: Overview) -> None:
    series = overview.source.series
    low, mean, high = stretches(series.values, _POINTS)
    days = np.linspace(series.start, series.end, len(mean), endpoint=False) / DAY
    axes.fill_between(days, low, high, color=WIND, linewidth=0, label="range")
    axes.plot(days, mean, color=INK, linewidth=0.8, label="mean")
    upright = axes.get_xaxis_transform()
    if gaps := [(start / DAY, (end - start) / DAY) for start, end in series.long_gaps]:
        axes.broken_barh(gaps, (0, 1), transform=upright, color=ALARM, alpha=0.4, label="long gap")
    for letter, week in zip(_LETTERS, overview.weeks.values(), strict=False):
        first, last = week.start / DAY, (week.start + WEEK) / DAY
        axes.axvspan(first, last, color=MUTED, alpha=0.2, linewidth=0)
        height = 0.93 - 0.07 * _LETTERS.index(letter)  # One week can stand out in two ways.
        axes.text((first + last) / 2, height, letter, transform=upright, ha="center", weight="bold")
    axes.set_xlim(series.start / DAY, series.end / DAY)
    axes.set_title(label(overview.source.measurement.candidate.name), loc="left", parse_math=False)
    axes.set_ylabel(overview.unit)
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, frameon=False)


def _draw_week(axes: Axes, overview: Overview, name: str, letter: str) -> None:
    start = overview.weeks[name].start
    power = overview.record.window(start, FINE_STEP, WEEK // FINE_STEP).truth
    days = (start + np.arange(len(power)) * FINE_STEP) / DAY
    axes.fill_between(days, 100 * power, color=WIND, linewidth=0)
    axes.set_xlim(start / DAY, (start + WEEK) / DAY)
    title = f"{letter}. {name.replace('_', ' ').capitalize()} week, from {format_time(start)} UTC"
    axes.set_title(title, loc="left")
    axes.set(ylabel="% of capacity", ylim=(0, 102))
