"""Estimates the reserve that a set of units would give, without solving a plan."""

import numpy as np

from ems.formulation.commitment import earliest_online_s
from ems.formulation.outlook import Outlook
from ems.plan import Plan
from ems.robust.fleet import capacity_mw, firm_share, standby_units, wind_farms
from plant.system import System
from plant.system.spec import Floats


class Cover:
    """The latest plan's reserve in each step from now on, moved by how the wind has changed."""

    def __init__(self, system: System, outlook: Outlook, plan: Plan, row: int) -> None:
        steps = len(outlook.reserve_mw)
        ahead_s = plan.step_s * np.arange(steps)
        rows = np.minimum(row + np.arange(steps), steps - 1)

        self.planned: Floats = plan.columns["reserve_mw"][rows]
        """With the units that the plan has online."""
        for name, profile in wind_farms(system).items():
            if (farm := system.devices[name]).max_flow:
                then = plan.columns[f"{name}.available"][rows] / farm.max_flow
                counted_mw = firm_share(farm) * capacity_mw(farm, outlook.readings[name])
                self.planned += counted_mw * (outlook.profiles[profile] - then)

        self.committed = self.planned.copy()
        """With the units that are online or on their way, and no others."""
        self.utmost = self.planned.copy()
        """With every unit online as soon as it can be."""
        sizes = []
        for name in standby_units(system):
            unit, reading = system.devices[name], outlook.readings[name]
            sizes.append(size := unit.reserve_factor * capacity_mw(unit, reading))
            wait_s = 0 if reading.status == "on" else earliest_online_s(unit, reading, plan.step_s)
            can_be_on, is_planned = ahead_s >= wait_s, plan.columns[f"{name}.on"][rows]
            self.utmost += size * (can_be_on - is_planned)
            self.committed += size * (can_be_on * (reading.status != "off") - is_planned)
        self.unit_mw = min(filter(None, sizes), default=0.0)
        """The reserve that the smallest unit adds."""

    def within(self, wanted_mw: Floats | float, reach_mw: Floats) -> Floats:
        """Ask for no more than can be had, but for so much that no unit can be spared."""
        return np.minimum(wanted_mw, reach_mw - self.unit_mw / 2)
