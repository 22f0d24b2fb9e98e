"""Draws a figure as compact SVG whose text stays text.

A page has dozens of figures, over which matplotlib would take longer than the run itself.
"""

from collections.abc import Iterator
from dataclasses import replace
from html import escape

import numpy as np
from numpy.typing import ArrayLike, NDArray

from plant.system.spec import Floats
from scenarios.outputs.xml_text import xml_safe
from scenarios.report.colours import GRID, INK, MUTED
from scenarios.report.drawing import sheet as s
from scenarios.report.drawing.shapes import (
    FONT_PT,
    GRID_ZORDER,
    Align,
    Area,
    Bars,
    Box,
    Line,
    Segments,
    Shape,
    Text,
)

_PT = 20
"""The units in a point. They are so fine that every coordinate can be a whole number."""
_INCH = s.POINTS * _PT
_FAR = 1e6
"""Units that lie far outside any figure, but that a browser still draws a line to."""
_FONTS = "system-ui, 'DejaVu Sans', sans-serif"
_ASCENT, _MIDDLE, _LEADING = 0.76, 0.3, 1.2
"""Ems from a baseline to the top of the letters, to their middle, and to the next baseline."""
_ANCHORS = {"left": None, "center": "middle", "right": "end"}
_DASHES = {"--": (3.7, 1.6), "-.": (6.4, 1.6, 1, 1.6), ":": (1, 1.65)}
"""In widths of the line, as matplotlib has them."""

_TURNS = np.exp(2j * np.pi * np.arange(20) / 20)
_PLUS = np.outer([1, 1j, -1, -1j], [1 - 1j / 3, 1 + 1j / 3, (1 + 1j) / 3]).ravel()
_MARKERS = {
    ".": _TURNS / 2,
    "o": _TURNS,
    "s": _TURNS[::5] * (1 + 1j),
    "D": _TURNS[::5] * 2**0.5,
    "^": np.array([1j, -1 - 1j, 1 - 1j]),
    "v": np.array([-1j, -1 + 1j, 1 + 1j]),
    "P": _PLUS,
    "X": _PLUS * np.exp(1j * np.pi / 4),
    "*": _TURNS[::2] * 1j * np.tile([1, 0.38], 5),
}
"""The corners of each marker of radius 1, as complex numbers."""


def to_svg(drawing: s.Drawing) -> str:
    """Write a whole SVG file."""
    width, height = round(drawing.width * _INCH), round(drawing.height * _INCH)
    panels = (part for n, place in enumerate(drawing.places) for part in _panel(place, f"p{n}"))
    return _element(
        "svg",
        "".join([_element("rect", width=width, height=height, fill="white"), *panels]),
        xmlns="http://www.w3.org/2000/svg",
        width=f"{width / _PT:g}pt",
        height=f"{height / _PT:g}pt",
        viewBox=f"0 0 {width} {height}",
        font_family=_FONTS,
        stroke_linejoin="round",
        text_rendering="geometricPrecision",
    )


class _Frame:
    """A rectangle of the figure, in units, and the values on the axes at its edges."""

    def __init__(self, place: s.Place) -> None:
        self.panel = place.panel
        self.left, self.top = place.left * _INCH, place.top * _INCH
        self.width, self.height = place.width * _INCH, place.height * _INCH
        self.bottom = self.top + self.height

    def x(self, values: ArrayLike, relative: str = "") -> Floats:
        first, last = (0, 1) if relative == "x" else self.panel.x.limits
        return np.asarray(self.left + self.width * np.subtract(values, first) / (last - first))

    def y(self, values: ArrayLike, relative: str = "") -> Floats:
        first, last = (0, 1) if relative == "y" else self.panel.y.limits
        return np.asarray(self.bottom - self.height * np.subtract(values, first) / (last - first))


def _panel(place: s.Place, name: str) -> Iterator[str]:
    frame, panel = _Frame(place), place.panel
    edges = _element("rect", x=frame.left, y=frame.top, width=frame.width, height=frame.height)
    yield _element("clipPath", edges, id=name)
    grid = []
    if panel.has_axes:
        ticks = panel.y.ticks.values(*panel.y.limits, place.height)
        grid = [_grid(ticks)] * panel.has_grid
        yield from _y_axis(frame, ticks)
    for shape in sorted([*grid, *panel.shapes], key=lambda shape: shape.zorder):
        drawn = _shape(shape, frame)
        yield _element("g", drawn, clip_path=f"url(#{name})") if shape.is_clipped else drawn
    if panel.has_axes:
        yield from _x_axis(frame, place)
    yield from _legend(place)
    if panel.title:
        baseline = frame.top - place.title_rise * _INCH
        yield _text(frame.left, baseline, panel.title, s.TITLE_FONT_PT, INK, font_weight="bold")


def _grid(ticks: list[float]) -> Segments:
    x, y = np.tile([0.0, 1.0], (len(ticks), 1)), np.column_stack([ticks, ticks])
    return Segments(
        x, y, colour=GRID, width=s.GRID_PT, zorder=GRID_ZORDER, relative="x", is_clipped=False
    )


def _y_axis(frame: _Frame, ticks: list[float]) -> Iterator[str]:
    axis, right = frame.panel.y, frame.left - s.TICK_PT * _PT
    baselines = frame.y(ticks) + _MIDDLE * s.TICK_FONT_PT * _PT
    for y, words in zip(baselines, axis.ticks.labels(ticks), strict=True):
        yield _text(right, y, words, s.TICK_FONT_PT, MUTED, "right")
    # Turned on its side, the title has the figure's left edge above it.
    middle = -(frame.top + frame.height / 2)
    title = _lines(middle, s.Y_TITLE_INSET * _INCH, axis.title, axis.title_size)
    yield _element("g", title, transform="rotate(-90)")


def _x_axis(frame: _Frame, place: s.Place) -> Iterator[str]:
    axis, length = frame.panel.x, s.TICK_PT * _PT
    ticks = axis.ticks.values(*axis.limits, frame.width / _INCH)
    x = frame.x(ticks)
    marks = "".join(f"M{each:.0f} {frame.bottom:.0f}v{length:.0f}" for each in x)
    line = f"M{frame.left:.0f} {frame.bottom:.0f}h{frame.width:.0f}"
    yield _element("path", d=line + marks, stroke=MUTED, stroke_width=s.AXIS_PT * _PT)
    if place.has_x_labels:
        for middle, words in zip(x, axis.ticks.labels(ticks), strict=True):
            yield _lines(middle, frame.bottom + 2 * length, words, s.TICK_FONT_PT)
        middle, top = frame.left + frame.width / 2, frame.bottom + s.X_TITLE_DROP * _INCH
        yield _lines(middle, top, axis.title, place.x_title_size)


def _legend(place: s.Place) -> Iterator[str]:
    em, left = FONT_PT / s.POINTS, place.left
    top = place.top - place.title_rise + 0.9 * em
    for column in place.legend:
        for row, shape in enumerate(column):
            where = left, top + row * s.LEGEND_LINE, s.KEY_EMS * em, 0.7 * em
            frame = _Frame(s.Place(s.Panel(), *where))
            yield from (_shape(each, frame) for each in _key(shape))
            start = (left + (s.KEY_EMS + s.KEY_GAP_EMS) * em) * _INCH
            yield _text(start, frame.bottom, shape.name, FONT_PT, INK)
        left += s.column_width(column)


def _key(shape: Shape) -> list[Shape]:
    """Make a sample of a shape, in the unit square."""
    if not isinstance(shape, Line):
        return [Box((0, 1), (0, 1), colour=shape.colour, opacity=shape.opacity)]
    line = replace(shape, width=max(shape.width, s.MIN_KEY_PT), relative="")
    middle = np.array([0.5])
    return [
        replace(line, x=np.array([0.0, 1.0]), y=middle.repeat(2), marker=""),
        replace(line, x=middle, y=middle, dashes=""),
    ]


def _shape(shape: Shape, frame: _Frame) -> str:
    x, y = frame.x(shape.x, shape.relative), frame.y(shape.y, shape.relative)
    colour, opacity = shape.colour, shape.opacity if shape.opacity < 1 else None
    match shape:
        case Line():
            return _line(shape, x, y, opacity) + _markers(shape, x, y, opacity)
        case Segments():
            stroke = _stroke(colour, shape.width)
            return _element("path", d=_paths(x, y), opacity=opacity, **stroke)
        case Area():
            edge = _stroke(colour, shape.edge_width)
            return _element("path", d=f"{_path(x, y)}z", fill=colour, opacity=opacity, **edge)
        case Bars():
            half = shape.thickness / 2
            bars = zip(shape.x, shape.y, strict=True)
            boxes = (Box((0, end), (at - half, at + half), colour=colour) for end, at in bars)
            return "".join(_shape(box, frame) for box in boxes)
        case Box():
            return _element(
                "rect",
                x=x.min(),
                y=y.min(),
                width=np.ptp(x),
                height=np.ptp(y),
                rx=np.ptp(frame.x([0, shape.radius])) or None,
                fill=colour,
                opacity=opacity,
                **_stroke(shape.edge, shape.edge_width),
            )
        case Text():
            return _placed_text(shape, float(x), float(y))


def _line(line: Line, x: Floats, y: Floats, opacity: float | None) -> str:
    if not line.dashes:
        return ""
    dashes = " ".join(f"{each * line.width * _PT:.0f}" for each in _DASHES.get(line.dashes, ()))
    stroke = _stroke(line.colour, line.width)
    return _element(
        "path",
        d=_path(x, y),
        fill="none",
        opacity=opacity,
        stroke_dasharray=dashes or None,
        **stroke,
    )


def _markers(line: Line, x: Floats, y: Floats, opacity: float | None) -> str:
    if not line.marker:
        return ""
    corners = _MARKERS[line.marker] * line.marker_size * _PT / 2
    corners = np.append(corners, corners[0])
    outlines = _paths(x[:, None] + corners.real, y[:, None] - corners.imag)
    fill = "none" if line.is_hollow else line.colour
    return _element("path", d=outlines, fill=fill, opacity=opacity, **_stroke(line.colour, 1))


def _stroke(colour: str, points: float) -> dict[str, str]:
    return {"stroke": colour, "stroke_width": f"{points * _PT:.0f}"} if points else {}


def _paths(x: Floats, y: Floats) -> str:
    """Write a separate path through each row of points."""
    gaps = np.full((len(x), 1), np.nan)
    return _path(np.hstack([x, gaps]).ravel(), np.hstack([y, gaps]).ravel())


def _path(x: Floats, y: Floats) -> str:
    """Write a path as steps from point to point. It jumps over a point that is not finite."""
    (kept,) = np.nonzero(np.isfinite(x) & np.isfinite(y))
    points: NDArray[np.int64] = np.column_stack([x, y])[kept].clip(-_FAR, _FAR).round().astype(int)
    steps = np.diff(points, axis=0, prepend=0)
    commands = np.where(np.diff(kept, prepend=-2) > 1, "m%d %d", " %d %d")
    return "".join(commands.tolist()) % tuple(steps.ravel().tolist())


def _placed_text(text: Text, x: float, y: float) -> str:
    right, up = text.offset
    x, y = x + right * _PT, y + (_MIDDLE * text.size * text.is_centred - up) * _PT
    if not np.isfinite(x + y):
        return ""
    style = {"font_weight": "bold"} if text.is_bold else {}
    words = _text(x, y, text.text, text.size, text.colour, text.align, **style)
    return _backing(text, x, y) + words if text.has_backing else words


def _backing(text: Text, x: float, baseline: float) -> str:
    """Blank what lies behind a text. A dashed line through it would read as punctuation."""
    em = text.size * _PT
    width = s.text_ems(text.text) * em
    left = x - width * {"left": 0, "center": 0.5, "right": 1}[text.align]
    box = {"x": left, "y": baseline - _ASCENT * em, "width": width, "height": _ASCENT * em}
    return _element("rect", fill="white", **box, **_stroke("white", 3))


def _lines(middle: float, top: float, text: str, size: float) -> str:
    """Write the lines of a label of an axis, centred."""
    return "".join(
        _text(middle, top + (_ASCENT + _LEADING * row) * size * _PT, line, size, MUTED, "center")
        for row, line in enumerate(text.splitlines())
    )


def _text(
    x: float, y: float, text: str, size: float, colour: str, align: Align = "left", **style: str
) -> str:
    return _element(
        "text",
        escape(xml_safe(text), quote=False),
        x=x,
        y=y,
        font_size=size * _PT,
        fill=colour,
        text_anchor=_ANCHORS[align],
        style="white-space:pre" if "  " in text else None,
        **style,
    )


def _element(tag: str, content: str = "", /, **attributes: str | float | None) -> str:
    """Write an element. None of the attributes is a user's text, so they need no escaping."""
    written = "".join(
        f' {key.replace("_", "-")}="{value if isinstance(value, str) else format(value, "g")}"'
        for key, value in attributes.items()
        if value is not None
    )
    return f"<{tag}{written}>{content}</{tag}>"
