"""Draws what the plant did, each chart on one panel."""

from collections.abc import Iterable

import numpy as np

from plant.system.islands import Island
from plant.system.rates import profile_name
from scenarios.config.kpis import COST_PARTS
from scenarios.outputs.costs import costs_by_step
from scenarios.report import colours as c
from scenarios.report.downsampling import extremes
from scenarios.report.drawing.shapes import Dashes, Line, Text, label
from scenarios.report.drawing.sheet import Axis, Panel
from scenarios.report.drawing.ticks import Given
from scenarios.report.marks import (
    MAX_DISTINCT_STEPS,
    Layer,
    area,
    band,
    dots,
    flags,
    frame,
    limit,
    line,
    needles,
    rule,
    shares,
    stack,
    stems,
)
from scenarios.report.window import TOLERANCE_MW, Window

_MAX_LAYERS, _MAX_LANES = 9, 16
_STATES = (
    ("on", "online", c.TURBINE),
    ("preparing", "starting", c.STARTING),
    ("failed", "out of service", c.ALARM),
)
_COST_STYLES: dict[str, tuple[str, Dashes]] = {
    "fuel_cost": (c.TURBINE, "-"),
    "co2_cost": (c.CO2, "-"),
    "nox_cost": (c.CO2, "--"),
    "power_cost": (c.OTHER, "-"),
    "start_cost": (c.INK, "--"),
    "wear_cost": (c.BATTERY, "-"),
    "other_cost": (c.INK, ":"),
    "lost_load_cost": (c.ALARM, "-"),
    "lost_production_cost": (c.ALARM, "--"),
}
_LANE = 0.5
"""The fraction of a lane's height for its band; the rest is for its label."""


def power(panel: Panel, window: Window) -> None:
    """Stack the sources against the demand, with battery charging below zero."""
    edges, unserved = window.edges, window["unserved_mw"]
    used = window.total([f"{name}.el.out" for name in window.farms])
    given = [
        *_layers(window, window.system.devices, "el.out"),
        Layer("unserved", unserved, c.ALARM),
        Layer(
            f"{window.weather} unused",
            window.wind - used,
            c.tint(window.weather_colour, 0.75),
        ),
    ]
    listed: set[str] = set()
    shares(panel, edges, _named_once(given, listed))
    shares(panel, edges, _named_once(_layers(window, window.batteries, "el.in"), listed), -1)
    is_long, is_flexible = len(window) > MAX_DISTINCT_STEPS, window.flexible.max() > TOLERANCE_MW
    firm, name = window.demand - window.flexible, "firm demand" if is_flexible else "demand"
    line(panel, edges, firm, name, colour=c.INK, width=0.7 if is_long else 1.1)
    if is_flexible:
        style = {"colour": c.tint(c.INK, 0.3), "width": 0.3 if is_long else 0.7}
        line(panel, edges, window.demand, "with flexible loads", **style)
    needles(panel, edges, window.demand, unserved)
    frame(panel, "Power, MW")
    flags(panel, edges, unserved > TOLERANCE_MW, "shedding")


def heat(panel: Panel, window: Window) -> None:
    """Stack the sources of heat against the demand."""
    missing = window.total([f"{name}.heat_missing" for name in window.system.devices])
    layers = [
        *_layers(window, window.system.devices, "heat.out"),
        Layer("missing", missing, c.ALARM),
    ]
    shares(panel, window.edges, _named_once(layers, set()))
    demand = missing.copy()
    for name, device in window.system.devices.items():
        taken = window.total([f"{name}.heat.in"])
        if device.duty.role == "dump":  # What it takes beyond its minimum is no demand.
            scale = window[profile_name(device.profile)] if device.profile else 1.0
            taken = np.minimum(taken, device.min_flow * scale)
        demand += taken
    line(panel, window.edges, demand, "demand", colour=c.INK, width=1.1)
    frame(panel, "Heat, MW")


def costs(panel: Panel, window: Window) -> None:
    """Draw each part of the total cost, added up from the start of the window."""
    record = window.result
    log, step_s = record.tables["timeseries"], window.step_s
    parts = costs_by_step(window.system, step_s, log, record.logged_events)
    for key, amounts in parts.items():
        so_far = np.append(0, amounts[window.first : window.end].cumsum())
        if so_far.any():
            picks, (colour, dashes) = extremes(so_far), _COST_STYLES[key]
            x, y = window.edges[picks], so_far[picks]
            panel.add(Line(x, y, name=COST_PARTS[key], colour=colour, dashes=dashes))
    frame(panel, "Cost so far")


def lanes(window: Window) -> list[str]:
    """List the switchable units. If there are too many, keep those that switch most often."""
    names = [name for name, device in window.system.devices.items() if device.switchable]
    busiest = sorted(names, key=lambda name: -np.count_nonzero(np.diff(window[f"{name}.on"])))
    return [name for name in names if name in busiest[:_MAX_LANES]]


def units(panel: Panel, window: Window) -> None:
    """Show the commitment of each switchable unit in its own lane."""
    names = lanes(window)
    listed: set[str] = set()
    whole = np.full(len(window), _LANE)
    for lane, name in enumerate(names):
        area(panel, window.edges, whole, "" if lane else "off", -lane, colour=c.GRID, zorder=0)
        layers = [
            Layer(words, window.total([f"{name}.{state}"]), colour)
            for state, words, colour in _STATES
        ]
        planned = window.total([f"{name}.outage"])
        layers[-1] = layers[-1]._replace(values=layers[-1].values - planned)
        layers.append(Layer("planned outage", planned, c.INK))
        stack(panel, window.edges, _named_once(layers, listed), _LANE, -lane)
        panel.add(Text(0, _LANE + 0.1 - lane, label(name), size=8, relative="x"))
    panel.y = Axis(Given({}), (0.85 - len(names), 1))


def reserve(panel: Panel, window: Window, island: Island | None = None) -> None:
    """Stack the spinning reserve by source against the requirement, on one island or on all.

    A source whose output exceeds its firm capacity has a negative reserve.
    """
    offers, prefix = (
        (island.offers, f"{island.name}.") if island else (window.system.relations.reserves, "")
    )
    edges, layers = window.edges, _layers(window, offers, "reserve")
    negative = [layer._replace(values=-layer.values) for layer in layers]
    listed: set[str] = set()
    shares(panel, edges, _named_once(layers, listed))
    shares(panel, edges, _named_once(negative, listed), -1)
    if any(layer.values.max() > TOLERANCE_MW for layer in negative):
        line(panel, edges, window[f"{prefix}reserve_mw"], "in all", colour=c.MUTED, width=0.5)
    if required := window.reserve_required(island):
        wanted = np.full(len(window), required)
        missing = window[f"{prefix}reserve_short_mw"] if island else window.reserve_missing
        if (is_short := missing > TOLERANCE_MW).any():
            behind = np.where(is_short, wanted, 0.0)
            area(panel, edges, behind, "short", colour=c.ALARM, zorder=0.9)
            needles(panel, edges, wanted, missing)
        rule(panel, required, name="required")
    frame(panel, f"Reserve on\n{label(island.name)}, MW" if island else "Reserve, MW")


def n1_shed(panel: Panel, window: Window) -> None:
    """Show the load that the worst single trip would have shed."""
    shed = window["n1_shed_mw"]
    area(
        panel,
        window.edges,
        shed,
        "shed by the worst trip",
        colour=c.tint(c.ALARM, 0.6),
    )
    frame(panel, "N-1 shed, MW")


def n1_frequency(panel: Panel, window: Window) -> None:
    """Show the nadir that the worst single trip would have led to. A blackout is off the scale."""
    settings, lowest = window.system.frequency, window["n1_frequency_min_hz"]
    floor = settings.nominal_hz - settings.collapse_drop_hz
    if (is_black := lowest <= floor).any():
        depth = np.where(is_black, settings.collapse_drop_hz, 0.0)
        area(panel, window.edges, depth, "blackout", floor, colour=c.tint(c.ALARM, 0.6))
    line(panel, window.edges, np.maximum(lowest, floor), "nadir", colour=c.INK, width=0.8)
    if settings.stages:
        first = min(stage.drop_hz for stage in settings.stages)
        limit(panel, settings.nominal_hz - first, "first shedding stage", c.CO2)
    if least := window.system.limits.min_frequency_hz:
        limit(panel, least, "limit", c.EXPECTED)
    frame(panel, "N-1 nadir, Hz", reach=[settings.nominal_hz])


def level(panel: Panel, window: Window, name: str) -> None:
    """Show a store's level, or state of charge."""
    store, colour = window.system.relations.stores[name], window.colours[name]
    levels = window.levels(name)
    picks = extremes(levels)
    x, y = window.edges[picks], levels[picks]
    band(panel, x, 0, y, colour=c.tint(colour, 0.7))
    panel.add(Line(x, y, colour=colour, name=label(name)))
    if np.isfinite(store.high):
        limit(panel, store.high, "capacity")
    frame(panel, f"Level, {store.unit}")


def co2(panel: Panel, window: Window) -> None:
    """Show the CO2 emission rate."""
    rate = window["co2_kg_s"]
    area(panel, window.edges, rate, colour=c.tint(c.CO2, 0.65))
    line(panel, window.edges, rate, "CO2 to the air", colour=c.CO2, width=0.8)
    if (most := window.system.limits.max_co2_kg_s) is not None:
        limit(panel, most, "limit")
    frame(panel, "CO2, kg/s")


def frequency(panel: Panel, window: Window) -> None:
    """Show the frequency excursion of each contingency, against the load-shedding stages."""
    settings = window.result.scenario.plant.frequency
    nominal, floor = settings.nominal_hz, settings.nominal_hz - settings.collapse_drop_hz
    middles = (window.edges[:-1] + window.edges[1:]) / 2
    low, high = window["frequency_min_hz"], window["frequency_max_hz"]
    rule(panel, nominal, width=0.8)
    for place, stage in enumerate(settings.stages):
        limit(panel, nominal - stage.drop_hz, "" if place else "shedding stages", c.CO2)
    for name, steps, hertz, marker, colour in (
        ("lowest", (low < nominal) & (low > floor), low, "o", c.INK),
        ("highest", high > nominal, high, "^", c.INK),
        ("collapse", low <= floor, np.full(len(low), floor), "X", c.ALARM),
    ):
        if steps.any():
            picks = np.flatnonzero(steps)[extremes(hertz[steps])]
            x, y = middles[picks], hertz[picks]
            stems(panel, x, nominal, y, colour=colour)
            dots(panel, x, y, marker, colour=colour, marker_size=4.5, name=name)
    if floor < low.min() < nominal:
        nadir = middles[low.argmin()], low.min()
        words = f"{low.min():.2f}"
        panel.add(Text(*nadir, words, offset=(6, 0), is_centred=True, has_backing=True))
    frame(panel, "Frequency, Hz", reach=[nominal])


def _named_once(layers: list[Layer], listed: set[str]) -> list[Layer]:
    """Blank the names that are already in the legend, and add the others to `listed`."""
    fresh = [layer._replace(name="") if layer.name in listed else layer for layer in layers]
    listed.update(layer.name for layer in layers if layer.values.max() > TOLERANCE_MW)
    return fresh


def _layers(window: Window, names: Iterable[str], quantity: str) -> list[Layer]:
    """Make a layer of each device, the steadiest first. If too many, group them by type."""
    devices = window.system.devices
    found = [name for name in names if f"{name}.{quantity}" in window]
    found.sort(
        key=lambda name: (
            not devices[name].is_turbine,
            name in window.batteries,
            devices[name].is_weather_driven,
        )
    )
    is_crowded = len(found) > _MAX_LAYERS
    groups: dict[str, list[str]] = {}
    for name in found:
        groups.setdefault(devices[name].type if is_crowded else name, []).append(name)
    return [
        Layer(
            members[0] if len(members) == 1 else f"{len(members)} of {kind}",
            window.total([f"{name}.{quantity}" for name in members]),
            window.colours[members[0]],
        )
        for kind, members in groups.items()
    ]
