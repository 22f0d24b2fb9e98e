"""Finds the mistakes in a scenario that no single key shows, a function for each."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from pydantic import TypeAdapter, ValidationError

from plant.faults.base import Fault
from plant.faults.kinds import AnyFault
from plant.recorder import GRID_COLUMNS
from plant.system.checks import find_mistakes
from plant.system.durations import format_duration
from plant.system.mistakes import Mistake
from plant.system.spec import suggest
from scenarios.controllers import why_unknown
from scenarios.errors import InputError
from scenarios.indicators import indicator_keys
from scenarios.scenario import Scenario

MOST_PLAN_STEPS = 5_000

_OTHER_SUMMARY_KEYS = ("format", "seed", "steps", "step_minutes", "wall_s")
_FORECAST_KEYS = ("forecast_bias", "forecast_mae", "forecast_rmse")
_OTHER_COLUMNS = ("reserve_mw", "unserved_mw", *GRID_COLUMNS)


def scenario_mistakes(scenario: Scenario) -> list[Mistake]:
    """List all the errors and warnings that can be found without reading any data."""
    checks = (
        _nothing_to_run,
        _uneven_steps,
        _endless_horizon,
        _short_horizon,
        _idle_reserve,
        _unknown_controller,
    )
    mistakes = find_mistakes(scenario.system)
    is_sound = all(each.is_warning for each in mistakes)
    # These ask the system for its relations, which one with errors does not have.
    further = (_another_plant, _impossible_faults, _unknown_figures) if is_sound else ()
    return [*mistakes, *(each for check in (*checks, *further) for each in check(scenario))]


def read_faults(
    scenario: Scenario, faults: Iterable[Mapping[str, Any] | Fault], now: int = 0
) -> list[Fault]:
    """Validate faults to be added `now` seconds into a run, which is also their default time."""
    stated = [{"at": now, **each} if isinstance(each, Mapping) else each for each in faults]
    try:
        read = TypeAdapter(list[AnyFault]).validate_python(stated)
        problems: list[tuple[tuple[int | str, ...], str]] = [
            ((index, *mistake.path), mistake.cause)
            for index, fault in enumerate(read)
            for mistake in (*_fault_mistakes(fault, scenario), *_in_the_past(fault, now))
        ]
    except ValidationError as error:
        problems = [(each["loc"], each["msg"]) for each in error.errors()]
    if problems:
        places = ((".".join(map(str, path)), cause) for path, cause in problems)
        raise InputError(*(f"faults.{place}: {cause}" for place, cause in places))
    return read


def _in_the_past(fault: Fault, now: int) -> Iterator[Mistake]:
    if (fault.at or 0) < now:
        cause = (
            f"has passed; times count from the run's start, and it is {format_duration(now)} now"
        )
        yield Mistake(("at",), cause)


def _fault_mistakes(fault: Fault, scenario: Scenario) -> Iterator[Mistake]:
    """Say, by its own keys, why a fault cannot strike in a scenario."""
    yield from fault.mistakes(scenario.system)
    if scenario.open_loop:
        yield Mistake((), "an open loop records the plans, so no fault can strike; close the loop")
    end = scenario.time.duration
    if end and fault.at and fault.at >= end:
        cause = f"is not within the run's {format_duration(end)}, so this fault never strikes"
        yield Mistake(("at",), cause, is_warning=True)


def _nothing_to_run(scenario: Scenario) -> Iterator[Mistake]:
    if not scenario.devices:
        yield Mistake(("devices",), "there are none; add some, or extend another scenario")


def _uneven_steps(scenario: Scenario) -> Iterator[Mistake]:
    step = ("time.step", scenario.time.step)
    spans = {
        ("time", "duration"): (scenario.time.duration, step),
        ("ems", "step"): (scenario.ems.step, step),
    }
    for path, (seconds, (key, unit)) in spans.items():
        if seconds and seconds % unit:
            yield Mistake(
                path, f"{format_duration(seconds)} is no multiple of {key}, {format_duration(unit)}"
            )
    if scenario.open_loop and scenario.plan_step != scenario.time.step:
        yield Mistake(("ems", "step"), "must equal time.step in an open loop")


def _endless_horizon(scenario: Scenario) -> Iterator[Mistake]:
    if scenario.ems.horizon > MOST_PLAN_STEPS * scenario.plan_step:
        yield Mistake(
            ("ems", "horizon"), f"is more than {MOST_PLAN_STEPS:,} steps, the most for a plan"
        )
    elif scenario.forecast_horizon > 20 * MOST_PLAN_STEPS * scenario.time.step:
        yield Mistake(("forecast", "horizon"), f"is more than {20 * MOST_PLAN_STEPS:,} steps")


def _short_horizon(scenario: Scenario) -> Iterator[Mistake]:
    for name, device in scenario.devices.items():
        if device.start_delay > scenario.ems.horizon - scenario.plan_step:
            cause = (
                f"{format_duration(device.start_delay)} does not fit in ems.horizon "
                f"({format_duration(scenario.ems.horizon)}), so no plan will start it"
            )
            yield Mistake(("devices", name, "start_delay"), cause, is_warning=True)


def _idle_reserve(scenario: Scenario) -> Iterator[Mistake]:
    ems, forecast = scenario.ems, scenario.forecast
    waived = forecast.nowcast - forecast.nowcast % scenario.plan_step
    if ems.reserve_mw and max(ems.replan_every, forecast.issue_every) <= waived:
        cause = (
            f"no reserve is held within forecast.nowcast ({format_duration(forecast.nowcast)}), "
            "and each plan is replaced before that has passed"
        )
        yield Mistake(("ems", "reserve_mw"), cause, is_warning=True)


def _unknown_controller(scenario: Scenario) -> Iterator[Mistake]:
    if cause := why_unknown(scenario.ems.controller):
        yield Mistake(("ems", "controller"), cause)


def _another_plant(scenario: Scenario) -> Iterator[Mistake]:
    for mistake in scenario.plant.mistakes(scenario.system):
        yield mistake._replace(path=("plant", *mistake.path))


def _impossible_faults(scenario: Scenario) -> Iterator[Mistake]:
    for index, fault in enumerate(scenario.faults):
        for mistake in _fault_mistakes(fault, scenario):
            yield mistake._replace(path=("faults", str(index), *mistake.path))


def _unknown_figures(scenario: Scenario) -> Iterator[Mistake]:
    if not scenario.expect:
        return
    system = scenario.system
    known = [*indicator_keys(), *_OTHER_SUMMARY_KEYS, *_FORECAST_KEYS]
    known += (*_OTHER_COLUMNS, *system.relations.logged)
    known += (slack.name for slack in system.relations.slacks)
    known += (control.column for control in system.freedom.controls.values())
    known += (f"{name}.failed" for name in system.devices)
    known += (f"{name}.reserve" for name in system.relations.reserves)
    for key in (key for key in scenario.expect if key not in known):
        hint = suggest(key, known)
        hint = hint if hint.endswith("?") else suggest(key, indicator_keys())
        yield Mistake(("expect", key), f"is no indicator and no column of the log; {hint}")
