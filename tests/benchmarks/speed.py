"""Offloop's own speed and memory. Run it as `python tests/benchmarks/speed.py [PART...]`."""

import statistics
import sys
import time

from whole_process import OFFLOOP, machine, measure, measure_run, profile_options

SOLVERS = ("highs", "gurobi")


def weeks() -> None:
    """A closed-loop week on the LEOGO profiles, whole process: median and range of 9, in turns."""
    runs = {(f"leogo-{case}", solver): [] for case in ("base", *"abc") for solver in SOLVERS}
    for case, solver in [*runs] * 9:
        runs[case, solver].append(measure_run([case, *profile_options(), "--solver", solver]))
    for (case, solver), each in runs.items():
        spread = f"{min(each).seconds:.2f} to {max(each).seconds:.2f} s"
        print(f"{case:11}{solver:7}{statistics.median_low(each)}, {spread}")


def start_up() -> None:
    """Commands that run nothing, median of 9."""
    for command in ("--help", "list"):
        run = statistics.median_low(measure([*OFFLOOP, command]) for _ in range(9))
        print(f"offloop {command:7}{run}")


def scale() -> None:
    """Platforms of three turbines on a ring of cables, on HiGHS: twelve plans, each to 1 %."""
    from large_field import large_field

    from ems import PlanningAgent
    from ems.formulation.horizon import Variant
    from ems.formulation.inputs import Configuration
    from ems.formulation.model import Model
    from ems.planner import Planner
    from scenarios import Run, load

    class Remembering(PlanningAgent):
        def outlook(self, observation, planner):
            outlooks[observation.time] = super().outlook(observation, planner)
            return outlooks[observation.time]

    def gap_in_hindsight(plan) -> float:
        """Hold a plan against the bound that a planner with ten times as long can prove."""
        patience = scenario.ems.model_copy(update={"time_limit_s": 100, "gap": 0.009})
        patient = Planner(scenario.system, patience, 300).plan(outlooks[plan.time])
        return min(plan.gap, 1 - patient.objective * (1 - patient.gap) / plan.objective)

    for platforms, hours in ((1, 2), (5, 2), (10, 2), (1, 24), (5, 24), (10, 24)):
        keys = {"ems.horizon": f"{hours}h", "ems.gap": 0.01, "time.duration": "6h"}
        scenario, outlooks = load(large_field(platforms), keys), {}
        began = time.process_time()
        columns = Model(
            scenario.system, Variant(Configuration()), 12 * hours, 300
        ).constraints.width
        built_s = time.process_time() - began
        running = Run(scenario, Remembering)
        running.finish()
        plans = running.controller.plans
        seconds = [plan.solve_s for plan in plans]
        unproven = [f"{gap_in_hindsight(plan):.2%}" for plan in plans if plan.gap > 0.01]
        print(
            f"{platforms:2} platforms,{hours:3} h:{columns:7} columns built in{built_s:6.3f} s; "
            f"median{statistics.median(seconds):6.2f} s, longest{max(seconds):6.2f} s; "
            f"{len(plans)} plans, of which not proven in time, and at most: {unproven}",
            flush=True,
        )


PARTS = {part.__name__: part for part in (weeks, start_up, scale)}

if __name__ == "__main__":
    print(machine())
    for name in sys.argv[1:] or PARTS:
        print(f"\n{PARTS[name].__doc__}", flush=True)
        PARTS[name]()
