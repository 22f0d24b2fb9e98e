"""Indicators, amounts and times in words, for the terminal and the page alike."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from plant.system.durations import DAY, HOUR, MINUTE
from scenarios.tables import Columns


class Indicator(NamedTuple):
    """How a key of the summary is shown."""

    label: str
    decimals: int
    unit: str = ""
    only_with: str | None = None
    """For one that is often beside the point, the key that must not be zero."""

    @property
    def heading(self) -> str:
        """The label with the unit, to stand by bare numbers."""
        return f"{self.label}, {self.unit}" if self.unit else self.label

    def written(self, value: float) -> str:
        return f"{value:z,.{self.decimals}f}"


INDICATORS = {
    "co2_t": Indicator("CO2", 1, "t"),
    "co2_mean_kg_s": Indicator("CO2, mean rate", 3, "kg/s"),
    "fuel_gas_sm3": Indicator("Fuel gas", 0, "Sm3"),
    "demand_mwh": Indicator("Electric demand", 1, "MWh"),
    "unserved_mwh": Indicator("Unserved energy", 2, "MWh"),
    "unserved_peak_mw": Indicator("Unserved power, peak", 1, "MW", "unserved_mwh"),
    "lost_production_sm3oe": Indicator("Production lost", 0, "Sm3 o.e.", "lost_production_sm3oe"),
    "lost_injection_sm3": Indicator("Water injection lost", 0, "Sm3", "lost_injection_sm3"),
    "heat_missing_mwh": Indicator("Missing heat", 2, "MWh", "heat_missing_mwh"),
    "wind_available_mwh": Indicator("Wind available", 1, "MWh", "wind_available_mwh"),
    "wind_used_mwh": Indicator("Wind used", 1, "MWh", "wind_available_mwh"),
    "turbine_hours": Indicator("Turbine hours", 1, "h"),
    "starts": Indicator("Turbine starts", 0),
    "reserve_short_pct": Indicator("Reserve short", 1, "% of steps"),
    "faults": Indicator("Faults", 0, "", "faults"),
    "frequency_min_hz": Indicator("Lowest frequency", 2, "Hz", "rocof_max_hz_s"),
    "rocof_max_hz_s": Indicator("Fastest change of frequency", 2, "Hz/s", "rocof_max_hz_s"),
    "under_frequency_stages": Indicator(
        "Stages shed on frequency", 0, "", "under_frequency_stages"
    ),
    "blackouts": Indicator("Blackouts", 0, "", "blackouts"),
    "blackout_minutes": Indicator("Time without power", 0, "min", "blackouts"),
    "refused_orders": Indicator("Orders refused or clipped", 0, "", "refused_orders"),
    "plans": Indicator("Plans", 0),
    "relaxed_plans": Indicator("Plans that relaxed a limit", 0, "", "plans"),
    "wall_s": Indicator("Run time", 1, "s"),
}


def indicator_rows(summary: Mapping[str, Any]) -> list[tuple[str, str, str]]:
    """Give the label, value and unit of each indicator worth showing."""
    shown = worth_showing([summary]).items()
    return [(each.label, each.written(summary[key]), each.unit) for key, each in shown]


def worth_showing(summaries: Sequence[Mapping[str, Any]]) -> dict[str, Indicator]:
    """Pick the indicators that say something of any of these runs."""
    return {
        key: indicator
        for key, indicator in INDICATORS.items()
        for summary in summaries
        if summary.get(key) is not None
        if indicator.only_with is None or summary.get(indicator.only_with)
    }


def headline(summary: Mapping[str, Any], named: bool = True) -> str:
    """Say in one line what was run."""
    span = lasting(round(summary["steps"] * summary["step_minutes"] * MINUTE))
    loop = "open" if summary["open_loop"] else "closed"
    solver = f" on {summary['solver']}" if summary["solver"] else ""
    name = f"{summary['scenario']}: " if named else ""
    return (
        f"{name}{span} from {summary['start'][:16].replace('T', ' ')} UTC, {loop} "
        f"loop, {summary['controller']}{solver}, {summary['forecast_model']} forecast"
    )


def rounded(value: float) -> str:
    """Write an amount to about three figures, with no exponent."""
    size = abs(value)
    if size < 5e-5:
        return "0"
    if size < 0.995:
        return f"{round(value, 4):.2g}"
    return f"{value:.1f}" if size < 99.95 else f"{value:,.0f}"


def counted(count: int, noun: str) -> str:
    """Write `1 start` or `3 starts`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(words: Sequence[str]) -> str:
    """Write `a, b and c`."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def tallied(counts: Sequence[tuple[str, int]]) -> str:
    """Write `trip (3) and cut out (1)`."""
    return listed([f"{name} ({count:,})" for name, count in counts])


def befell(device: str, message: str) -> str:
    """End a sentence with the event of a fault, which need not be of any device."""
    return f"{device} {message}.".lstrip()


def lasting(seconds: int) -> str:
    """Write a length of time, such as `2 d 6 h` or `45 min`."""
    parts = []
    for unit, length in (("d", DAY), ("h", HOUR), ("min", MINUTE), ("s", 1)):
        count, seconds = divmod(seconds, length)
        parts += [f"{count} {unit}"] * (count > 0)
    return " ".join(parts) or "0 min"


def dated(time: np.datetime64) -> str:
    """Write `3 Apr at 13:45`."""
    day, _, moment = clock(time, with_date=True).rpartition(" ")
    return f"{day} at {moment}"


def clock(time: np.datetime64, with_date: bool = False, near: np.datetime64 | None = None) -> str:
    """Write a time of day, with its date if asked, or if it is not on the day of `near`."""
    moment = time.astype("datetime64[s]").item()
    with_date |= near is not None and moment.date() != near.astype("datetime64[D]").item()
    day = f"{moment.day} {moment:%b} " if with_date else ""
    return f"{day}{moment:%H:%M}" + (f":{moment:%S}" if moment.second else "")


def refusals(events: Columns) -> str | None:
    """Count the orders that the plant refused, if any, and quote the first."""
    (rows,) = np.nonzero(events["kind"] == "refused")
    if not len(rows):
        return None
    time, device, message = (events[key][rows[0]] for key in ("time", "device", "message"))
    count = (
        f"{len(rows):,} orders were refused, the first" if len(rows) > 1 else "1 order was refused"
    )
    cause = f"{device}: {message}" if device else message
    return f"{count} at {time.item():%Y-%m-%d %H:%M}: {cause}"
