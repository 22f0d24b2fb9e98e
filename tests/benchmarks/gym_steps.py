"""Steps a second through Gymnasium on leogo-b. Run: python tests/benchmarks/gym_steps.py."""

import statistics
import sys
import time

import gymnasium
import numpy as np

from scenarios import load

TARGETS = {"steady": 6000, "random": 3000}
LABELS = {"steady": "two turbines on, random setpoints", "random": "wholly random actions"}
WEEKS = 5
STEPS = 2016


def make(keys: dict) -> gymnasium.Env:
    return gymnasium.make("scenarios.cosim.gym:Offloop-v0", scenario=load("leogo-b", keys))


def actions_of(env: gymnasium.Env, policy: str) -> np.ndarray:
    names = env.unwrapped.action_names
    actions = np.random.default_rng(0).uniform(-1, 1, (STEPS, len(names))).astype(np.float32)
    if policy == "steady":
        held = {"gt1.run": 1, "gt2.run": 1, "gt3.run": -1, "wind.setpoint": 1}
        actions[:, [names.index(name) for name in held]] = list(held.values())
    return actions


def episode_seconds(env: gymnasium.Env, actions: np.ndarray, seed: int) -> float:
    """Time a whole episode in CPU seconds, with its reset and Gymnasium's usual wrappers."""
    began = time.process_time()
    env.reset(seed=seed)
    for action in actions:
        env.step(action)
    return time.process_time() - began


def main() -> int:
    env, is_missed = make({}), False
    for policy, target in TARGETS.items():
        actions = actions_of(env, policy)
        seconds = statistics.median(episode_seconds(env, actions, seed) for seed in range(WEEKS))
        print(f"{LABELS[policy]}: {STEPS / seconds:,.0f} steps/s (target {target:,})")
        is_missed |= STEPS / seconds < target
    return int(is_missed)


if __name__ == "__main__":
    sys.exit(main())
