"""What the robust agent reads from an observation about its generators and wind farms."""

from collections.abc import Mapping

from plant.interface import Observation, Reading
from plant.system import Device, System
from plant.system.derived import per_system
from plant.system.islands import Island
from plant.system.rates import profile_name


@per_system
def standby_units(system: System) -> list[str]:
    """List the generators that add to the reserve by being started."""
    return [
        name
        for name, device in system.devices.items()
        if device.switchable
        and device.reserve_factor
        and not device.is_weather_driven
        and system.freedom.gives_power(name)
    ]


@per_system
def wind_farms(system: System) -> dict[str, str]:
    """Give the profile of each wind farm."""
    return {
        name: device.profile
        for name, device in system.devices.items()
        if device.is_weather_driven and device.profile
    }


def capacity_mw(device: Device, reading: Reading) -> float:
    """Give the rating that is left to a device after its faults."""
    return 0.0 if reading.status == "failed" else device.max_flow * reading.capacity


def firm_share(farm: Device) -> float:
    """Give the share of a farm's wind that a plan's reserve relies on.

    With no `reserve_factor` the farm is left out of the sum, so nothing is held against its loss.
    """
    return farm.reserve_factor or 1.0


def measured_wind(observation: Observation, profile: str) -> float | None:
    """Give the last step's wind as the farms' sensors tell it, as a fraction of capacity."""
    system, measured = observation.system, observation.measured
    farms = [name for name, followed in wind_farms(system).items() if followed == profile]
    farms = [name for name in farms if f"{name}.available" in measured]
    if rated_mw := sum(system.devices[name].max_flow for name in farms):
        return sum(measured[f"{name}.available"] for name in farms) / rated_mw
    return measured.get(profile_name(profile))


def has_worsened(before: Mapping[str, Reading], now: Mapping[str, Reading]) -> bool:
    """Whether a device has failed or been derated, or a load has stepped up."""
    return any(
        (reading.status == "failed" and before[name].status != "failed")
        or reading.capacity < before[name].capacity
        or reading.extra_demand > before[name].extra_demand
        for name, reading in now.items()
    )


def has_fresh_start(observation: Observation, area: Island) -> bool:
    """Whether a unit is on its way, or has been online for less than half its start delay."""
    return any(
        (reading := observation.devices[name]).status == "preparing"
        or (
            reading.status == "on"
            and reading.since_s < observation.system.devices[name].start_delay / 2
        )
        for name in standby_units(observation.system)
        if name in area.devices
    )


def undeliverable_mw(observation: Observation, area: Island) -> float:
    """Measure the reserve that a plan counts on generators that lack the fuel or the cable."""
    system, measured, missing = observation.system, observation.measured, 0.0
    for name in area.offers:
        device, reading = system.devices[name], observation.devices[name]
        is_steady = not device.profile and name not in system.relations.stores
        is_on = reading.status == "on" and not reading.stopping
        is_on = is_on and measured.get(f"{name}.on", 1.0) == 1
        if is_steady and is_on and reading.flow is not None and system.freedom.gives_power(name):
            counted = device.reserve_factor * _last_capacity_mw(observation, name) - reading.flow
            if not system.limits.reserve_pooled:
                counted = min(counted, device.ramp_up(system.limits.reserve_response))
            missing += max(counted - measured.get(f"{name}.reserve", counted), 0.0)
    return missing


def _last_capacity_mw(observation: Observation, name: str) -> float:
    rated_mw = capacity_mw(observation.system.devices[name], observation.devices[name])
    return min(rated_mw, observation.measured.get(f"{name}.available", rated_mw))
