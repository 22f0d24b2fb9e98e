"""The shapes that a figure is made of. Widths and sizes are in points."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

from plant.system.spec import Floats
from scenarios.report.colours import INK

FONT_PT = 9.0
GRID_ZORDER = 0.5
_MAX_LABEL_CHARS = 40

Dashes = Literal["-", "--", "-.", ":", ""]
"""As matplotlib writes them. The last is no line at all."""
Align = Literal["left", "center", "right"]


@dataclass(frozen=True, kw_only=True)
class _Style:
    colour: str = INK
    name: str = ""
    """Its entry in the legend, if it has one."""
    opacity: float = 1
    zorder: float = 1
    """The higher lies on top, and of equals the later."""
    relative: Literal["", "x", "y"] = ""
    """The coordinate that is a fraction of the panel, and not a value on its axis."""
    is_clipped: bool = True


@dataclass(frozen=True)
class Line(_Style):
    """A line through points, with a gap at each NaN, and perhaps a marker on each."""

    x: Floats
    y: Floats
    _: KW_ONLY
    width: float = 1.1
    dashes: Dashes = "-"
    marker: str = ""
    """One of matplotlib's `.osD^vPX*`."""
    marker_size: float = 6
    is_hollow: bool = False
    zorder: float = 2


@dataclass(frozen=True)
class Segments(_Style):
    """Separate straight lines. `x` and `y` have a row for each, with its two ends."""

    x: Floats
    y: Floats
    _: KW_ONLY
    width: float = 1
    zorder: float = 2


@dataclass(frozen=True)
class Area(_Style):
    """A filled polygon. An edge keeps it in sight where it has no height."""

    x: Floats
    y: Floats
    _: KW_ONLY
    edge_width: float = 0


@dataclass(frozen=True)
class Box(_Style):
    """A rectangle between two values on each axis. The colour `none` leaves it unfilled."""

    x: tuple[float, float]
    y: tuple[float, float]
    _: KW_ONLY
    edge: str = "none"
    edge_width: float = 0
    radius: float = 0
    """Of its corners, in the units of the axes."""


@dataclass(frozen=True)
class Bars(_Style):
    """Horizontal bars from zero to each `x`, with their middles at `y`."""

    x: Floats
    y: Floats
    thickness: float


@dataclass(frozen=True)
class Text(_Style):
    """One line of text, on a baseline at `y` or else centred on it."""

    x: float
    y: float
    text: str
    _: KW_ONLY
    size: float = FONT_PT
    is_bold: bool = False
    align: Align = "left"
    is_centred: bool = False
    offset: tuple[float, float] = (0, 0)
    """Points to the right and up."""
    has_backing: bool = False
    """Whether white sets it off from what lies behind."""
    zorder: float = 3
    is_clipped: bool = False


Shape = Line | Segments | Area | Box | Bars | Text


def label(name: str, longest: int = _MAX_LABEL_CHARS) -> str:
    """Blank a name's unprintable characters, and truncate it."""
    text = "".join(char if char.isprintable() else " " for char in name)
    return text if len(text) <= longest else f"{text[: longest - 1]}…"
