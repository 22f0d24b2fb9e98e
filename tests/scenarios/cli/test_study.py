"""What `offloop study` and `offloop replay` print, and how they exit."""

import pandas as pd
import pytest

from tests.command_line import offloop

pytestmark = pytest.mark.slow


def test_a_broken_expectation_exits_1_and_names_its_run(tmp_path, capsys):
    (tmp_path / "study.yaml").write_text(
        "scenario: minimal\nset: {expect.demand_mwh.max: 22}\n"
        "vary: {devices.demand.mw: [20, 25]}\n",
        encoding="utf-8",
    )
    options = ("--duration", "1h", "--workers", 1, "--no-report", "--out", tmp_path / "out")

    printed = offloop(capsys, "study", tmp_path / "study.yaml", *options)
    assert printed.status == 1
    assert "2 runs (2 cells x 1 seed); 1 broke an expectation" in printed.out
    assert "failed: devices.demand.mw = 25, seed = 0: demand_mwh" in printed.err


def test_a_real_forecast_can_be_compared_with_the_other_models(tmp_path, capsys):
    times = pd.date_range("2021-01-01", periods=12, freq="5min", name="time")
    for name, value in (("forecasts", 0.7), ("nowcasts", 0.5)):
        pd.DataFrame({"breeze": value}, times).to_csv(tmp_path / f"{name}.csv")
    (tmp_path / "study.yaml").write_text(
        "scenario: minimal\nvary: {forecast.model: [perfect, file]}\n", encoding="utf-8"
    )
    files = ("--forecasts", tmp_path / "forecasts.csv", "--nowcasts", tmp_path / "nowcasts.csv")
    options = ("--duration", "1h", "--workers", 1, "--no-report", "--out", tmp_path / "out")

    assert offloop(capsys, "study", tmp_path / "study.yaml", *files, *options).status == 0
    bias = pd.read_csv(tmp_path / "out" / "runs.csv")["forecast_bias"]
    assert bias.tolist() == pytest.approx([0, 0.2 * 14 / 18])  # Two issues, each exact for 2 steps


def test_every_week_of_a_real_year_replays(reference, tmp_path, capsys):
    wind = reference / "wind" / "nora3_wind_wave_2000.csv"
    quick = ("--controller", "rules", "--set", "time.step=1h", "--workers", 2)

    status, printed, _ = offloop(
        capsys, "replay", "leogo-b", "--wind", wind, "--out", tmp_path, *quick
    )
    assert status == 0
    assert "52 runs (52 weeks x 1 seed)\n" in printed
    assert pd.read_csv(tmp_path / "ranking.csv")["command"][0] in printed
    assert "Worst weeks" in (tmp_path / "report.html").read_text(encoding="utf-8")
