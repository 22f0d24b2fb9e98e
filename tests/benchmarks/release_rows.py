"""The work that against_release.py times, its targets, and the answers that must agree."""

import json
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from whole_process import measure, measure_run, profile_options

HERE = Path(__file__).resolve().parent

# The changes in CHANGELOG.md that move these rows' answers and that a key turns off. Without
# frequency, the stop of a loaded turbine sheds no load, as in the release.
POOLED = {"ems.reserve_pooled": True}
AS_RELEASED = POOLED | {"plant.frequency.enabled": False, "forecast.fallback": "lead_time"}
LEOGO_AS_RELEASED = AS_RELEASED | {f"devices.gt{n}.standby_fuel": False for n in (1, 2, 3)}

# Relative tolerances. Without a planner only rounding differs. A planner may take any plan within
# `ems.gap`, 1e-5, and later plans start from its choice. No key turns off the corrections of
# `robust`, which holds more reserve and so emits 0.1 % more in 28 days. It emits 0.6 % more than
# `milp`, so half of that still tells the two apart.
TOLERANCES = {"rules": 1e-7, "milp": 1e-4, "robust": 3e-3}


class Timing(NamedTuple):
    cpu_seconds: float
    peak_mb: float
    kpis: dict


class Row(NamedTuple):
    label: str
    time: Callable[[Path, dict], Timing]
    """Does the work once, on a tree and with further scenario keys."""
    tolerance: float
    times_faster: float | None = None
    steps_per_second: float | None = None
    timed_keys: dict | None = None
    """The checkout is timed with these."""
    checked_keys: dict = LEOGO_AS_RELEASED
    """With these, the checkout must give the release's answers."""


def whole_process(arguments: list, tree: Path, keys: dict, report: bool = False) -> Timing:
    settings = [f"--set={key}={json.dumps(value)}" for key, value in keys.items()]
    run = measure_run([*arguments, *settings], tree, report)
    return Timing(run.cpu_seconds, run.peak_mb, run.summary)


def on_leogo_profiles(arguments: list, tree: Path, keys: dict) -> Timing:
    return whole_process([*arguments, *profile_options()], tree, keys)


def warm_process(job: str, variant: str, tree: Path, keys: dict) -> Timing:
    run = measure([sys.executable, HERE / "warm_process.py", job, variant, json.dumps(keys)], tree)
    return Timing(run.summary["cpu_seconds"], run.peak_mb, run.summary)


def differences(released: dict, ours: dict) -> Iterator[tuple[str, float]]:
    """Give how far each KPI is from the release's, as a share of it. Unserved, of the demand."""
    for kpi in ("co2_t", "demand_mwh", "wind_available_mwh", "unserved_mwh"):
        scale = released["demand_mwh" if kpi == "unserved_mwh" else kpi]
        yield kpi, abs(ours[kpi] - released[kpi]) / scale


_TEN_TURBINES = partial(on_leogo_profiles, [HERE / "ten-turbines.yaml"])

ROWS = {
    **{
        name: Row(
            f"leogo-b, 28 days of the LEOGO profiles, {name}",
            partial(on_leogo_profiles, ["leogo-b", "--duration", "28d", "--controller", name]),
            tolerance,
            times_faster=2,
        )
        for name, tolerance in TOLERANCES.items()
    },
    "ten-turbines": Row(
        "ten turbines, one day, as stated: reserve by island, which the release pools",
        _TEN_TURBINES,
        TOLERANCES["milp"],
        times_faster=10,
        checked_keys=AS_RELEASED,
    ),
    "ten-turbines-pooled": Row(
        "ten turbines, one day, like for like: reserve pooled on both sides",
        _TEN_TURBINES,
        TOLERANCES["milp"],
        times_faster=10,
        checked_keys=AS_RELEASED,
        timed_keys=POOLED,
    ),
    "report": Row(
        "a week of leogo-b with its report",
        partial(whole_process, ["leogo-b"], report=True),
        TOLERANCES["milp"],
        times_faster=1.7,
    ),
    **{
        f"warm-{name}": Row(
            f"four hours of leogo-b in a warm process, set-up included, {name}",
            partial(warm_process, "four_hours", name),
            tolerance,
            times_faster=3,
        )
        for name, tolerance in TOLERANCES.items()
    },
    "gym-steady": Row(
        "Gymnasium on leogo-b, two turbines on and random setpoints",
        partial(warm_process, "gym", "steady"),
        TOLERANCES["rules"],
        steps_per_second=6000,
    ),
    "gym-random": Row(
        "Gymnasium on leogo-b, wholly random actions",
        partial(warm_process, "gym", "random"),
        TOLERANCES["rules"],
        steps_per_second=3000,
    ),
}
