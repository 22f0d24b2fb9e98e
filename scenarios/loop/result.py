"""The public result of a run: a record that can be saved, loaded and plotted."""

from contextlib import suppress
from dataclasses import fields
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from scenarios.outputs.folders import NotEmptyError
from scenarios.outputs.record import Record

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from scenarios.report.view.page import View
    from scenarios.report.window import Moment


class Result(Record):
    """The outcome of a run, as `run` returns it or `Result.load` reads it.

    The tables are pandas DataFrames with times in UTC. Power is in MW, stored energy in MWh, CO2 in
    kg/s and fluids in Sm3/s. A key of the `summary` ends in its unit. In a notebook it shows its
    KPIs.

    Examples:
        >>> from scenarios import Result, load, run
        >>> result = run(load("minimal", {"time.duration": "1h"}))
        >>> float(result.timeseries["demand.el.in"].max())
        22.0
        >>> Result.load(result.save("hour", report=False)).summary["steps"]
        12
    """

    @staticmethod
    def load(folder: str | Path) -> "Result":
        """Read a run folder. Raises `InputError` if it is not one, or is damaged."""
        from scenarios.outputs.run_folder import read_run

        record = read_run(Path(folder))
        return Result(**{field.name: getattr(record, field.name) for field in fields(record)})

    def plot(
        self, name: str = "overview", start: "Moment" = None, end: "Moment" = None
    ) -> "Figure":
        """Draw a figure of the report, such as `power`, `turbines`, `reserve` or `co2`.

        `start` and `end` are times, or durations from the start of the run such as `36h`.
        """
        from scenarios.report.drawing.mpl import to_figure
        from scenarios.report.figures import drawing_of

        return to_figure(drawing_of(self, name, start, end))

    def view(self, other: "Result | str | Path | None" = None) -> "View":
        """Make the page of `offloop view`, which shows itself in a notebook.

        Args:
            other: A second run, or its folder, to lay over this one.
        """
        from scenarios.report.comparison import named
        from scenarios.report.view.page import View

        runs = [self]
        if other is not None:
            runs.append(other if isinstance(other, Result) else Result.load(other))
        return View(named([Path(run.summary["controller"]) for run in runs], runs))

    def _repr_html_(self) -> str:
        from scenarios.report.notebook import kpis_as_html

        return kpis_as_html(self.summary)

    def save(self, folder: str | Path, *, report: bool = True, force: bool = False) -> Path:
        """Write a run folder. It must be new or empty, unless `force` replaces the run in it."""
        from scenarios.outputs.run_folder import write_run

        if not report:
            return write_run(self, Path(folder), None, force)
        from scenarios.report.page import render_report

        return write_run(self, Path(folder), render_report, force)


def rescue_run(result: Result, folder: Path, report: bool = False) -> Path:
    """Save an interrupted run: in the folder if that is empty, else in a new subfolder."""
    inside = (folder / f"unfinished-{number}" for number in count(1))
    place = folder
    while True:
        with suppress(NotEmptyError):
            return result.save(place, report=report)
        place = next(each for each in inside if not each.exists())
