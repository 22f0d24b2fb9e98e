"""`offloop run`."""

import gc
import json
import sys
from contextlib import closing, redirect_stdout
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Exit, Option

from scenarios.cli import options as o
from scenarios.cli.exits import FAILED, say, stopped_by_signals
from scenarios.cli.saving import destination, save, saving_partial_run
from scenarios.cli.wind_options import reads_wind, with_file

if TYPE_CHECKING:
    from scenarios.loop.result import Result
    from scenarios.loop.runner import Run


@reads_wind
def run(
    scenario: o.Source = "leogo-b",
    forecasts: o.Forecasts = None,
    nowcasts: o.Nowcasts = None,
    wind: o.Wind = None,
    start: o.Start = None,
    steps: o.Steps = None,
    duration: o.Duration = None,
    solver: o.Solver = None,
    controller: o.ControllerName = None,
    decision_limit: o.DecisionLimit = None,
    forecast_model: o.ForecastModel = None,
    seed: o.Seed = None,
    open_loop: Annotated[
        bool, Option("--open-loop", help="Record the plans as the outcome.")
    ] = False,
    hindsight: Annotated[
        bool, Option("--hindsight", help="Report the gap to the least possible total cost.")
    ] = False,
    assignments: o.Set = None,
    oogeso_release: o.OogesoRelease = None,
    out: o.Out = None,
    force: o.Force = False,
    no_report: o.NoReport = False,
    as_json: Annotated[
        bool, Option("--json", help="Print the summary as JSON, and nothing else.")
    ] = False,
    **reading: Any,
) -> None:
    """Run a scenario in closed loop, and write its log, KPIs and report to a folder."""
    _import_libraries()
    from scenarios.config.controllers import import_controller
    from scenarios.loop.runner import Run

    # A controller may print, and that is not part of the JSON.
    with redirect_stdout(sys.stderr if as_json else sys.stdout):
        import_controller(controller)
        loaded = o.load_from_options(
            scenario,
            assignments,
            steps,
            with_file(wind, reading),
            oogeso_release=oogeso_release,
            forecasts=forecasts,
            nowcasts=nowcasts,
            start=start,
            duration=duration,
            solver=solver,
            forecast_model=forecast_model,
            seed=seed,
            open_loop=open_loop,
        )
        running = Run(loaded, controller, decision_limit=decision_limit)
        if hindsight:
            from scenarios.hindsight.optimum import check_solvable

            check_solvable(loaded, running.inputs)
        with stopped_by_signals(), destination(out, loaded.name, force) as folder:
            result = _finish(running, folder)
            if hindsight:
                from scenarios.hindsight.gap import with_gap

                with saving_partial_run(running, folder):
                    result = with_gap(result, controller, decision_limit)
            del running  # Frees the solver models' memory before writing.
            save(result, folder, not no_report, force)
    _show(result, folder, as_json)
    for violation in result.summary.get("violations", ()):
        say(f"failed: {violation}")
    if result.summary.get("violations"):
        raise Exit(FAILED)


@cache
def _import_libraries() -> None:
    """Import what every run needs, and exempt it from garbage collection, which saves 0.1 s.

    This must precede any code of the user's, whose open files may rely on being collected.
    """
    gc.disable()
    try:
        import_module("scenarios.loop.runner")
        gc.freeze()
    finally:
        gc.enable()


def _finish(running: "Run", folder: Path) -> "Result":
    from scenarios.report.progress import Progress

    for note in running.inputs.notes:
        say(f"note: {note}")
    bar = Progress(running.inputs.profiles.steps, is_quiet=not sys.stderr.isatty(), unit="steps")
    with saving_partial_run(running, folder), closing(bar):
        return running.finish(bar.advance)


def _show(result: "Result", folder: Path, as_json: bool) -> None:
    from scenarios.cli.display import print_summary, print_table
    from scenarios.report.wording import gap_rows, refusals

    events = result.tables["events"]
    for message in events["message"][events["kind"] == "solver"]:
        say(f"note: {message}")
    if refused := refusals(events):
        say(f"note: {refused}\n{folder / 'events.csv'} lists every refusal.")
    for each in result.summary["unpriced"] if result.summary["total_cost"] else ():
        say(f"note: the total cost leaves out {each}")
    for warning in result.summary["warnings"]:
        say(f"warning: {warning}")
    if as_json:
        print(json.dumps(result.summary, indent=2))
    else:
        print_summary(result.summary)
        if "hindsight" in result.summary:
            print_table(gap_rows(result.summary))
    say(f"The results are in {folder}")
