"""Times work in a process that is past its imports, for against_release.py.

It uses only what the release offers too. Arguments: a job, its variant, and scenario keys as JSON.
It prints the CPU seconds of one case or one step, and the KPIs summed over all that it timed.
"""

import json
import statistics
import sys
import time

from scenarios import load, run

CASES = 20
KPIS = ("co2_t", "unserved_mwh", "demand_mwh", "wind_available_mwh")


def four_hours(controller: str, keys: dict) -> tuple[float, list]:
    """Load and run four hours of leogo-b, each time with another seed. The first is not timed."""
    keys = keys | {"time.duration": "4h", "ems.controller": controller}
    run(load("leogo-b", keys | {"seed": CASES}))
    began = time.process_time()
    summaries = [run(load("leogo-b", keys | {"seed": seed})).summary for seed in range(CASES)]
    return (time.process_time() - began) / CASES, summaries


def gym(policy: str, keys: dict) -> tuple[float, list]:
    """Step through weeks of leogo-b, as gym_steps.py does."""
    import gym_steps

    env, seconds, summaries = gym_steps.make(keys), [], []
    actions = gym_steps.actions_of(env, policy)
    for seed in range(gym_steps.WEEKS):
        seconds.append(gym_steps.episode_seconds(env, actions, seed))
        summaries.append(env.unwrapped.result().summary)
    return statistics.median(seconds) / len(actions), summaries


if __name__ == "__main__":
    job, variant, keys = sys.argv[1:]
    seconds, summaries = {"four_hours": four_hours, "gym": gym}[job](variant, json.loads(keys))
    totals = {kpi: sum(summary[kpi] for summary in summaries) for kpi in KPIS}
    print(json.dumps({"cpu_seconds": seconds, **totals}))
