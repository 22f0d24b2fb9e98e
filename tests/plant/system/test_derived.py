"""What is kept between runs never shows in a result."""

import subprocess
import sys
from typing import Literal

import pytest

from plant.system import Electric
from scenarios import load

SCRIPT = """
import hashlib, sys
from scenarios import load, run
for seed in sys.argv[2:]:
    trip = {"type": "trip", "device": "gt1", "at": f"{10 * int(seed)}min"}
    keys = {"time.duration": "2h", "seed": int(seed), "faults": [trip]}
    result = run(load("leogo-b", keys), sys.argv[1])
print(hashlib.sha256(result.timeseries.to_numpy()[:, 1:].astype(float).tobytes()).hexdigest())
"""
DEVICES = {name: {"type": "generator", "max_mw": 5} for name in "ab"}
DEVICES["demand"] = {"type": "load", "mw": 2}


def system_of(devices, **changes):
    return load({"time": {"duration": "1h"}, "devices": devices}, changes).system


@pytest.mark.parametrize("controller", ["milp", pytest.param("robust", marks=pytest.mark.slow)])
def test_a_run_is_the_same_to_the_last_bit_whatever_ran_before_it(controller):
    def digest(*seeds):
        command = [sys.executable, "-c", SCRIPT, controller, *map(str, seeds)]
        return subprocess.run(command, capture_output=True, check=True).stdout

    assert digest(3) == digest(1, 2, 3) != digest(2)


def test_scenarios_that_state_the_same_system_share_it():
    assert system_of(DEVICES) is system_of(DEVICES, seed=7)


@pytest.mark.parametrize(
    "changes",
    [{"devices.a.max_mw": 5.000001}, {"ems.reserve_mw": 1}, {"carriers.carbon.price_per_kg": 9}],
)
def test_any_other_number_makes_another_system(changes):
    assert system_of(DEVICES) is not system_of(DEVICES, **changes)


def test_the_order_of_the_devices_counts():
    system_of(DEVICES)
    assert list(system_of(dict(reversed(DEVICES.items()))).devices) == ["demand", "b", "a"]


def test_a_type_of_the_users_own_is_asked_anew_in_each_scenario():
    share = 1.0

    class Dial(Electric):
        type: Literal["dial"] = "dial"

        def declare(self, model):
            model.gives("el", share * model.flow)

    def given():
        system = system_of(DEVICES | {"dial": {"type": "dial", "max_mw": 1}})
        return system.relations.logged["dial.el.out"].terms["dial.main"]

    first, share = given(), 0.5
    assert (first, given()) == (1.0, 0.5)
