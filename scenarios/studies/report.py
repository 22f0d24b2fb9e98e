"""Assembles a study's report."""

import re
from collections.abc import Iterator
from pathlib import Path

from scenarios.outputs.folders import write_text
from scenarios.report.drawing.sheet import Sheet
from scenarios.report.drawing.svg import to_svg
from scenarios.report.layout import Part, Picture, Section, Table, render_page
from scenarios.studies import wording, yearly_wording
from scenarios.studies.outcome import StudyResult
from scenarios.studies.plots import MAX_LINES, against, trade_off, weeks
from scenarios.studies.spec import RISKS
from scenarios.studies.wording import heading
from scenarios.studies.yearly_plots import cost_against, heat_map

_LISTED = 10
_BARS_CAPTION = (
    "Points are means. A bar is the 95 % interval of the paired difference from the baseline, "
    "so that has none."
)


def write_report(result: StudyResult, folder: Path) -> None:
    """Write `report.html`, and each of its plots as `plot-*.svg`."""
    parts: list[Part] = [result.description] if result.description else []
    parts += _problems(result)
    if len(result.failed) < len(result.runs):
        parts += [*_yearly(result), *_drawn(_yearly_plots(result), folder)]
        parts += [_overview(result), *_drawn(_plots(result), folder)]
        parts += [*_spreads(result), _worst(result)]
    if result.notes:
        words = "As the first run found them. The notes column of runs.csv has every run's."
        parts.append(Section("Inputs", [words, Table((), [[note] for note in result.notes])]))
    write_text(folder / "report.html", render_page(result.name, wording.extent(result), parts))


def _drawn(plots: Iterator[tuple[str, str, str, Sheet]], folder: Path) -> Iterator[Section]:
    for name, title, caption, sheet in plots:
        stem = re.sub(r"[^\w.-]", "_", name)[:100]
        write_text(folder / f"plot-{stem}.svg", to_svg(sheet.fit()))
        yield Section(title, [caption, Picture.of(sheet, title)])


def _yearly(result: StudyResult) -> Iterator[Section]:
    words = f"Means with 95 % intervals. {yearly_wording.GLOSSARY}"
    if result.keys:
        words += " A signed figure is the paired change from the baseline."
    tables = (_table(rows, len(result.keys) or 1) for rows in yearly_wording.tables(result))
    missed = [f"The limit on seeds was reached: {each}" for each in result.imprecise]
    basis = [f"{each[0].upper()}{each[1:]}." for each in (*missed, *result.caveats)]
    if result.method:
        basis.insert(0, f"{'The baseline has' if result.keys else 'It has'} {result.method}.")
    yield Section("Per year", [words, *tables, Section("What this rests on", basis)])
    if result.keys and len(result.costs):
        words = "The yearly cost is the total cost of operation and the annuity of the capital."
        table = _table(yearly_wording.ranking(result), len(result.keys))
        yield Section("By yearly cost", [yearly_wording.verdict(result), table, words])


def _yearly_plots(result: StudyResult) -> Iterator[tuple[str, str, str, Sheet]]:
    if result.keys and len(result.costs):
        words = (
            "Down and left is better, and a ring marks the choice. A bar of cost or CO2 is the "
            "95 % interval of the paired difference from the baseline; one of risk is its own."
        )
        for name, indicator in (
            ("co2", "co2_t"),
            ("risk", next(iter(result.risk_limit), RISKS[0])),
        ):
            title = f"Yearly cost against {'CO2' if name == 'co2' else 'risk'}"
            yield f"cost-{name}", title, words, cost_against(result, indicator)
    if len(result.keys) == 2:
        words = "Means, darker for more. A frame marks the choice."
        yield "heat-map", " and ".join(result.keys), words, heat_map(result)


def _table(rows: wording.Rows, text_columns: int) -> Table:
    return Table(rows[0], rows[1:], text_columns)


def _problems(result: StudyResult) -> Iterator[Section]:
    if result.warnings:
        yield Section("Warnings", list(result.warnings))
    if failures := wording.failures(result, _LISTED):
        words = (
            f"{len(result.failed)} runs failed, and are left out of every mean and pair, which may "
            "flatter their cells. ranking.csv lists them all."
        )
        yield Section("Failed runs", [words, Table(("run", "error", "command"), failures, 3)])
    if violations := wording.violations(result, _LISTED):
        words = "runs.csv has them all, in its violations column."
        yield Section("Broken expectations", [words, Table(("run", "violation"), violations, 2)])
    if len(result.skipped):
        skipped = Table(("week", "reason"), result.skipped.to_numpy().tolist(), 2)
        yield Section("Skipped weeks", [skipped])


def _overview(result: StudyResult) -> Section:
    unit = "week" if result.is_replay else "seed"
    if not result.keys:
        words = f"The mean has its 95 % interval over the {unit}s."
        return Section("Per run", [words, _table(wording.overall(result), 1)])
    words = (
        f"Means per run. A change is from the baseline, {unit} by {unit}, with its 95 % interval. "
        "Where the interval spans zero, the study has not shown a change."
    )
    return Section("Per run", [words, _table(wording.means(result), len(result.keys))])


def _plots(result: StudyResult) -> Iterator[tuple[str, str, str, Sheet]]:
    is_crowded = len(result.keys) > 1 and any(
        len(result.runs[result.keys].drop(columns=key).drop_duplicates()) > MAX_LINES
        for key in result.keys
    )
    bars = _BARS_CAPTION + (f" At most {MAX_LINES} lines are drawn." if is_crowded else "")
    for key in result.keys:
        yield key, f"Against {key}", bars, against(result, key)
    if result.keys:
        words = f"Shed load saves fuel, so read the two together: down and left is better. {bars}"
        yield "trade-off", "CO2 against unserved energy", words, trade_off(result)
    if result.is_replay:
        words = "Means over the seeds."
        yield "weeks", "Week by week", words, weeks(result)


def _spreads(result: StudyResult) -> Iterator[Section]:
    if result.keys:
        tables = [
            Section(
                heading(each),
                [_table(wording.spread(result, each), len(result.keys))],
                is_folded=each != "unserved_mwh",
            )
            for each in sorted(wording.shown(result), key=lambda each: each != "unserved_mwh")
        ]
        words = "The mean with its 95 % interval, and the tails. cells.csv has every KPI."
        yield Section("Spread", [words, *tables])


def _worst(result: StudyResult) -> Section:
    runs = wording.worst_runs(result, _LISTED)
    parts: list[Part] = [
        "By unserved energy, then by CO2. ranking.csv has every run.",
        _table(wording.worst(result, _LISTED), len(wording.run_labels(result))),
    ]
    if commands := [[run["command"]] for run in runs if run["command"]]:
        title = "The commands that rerun them, with full logs and reports"
        parts.append(Section(title, [Table((), commands)], is_folded=True))
    return Section("Worst weeks" if result.is_replay else "Worst runs", parts)
