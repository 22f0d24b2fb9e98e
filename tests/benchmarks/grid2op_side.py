"""Times Grid2Op with LightSim2Grid, for against_release.py, in an environment that has them.

The case is the 14-bus one that ships in the package, and the agent does nothing, which is the
cheapest action. As in gym_steps.py, an episode is timed in CPU seconds with its reset.
"""

import json
import statistics
import time

import grid2op
from lightsim2grid import LightSimBackend

EPISODES = 9


def step_seconds(env) -> float:
    nothing, steps, is_over = env.action_space({}), 0, False
    began = time.process_time()
    env.reset()
    while not is_over:
        _, _, is_over, _ = env.step(nothing)
        steps += 1
    return (time.process_time() - began) / steps


if __name__ == "__main__":
    env = grid2op.make("l2rpn_case14_sandbox", test=True, backend=LightSimBackend())
    print(
        json.dumps({"cpu_seconds": statistics.median(step_seconds(env) for _ in range(EPISODES))})
    )
