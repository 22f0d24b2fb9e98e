"""`offloop run`: its options and its exit statuses."""

import csv
import json
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from ems.solvers.protocol import SolverError
from tests.command_line import offloop

SMALL = """
format: 1
time: {duration: 1h}
profiles: {wind: 0.5}
devices:
  diesel: {type: generator, max_mw: 10, co2_kg_mwh: 500, cost_per_mwh: 100}
  wind: {type: wind, max_mw: 4, profile: wind}
  load: {type: load, mw: 8}
"""
FAILING = """
import signal, sys

class Ems:
    def decide(self, observation):
        if observation.step == 3:
            {}
"""


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run small.yaml into the folder `out`, in a working folder of its own."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    Path("small.yaml").write_text(SMALL, encoding="utf-8")
    usual = "run", "small.yaml", "--no-report", "--out", "out"
    return lambda *options: offloop(capsys, *usual, *options)


def saved(folder="out"):
    return json.loads(Path(folder, "summary.json").read_text(encoding="utf-8"))


def write_profile(name, value):
    rows = (f"2021-06-01 {hour:02}:00,{value}" for hour in range(4))
    Path(name).write_text("\n".join(["time,wind", *rows]), encoding="utf-8")


def test_a_run_prints_its_kpis_and_writes_its_folder(run):
    status, out, err = run()
    assert (status, saved()["co2_t"]) == (0, pytest.approx(6 * 0.5))
    assert "CO2" in out
    assert "The results are in out" in err
    assert (
        len(
            list(
                csv.DictReader(Path("out/timeseries.csv").read_text(encoding="utf-8").splitlines())
            )
        )
        == 12
    )


def test_json_is_all_that_goes_to_stdout(run):
    assert json.loads(run("--json").out) == saved()


def test_what_a_controller_prints_stays_out_of_the_json(run):
    Path("loud.py").write_text(
        "print('imported')" + FAILING.format("print('deciding')"), encoding="utf-8"
    )
    _, out, err = run("--json", "--controller", "loud.py:Ems")
    assert json.loads(out) == saved()
    assert err.startswith("imported\ndeciding\n")


def test_without_out_each_run_gets_a_new_folder_and_a_report(run, capsys):
    for _ in range(2):
        assert offloop(capsys, "run", "small.yaml", "--steps", 2).status == 0
    assert len(list(Path("runs").glob("small-*/report.html"))) == 2


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (["--steps", 5], {"steps": 5}),
        (["--duration", "20min"], {"steps": 4}),
        (["--start", "2022-02-03T04:00+01:00"], {"start": "2022-02-03T03:00:00+00:00"}),
        (["--solver", "highs"], {"solver": "highs"}),
        (["--controller", "rules"], {"controller": "rules", "solver": None}),
        (["--controller", "oracle"], {"forecast_model": "perfect"}),
        (["--forecast-model", "gaussian", "--seed", 7], {"forecast_model": "gaussian", "seed": 7}),
        (["--open-loop"], {"open_loop": True}),
        (["--set", "devices.load.mw=4", "--set", "time.step=15min"], {"demand_mwh": 4, "steps": 4}),
        (["--set", "data.decimal=,"], {"steps": 12}),
        (["--set", "faults=[{type: cut_out, device: wind, at: 30min}]"], {"wind_used_mwh": 1}),
    ],
)
def test_an_option_changes_the_run(run, options, expected):
    assert run(*options).status == 0
    assert {key: saved()[key] for key in expected} == expected


def test_the_nowcast_file_is_the_truth_and_the_forecast_file_is_what_the_ems_is_told(run):
    write_profile("told.csv", 1)
    write_profile("true.csv", 0.25)
    run("--forecasts", "told.csv", "--nowcasts", "true.csv")
    assert (saved()["forecast_model"], saved()["wind_used_mwh"]) == ("file", pytest.approx(1))


def test_the_options_for_reading_a_wind_file_reach_it(run):
    Path("farm.csv").write_text("power\n" + "30\n" * 4, encoding="utf-8")
    reading = "--unit", "MW", "--capacity", 40, "--first-time", "2021-06-01", "--row-step", "1h"
    assert run("--wind", "farm.csv", *reading).status == 0
    assert saved()["wind_available_mwh"] == pytest.approx(3, rel=0.01)


@pytest.mark.parametrize("command", [["check"], ["serve", "--map"], ["fmu", "--out", "a.fmu"]])
def test_the_other_commands_take_the_same_options_for_data(run, capsys, command):
    Path("farm.csv").write_text("power\n" + "30\n" * 4, encoding="utf-8")
    reading = "--unit", "MW", "--capacity", 40, "--first-time", "2021-06-01", "--row-step", "1h"
    data = "--wind", "farm.csv", *reading, "--start", "2021-06-01T01:00"
    finished = offloop(capsys, *command, "small.yaml", *data)
    assert finished.status == 0, finished.err


def test_the_saved_scenario_repeats_a_run_with_its_drawn_faults(run, capsys):
    fault = "{type: derating, device: diesel, capacity: 0.5, rate_per_day: 99, duration: 4min}"
    run("--set", f"faults=[{fault}]", "--set", "plant.devices.diesel.max_mw=9")
    offloop(capsys, "run", "out/scenario.yaml", "--no-report", "--out", "again")
    assert saved()["faults"] > 0
    for name in ("timeseries.csv", "events.csv"):
        assert Path("again", name).read_text(encoding="utf-8") == Path("out", name).read_text(
            encoding="utf-8"
        )


@pytest.mark.parametrize(("most", "status"), [(3, 0), (2, 1)])
def test_an_expectation_decides_the_exit_status_and_the_run_is_saved_either_way(run, most, status):
    finished = run("--set", f"expect.co2_t.max={most}")
    assert (finished.status, saved()["passed"]) == (status, not status)
    words = "failed: co2_t is 2.25 at 2020-04-01 00:40, above its max of 2, and reaches 3"
    assert (words in finished.err) == bool(status)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--steps", 2, "--duration", "1h"], "give one of them"),
        (["--steps", 0], "--steps"),
        (["--duration", "soon"], "--duration: time.duration: 'soon' is not a duration"),
        (["--set", "devices.load.mw"], "write it as KEY=VALUE"),
        (["--set", "devices.load.mw=-1"], "--set: devices.load.mw"),
        (["--set", "faults=[{type: trip"], "broken YAML"),
        (["--solver", "cplex"], "--solver"),
        (["--controller", "mlp"], "did you mean 'milp'"),
        (["--nowcasts", "none.csv"], "none.csv"),
    ],
)
def test_bad_input_exits_2_with_its_cause_before_anything_is_written(run, options, words):
    status, out, err = run(*options)
    assert (status, out, Path("out").exists()) == (2, "", False)
    assert words in err
    assert "Traceback" not in err


def test_debug_adds_the_traceback(run):
    status, _, err = run("--controller", "mlp", "--debug")
    assert (status, "Traceback" in err) == (2, True)


def test_earlier_results_are_replaced_only_by_force(run):
    run("--steps", 2)
    assert (run().status, saved()["steps"]) == (2, 2)
    assert (run("--force").status, saved()["steps"]) == (0, 12)


@pytest.mark.parametrize(
    ("where", "error"),
    [
        ("ems.PlanningAgent.decide", SolverError("the licence has expired")),
        ("scenarios.Result.save", OSError("the disk is full")),
    ],
)
def test_a_fault_of_the_environment_exits_3(run, monkeypatch, where, error):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(where, fail)
    status, _, err = run()
    assert (status, str(error) in err) == (3, True)


@pytest.mark.parametrize("line", ["1 / 0", "sys.exit(0)", "open('missing.txt')"])
def test_a_controller_that_raises_shows_its_own_traceback_and_keeps_the_log(run, line):
    Path("failing.py").write_text(FAILING.format(line), encoding="utf-8")
    status, _, err = run("--controller", "failing.py:Ems")
    assert (status, saved()["steps"], saved()["complete"]) == (1, 3, False)
    assert err.count('File "') == 1
    assert f'failing.py", line 7, in decide\n    {line}' in err
    assert "raised this in step 3, at 2020-04-01 00:15 UTC" in err


def test_a_run_that_fails_never_replaces_a_finished_one(run):
    run()
    Path("failing.py").write_text(FAILING.format("1 / 0"), encoding="utf-8")
    run("--controller", "failing.py:Ems", "--force")
    (unfinished,) = Path("out").glob("unfinished*")
    assert (saved()["steps"], saved(unfinished)["steps"]) == (12, 3)


def test_ctrl_c_keeps_the_steps_done(run):
    Path("failing.py").write_text(
        FAILING.format("signal.raise_signal(signal.SIGINT)"), encoding="utf-8"
    )
    status, _, err = run("--controller", "failing.py:Ems")
    assert (status, saved()["steps"]) == (130, 3)
    assert "Traceback" not in err


@pytest.mark.skipif(sys.platform == "win32", reason="has no SIGHUP")
@pytest.mark.parametrize(
    ("name", "handler", "status", "steps"),
    [("SIGTERM", "SIG_DFL", 143, 3), ("SIGHUP", "SIG_DFL", 129, 3), ("SIGHUP", "SIG_IGN", 0, 12)],
)
def test_a_signal_to_end_keeps_the_steps_done_unless_it_is_ignored(
    run, name, handler, status, steps
):
    source = FAILING.format(f"signal.raise_signal(signal.{name})")
    source += f"signal.signal(signal.{name}, signal.{handler})"
    Path("failing.py").write_text(source, encoding="utf-8")
    command = "-m scenarios run small.yaml --no-report --out out --controller failing.py:Ems"
    done = subprocess.run([sys.executable, *command.split()], capture_output=True, check=False)
    assert (done.returncode, saved()["steps"]) == (status, steps)


def test_a_run_works_in_any_thread_and_leaves_no_signal_handler(run):
    before = signal.getsignal(signal.SIGTERM)
    with ThreadPoolExecutor() as pool:
        assert pool.submit(run).result().status == 0
    assert run("--force").status == 0
    assert signal.getsignal(signal.SIGTERM) == before


def test_the_first_refusal_is_quoted(run):
    Path("failing.py").write_text(
        "from plant import Setpoints" + FAILING.format("return Setpoints(stop={'Diesel'})"),
        encoding="utf-8",
    )
    status, _, err = run("--controller", "failing.py:Ems")
    assert status == 0
    assert "1 order was refused at 2020-04-01 00:15: Diesel: cannot stop unknown 'Diesel'" in err
    assert str(Path("out", "events.csv")) in err


@pytest.mark.parametrize("command", [[], ["run"]])
def test_the_help_shows_no_value_after_a_flag(capsys, command):
    status, out, _ = offloop(capsys, *command, "--help")
    assert (status, "Show this message" in out, "bool" in out) == (0, True, False)


def test_a_run_and_its_report_import_no_heavy_library(run):
    command = [sys.executable, "-X", "importtime", "-m", "scenarios", "run", "small.yaml"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "simpy" in imported
    assert not imported & {"pandas", "scipy", "matplotlib"}
