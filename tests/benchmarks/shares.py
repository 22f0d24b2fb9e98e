"""Where the time of each row of against_release.py goes: `python tests/benchmarks/shares.py`.

It prints a Markdown table of percentages. Each row runs in a process of its own, with a timer
round the methods below. A part's time is less that of any part that it calls.
"""

import json
import sys
import tempfile
import time
from collections import Counter
from pkgutil import resolve_name

from whole_process import measure, profile_options

REST = "Set-up"
PARTS = {
    "Solver": ["ems.solvers.choice:LiveModel.solve", "ems.solvers.choice:LiveModel.resolve"],
    "Posing plans": ["ems.planner:Planner.plan"],
    "Controller": [
        "scenarios.loop.runner:Run._decide",
        "scenarios.cosim.gym:OffloopEnv.step",
    ],
    "Balancing": ["plant.balancing.outcome:Outcomes.of"],
    "Rest of the plant": [
        f"plant.simulation:Plant.{each}" for each in ("observe", "apply", "advance")
    ],
    "N-1": ["plant.simulation:Plant.security"],
    "Results": ["scenarios.loop.result:Result.save", "scenarios.loop.runner:Run.result"],
}
"""In Gymnasium the controller is the encoding of observations and actions."""
spent, running = Counter(), [REST]
since = [0.0]


def enter(part: str | None) -> None:
    """Book the time so far to the part that is running, and begin another, or go back."""
    now = time.process_time()
    spent[running[-1]] += now - since[0]
    since[0] = now
    if part:
        running.append("N-1" if running[-1] == "N-1" else part)
    else:
        running.pop()


def time_calls(target: str, part: str) -> None:
    owner, _, method = target.rpartition(".")
    untimed = getattr(kind := resolve_name(owner), method)

    def timed(*arguments, **keys):
        enter(part)
        try:
            return untimed(*arguments, **keys)
        finally:
            enter(None)

    setattr(kind, method, timed)


def on_command_line(arguments: list[str]) -> None:
    from scenarios.cli import main

    with tempfile.TemporaryDirectory() as folder:
        sys.argv[1:] = ["run", *arguments, "--out", folder, "--force"]
        try:
            main()
        except SystemExit as end:
            if end.code:
                raise


def in_warm_process(job: str, variant: str) -> None:
    import warm_process

    getattr(warm_process, job)(variant, {})
    enter(REST)
    spent.clear()
    getattr(warm_process, job)(variant, {})
    if job == "gym":  # An episode's result is no part of its steps.
        del spent["N-1"], spent["Results"]


def run_row(kind: str, *arguments: str) -> None:
    for part, targets in PARTS.items():
        for target in (each for each in targets if "gym" not in each or kind == "gym"):
            time_calls(target, part)
    if kind == "run":
        on_command_line(list(arguments))
    else:
        in_warm_process(kind, *arguments)
    enter(REST)
    print(f"\n{json.dumps(spent)}")


def main() -> None:
    month = ["run", "leogo-b", "--duration", "28d", "--no-report", *profile_options()]
    field = ["run", __file__.replace("shares.py", "ten-turbines.yaml"), *month[4:]]
    controllers = ("rules", "milp", "robust")
    rows = {
        **{f"28 days, `{name}`": [*month, "--controller", name] for name in controllers},
        "Ten turbines, pooled": [*field, "--set", "ems.reserve_pooled=true"],
        **{f"Four hours, `{name}`": ["four_hours", name] for name in controllers},
        **{f"Gymnasium, {name}": ["gym", name] for name in ("steady", "random")},
        "A year, `milp`": ["run", "leogo-b", "--duration", "365d", "--no-report"],
    }
    parts = [REST, *PARTS]
    print(f"| Work | {' | '.join(parts)} |\n|{'---|' * (1 + len(parts))}")
    for label, arguments in rows.items():
        seconds = json.loads(
            measure([sys.executable, __file__, *arguments]).output.splitlines()[-1]
        )
        shares = (seconds.get(part, 0) / sum(seconds.values()) for part in parts)
        cells = (f"{100 * share:.0f}" if share else "" for share in shares)
        print(f"| {label} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    run_row(*sys.argv[1:]) if sys.argv[1:] else main()
