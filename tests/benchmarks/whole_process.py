"""Measures a whole process, from its start to its exit. Needs Linux or macOS."""

import json
import os
import platform
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

OFFLOOP = [sys.executable, "-m", "scenarios"]
# One core, and compiled bytecode kept as it is in any installation.
ENVIRONMENT = os.environ | dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
ENVIRONMENT.pop("PYTHONDONTWRITEBYTECODE", None)


class Measurement(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_mb: float
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:6.2f} s{self.cpu_seconds:6.2f} s of CPU{self.peak_mb:5.0f} MB"

    @property
    def summary(self) -> dict:
        return json.loads(self.output[self.output.index("{") :])


def measure(arguments: list, tree: Path | None = None) -> Measurement:
    """Run a command once, on the Offloop that is installed or on the one in `tree`."""
    command = list(map(str, arguments))
    environment = ENVIRONMENT | ({"PYTHONPATH": str(tree)} if tree else {})
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        began = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=errors, env=environment, cwd=tree)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - began, status
        output.seek(0)
        errors.seek(0)
        if status:
            raise RuntimeError(f"{' '.join(command)} failed:\n{errors.read()[-2000:]}")
        peak_mb = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return Measurement(seconds, usage.ru_utime + usage.ru_stime, peak_mb, output.read())


def measure_run(arguments: list, tree: Path | None = None, report: bool = False) -> Measurement:
    """Measure `offloop run`, which writes its whole folder, by default without the report."""
    with tempfile.TemporaryDirectory() as folder:
        options = ["--out", folder, "--force", "--json", *([] if report else ["--no-report"])]
        return measure([*OFFLOOP, "run", *arguments, *options], tree)


def leogo_folder() -> Path:
    """Find the folder with Oogeso's LEOGO files."""
    if "OFFLOOP_REFERENCE_DATA" not in os.environ:
        sys.exit("set OFFLOOP_REFERENCE_DATA to a folder whose oogeso/ holds the LEOGO files")
    return Path(os.environ["OFFLOOP_REFERENCE_DATA"], "oogeso").resolve()


def profile_files() -> list[Path]:
    return [leogo_folder() / f"leogo_profiles_{kind}.csv" for kind in ("forecasts", "nowcasts")]


def profile_options() -> list:
    forecasts, nowcasts = profile_files()
    return ["--forecasts", forecasts, "--nowcasts", nowcasts]


def machine() -> str:
    cores = f"{os.cpu_count()} cores at a load of {os.getloadavg()[0]:.1f}"
    return f"{platform.machine()}, {cores}, Python {platform.python_version()}"
