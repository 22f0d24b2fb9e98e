"""Assembles a run's report."""

from collections import Counter
from collections.abc import Iterator

from scenarios.config.kpis import COST_PARTS, KPIS
from scenarios.outputs.record import Record
from scenarios.report.figures import FIGURES, close_up
from scenarios.report.forecast_charts import exact_lead_s, most_overforecast_hours
from scenarios.report.forecast_facts import forecast_facts
from scenarios.report.incidents import worst_incidents
from scenarios.report.layout import Facts, Part, Picture, Section, Table, Tile, Tiles, render_page
from scenarios.report.narrative import narrative
from scenarios.report.root_cause import RootCause
from scenarios.report.window import Window
from scenarios.report.wording import (
    clock,
    counted,
    gap_rows,
    headline,
    lasting,
    rounded,
    shown_kpis,
    tallied,
    worded,
)

_MAX_EVENTS, _MAX_UNFOLDED, _MAX_KINDS = 1000, 15, 30
_MAX_MESSAGE_CHARS = 300
_MILLION = 1e6
_ROUTINE = ("start", "online", "stop", "unloading", "restored")
_OUTCOME = {
    "Power": {
        "power": "What each source gave. Any more than the demand was lost in cables, "
        "or went into charging, which is shown below zero."
    },
    "{Unit}s": {"turbines": "A unit that is starting gives no power yet."},
    "Reserve": {"reserve": "What each device could have added in time, and kept up."},
    "N-1 security": {
        "n1": "What the trip of the worst single source or cable would have done at each moment."
    },
    "Frequency": {"frequency": "How far each sudden fault threw the frequency."},
    "Storage": {"storage": "The level of each store."},
    "Heat": {"heat": "What each source gave, against the demand. The rest was dumped."},
    "CO2": {"co2": "The rate of emission to the air."},
}
"""The sections under their titles, each with its figures and their captions."""
_FORECAST_QUALITY = {
    "forecast_errors": "Forecast less truth, by how far ahead it looked.",
    "forecast_skill": "Skill against persistence, which holds the wind last measured. At 100 % "
    "the forecast is exact, and at \N{MINUS SIGN}100 % it has twice the RMSE or more.",
    "forecast_coverage": "How often the wind came below each quantile. Dotted: the ideal.",
}
_PLANS = {"Plans": {"plans": "Each plan to the end of its horizon, over what the plant then did."}}
_IN_DETAIL = ("forecasts", "plans")
_SYSTEM = {
    "System": {
        "system": "Mean flows between nodes (shaded) and devices (round). A device inside a node "
        "is one that the flow passes through. A store's flow is what it gave less what it took."
    }
}


def render_report(result: Record) -> str:
    """Make `report.html`."""
    summary = result.summary
    parts: list[Part] = [result.scenario.description] if result.scenario.description else []
    if summary["steps"]:
        parts += _body(Window.of(result))
    else:
        parts.append("This run is unfinished: it stopped before its first step.")
    subtitle = headline(summary, named=False)
    return render_page(summary["scenario"], subtitle, [*parts, _about(result)])


def _body(run: Window) -> list[Part]:
    warnings = run.result.summary.get("warnings")
    return [
        _tiles(run),
        *narrative(run),
        *([Section("Warnings", list(warnings))] if warnings else []),
        *_islands(run),
        *_costs(run),
        *_figures(run, _OUTCOME),
        *_incidents(run),
        *_forecasts_and_plans(run),
        *_figures(run, _SYSTEM),
        _events(run),
    ]


def _islands(run: Window) -> Iterator[Section]:
    if islands := run.result.summary.get("islands"):
        keys = list(next(iter(islands.values())))
        rows = [
            (name, *(KPIS[key].written(kpis[key]) for key in keys))
            for name, kpis in islands.items()
        ]
        lead = "Each is named by its first node. One that a cable outage cut off is among them."
        yield Section(
            "Islands", [lead, Table(("Island", *(KPIS[key].heading for key in keys)), rows)]
        )


def _costs(run: Window) -> Iterator[Section]:
    summary = run.result.summary
    if parts := {words: summary[key] for key, words in COST_PARTS.items() if summary.get(key)}:
        rows = [(words[0].upper() + words[1:], f"{cost:z,.0f}") for words, cost in parts.items()]
        table = Table(("Cost of", "Amount"), [*rows, ("In all", f"{summary['total_cost']:z,.0f}")])
        lead = (
            "What running the site cost, without its sales, in the scenario's money. "
            "The site's own gas counts at the price that it would have sold for."
        )
        figure, words = FIGURES["costs"](run), "The costs, added up from the start."
        drawn: list[Part] = [words, Picture.of(figure, f"Costs: {words}")] if figure else []
        left_out = [f"It leaves out {each}." for each in summary["unpriced"]]
        gap: list[Part] = []
        if "hindsight" in summary:
            words = "The least that it could have cost, had the wind and the faults been known:"
            gap = [words, Table(("Part", "Amount", "Share"), gap_rows(summary))]
        yield Section("Costs", [lead, table, *left_out, *gap, *drawn])


def _forecasts_and_plans(run: Window) -> Iterator[Section]:
    lead_s, detail = exact_lead_s(run), most_overforecast_hours(run)
    exact = f" Each was exact for its first {lasting(lead_s)}." if lead_s else ""
    captions = {
        "forecasts": f"Each forecast as it was issued, over the power that came.{exact}",
        **_FORECAST_QUALITY,
    }
    for section in _figures(run, {"Forecasts": captions}, detail):
        yield Section(section.title, [*section.parts, *forecast_facts(run.result)])
    yield from _figures(run, _PLANS, detail)


def _tiles(run: Window) -> Tiles:
    summary = run.result.summary

    def tile(key: str, remark: str = "", is_alarm: bool = False) -> Tile:
        kpi, value = worded(KPIS[key], [summary]), summary[key]
        text = rounded(value) if kpi.decimals else kpi.written(value)
        return Tile(kpi.label, text, kpi.unit, remark, is_alarm and text != "0")

    tiles = [
        tile("co2_t", f"{summary['co2_mean_kg_s']:.2f} kg/s on average"),
        tile("unserved_mwh", f"of {rounded(summary['demand_mwh'])} MWh", True),
    ]
    if required := run.reserve_required():
        where = f"on {len(run.islands)} islands" if run.islands else f"{required:g} MW required"
        tiles.append(tile("reserve_short_pct", where, True))
    if summary.get("n1_secure_pct") is not None and summary["demand_mwh"]:
        tiles.append(
            tile("n1_secure_pct", f"{rounded(summary['n1_shed_max_mw'])} MW at risk at most")
        )
    for source in ("wind", "solar"):
        if available := summary.get(f"{source}_available_mwh"):
            tiles.append(tile(f"{source}_used_mwh", f"of {rounded(available)} available"))
    if abs(cost := summary.get("total_cost", 0)) >= _MILLION:
        tiles.append(Tile(KPIS["total_cost"].label, rounded(cost / _MILLION), "million", "", False))
    elif cost:
        tiles.append(tile("total_cost"))
    if run.turbines:
        tiles += [tile("turbine_hours", counted(len(run.turbines), run.unit)), tile("starts")]
    return Tiles(tiles)


def _figures(
    run: Window, sections: dict[str, dict[str, str]], detail: Window | None = None
) -> Iterator[Section]:
    for title, captions in sections.items():
        title, parts = title.format(Unit=run.unit.capitalize()), list[Part]()
        for name, caption in captions.items():
            if not (figure := FIGURES[name](run)):
                continue
            parts += [caption, Picture.of(figure, f"{title}: {caption}")]
            if detail and name in _IN_DETAIL and (figure := FIGURES[name](detail)):
                begins = clock(detail.times[0], with_date=True)
                words = (
                    f"The same from {begins}, when the {run.weather} fell "
                    "furthest short of its forecasts."
                )
                parts += [words, Picture.of(figure, f"{title}: {words}")]
        if parts:
            yield Section(title, parts)


def _incidents(run: Window) -> Iterator[Section]:
    sections: list[Part] = []
    for incident in worst_incidents(run):
        title = f"{clock(incident.began, with_date=True)}: {incident.title}"
        parts: list[Part] = [Facts(RootCause(run, incident).findings())]
        if figure := close_up(run, incident):
            parts.append(Picture.of(figure, f"Close-up of {title}"))
        sections.append(Section(title, parts))
    if sections:
        lead = (
            "The worst come first, each shaded in its figure. What was expected is what the EMS "
            f"knew at its last chance to start a {run.unit} in time."
        )
        yield Section("Incidents", [lead, *sections])


def _events(run: Window) -> Section:
    events = run.result.tables["events"]
    kinds = events["kind"]
    if not len(kinds):
        return Section("Events", ["There were none."])
    # If some must be left out, the routine ones go first.
    rows = sorted(sorted(range(len(kinds)), key=lambda row: kinds[row] in _ROUTINE)[:_MAX_EVENTS])
    table = Table(
        ("Time, UTC", "Kind", "Device", "What happened"),
        [
            (
                clock(events["time"][row], with_date=True).replace(" ", "\N{NO-BREAK SPACE}"),
                *(events[key][row][:_MAX_MESSAGE_CHARS] for key in ("kind", "device", "message")),
            )
            for row in rows
        ],
        text_columns=4,
    )
    title = f"List {len(rows):,} of them; events.csv has all" if len(rows) < len(kinds) else ""
    counts = tallied(Counter(kind[:_MAX_MESSAGE_CHARS] for kind in kinds).most_common(_MAX_KINDS))
    is_long = len(rows) > _MAX_UNFOLDED
    listing = Section(title or "List them", [table], is_folded=True) if is_long else table
    return Section("Events", [f"{counted(len(kinds), 'event')}: {counts}.", listing])


def _about(result: Record) -> Section:
    summary = result.summary
    facts = [("Seed", str(summary["seed"]))]
    facts += [("" if place else "Notes", note) for place, note in enumerate(summary["notes"])]
    facts.append(("To repeat", "offloop run scenario.yaml, in the run's folder"))
    shown = shown_kpis([summary]).items()
    rows = [(kpi.heading, kpi.written(summary[key])) for key, kpi in shown]
    return Section("About", [Facts(facts), Table(("Indicator", "Value"), rows)])
