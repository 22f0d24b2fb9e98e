"""What a scenario's devices cost to build, spread over their lives."""

import inspect
import math
from collections.abc import Iterator

from plant.system import Device
from plant.system.diagnostics import Diagnostic
from scenarios.config.scenario import Scenario

CAPITAL_KEYS = ("capital_cost", "capital_cost_per_mw", "capital_cost_per_mwh", "lifetime_years")
_SIZES = {"capital_cost_per_mw": "a maximum in MW", "capital_cost_per_mwh": "a capacity_mwh"}


def annuity(scenario: Scenario) -> float:
    """Give the sum, paid at the end of each year, that repays every device within its life."""
    rate, total = scenario.economics.discount_rate, 0.0
    for device in scenario.devices.values():
        if capital := sum(price * size for _, price, size in _prices(device)):
            years = device.lifetime_years or math.nan
            total += capital * (
                rate / -math.expm1(-years * math.log1p(rate)) if rate else 1 / years
            )
    return total


def unusable_capital_costs(scenario: Scenario) -> Iterator[Diagnostic]:
    """Find a price without the size that it is for, or without a lifetime."""
    for name, device in scenario.devices.items():
        prices = list(_prices(device))
        for key in (key for key, _, size in prices if not math.isfinite(size)):
            cause = f"is for a device with {_SIZES[key]}; give the whole sum as capital_cost"
            yield Diagnostic(("devices", name, key), cause)
        if prices and not device.lifetime_years:
            yield Diagnostic(("devices", name, prices[0][0]), "needs lifetime_years, like 25")


def _prices(device: Device) -> Iterator[tuple[str, float, float]]:
    """A user's own device type may have keys of these names, which mean what it says."""
    if not any(getattr(device, key) for key in CAPITAL_KEYS):
        return
    below = (kind for kind in type(device).__mro__ if kind is not Device)
    if any(key in inspect.get_annotations(kind) for kind in below for key in CAPITAL_KEYS):
        return
    sizes = {
        "capital_cost": 1.0,
        "capital_cost_per_mw": device.max_flow
        if device.main_carrier in ("el", "heat")
        else math.inf,
        "capital_cost_per_mwh": getattr(device, "capacity_mwh", math.inf),
    }
    yield from ((key, price, sizes[key]) for key in sizes if (price := getattr(device, key)))
