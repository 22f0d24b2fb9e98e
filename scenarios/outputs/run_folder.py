"""Writes a run's folder, and reads it back."""

import csv
import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from plant.system.durations import format_duration
from scenarios.config.controllers import why_unknown
from scenarios.config.kpis import KPIS
from scenarios.config.loading import load
from scenarios.config.native import stated_keys, to_yaml
from scenarios.errors import InputError
from scenarios.inputs.profiles import read_inputs
from scenarios.inputs.recorded import write_recorded
from scenarios.outputs.folders import BACKUP_PREFIX, check_free, staged, write_text
from scenarios.outputs.record import FORMAT, Record
from scenarios.outputs.tables import Columns, forecast_column

SUMMARY, SCENARIO, INPUTS, REPORT = "summary.json", "scenario.yaml", "inputs.json", "report.html"
VIEW = "view.html"
_ROWS, _STDERR = "rows.json", "controller.log"
_TABLE_FILES = {
    "timeseries": "timeseries.csv",
    "events": "events.csv",
    "plans": "plans.parquet",
    "forecasts": "forecasts.parquet",
    "forecast_errors": "forecast_errors.csv",
}
_COLUMNS = {
    "timeseries": ("time", "co2_kg_s", "reserve_mw", "unserved_mw"),
    "events": ("time", "kind", "device", "message"),
    "plans": ("issued", "time", "status", "relaxed", "solve_s"),
    "forecasts": ("issued", "time"),
    "forecast_errors": ("profile", "lead_minutes", "bias", "mae", "rmse"),
}
_TEXT, _INTEGER = ("kind", "device", "message", "profile"), ("count",)
_FIRST_LINE = "# Written by Offloop: `offloop run` on this file repeats the run in this folder.\n"


class _Summary(BaseModel):
    """What every summary says of its run, beside the KPIs."""

    model_config = ConfigDict(extra="allow", strict=True)

    scenario: str
    complete: bool
    open_loop: bool
    seed: int
    start: str
    steps: int = Field(ge=0)
    step_minutes: float = Field(gt=0, lt=1e9)
    controller: str
    solver: str | None
    forecast_model: str
    notes: list[str]
    warnings: list[str] = []


def check_destination(folder: Path, force: bool) -> None:
    """Refuse a folder that a run may not be written to. Even `force` keeps a user's scenario."""
    check_free(folder, force)
    scenario = folder / SCENARIO
    if scenario.is_file() and not (folder / SUMMARY).is_file():
        with scenario.open(encoding="utf-8", errors="replace") as file:
            if file.readline() != _FIRST_LINE:
                raise InputError(
                    f"{folder}: its {SCENARIO} is not a result of a run, and would be lost; "
                    "name another folder"
                )


def write_run(
    result: Record, folder: Path, render: Callable[[Record], str] | None, force: bool
) -> Path:
    """Write all of a run's files, or none. `render` makes the report's page."""
    # Arrow takes over 30 MB, so it is loaded only when the run has freed its own memory.
    from scenarios.outputs.table_files import write_csv, write_parquet

    check_destination(folder, force)
    with staged(folder, SUMMARY, replaces=[REPORT, VIEW, _STDERR]) as staging:
        check_destination(folder, force)  # Another writer may have held the lock meanwhile.
        for name, file in _TABLE_FILES.items():
            write = write_csv if file.endswith(".csv") else write_parquet
            write(result.tables[name], staging / file)
        write_text(staging / _ROWS, json.dumps(_row_counts(result), indent=2) + "\n")
        write_scenario(result, staging)
        if result.controller_stderr:
            write_text(staging / _STDERR, result.controller_stderr)
        if render:
            write_text(staging / REPORT, render(result))
        write_text(staging / SUMMARY, json.dumps(result.summary, indent=2) + "\n")
    return folder


def write_scenario(result: Record, folder: Path) -> None:
    """Write a scenario that repeats the run, with the series that it used in a file beside it."""
    profiles, summary = result.inputs.profiles, result.summary
    keys = stated_keys(result.scenario, leave_out=("profiles", "wind", "data"))
    keys["name"] = summary["scenario"]
    keys["time"] = keys.get("time", {}) | {
        "start": summary["start"],
        "duration": format_duration(profiles.steps * profiles.step_s),
        "step": format_duration(profiles.step_s),
    }
    said = {"notes": summary["notes"], "warnings": result.inputs.warnings}
    keys["data"] = {"recorded": INPUTS} | {key: lines for key, lines in said.items() if lines}
    keys["forecast"] = keys.get("forecast", {}) | {"model": summary["forecast_model"]}
    ems, comments = keys.setdefault("ems", {}), _FIRST_LINE
    if why_unknown(summary["controller"]):
        comments += (
            f"# It needs --controller again, which was {json.dumps(summary['controller'])}.\n"
        )
    else:
        ems["controller"] = summary["controller"]
    if summary["solver"] == "highs":
        ems["solver"] = "highs"
    write_text(folder / SCENARIO, comments + to_yaml(keys))
    write_recorded(result.inputs.simulated, folder / INPUTS)


def read_run(folder: Path) -> Record:
    """Read a run folder as data alone: no controller is imported, and nothing is unpickled."""
    summary = _read_summary(folder)
    tables = {name: _read_table(folder / file, name) for name, file in _TABLE_FILES.items()}
    # A controller that an absent package registers does not keep its run from being read.
    without = {"ems.controller": None} if why_unknown(summary["controller"]) else {}
    scenario = load(_require_file(folder / SCENARIO), without)
    result = Record(
        scenario, replace(read_inputs(scenario), notes=summary["notes"]), summary, tables
    )
    _check_consistency(result, folder)
    _check_row_counts(result, folder)
    if (folder / _STDERR).is_file():
        return replace(result, controller_stderr=(folder / _STDERR).read_text("utf-8", "replace"))
    return result


def _read_summary(folder: Path) -> Mapping[str, Any]:
    path = folder / SUMMARY
    if not path.is_file():
        raise InputError(f"{folder}: {_why_no_run(folder)}")
    summary = _parse(path, lambda: json.loads(path.read_bytes()))
    version = summary.get("format") if isinstance(summary, dict) else None
    if version != FORMAT:
        raise InputError(
            f"{path}: format: is {version!r:.40}, but this release reads runs of format {FORMAT}"
        )
    try:
        _Summary.model_validate(summary)
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(_damaged(path, f"{first['loc'][0]}: {first['msg']}")) from None
    for key, kpi in KPIS.items():
        if kpi.is_required and key not in summary:
            raise InputError(_damaged(path, f"{key}: is missing"))
        if type(value := summary.get(key)) not in (int, float) and (
            kpi.is_required or value is not None
        ):
            raise InputError(_damaged(path, f"{key}: is not a number"))
    return dict(summary)


def _why_no_run(folder: Path) -> str:
    if not folder.is_dir():
        return "is not a folder; name one that `offloop run` wrote"
    if (folder / "journal.jsonl").is_file():
        return (
            f"holds a study, not a run; `offloop study` writes its {REPORT}, and its ranking.csv "
            "has the command that makes each run alone"
        )
    if backup := next(folder.glob(f"{BACKUP_PREFIX}*"), None):
        return f"was cut off while its results were replaced; the earlier files are in {backup}"
    inside = sorted(path.parent.name for path in folder.glob(f"*/{SUMMARY}"))
    hint = f"; there are runs inside it, such as {folder / inside[0]}" if inside else ""
    return f"has no {SUMMARY}, so it is not a run folder, or its writing was cut off{hint}"


def _read_table(path: Path, name: str) -> Columns:
    from scenarios.outputs.table_files import read_csv, read_parquet

    is_csv = _require_file(path).suffix == ".csv"
    table: Columns = _parse(
        path, lambda: read_csv(path, _TEXT, _INTEGER) if is_csv else read_parquet(path)
    )
    _check_columns(table, _COLUMNS[name], path)
    return table


def _check_consistency(result: Record, folder: Path) -> None:
    """Detect a log that was truncated, or that belongs to another scenario."""
    log, path = result.tables["timeseries"], folder / _TABLE_FILES["timeseries"]
    rows, steps = len(log["time"]), result.summary["steps"]
    if rows != steps:
        raise InputError(_damaged(path, f"has {rows:,} steps, but {SUMMARY} says {steps:,}"))
    system = result.scenario.system
    needed = [port.name for port in system.relations.ports]
    needed += [store.level for store in system.relations.stores.values()]
    needed += [f"{name}.on" for name, device in system.devices.items() if device.switchable]
    _check_columns(log, needed, path)
    profiles = map(forecast_column, system.profiles)
    _check_columns(result.tables["forecasts"], profiles, folder / _TABLE_FILES["forecasts"])


def _row_counts(result: Record) -> dict[str, int]:
    return {
        file: len(result.tables[name][_COLUMNS[name][0]]) for name, file in _TABLE_FILES.items()
    }


def _check_row_counts(result: Record, folder: Path) -> None:
    """Detect a table that lost whole rows. The format does not require the file of counts."""
    path = folder / _ROWS
    if not path.is_file():
        return
    written = _parse(path, lambda: json.loads(path.read_bytes()))
    for file, rows in _row_counts(result).items():
        if not isinstance(written, dict) or not isinstance(written.get(file), int):
            raise InputError(_damaged(path, f"has no count for {file}"))
        if rows != written[file]:
            cause = f"has {rows:,} rows, but {_ROWS} says {written[file]:,}"
            raise InputError(_damaged(folder / file, cause))


def _check_columns(table: Columns, names: Iterable[str], path: Path) -> None:
    if missing := [name for name in names if name not in table]:
        raise InputError(_damaged(path, f"has no column '{missing[0]}'"))


def _require_file(path: Path) -> Path:
    if not path.is_file():
        raise InputError(_damaged(path, "is missing"))
    return path


def _parse(path: Path, read: Callable[[], Any]) -> Any:
    from pyarrow import ArrowException

    try:
        return read()
    except (ValueError, OSError, RecursionError, csv.Error, ArrowException) as error:
        raise InputError(_damaged(path, f"cannot be read: {error!s:.200}")) from None


def _damaged(path: Path, cause: str) -> str:
    return f"{path}: {cause}; copy the folder again, or repeat the run"
