"""A small platform whose flows can be worked out by hand."""

from pathlib import Path
from typing import Any

import pytest
import yaml

from scenarios import Scenario, load


@pytest.fixture(scope="session")
def small_keys() -> dict[str, Any]:
    """12 MW of load and 4 MW of wind; gt2 is off, and needs two steps to start."""
    turbine = {"type": "gas_turbine", "min_mw": 2, "max_mw": 10.1}
    turbine |= {"fuel_slope": 2, "fuel_idle": 0.5, "start_delay": "10min", "start_cost": 700}
    return {
        "time": {"start": "2020-04-01", "duration": "1h", "step": "5min"},
        "carriers": {"carbon": {"price_per_kg": 1}},
        "profiles": {"breeze": [0.5] * 12},
        "forecast": {"model": "perfect"},
        "ems": {"horizon": "30min", "replan_every": "15min", "solver": "highs"},
        "devices": {
            "gt1": turbine,
            "gt2": turbine | {"initially_on": False},
            "gas": {"type": "source", "carrier": "gas"},
            "wind": {"type": "wind", "max_mw": 8, "profile": "breeze"},
            "battery": {"type": "battery", "max_mw": 2, "capacity_mwh": 4, "initial_mwh": 0}
            | {"efficiency": 1},
            "load": {"type": "load", "mw": 12},
        },
    }


@pytest.fixture(scope="session")
def small_file(small_keys: dict[str, Any], tmp_path_factory: pytest.TempPathFactory) -> Path:
    path = tmp_path_factory.mktemp("scenario") / "small.yaml"
    path.write_text(yaml.safe_dump(small_keys, sort_keys=False), encoding="utf-8")
    return path


@pytest.fixture(scope="session")
def small(small_file: Path) -> Scenario:
    return load(small_file)
