"""`offloop wind`."""

import json

import pytest

from tests.command_line import offloop


@pytest.fixture
def file(tmp_path):
    """Ten days at two sites, of which `north` has a gap of six hours on the ninth."""
    rows = [
        f"2020-04-{day:02} {hour:02}:00;{site};{speed};9"
        for day in range(1, 11)
        for hour in range(24)
        for site, speed in (("north", "-" if day == 9 and hour < 6 else "36,0"), ("south", "1,5"))
    ]
    path = tmp_path / "mast.csv"
    path.write_text(
        "\n".join(["time;site;speed $80m$ (km/h);speed 40m (km/h)", *rows]), encoding="utf-8"
    )
    return path


def test_json_gives_the_figures_on_the_files_own_clock(capsys, file):
    status, out, _ = offloop(
        capsys, "wind", file, "--where", "site=north", "--timezone", "CET", "--json"
    )
    expected = {
        "column": "speed $80m$ (km/h)",
        "kind": "speed",
        "step_minutes": 60,
        "rows": 240,
        "missing": 6,
        "first": "2020-04-01T00:00",
        "last": "2020-04-10T23:00",
        "mean": pytest.approx(10),
        "start_utc": "2020-03-31T22:00",
    }
    assert status == 0
    assert {key: json.loads(out)[key] for key in expected} == expected


def test_the_text_shows_the_reading_the_gaps_and_the_weeks(capsys, file, tmp_path):
    picture = tmp_path / "wind.svg"
    _, out, _ = offloop(capsys, "wind", file, "--where", "site=north", "--plot", picture)
    assert "took column 'speed $80m$ (km/h)' as speed in km/h" in out
    assert "from 2020-04-09 00:00 to 2020-04-09 06:00 UTC (6h)" in out
    assert "windiest       2020-04-01T00:00" in out
    assert "|#########" in out
    assert "Windiest week" in picture.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], '--where "site=..."'),
        (["--where", "north"], "write it as COLUMN=VALUE"),
        (["--unit", "beaufort"], "--unit: 'beaufort' is not a unit"),
        (["--height", "-3"], "--height: "),
        (["--where", "site=north", "--plot", "wind.doc"], "name a .png"),
    ],
)
def test_bad_input_exits_2_with_the_remedy(capsys, file, options, message):
    status, out, err = offloop(capsys, "wind", file, *options)
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize("name", ["wind.png", "wind.svg", "wind.pdf"])
def test_a_plot_replaces_an_earlier_one_and_no_other_file(capsys, file, tmp_path, name):
    picture = tmp_path / name
    arguments = file, "--where", "site=north", "--plot", picture
    assert [offloop(capsys, "wind", *arguments).status for _ in range(2)] == [0, 0]
    picture.write_text("a thesis", encoding="utf-8")
    assert offloop(capsys, "wind", *arguments).status == 2
    assert picture.read_text(encoding="utf-8") == "a thesis"
