"""A device type of the user's own reaches the command line."""

import json
import sys
from pathlib import Path

import pandas as pd
import pytest

from plant.system.devices.base import DEVICE_TYPES
from tests.command_line import offloop

SOURCE = """
from typing import Literal
from plant.system import Balancing, Electric

class Lamp(Electric):
    type: Literal["lamp"] = "lamp"

    @property
    def usual_duty(self):
        return Balancing(role="follow")

    def declare(self, model):
        model.takes("el", model.flow)

class Ems:
    def decide(self, observation):
        assert isinstance(observation.system.devices["lamp"], Lamp)
"""
COUNTING = """
print("imported")

class Ems:
    def decide(self, observation):
        pass
"""
CASE = """
time: {duration: 1h}
devices:
  diesel: {type: generator, max_mw: 10}
  lamp: {type: lamp, mw: 3}
expect: {unserved_mwh: {max: 0}}
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    Path("lamps.py").write_text(SOURCE, encoding="utf-8")
    Path("case.yaml").write_text(CASE, encoding="utf-8")
    yield tmp_path
    DEVICE_TYPES.pop("lamp", None)
    sys.modules.pop("lamps", None)


@pytest.mark.parametrize("controller", ["lamps.py:Ems", "lamps:Ems"])
def test_a_run_knows_the_types_beside_its_controller(capsys, controller):
    options = "--controller", controller, "--no-report", "--json"
    finished = offloop(capsys, "run", "case.yaml", *options)
    assert finished.status == 0, finished.err
    assert json.loads(finished.out)["demand_mwh"] == pytest.approx(3)


def test_every_case_has_the_very_class_that_its_controller_knows(capsys):
    finished = offloop(capsys, "test", "case.yaml", "case.yaml", "--controller", "lamps.py:Ems")
    assert "2 of 2 passed" in finished.out


@pytest.mark.slow
def test_a_study_takes_the_types_to_its_workers_for_every_controller(capsys):
    Path("study.yaml").write_text(
        "scenario: case.yaml\nset: {plant.devices.lamp.mw: 4}\nvary: {ems.controller: [rules]}\n",
        encoding="utf-8",
    )
    options = "--controller", "lamps.py:Ems", "--seeds", 2, "--workers", 1, "--no-report"
    finished = offloop(capsys, "study", "study.yaml", *options, "--out", "out")
    assert finished.status == 0, finished.err
    assert pd.read_csv("out/runs.csv")["demand_mwh"].tolist() == pytest.approx([4] * 4)


def test_a_file_without_types_is_run_once_for_each_case(capsys):
    Path("plain.py").write_text(COUNTING, encoding="utf-8")
    options = "--controller", "plain.py:Ems", "--set", "devices.lamp={type: load, mw: 3}"
    assert offloop(capsys, "test", "case.yaml", "case.yaml", *options).out.count("imported") == 2


def test_a_type_that_a_package_registers_needs_no_option(capsys, folder, monkeypatch):
    assert "'lamp' is unknown" in offloop(capsys, "check", "case.yaml").err
    (record := folder / "lamps-1.0.dist-info").mkdir()
    (record / "METADATA").write_text(
        "Metadata-Version: 2.1\nName: lamps\nVersion: 1.0\n", encoding="utf-8"
    )
    (record / "entry_points.txt").write_text(
        "[offloop.devices]\nlamp = lamps:Lamp\n", encoding="utf-8"
    )
    monkeypatch.syspath_prepend(folder)
    assert "is ready to run" in offloop(capsys, "check", "case.yaml").out
