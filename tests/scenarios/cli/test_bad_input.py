"""Bad input exits with 2, and names its place and its cause, before anything is written."""

import pytest

from scenarios.cli import main
from tests.command_line import offloop

SCENARIO = """\
format: 1
time: {duration: 20min}
nodes: [deck]
profiles:
  breeze: [0.5, 0.4, 0.3, 0.2]
devices:
  diesel: {type: generator, node: deck, max_mw: 20}
  wind: {type: wind, node: deck, max_mw: 10, profile: breeze}
  demand: {type: load, node: deck, mw: 12}
"""


@pytest.mark.parametrize("command", ["run", "check"])
@pytest.mark.parametrize(
    ("right", "wrong", "place", "cause"),
    [
        ("[deck]", "[deck", ":4:", "broken YAML"),
        ("max_mw: 20", "maximum_mw: 20", ":7: devices.diesel.maximum_mw", "mean 'max_mw'"),
        ("time:", "times:", ":2: times", "unknown key; did you mean 'time'"),
        ("type: load", "type: lode", ":9: devices.demand.type", "did you mean 'load'"),
        ("deck, mw", "dock, mw", ":9: devices.demand.node", "unknown node 'dock'"),
        ("deck, mw", "'', mw", ":9: devices.demand.node", "at least 1 character"),
        ("max_mw: 10", "max_mw: -10", ":8: devices.wind.max_mw", "greater than or equal to 0"),
        ("max_mw: 10", "max_mw: 10 MW", ":8: devices.wind.max_mw", "number, but is '10 MW'"),
        ("max_mw: 10", "max_mw: 10,5", ":8: devices.wind.max_mw", "decimal"),
        ("max_mw: 10", "max_mw: .nan", ":8: devices.wind.max_mw", "number"),
        ("max_mw: 10", "max_mw: 1e300", ":8: devices.wind.max_mw", "too large"),
        ("0.4", "1e300", ":5: profiles.breeze.values", "too large"),
        ("mw: 12", "mw: on", ":9: devices.demand.mw", "number, but is 'on'"),
        ("mw: 12", "mw: no", ":9: devices.demand.mw", "number, but is 'no'"),
        ("mw: 12", "mw: 12:30", ":9: devices.demand.mw", "number, but is '12:30'"),
        ("mw: 12", "mw: ", ":9: devices.demand.mw", "has no value"),
        ("20min", "1e3", ":2: time.duration", "'1e3' is not a duration"),
        ("profile: breeze", "profile: gale", ":8: devices.wind.profile", "'gale' is missing"),
        ("20min", "25min", ":5: profiles.breeze", "but the run needs"),
        ("  wind:", "  diesel:", ":8: devices.diesel", "is given twice, first on line 7"),
        ("20min", "5000000000min", ":2: time.duration", "the most for one run is 2,000,000"),
        ("format: 1", "format: 2", ":1: format", "reads format 1, not 2"),
        ("format: 1", "extends: s.yaml", ": extends", "goes round in a circle"),
        (SCENARIO, "", "", "is not a scenario"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_scenario_is_refused_before_anything_is_written(
    tmp_path, monkeypatch, capsys, command, right, wrong, place, cause
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "s.yaml").write_text(SCENARIO.replace(right, wrong), encoding="utf-8")
    with pytest.raises(SystemExit) as ending:
        main([command, "s.yaml"])
    out, err = capsys.readouterr()
    (error,) = (line for line in err.splitlines() if not line.startswith("warning"))
    assert (ending.value.code, out) == (2, "")
    assert error.startswith(f"error: s.yaml{place}")
    assert cause in error
    assert [path.name for path in tmp_path.iterdir()] == ["s.yaml"]


def test_a_billion_steps_are_refused_as_an_option_too(tmp_path, capsys):
    with pytest.raises(SystemExit) as ending:
        main(["run", "minimal", "--steps", str(10**9), "--out", str(tmp_path / "out")])
    assert ending.value.code == 2
    assert "--steps: time.duration: is 1,000,000,000 steps" in capsys.readouterr().err
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        ("run minimal --set wind.max_mw=48", "did you mean 'devices.wind.max_mw'?"),
        ("run minimal --set gt1.max_mw=20", "did you mean 'devices.gt1.max_mw'?"),
        ("run minimal --set wind.colum=speed", "did you mean 'column'?"),
        ("run forecast-error", "is a study, not a scenario; run it with `offloop study`"),
        ("study minimal --out new", "is a scenario, not a study; run it with `offloop run`"),
        ("run a-run", "scenario.yaml"),
        ("report a-study", "holds a study, not a run"),
    ],
)
def test_a_name_of_the_wrong_kind_gets_the_advice_that_fits(
    tmp_path, monkeypatch, capsys, command, advice
):
    monkeypatch.chdir(tmp_path)
    for file in (tmp_path / "a-run/scenario.yaml", tmp_path / "a-study/journal.jsonl"):
        file.parent.mkdir()
        file.touch()
    status, _, err = offloop(capsys, *command.split())
    assert status == 2
    assert advice in err
