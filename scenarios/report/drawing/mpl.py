"""Draws a figure with matplotlib, for a user to change or to save in any format."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyBboxPatch, Polygon, Rectangle
from matplotlib.ticker import Formatter, Locator
from matplotlib.transforms import offset_copy

from scenarios.report.colours import GRID, INK, MUTED
from scenarios.report.drawing import sheet as s
from scenarios.report.drawing.shapes import FONT_PT, Area, Bars, Box, Line, Segments, Shape, Text
from scenarios.report.drawing.ticks import Ticks, Times, moment

_DPI = 150
_BACKING = {"facecolor": "white", "linewidth": 0, "pad": 1}
_RC = {
    "font.size": FONT_PT,
    "text.color": INK,
    "text.parse_math": False,
    "axes.edgecolor": MUTED,
    "axes.labelcolor": MUTED,
    "axes.linewidth": s.AXIS_PT,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.spines.left": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 7),
    "lines.linewidth": 1.1,
    "svg.fonttype": "none",
    "svg.hashsalt": "offloop",
}


@contextmanager
def house_style() -> Iterator[None]:
    """Apply the report's style. Names stay text: `$x$` is not read as mathematics."""
    with matplotlib.style.context(["default", _RC]), warnings.catch_warnings():
        # A browser has the letters that matplotlib's own font lacks.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


class NotebookFigure(Figure):
    """A figure that shows itself in a notebook, which one made without pyplot does not."""

    def _repr_svg_(self) -> str:
        text = io.StringIO()
        with house_style():
            self.savefig(text, format="svg", metadata={"Date": None, "Creator": None})
        svg = text.getvalue()
        return svg[svg.index("<svg") :].replace("'DejaVu Sans'", "system-ui, 'DejaVu Sans'")


@house_style()
def to_figure(drawing: s.Drawing) -> Figure:
    """Make a figure with one `Axes` for each panel. Those with the same x axis share it."""
    width, height, places = drawing
    figure = NotebookFigure(figsize=(width, height), dpi=_DPI)
    for place in places:
        bottom = 1 - (place.top + place.height) / height
        where = place.left / width, bottom, place.width / width, place.height / height
        earlier = zip(figure.axes, places, strict=False)
        twin = next((axes for axes, other in earlier if other.panel.x is place.panel.x), None)
        _panel(figure.add_axes(where, sharex=twin, axisbelow=True), place)
    return figure


def set_ticks(axis: Axis, ticks: Ticks) -> None:
    """Mark an axis in a way that follows any later change of its limits or its length."""
    axis.set_major_locator(_Locator(ticks))
    axis.set_major_formatter(_Formatter(ticks))


def _panel(axes: Axes, place: s.Place) -> None:
    panel = place.panel
    artists = {id(shape): _shape(axes, shape) for shape in panel.shapes}
    axes.set(xlim=panel.x.limits, ylim=panel.y.limits)
    if panel.has_axes:
        _axes(axes, place)
    else:
        axes.set_axis_off()
    if named := [shape for column in place.legend for shape in column]:
        _legend(axes, {artists[id(shape)]: shape.name for shape in named}, len(place.legend))
    if panel.title:
        font = {"fontweight": "bold", "fontsize": s.TITLE_FONT_PT}
        axes.set_title(panel.title, font, "left", s.POINTS * place.title_rise, y=1)


def _axes(axes: Axes, place: s.Place) -> None:
    x, y = place.panel.x, place.panel.y
    set_ticks(axes.xaxis, x.ticks)
    set_ticks(axes.yaxis, y.ticks)
    if place.panel.has_grid:
        axes.grid(axis="y", color=GRID, linewidth=s.GRID_PT)
    axes.tick_params(colors=MUTED, labelsize=s.TICK_FONT_PT, width=s.AXIS_PT, length=s.TICK_PT)
    axes.tick_params(axis="y", length=0)
    axes.tick_params(labelbottom=place.has_x_labels)
    axes.set_xlabel(x.title if place.has_x_labels else "", fontsize=place.x_title_size)
    axes.set_ylabel(y.title, fontsize=y.title_size, va="top")
    axes.xaxis.set_label_coords(0.5, -s.X_TITLE_DROP / place.height)
    axes.yaxis.set_label_coords((s.Y_TITLE_INSET - place.left) / place.width, 0.5)


def _legend(axes: Axes, names: dict[Artist, str], columns: int) -> None:
    legend = axes.legend(
        list(names),
        ["-"] * len(names),
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=columns,
        frameon=False,
        borderaxespad=0.3,
        borderpad=0,
        handlelength=s.KEY_EMS,
        handletextpad=s.KEY_GAP_EMS,
        columnspacing=s.COLUMN_GAP_EMS,
    )
    # Set afterwards, as matplotlib leaves out a label that starts with an underscore.
    for entry, name in zip(legend.get_texts(), names.values(), strict=True):
        entry.set(text=name, parse_math=False, color=INK)
    for key in legend.get_lines():
        key.set_linewidth(max(key.get_linewidth(), s.MIN_KEY_PT))


def _shape(axes: Axes, shape: Shape) -> Artist:
    frames = {"": axes.transData, "x": axes.get_yaxis_transform(), "y": axes.get_xaxis_transform()}
    style: dict[str, Any] = {
        "label": shape.name,
        "alpha": shape.opacity if shape.opacity < 1 else None,
        "zorder": shape.zorder,
        "clip_on": shape.is_clipped,
        "transform": frames[shape.relative],
    }
    match shape:
        case Line():
            style |= {"linewidth": shape.width, "linestyle": shape.dashes, "color": shape.colour}
            style |= {"marker": shape.marker, "markersize": shape.marker_size}
            style["fillstyle"] = "none" if shape.is_hollow else "full"
            return axes.add_line(Line2D(shape.x, shape.y, **style))
        case Segments():
            ends = list(np.stack([shape.x, shape.y], axis=-1))
            lines = LineCollection(ends, color=shape.colour, linewidth=shape.width, **style)
            return axes.add_collection(lines)
        case Area():
            corners = np.column_stack([shape.x, shape.y])
            axes.update_datalim(corners)  # `add_patch` would walk the outline in Python for this.
            return axes.add_artist(
                Polygon(corners, color=shape.colour, linewidth=shape.edge_width, **style)
            )
        case Bars():
            bars = axes.barh(shape.y, shape.x, shape.thickness, color=shape.colour, **style)
            return bars.patches[0]
        case Box():
            return axes.add_artist(_box(shape, style))
        case Text():
            return _text(axes, shape, style)


def _box(box: Box, style: dict[str, Any]) -> Artist:
    (left, right), (low, high) = box.x, box.y
    where = (left, low), right - left, high - low
    style |= {"facecolor": box.colour, "edgecolor": box.edge, "linewidth": box.edge_width}
    if box.radius:
        return FancyBboxPatch(*where, f"round,pad=0,rounding_size={box.radius}", **style)
    return Rectangle(*where, **style)


def _text(axes: Axes, text: Text, style: dict[str, Any]) -> Artist:
    figure: Any = axes.figure
    style["transform"] = offset_copy(style["transform"], figure, *text.offset, units="points")
    return axes.text(
        text.x,
        text.y,
        text.text,
        color=text.colour,
        fontsize=text.size,
        fontweight="bold" if text.is_bold else "normal",
        ha=text.align,
        va="center" if text.is_centred else "baseline",
        bbox=_BACKING if text.has_backing else None,
        **style,
    )


class _Locator(Locator):
    def __init__(self, ticks: Ticks) -> None:
        self._ticks = ticks

    def __call__(self) -> Sequence[float]:
        assert self.axis
        return self.tick_values(*self.axis.get_view_interval())

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        axis: Any = self.axis
        pixels = axis.axes.bbox.width if axis.axis_name == "x" else axis.axes.bbox.height
        return self._ticks.values(min(vmin, vmax), max(vmin, vmax), pixels / axis.figure.dpi)


class _Formatter(Formatter):
    def __init__(self, ticks: Ticks) -> None:
        self._ticks = ticks

    def __call__(self, x: float, pos: int | None = None) -> str:
        """Write one value by itself, as for the position of the pointer."""
        return str(moment(x)) if isinstance(self._ticks, Times) else self._ticks.labels([x])[0]

    def format_ticks(self, values: list[float]) -> list[str]:
        return self._ticks.labels(values)
