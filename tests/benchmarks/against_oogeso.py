"""Offloop against Oogeso 1.6.0 on the same files, whole process against whole process.

Run it as `python tests/benchmarks/against_oogeso.py`, with CBC on the path (Debian: coinor-cbc).
It installs Oogeso in an environment of its own, and takes about twenty minutes.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path
from statistics import median_low

import yaml
from whole_process import (
    Measurement,
    leogo_folder,
    machine,
    measure,
    measure_run,
    profile_files,
    profile_options,
)

# The wind farm's capacity, and a span that Oogeso can finish: it aborts at step 792 of case A.
CASES = {"base": (None, 2016), "A": (24, 780)}
LEFT_OUT = {"battery", "electrolyser", "fuelcell", "h2storage", "elhyd"}
TOLERANCES = {"co2_mean_kg_s": 0.005, "turbine_hours": 0.03}
SECONDS_PER_SOLVE = 20


def write_case(wind_mw: float | None, path: Path) -> None:
    data = yaml.safe_load((leogo_folder() / "leogo_reference_platform.yaml").read_bytes())
    for part in data["devices"] + data["edges"]:
        if part["id"] in LEFT_OUT or (part["id"] == "wind" and not wind_mw):
            part["include"] = 0
        elif part["id"] == "wind":
            part["flow_max"] = wind_mw
    path.write_text(yaml.safe_dump(data), encoding="utf-8")


def install_oogeso(folder: Path) -> Path:
    venv.create(folder, with_pip=True)
    python = folder / "bin" / "python"
    subprocess.run([python, "-m", "pip", "install", "-q", "oogeso==1.6.0", "highspy"], check=True)
    return python


def compare(name: str, path: Path, steps: int, python: Path) -> bool:
    """Print one case, and say whether the answers agree."""
    script = [python, Path(__file__).with_name("oogeso_side.py"), path, *profile_files(), steps]
    arguments = [path, *profile_options(), "--open-loop", "--steps", steps, "--solver"]
    theirs, samples = {}, {"highs": [], "gurobi": []}

    def sample() -> None:
        """A machine's speed drifts, so Offloop is timed before, between and after Oogeso's runs."""
        for solver in [*samples] * 5:
            samples[solver].append(measure_run([*arguments, solver]))

    sample()
    for solver in ("cbc", "appsi_highs"):
        theirs[solver] = measure([*script, solver, SECONDS_PER_SOLVE])
        sample()
    ours = {solver: median_low(runs) for solver, runs in samples.items()}
    faster = min(theirs.values())
    print(f"\n{f'{name}, {steps} steps':22}  seconds   CPU s     MB  kg CO2/s   hours")
    for solver, run in theirs.items():
        print(line("Oogeso", solver, run))
    for solver, run in ours.items():
        speed, memory = faster.seconds / run.seconds, run.peak_mb / faster.peak_mb
        verdict = "the same answer" if agrees(run, faster) else "ANOTHER ANSWER"
        ratios = f"{speed:.0f} times faster, {memory:.2f} of the memory, {verdict}"
        print(line("Offloop", solver, run), ratios, sep="  ", flush=True)
    return all(agrees(run, faster) for run in ours.values())


def agrees(ours: Measurement, theirs: Measurement) -> bool:
    return all(
        abs(ours.summary[key] / theirs.summary[key] - 1) <= most for key, most in TOLERANCES.items()
    )


def line(tool: str, solver: str, run: Measurement) -> str:
    co2, hours = (run.summary[key] for key in TOLERANCES)
    cost = f"{run.seconds:9.2f}{run.cpu_seconds:8.2f}{run.peak_mb:7.0f}"
    return f"{tool:8}{solver:14}{cost}{co2:10.4f}{hours:8.2f}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--python", type=Path, help="a Python that already has Oogeso and highspy")
    parser.add_argument("--steps", type=int, help="shorten both cases, for a quick trial")
    parser.add_argument("--case", choices=CASES, help="run only one case")
    options = parser.parse_args()
    if not shutil.which("cbc"):
        sys.exit("CBC is not on the path; on Debian, apt-get install coinor-cbc")
    print(machine())
    agreed = []
    with tempfile.TemporaryDirectory() as folder:
        python = options.python or install_oogeso(Path(folder, "venv"))
        for name in [options.case] if options.case else CASES:
            wind_mw, steps = CASES[name]
            write_case(wind_mw, path := Path(folder, f"{name}.yaml"))
            agreed.append(compare(name, path, options.steps or steps, python))
    return 0 if all(agreed) else 1


if __name__ == "__main__":
    sys.exit(main())
