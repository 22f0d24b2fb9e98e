"""Lays out and draws the system: for each carrier, a layered graph with the mean flows."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import NamedTuple

import numpy as np

from plant.system.carriers import UNITS, Carrier
from plant.system.spec import Floats
from scenarios.report import colours as c
from scenarios.report.drawing.shapes import Align, Area, Box, Line, Text, label
from scenarios.report.drawing.sheet import TITLE_FONT_PT, WIDE, Drawing, Panel, Place
from scenarios.report.window import Window
from scenarios.report.wording import rounded

_TITLES = {"el": "Electricity", "carbon": "CO2"}
# Lengths are in inches, and depths count down from the top.
_BOX_WIDTH, _LINE, _PAD, _BETWEEN_BOXES = 1.2, 0.15, 0.04, 0.1
_MIN_PITCH, _MAX_PITCH = 1.68, 2.9
"""From one column of boxes to the next."""
_HEAD, _FOOT, _MARGIN = 0.42, 0.15, 0.2
_DETOUR, _TIP = 0.22, 0.07
_MAX_NAME_CHARS = 19
_SWEEPS, _POINTS_IN_BEND = 3, 33
_EPSILON = 1e-9

_Point = tuple[float, float]
Arrow = tuple[int, int, float]
"""The source box, the target box and the flow."""


@dataclass
class _Box:
    """A device, or a node with the devices that the carrier passes through there."""

    name: str
    is_node: bool
    inside: list[str] = field(default_factory=list)

    @property
    def height(self) -> float:
        return _LINE * (1 + len(self.inside)) + 2 * _PAD


class _Flow(NamedTuple):
    source: int
    target: int
    mean: float


class _Network(NamedTuple):
    boxes: list[_Box]
    flows: list[_Flow]
    places: list[tuple[int, float]]
    """Each box's column, and the depth of its middle."""

    @property
    def columns(self) -> int:
        return 1 + max(column for column, _ in self.places)

    def is_detour(self, flow: _Flow) -> bool:
        """Whether a flow goes back, or would run behind a box, and so is routed below."""
        (first, upper), (last, lower) = self.places[flow.source], self.places[flow.target]
        return last <= first or any(
            first < column < last
            and abs(upper + (lower - upper) * (column - first) / (last - first) - depth)
            < box.height
            for box, (column, depth) in zip(self.boxes, self.places, strict=True)
        )

    @property
    def has_detour(self) -> bool:
        return any(map(self.is_detour, self.flows))

    @property
    def span(self) -> tuple[float, float]:
        """The depths of its top and its bottom."""
        pairs = list(zip(self.boxes, self.places, strict=True))
        return (
            min(depth - box.height / 2 for box, (_, depth) in pairs),
            max(depth + box.height / 2 for box, (_, depth) in pairs) + _DETOUR * self.has_detour,
        )


def diagram(window: Window) -> Drawing | None:
    """Draw a network for each carrier in use, one below the other."""
    in_use = {port.carrier for port in window.system.relations.ports}
    piped = {edge.carrier for edge in window.system.edges.values()}
    networks = {
        carrier: _network(window, carrier)
        for carrier in c.CARRIERS
        if carrier in in_use and (carrier != "carbon" or carrier in piped)
    }
    if not networks:
        return None
    columns = max(network.columns for network in networks.values())
    width = max(WIDE, _MIN_PITCH * (columns - 1) + _BOX_WIDTH + 2 * _MARGIN)
    height = sum(each.span[1] - each.span[0] + _HEAD + _FOOT for each in networks.values())
    canvas = Panel(has_axes=False)
    canvas.x.limits, canvas.y.limits = (-_MARGIN, width - _MARGIN), (height, 0)
    depth = 0.0
    for carrier, network in networks.items():
        title = f"{_TITLES.get(carrier, carrier.capitalize())}, {UNITS[carrier]}"
        canvas.add(Text(0, depth + 0.28, title, size=TITLE_FONT_PT, is_bold=True))
        pitch = min(_MAX_PITCH, (width - _BOX_WIDTH - 2 * _MARGIN) / max(network.columns - 1, 1))
        top, bottom = network.span
        _draw(canvas, network, c.CARRIERS[carrier], pitch, depth + _HEAD - top)
        depth += bottom - top + _HEAD + _FOOT
    return Drawing(width, height, [Place(canvas, 0, 0, width, height)])


def _network(window: Window, carrier: Carrier) -> _Network:
    system, flows = window.system, []
    boxes: dict[tuple[str, bool], _Box] = {}

    def box(name: str, is_node: bool) -> int:
        boxes.setdefault((name, is_node), _Box(name, is_node))
        return list(boxes).index((name, is_node))

    for name, device in system.devices.items():
        given, taken = (f"{name}.{carrier}.{side}" for side in ("out", "in"))
        if given not in window and taken not in window:
            continue
        node = box(device.node, True)
        if carrier in device.passes and given in window and taken in window:
            boxes[device.node, True].inside.append(name)
        elif given in window:
            net = (window[given] - window.total([taken])).mean()
            flows.append(_Flow(box(name, False), node, net))
        else:
            flows.append(_Flow(node, box(name, False), window[taken].mean()))
    for name, edge in system.edges.items():
        if edge.carrier == carrier:
            start, end = box(edge.start, True), box(edge.end, True)
            mean = window.total([f"{name}.flow"]).mean()
            flows.append(_Flow(start, end, mean) if mean >= 0 else _Flow(end, start, -mean))
    heights = [each.height + _BETWEEN_BOXES for each in boxes.values()]
    return _Network(list(boxes.values()), flows, place(heights, flows))


def _draw(canvas: Panel, network: _Network, colour: str, pitch: float, shift: float) -> None:
    corners = [(column * pitch, depth + shift) for column, depth in network.places]
    greatest = max((abs(flow.mean) for flow in network.flows), default=0) or 1
    direct = [flow for flow in network.flows if not network.is_detour(flow)]
    leaving, arriving = (Counter(flow[end] for flow in direct) for end in (0, 1))
    for flow in network.flows:
        (x0, y0), (x1, y1) = corners[flow.source], corners[flow.target]
        start, neck = (x0 + _BOX_WIDTH, y0), (x1 - _TIP, y1)
        if flow not in direct:
            floor = network.span[1] + shift - 0.04
            _arrow(canvas, _round_below(start, neck, floor), colour, abs(flow.mean) / greatest)
            _amount(canvas, flow.mean, (start[0] + x1) / 2, floor - 0.04, "center")
            continue
        _arrow(canvas, _bend(start, neck), colour, abs(flow.mean) / greatest)
        # Label a flow at the end that it shares with no other, on the outside of the bend.
        if arriving[flow.target] > 1 and leaving[flow.source] > 1:
            _amount(canvas, flow.mean, (start[0] + neck[0]) / 2 + 0.05, (y0 + y1) / 2 + 0.02)
        elif arriving[flow.target] > 1:
            _amount(canvas, flow.mean, start[0] + 0.04, y0 + (0.12 if y1 < y0 - 0.05 else -0.05))
        else:
            _amount(canvas, flow.mean, neck[0], y1 + (0.12 if y0 < y1 - 0.05 else -0.05), "right")
    for box, (x, y) in zip(network.boxes, corners, strict=True):
        _box(canvas, box, x, y - box.height / 2, colour)


def _bend(start: _Point, end: _Point) -> Floats:
    """Trace a cubic Bézier curve that is level at both ends."""
    middle, t = (start[0] + end[0]) / 2, np.linspace(0, 1, _POINTS_IN_BEND)
    weights = np.column_stack([(1 - t) ** 3, 3 * (1 - t) ** 2 * t, 3 * (1 - t) * t**2, t**3])
    return np.asarray(weights @ [start, (middle, start[1]), (middle, end[1]), end])


def _round_below(start: _Point, end: _Point, floor: float) -> Floats:
    out, back = start[0] + _TIP, end[0] - _TIP
    return np.array([start, (out, start[1]), (out, floor), (back, floor), (back, end[1]), end])


def _amount(canvas: Panel, mean: float, x: float, y: float, align: Align = "left") -> None:
    canvas.add(Text(x, y, rounded(mean), align=align, size=7, colour=c.MUTED))


def _arrow(canvas: Panel, shaft: Floats, colour: str, share: float) -> None:
    pale, (x, y) = c.tint(colour, 0.5), shaft[-1]
    width, half = 0.7 + 3.3 * share, 0.03 + 0.02 * share
    canvas.add(
        Line(shaft[:, 0], shaft[:, 1], colour=pale, width=width, zorder=1),
        Area(np.array([x + _TIP, x, x]), np.array([y, y - half, y + half]), colour=pale),
    )


def _box(canvas: Panel, box: _Box, x: float, top: float, colour: str) -> None:
    canvas.add(
        Box(
            (x, x + _BOX_WIDTH),
            (top, top + box.height),
            radius=0.03 if box.is_node else 0.11,
            colour=c.tint(colour, 0.85) if box.is_node else "white",
            edge=colour if box.is_node else c.tint(colour, 0.4),
            edge_width=0.8,
        )
    )
    for row, name in enumerate([box.name, *box.inside]):
        where = x + _BOX_WIDTH / 2, top + _PAD + _LINE * (row + 0.75)
        words, is_bold = label(name, _MAX_NAME_CHARS), box.is_node and not row
        canvas.add(Text(*where, words, align="center", size=7.5, is_bold=is_bold))


def place(heights: Sequence[float], arrows: Sequence[Arrow]) -> list[tuple[int, float]]:
    """Give each box a column and the depth of its middle: no overlaps, most arrows rightward."""
    before: list[list[int]] = [[] for _ in heights]
    after: list[list[int]] = [[] for _ in heights]
    order = _upstream_first(len(heights), arrows)
    rank = {box: position for position, box in enumerate(order)}
    for arrow in arrows:
        first, second = sorted(arrow[:2], key=rank.__getitem__)
        before[second].append(first)
        after[first].append(second)
    column_of = _columns(order, before, after)
    columns = [[box for box in order if column_of[box] == n] for n in sorted(set(column_of))]
    depths = [0.0] * len(heights)
    for neighbours, sweep in [(before, columns), (after, columns[::-1])] * _SWEEPS:
        for column in sweep:
            targets = {
                box: fmean(depths[each] for each in neighbours[box] or [box]) for box in column
            }
            _spread(targets, heights, depths)
    return list(zip(column_of, depths, strict=True))


def _upstream_first(count: int, arrows: Sequence[Arrow]) -> list[int]:
    """Sort topologically. Break a cycle at the box with the least pending inflow per outflow."""
    waiting: dict[int, dict[int, float]] = {box: {} for box in range(count)}
    given = [_EPSILON] * count
    for first, second, amount in arrows:
        waiting[second][first] = abs(amount) + _EPSILON
        given[first] += abs(amount)
    order = []
    while waiting:
        box = min(waiting, key=lambda box: sum(waiting[box].values()) / given[box])
        order.append(box)
        del waiting[box]
        for sources in waiting.values():
            sources.pop(box, None)
    return order


def _columns(order: list[int], before: list[list[int]], after: list[list[int]]) -> list[int]:
    """Put each box right of all that feed it, then as far right as those it feeds allow."""
    columns = [0] * len(order)
    for box in order:
        columns[box] = max((columns[each] + 1 for each in before[box]), default=0)
    for box in reversed(order):
        columns[box] = min((columns[each] - 1 for each in after[box]), default=columns[box])
    return columns


def _spread(targets: dict[int, float], heights: Sequence[float], depths: list[float]) -> None:
    """Put boxes as near their target depths as they fit, pooling neighbours that would overlap."""
    blocks: list[tuple[float, float, list[int]]] = []
    for box in sorted(targets, key=targets.__getitem__):
        top, height, boxes = targets[box] - heights[box] / 2, heights[box], [box]
        while blocks and blocks[-1][0] + blocks[-1][1] > top:
            upper_top, upper_height, upper = blocks.pop()
            top = fmean([upper_top, top - upper_height], [len(upper), len(boxes)])
            height, boxes = upper_height + height, upper + boxes
        blocks.append((top, height, boxes))
    for top, _, boxes in blocks:
        for box in boxes:
            depths[box] = top + heights[box] / 2
            top += heights[box]
