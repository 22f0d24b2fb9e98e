"""The robust agent: the same planner, on a corrected forecast and with reserve for its errors."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ems.agent import PlanningAgent
from ems.formulation.inputs import PlanInputs, peaks_mw
from ems.orders import planned_switching
from ems.planner import Planner
from ems.robust.fleet import has_fresh_start, has_worsened, undeliverable_mw
from ems.robust.reserve import ReserveRequirement, SpinningReserve, WindHistory
from ems.settings import EmsSettings
from plant.interface import Observation
from plant.system import System
from plant.system.derived import per_system
from plant.system.islands import Island
from plant.system.spec import Floats

_TOLERANCE_MW = 1e-3


class RobustAgent(PlanningAgent):
    """The controller `robust`, which holds reserve for the wind that could be lost during a start.

    It learns the forecast's errors as it runs.

    Args:
        settings: A scenario's `ems` section. Its `risk` is the accepted chance of a greater loss.
        history: Past wind by profile, which gives the learning a head start.

    Examples:
        >>> from ems import RobustAgent
        >>> from scenarios import load, run
        >>> hour = load("minimal", {"time.duration": "1h", "ems.risk": 0.005})
        >>> run(hour, RobustAgent(hour.ems)).summary["unserved_mwh"]
        0.0
    """

    _requirement: ReserveRequirement
    _inputs: PlanInputs

    def __init__(
        self, settings: EmsSettings, history: Mapping[str, WindHistory] | None = None
    ) -> None:
        super().__init__(settings)
        self._history = history or {}
        self._is_outside_band, self._could_stop = False, dict[str, bool]()

    def begin(self, observation: Observation, system: System) -> Planner:
        if system.limits.reserve_mw is None:  # or else the plans would have no reserve to raise
            system = _with_reserve(system)
        planner = super().begin(observation, system)
        self._requirement = ReserveRequirement(
            observation, planner.steps, planner.step_s, self._history
        )
        self._is_outside_band, self._could_stop = False, {}
        return planner

    def observe(self, observation: Observation, planner: Planner) -> None:
        """Learn from the last step, and size the reserve anew."""
        super().observe(observation, planner)
        stated = PlanInputs.of(observation, planner.steps, planner.step_s)
        wind = self._requirement.assess(observation, self.settings.risk)
        ratio = planner.step_s // observation.step_s
        inputs = replace(
            stated,
            profiles={**stated.profiles, **wind.expected},
            peak_mw=peaks_mw(observation, planner.steps, ratio, but=wind.expected),
            configuration=stated.configuration._replace(has_terminal_value=True),
        )
        system, row, raised = observation.system, self.row_at(observation), {}
        self._is_outside_band = False
        for area in system.without_edges(observation.open_edges).reserve_areas:
            required, missing_mw = stated.reserve_mw[area.name], undeliverable_mw(observation, area)
            needed, to_stop = np.maximum(wind.loss_mw(area), required) + missing_mw
            if row is not None:
                spinning = SpinningReserve(system, area, inputs, self.plans[-1], row)
                needed = self._steady(observation, area, spinning, needed, to_stop)
            raised[area.name] = np.maximum(required, needed)
        self._inputs = replace(inputs, raised_mw=raised)

    def is_due(self, observation: Observation) -> bool:
        return super().is_due(observation) or self._is_outside_band or self._switches(observation)

    def outlook(self, observation: Observation, planner: Planner) -> PlanInputs:
        return self._inputs

    def _steady(
        self,
        observation: Observation,
        area: Island,
        spinning: SpinningReserve,
        needed: Floats,
        to_stop: Floats,
    ) -> Floats:
        """Fit the reserve to the units, and notice when the wind leaves the band that they suit.

        A stop needs more reserve than it takes to avoid a start, and for longer, or the units hunt.
        """
        exposed = self._requirement.steps_exposed
        spare_mw = (spinning.committed - to_stop)[: 2 * exposed].min()
        could_stop = bool(spare_mw >= spinning.unit_mw > 0) and not has_fresh_start(
            observation, area
        )
        needed = np.maximum(
            spinning.within(needed, spinning.utmost), spinning.within(to_stop, spinning.committed)
        )
        # The estimate knows nothing of a new fault, and asking for it all would start a unit.
        is_outdated = has_worsened(self._inputs.readings, observation.devices)
        if spinning.unit_mw and not could_stop and not is_outdated:  # keep every unit for now
            needed[:exposed] = np.maximum(needed, spinning.within(np.inf, spinning.committed))[
                :exposed
            ]
        is_short = (spinning.planned < needed - _TOLERANCE_MW)[:exposed].any()
        self._is_outside_band |= bool(
            is_short or (could_stop and not self._could_stop.get(area.name))
        )
        self._could_stop[area.name] = could_stop
        return needed

    def _switches(self, observation: Observation) -> bool:
        """Whether the plan starts or stops a unit now, which is never done on an old forecast."""
        row = self.row_at(observation)
        return row is not None and any(planned_switching(self.plans[-1], row, observation))


@per_system
def _with_reserve(system: System) -> System:
    return system.replacing(limits=system.limits.model_copy(update={"reserve_mw": 0.0}))
