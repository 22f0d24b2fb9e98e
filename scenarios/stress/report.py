"""The page of a search: each finding with its close-up, the envelope, and what was covered."""

from collections.abc import Iterator, Sequence

from scenarios.outputs.record import Record
from scenarios.report.figures import FIGURES, close_up
from scenarios.report.incidents import Incident, shortfalls
from scenarios.report.layout import Facts, Part, Picture, Section, render_page
from scenarios.report.root_cause import RootCause
from scenarios.report.window import Window
from scenarios.stress.outcome import StressResult
from scenarios.stress.trial import Failure

Replay = tuple[Failure, Record, Record] | None
"""A case's failure, with its runs under the controller and under the reference."""


def render_findings(result: StressResult, replays: Sequence[Replay]) -> str:
    """Make `report.html`."""
    parts: list[Part] = [result.verdict]
    if result.warnings:
        parts.append(Section("Warnings", list(result.warnings)))
    for number, (finding, replay) in enumerate(zip(result.findings, replays, strict=True), 1):
        command = f"offloop run {finding.case} --controller {result.controller}"
        told: list[Part] = [finding.sentence, Facts([("To repeat", command)])]
        parts.append(Section(f"Finding {number}", [*told, *_close_ups(result, replay)]))
    parts.append(Section("Envelope", [Facts(list(result.envelope.items()))]))
    parts.append(Section("Covered", [Facts(list(result.coverage.items()))]))
    subtitle = f"Against {result.against}, on {result.scenario}, with seed {result.seed}"
    return render_page(f"Stress test of {result.controller}", subtitle, parts)


def _close_ups(result: StressResult, replay: Replay) -> Iterator[Part]:
    if replay is None:
        return
    failure, own, other = replay
    if own.summary["steps"]:
        run = Window.of(own)
        step = min(failure.at_s // run.step_s, len(run) - 1)
        incident = Incident("", run.times[step], step, step, step + 1)
        if failure.divergence:
            sheds = shortfalls(run, run["unserved_mw"])
            incident = next((each for each in sheds if each.first <= step < each.end), incident)
            yield Facts(RootCause(run, incident).findings())
        if figure := close_up(run, incident):
            yield Picture.of(figure, f"Close-up under {result.controller}")
    if figure_of_other := FIGURES["overview"](Window.of(other)):
        title = f"The same episode under {result.against}"
        yield Section(title, [Picture.of(figure_of_other, title)], is_folded=True)
