"""Panels of shapes on their axes, and where each goes in a figure of any width."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Protocol
from unicodedata import east_asian_width

import numpy as np

from scenarios.report.drawing.shapes import FONT_PT, Shape, Text
from scenarios.report.drawing.ticks import Numbers, Ticks

WIDE, NARROW = 10.0, 3.9
"""Inches, for a laptop and for a phone."""
POINTS = 72
"""In an inch."""

TICK_FONT_PT, TITLE_FONT_PT = 8.5, 10.0
AXIS_PT, GRID_PT, TICK_PT, MIN_KEY_PT = 0.6, 0.7, 3.5, 1.0
"""The widths of lines, the length of a tick, and the least width of a line in a legend."""
KEY_EMS, KEY_GAP_EMS, COLUMN_GAP_EMS = 1.3, 0.5, 1.2
"""In a legend: the key, the space before its text, and the space after that."""
LEGEND_LINE, X_TITLE_DROP, Y_TITLE_INSET = 0.2, 0.23, 0.03
"""Inches for a line of a legend, from a panel to the title below it, and from the figure's edge."""

_LEFT, _RIGHT, _BELOW, _BETWEEN, _ABOVE = 0.58, 0.28, 0.42, 0.14, 0.08
"""Inches for the margins, the gap between panels, and the gap under a legend."""
_EMS = dict.fromkeys("ijlI.,:;'| ", 0.31) | dict.fromkeys("frt()-/!", 0.4)
_EMS |= dict.fromkeys("mwMW%@…", 0.97)
"""The widths of narrow and wide letters in DejaVu Sans, which is wider than most fonts."""


@dataclass
class Axis:
    """Its values at the left or bottom and at the other end, its ticks and its title."""

    ticks: Ticks = field(default_factory=Numbers)
    limits: tuple[float, float] = (0, 1)
    title: str = ""
    title_size: float = FONT_PT


@dataclass
class Panel:
    """Shapes on a pair of axes."""

    x: Axis = field(default_factory=lambda: Axis(Numbers(inches_per_tick=0.5)))
    y: Axis = field(default_factory=Axis)
    title: str = ""
    has_axes: bool = True
    has_grid: bool = True
    shapes: list[Shape] = field(default_factory=list)

    def add(self, *shapes: Shape) -> None:
        self.shapes += shapes

    def extent(self, along: Literal["x", "y"]) -> tuple[float, float]:
        """Find the lowest and highest value that the shapes reach on an axis, or zeros if none."""
        on_axis = (each for each in self.shapes if each.relative != along)
        reached = (np.ravel(getattr(each, along)) for each in on_axis if not isinstance(each, Text))
        values = np.concatenate([[], *reached])
        values = values[np.isfinite(values)]
        return (float(values.min()), float(values.max())) if len(values) else (0.0, 0.0)


class Place(NamedTuple):
    """A panel in a figure, in inches from the top left."""

    panel: Panel
    left: float
    top: float
    width: float
    height: float
    legend: Sequence[Sequence[Shape]] = ()
    """Its columns, which stand above the panel and under any title."""
    has_x_labels: bool = True

    @property
    def title_rise(self) -> float:
        """Inches from the panel up to the baseline of its title."""
        return _legend_height(self.legend)

    @property
    def x_title_size(self) -> float:
        """The size of the title under it, reduced if that would run off the figure."""
        axis, room = self.panel.x, (self.width + 2 * _RIGHT) * POINTS
        return min(axis.title_size, room / max(text_ems(axis.title), 1))


class Drawing(NamedTuple):
    """A figure of a fixed size in inches, ready to be drawn."""

    width: float
    height: float
    places: Sequence[Place]


class Responsive(Protocol):
    """A figure that can be laid out for a laptop or a phone."""

    def fit(self, width: float = WIDE) -> Drawing:
        """Lay it out for a width in inches."""


class Sheet:
    """Panels one above the other, each under its legend and any title.

    The margins are fixed, so that the time axes of the figures on a page line up.
    """

    def __init__(self, heights: Sequence[float], *, share_x: bool = True) -> None:
        self._heights, self._share_x = heights, share_x
        first = Panel()
        self.panels = [first, *(Panel(first.x) if share_x else Panel() for _ in heights[1:])]

    def fit(self, width: float = WIDE) -> Drawing:
        room, level, places = width - _LEFT - _RIGHT, 0.0, []
        for panel, height in zip(self.panels, self._heights, strict=True):
            legend = _legend(panel, room)
            top = level + _legend_height(legend) + 1.5 * LEGEND_LINE * bool(panel.title)
            has_labels = not self._share_x or panel is self.panels[-1]
            places.append(Place(panel, _LEFT, top, room, height, legend, has_labels))
            level = top + height + (_BELOW if has_labels else _BETWEEN)
        return Drawing(width, level, places)


def column_width(column: Sequence[Shape]) -> float:
    """Estimate the inches of a column of a legend."""
    longest = max(text_ems(shape.name) for shape in column)
    return (KEY_EMS + KEY_GAP_EMS + longest + COLUMN_GAP_EMS) * FONT_PT / POINTS


def text_ems(text: str) -> float:
    """Estimate the width of a text, since the reader's font is not known."""
    return sum(map(_letter_ems, text))


def _letter_ems(letter: str) -> float:
    if east_asian_width(letter) in "WF":
        return 1.15
    return _EMS.get(letter, 0.72 if letter.isupper() else 0.62)


def _legend(panel: Panel, room: float) -> list[list[Shape]]:
    """Share a panel's named shapes among columns, in as few lines as there is room for."""
    named, columns = [shape for shape in panel.shapes if shape.name], []
    for lines in range(1, len(named) + 1):
        parts = np.array_split(range(len(named)), -(-len(named) // lines))
        columns = [[named[index] for index in part] for part in parts]
        if sum(map(column_width, columns)) < room + _RIGHT:
            break
    return columns


def _legend_height(columns: Sequence[Sequence[Shape]]) -> float:
    return max(map(len, columns), default=0) * LEGEND_LINE + _ABOVE
