"""The plant as a Gymnasium environment. Importing this registers `Offloop-v0`."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from plant import Observation, Setpoints
from plant.log import Event, Row
from plant.system.durations import DAY, HOUR, utc_time
from scenarios.config.loading import load
from scenarios.config.scenario import Scenario
from scenarios.cosim.simulation import Simulation
from scenarios.cosim.spaces import OBSERVATION_BOUND, Ranges, Spaces, Vector
from scenarios.errors import InputError, needs_extra
from scenarios.inputs.profiles import read_inputs
from scenarios.inputs.series import Series
from scenarios.inputs.sources import read_sources
from scenarios.inputs.wind.record import WindRecord
from scenarios.loop.result import Result
from scenarios.outputs.costs import switching

with needs_extra("gym"):
    import gymnasium
    from gymnasium.spaces import Box


_COST_PER_REWARD = 1000
_SEEDS = 2**31
_MAX_DRAWS = 100


@dataclass(frozen=True)
class Policy:
    """A trained policy as a controller, which can be run and scored like any other."""

    spaces: Spaces
    act: Callable[[Vector], ArrayLike]

    def decide(self, observation: Observation) -> Setpoints:
        return self.spaces.decode(self.act(self.spaces.encode(observation)))


class OffloopEnv(gymnasium.Env[Vector, Vector]):
    """The agent is the EMS, and an episode is a random week.

    The reward is the money saved in the step, in thousands: the cost of the scenario's first step
    with no orders, less this step's cost, less a price on its unserved energy. The first term is
    a constant, which takes away the export revenue that would dwarf the rest.

    Args:
        scenario: A `Scenario`, or anything that `load` reads.
        unserved_price_per_mwh: What the reward charges for energy not served.
        observations: The output signals to observe, in place of the usual ones.
        actions: The input signals to act on, likewise.
        ranges: The lowest and highest value of any signal, in its own unit, which scale to -1 and
            1.
        render_mode: Must be None.

    Examples:
        >>> from scenarios.cosim.gym import OffloopEnv
        >>> env = OffloopEnv("minimal", actions=["gt2.run"])
        >>> observation, info = env.reset(seed=1)
        >>> observation, reward, terminated, truncated, info = env.step([1])
        >>> round(info["unserved_mwh"], 6)
        0.0
    """

    def __init__(
        self,
        scenario: Scenario | str | Path | Mapping[str, Any] = "leogo-b",
        *,
        unserved_price_per_mwh: float = 50_000,
        observations: Iterable[str] | None = None,
        actions: Iterable[str] | None = None,
        ranges: Ranges | None = None,
        render_mode: str | None = None,
    ) -> None:
        if render_mode is not None:
            raise InputError(
                f"render_mode: is {render_mode!r}, but there is none; to see an episode, use "
                "env.unwrapped.result().plot()"
            )
        self.scenario = scenario if isinstance(scenario, Scenario) else load(scenario)
        self._unserved_price = unserved_price_per_mwh
        self._episodes = _Episodes(self.scenario)
        self._spaces = Spaces(self.scenario, observations, actions, ranges or {})
        self.observation_names = self._spaces.observation_names
        self.action_names = self._spaces.action_names
        self.observation_space = Box(
            -OBSERVATION_BOUND, OBSERVATION_BOUND, (len(self.observation_names),)
        )
        self.action_space = Box(-1, 1, (len(self.action_names),))
        self._simulation = self._episodes.draw(np.random.default_rng(self.scenario.seed), "Policy")
        self._index = {name: place for place, name in enumerate(self._simulation.log.columns)}
        self._columns = [self._index[name] for name in ("cost_per_s", "unserved_mw", "co2_kg_s")]
        self._simulation.advance()
        self._baseline_cost = self._account([])["cost"]

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Vector, dict[str, Any]]:
        """Draw an episode. With the seed and start in the info, `offloop run` repeats it."""
        super().reset(seed=seed)
        if options:
            raise InputError(f"options: reset takes none, but was given {', '.join(options)}")
        self._simulation = self._episodes.draw(self.np_random, "Policy")
        observation = self._simulation.observe()
        episode = {"seed": self._simulation.scenario.seed, "start": observation.time.isoformat()}
        return self._spaces.encode(observation), episode

    def step(self, action: Vector) -> tuple[Vector, float, bool, bool, dict[str, Any]]:
        simulation = self._simulation
        earlier = len(simulation.log.events)
        simulation.apply(self._spaces.decode(action))
        simulation.advance()
        info = self._account(simulation.log.events[earlier:])
        saved = self._baseline_cost - info["cost"] - self._unserved_price * info["unserved_mwh"]
        vector = self._spaces.encode(simulation.observe())
        return vector, saved / _COST_PER_REWARD, False, simulation.done, info

    def result(self) -> Result:
        """Gather the episode so far, with the same KPIs as any run."""
        return self._simulation.result()

    def as_controller(self, policy: Callable[[Vector], ArrayLike]) -> Policy:
        """Make a controller of a function from this environment's observations to its actions."""
        return Policy(self._spaces, policy)

    def _account(self, events: Iterable[Event]) -> dict[str, Any]:
        """Total the true cost, unserved energy and CO2 of the last step, with starts and stops."""
        step_s, devices = self._simulation.step_s, self.scenario.devices
        row = self._simulation.log.rows[-1]
        cost, unserved, co2 = [row.item(column) * step_s for column in self._columns]
        for event in events:
            if event.kind in ("start", "stop") and event.device in devices:
                values = Row(self._index, row)
                paid = switching(devices[event.device], event, values)
                cost += paid.cost + paid.wear_cost
        return {"cost": cost, "unserved_mwh": unserved / HOUR, "co2_kg": co2}


gymnasium.register("Offloop-v0", entry_point=f"{__name__}:{OffloopEnv.__name__}")


class _Episodes:
    """Draws random episodes: a seed and, if the data is longer than an episode, a start."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._sources = scenario, read_sources(scenario)
        time, sources = scenario.time, self._sources
        dated: list[Series | WindRecord] = [
            *sources.truth.values(),
            *sources.forecast.values(),
            *sources.wind.values(),
        ]
        self._starts, self._duration = range(0), time.duration
        if dated and time.start is None:
            first, end = max(each.start for each in dated), min(each.end for each in dated)
            self._duration = time.duration or min(7 * DAY, end - first)
            self._starts = range(first, end - self._duration + 1, time.step)

    def draw(self, random: np.random.Generator, name: str) -> Simulation:
        """Make an episode. A start that meets a long gap in the data is drawn again."""
        for _ in range(_MAX_DRAWS if self._starts else 0):
            start = self._starts[random.integers(len(self._starts))]
            try:
                return self._make(random, name, utc_time(start))
            except InputError:
                continue
        return self._make(random, name, self._scenario.time.start)

    def _make(self, random: np.random.Generator, name: str, start: datetime | None) -> Simulation:
        time = self._scenario.time.model_copy(update={"start": start, "duration": self._duration})
        seed = int(random.integers(_SEEDS))
        scenario = self._scenario.model_copy(update={"seed": seed, "time": time})
        return Simulation(scenario, name, read_inputs(scenario, self._sources))
