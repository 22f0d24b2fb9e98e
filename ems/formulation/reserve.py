"""Security on each island: spinning reserve, N-1 backup, and capacity for peaks within a step."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from ems.formulation.deliverability import require_delivery
from ems.formulation.frequency import add_frequency_limits
from ems.formulation.horizon import NO_LIMIT, Backup, Horizon
from ems.formulation.inputs import PlanInputs
from ems.formulation.loading import Loading
from ems.formulation.outages import in_service
from plant.system.deployment import Deployment
from plant.system.islands import Island
from plant.system.linear import ZERO, Linear, quantity, total
from plant.system.relations import Slack, SlackPriority
from plant.system.spec import Floats

_NOT_REQUIRED_MW = -1e5


def add_security(horizon: Horizon) -> None:
    """State the limits that each island has."""
    system, limits = horizon.system, horizon.system.limits
    loadings = {island.name: Loading(horizon, island) for island in system.grids}
    peaks = {island.name: _peak(horizon, island) for island in system.grids}
    for island in (island for island in system.grids if island.load_nodes):
        if peaks[island.name]:
            _add_adequacy(horizon, island, loadings[island.name], peaks[island.name])
        add_frequency_limits(horizon, island, loadings[island.name], peaks[island.name])
    if limits.reserve_mw is None and limits.backup_loss_mw is None:
        return
    for area in system.reserve_areas:
        peak = total(mw for name, mw in peaks.items() if name in area.nodes)
        outputs = (
            {} if limits.reserve_pooled else _uneven_outputs(horizon, area, loadings[area.name])
        )
        offers = {name: _offer(horizon, name, outputs) for name in area.offers}
        if limits.reserve_mw is not None:
            _add_reserve(horizon, area, offers, peak)
        if (allowed_mw := system.limit_on(area, "backup_loss_mw")) is not None:
            _add_backup(horizon, area, offers, outputs, allowed_mw - peak)
        opening = horizon.variant.configuration.opening_edges.intersection(area.cables)
        for cable in sorted(opening) if not limits.reserve_pooled else ():
            _add_coming_split(horizon, area, cable, offers)


def _add_coming_split(
    horizon: Horizon, area: Island, cable: str, offers: Mapping[str, Linear]
) -> None:
    """Hold the reserve and the backup on each side of a cable, in the steps of its outage."""
    split, waived = horizon.system.without_edges([cable]), NO_LIMIT * in_service(horizon, cable)
    for part in split.reserve_areas:
        if not set(part.nodes) < set(area.nodes):
            continue
        wording = f"reserve or backup {{}} MW short while {cable} is open"
        slack = Slack(
            f"{part.name}.short_without_{cable}", SlackPriority.RESERVE, part.name, wording
        )
        here = total(offers[name] for name in part.offers) + horizon.soft(slack) + waived
        if (required := split.limit_on(part, "reserve_mw")) is not None:
            horizon.at_most(required, here)
        if (allowed := split.limit_on(part, "backup_loss_mw")) is not None:
            for port in (port for port in part.ports if port.side == "out"):
                horizon.at_most(port.flow - allowed, here - offers.get(port.device, ZERO))


def _peak(horizon: Horizon, island: Island) -> Linear:
    if not horizon.variant.configuration.is_coarse:
        return ZERO
    return horizon.parameter(f"peak on {island.name}", lambda inputs: inputs.peak_mw[island.name])


def _add_adequacy(horizon: Horizon, island: Island, loading: Loading, peak: Linear) -> None:
    rooms = (
        horizon.least_of(f"{name} room for peaks", loading.headroom(name, loading.flow(name)))
        for name in island.regulators
    )
    wording = "capacity {} MW short of the peak within a step"
    short = horizon.island_slack(island, "peak_short", SlackPriority.ADEQUACY, wording)
    horizon.at_most(0, spare := total(rooms) + short - peak)
    horizon.spare_backup[island.name].append(spare)


def _uneven_outputs(horizon: Horizon, area: Island, loading: Loading) -> dict[str, Linear]:
    """Give the sharers' greatest outputs, if the security depends on how they share their load."""
    devices, has_backup = horizon.system.devices, horizon.system.limits.backup_loss_mw is not None
    is_spread = len({devices[name].node for name in loading.sharers}) > 1
    is_lossy = any(f"{name}.loss" in horizon.relations.logged for name in area.cables)
    matters = (is_spread and is_lossy) or any(
        len(horizon.offers.get(name, ())) != 1 or (has_backup and devices[name].reserve_factor != 1)
        for name in loading.sharers
    )
    return {name: loading.most(name) for name in loading.sharers} if matters else {}


def _offer(horizon: Horizon, name: str, outputs: Mapping[str, Linear]) -> Linear:
    device, limits = horizon.system.devices[name], horizon.system.limits
    if (
        device.is_weather_driven
        and not limits.reserve_pooled
        and not horizon.system.counts_curtailed_power(name)
    ):
        horizon.offers[name] += (ZERO,)  # What it curtails is locked away behind its cap.
    shared = {horizon.relations.main_flows[name].name: outputs[name]} if name in outputs else {}
    return horizon.least_of(
        f"{name} reserve", [each.substituted(shared) for each in horizon.offers[name]]
    )


def _add_reserve(
    horizon: Horizon, area: Island, offers: Mapping[str, Linear], peak: Linear
) -> None:
    system = horizon.system
    short = horizon.island_slack(
        area, "reserve_short", SlackPriority.RESERVE, "reserve {} MW short"
    )
    required = horizon.parameter(
        f"reserve required on {area.name}", partial(_required, area.name, True)
    )
    horizon.spare_reserve[area.name] = spare = total(offers.values()) + short - required - peak
    horizon.at_most(0, spare)
    if system.limits.reserve_pooled:
        return
    deployment = Deployment(system, area, _movers(horizon, offers), area.load_nodes)
    if deployment.movers:
        stated = horizon.parameter(
            f"reserve stated on {area.name}", partial(_required, area.name, False)
        )
        require_delivery(horizon, area, "reserve", deployment, stated + peak - short, offers, {})


def _required(area: str, is_raised: bool, inputs: PlanInputs) -> Floats:
    required = (
        inputs.raised_mw.get(area, inputs.reserve_mw[area])
        if is_raised
        else inputs.reserve_mw[area]
    )
    return np.maximum(required, _NOT_REQUIRED_MW)


def _movers(horizon: Horizon, offers: Mapping[str, Linear]) -> list[str]:
    """A load that is simply dropped needs no cable or fuel to count."""
    system = horizon.system
    return [
        name
        for name in offers
        if system.devices[name].duty.role == "regulate" or system.freedom.gives_power(name)
    ]


def _add_backup(
    horizon: Horizon,
    area: Island,
    offers: Mapping[str, Linear],
    outputs: Mapping[str, Linear],
    allowed_mw: Linear,
) -> None:
    system = horizon.system
    everyone, in_full = quantity(f"all reserve on {area.name}"), total(offers.values())
    horizon.equal(everyone, in_full)
    for port in (port for port in area.ports if port.side == "out"):
        name, wording = port.device, "backup {} MW short of covering its loss"
        short = horizon.soft(Slack(f"{name}.backup_short", SlackPriority.BACKUP, name, wording))
        output = outputs.get(name, port.flow)
        needed = output - allowed_mw - short
        horizon.at_most(needed + offers.get(name, ZERO), everyone)
        spares = [in_full - needed - offers.get(name, ZERO)]
        if not system.limits.reserve_pooled:
            others = {other: offer for other, offer in offers.items() if other != name}
            movers, node = _movers(horizon, others), system.devices[name].node
            if (deployment := Deployment(system, area, movers, [node], name)).movers:
                purpose, lost = f"backup for {name}", {name: port.flow}
                spares += require_delivery(horizon, area, purpose, deployment, needed, others, lost)
        horizon.spare_backup[area.name].append(spares[0])
        horizon.backups[name] = Backup(output + offers.get(name, ZERO), short, spares)
