"""The marks and axes that the charts are built from."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from plant.system.spec import Floats
from scenarios.report.colours import ALARM, GRID, INK
from scenarios.report.downsampling import BUCKETS, extremes, intervals, outline
from scenarios.report.drawing.shapes import Area, Line, Segments, label
from scenarios.report.drawing.sheet import Axis, Panel
from scenarios.report.drawing.ticks import Numbers, Times
from scenarios.report.window import TOLERANCE_MW

_MAX_STACKED_STEPS, _BINS = 5000, 183
"""A stack of more steps than the first is averaged into as many bins as the second."""
MAX_DISTINCT_STEPS = 300
"""With more steps than this across a figure, a single one is hard to make out."""


class Layer(NamedTuple):
    """One band of a stack."""

    name: str
    values: Floats
    colour: str


def line(panel: Panel, edges: Floats, values: Floats, name: str = "", **style: Any) -> None:
    """Draw a value for each step."""
    panel.add(Line(*outline(edges, values), name=label(name), **style))


def rule(panel: Panel, value: float, **style: Any) -> None:
    """Draw a horizontal line across a panel."""
    panel.add(Line(np.array([0.0, 1.0]), np.full(2, float(value)), relative="x", **style))


def limit(panel: Panel, value: float, name: str, colour: str = INK) -> None:
    """Draw a dashed horizontal line."""
    rule(panel, value, name=name, colour=colour, dashes="--", width=0.8)


def upright(panel: Panel, x: float, **style: Any) -> None:
    """Draw a vertical line across a panel."""
    panel.add(Line(np.full(2, float(x)), np.array([0.0, 1.0]), relative="y", **style))


def stems(panel: Panel, x: Floats, first: Floats | float, last: Floats, **style: Any) -> None:
    """Draw a vertical line at each `x`, from one value to another."""
    ends = np.column_stack(np.broadcast_arrays(first, last))
    panel.add(Segments(np.column_stack([x, x]), ends, **style))


def band(panel: Panel, x: Floats, low: Floats | float, high: Floats, **style: Any) -> None:
    """Fill between two curves, where both are known."""
    points = np.array(np.broadcast_arrays(x, low, high))
    x, low, high = points[:, np.isfinite(points).all(axis=0)]
    if len(x):
        panel.add(Area(np.r_[x, x[::-1]], np.r_[low, high[::-1]], **style))


def area(
    panel: Panel, edges: Floats, values: Floats, name: str = "", base: float = 0, **style: Any
) -> None:
    """Fill from a base, by a value for each step."""
    x, y = outline(edges, values)
    panel.add(Area(np.r_[x[0], x, x[-1]], base + np.r_[0, y, 0], name=label(name), **style))


def stack(
    panel: Panel, edges: Floats, layers: Sequence[Layer], scale: float = 1, base: float = 0
) -> None:
    """Stack the layers that are not all zero.

    Each is filled from the base, behind those under it, so that no seams show between them.
    """
    top = np.zeros(len(edges) - 1)
    for place, (name, values, colour) in enumerate(layers):
        if (is_there := values > TOLERANCE_MW).any():
            top = top + values * is_there
            area(
                panel,
                edges,
                scale * top * is_there,
                name,
                base,
                colour=colour,
                zorder=1 - place / 1e4,
            )


def shares(panel: Panel, edges: Floats, layers: Sequence[Layer], sign: int = 1) -> None:
    """Stack layers. With too many steps to resolve, stack bin means under the peak total."""
    if len(edges) <= _MAX_STACKED_STEPS:
        stack(panel, edges, layers, sign)
        return
    cuts = np.linspace(0, len(edges) - 1, _BINS + 1).astype(int)
    positive = [np.maximum(layer.values, 0) for layer in layers]
    means = [
        layer._replace(values=np.add.reduceat(values, cuts[:-1]) / np.diff(cuts))
        for layer, values in zip(layers, positive, strict=True)
    ]
    stack(panel, edges[cuts], means, sign)
    if any(values.any() for values in positive):
        peaks = np.maximum.reduceat(np.sum(positive, axis=0), cuts[:-1])
        name = "peaks over the means" if sign > 0 else ""
        area(panel, edges[cuts], sign * peaks, name, colour=GRID, zorder=0.6)


def needles(panel: Panel, edges: Floats, top: Floats, missing: Floats) -> None:
    """Draw the worst shortfalls as lines down from `top`, if a step is too narrow to see."""
    picks = extremes(missing)
    picks = picks[missing[picks] > TOLERANCE_MW]
    if len(picks) and len(missing) > MAX_DISTINCT_STEPS:
        x = (edges[picks] + edges[picks + 1]) / 2
        stems(panel, x, top[picks] - missing[picks], top[picks], colour=ALARM, width=0.7)


def flags(panel: Panel, edges: Floats, condition: NDArray[np.bool_], name: str) -> None:
    """Mark along the top each interval where `condition` holds, which may be too short to see."""
    found = intervals(condition, len(condition) // BUCKETS)
    if len(found) and len(condition) > MAX_DISTINCT_STEPS:
        x, y = edges[found].mean(axis=1), np.full(len(found), 0.985)
        dots(panel, x, y, "v", name=name, colour=ALARM, marker_size=4, relative="y")


def dots(panel: Panel, x: Floats, y: Floats, marker: str, **style: Any) -> None:
    """Put a marker on each point, whole even at the edge of the panel."""
    panel.add(Line(x, y, dashes="", marker=marker, is_clipped=False, **style))


def frame(panel: Panel, unit: str, *, reach: Sequence[float] = (0,), integer: bool = False) -> None:
    """Scale and name the vertical axis, to all that is drawn and the values to `reach`."""
    values = [each for each in (*panel.extent("y"), *reach) if np.isfinite(each)]
    low, high = min(values), max(values)
    margin = 0.06 * (high - low) if high - low > 1e-6 else max(0.01 * abs(high), 1.0)
    limits = low - margin if abs(low) > 1e-6 else 0, high + margin
    panel.y = Axis(Numbers(are_whole=integer), limits, unit)


def time_axis(panel: Panel, first: float, last: float) -> None:
    """Mark the horizontal axis with times in UTC."""
    panel.x.ticks, panel.x.limits = Times(), (first, last)
