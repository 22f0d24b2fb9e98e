"""The figures that `Result.plot` gives."""

from datetime import UTC, datetime, timedelta

import matplotlib
import pytest
from matplotlib.colors import to_hex
from matplotlib.dates import date2num
from matplotlib.figure import Figure
from matplotlib.text import Text

from plant import Setpoints
from scenarios import InputError, run
from scenarios.report import colours
from tests.sample_runs import HOSTILE_NAMES, hostile, lull, windy
from tests.small_plant import platform, play


def minute(number):
    return date2num(datetime(2020, 4, 1, tzinfo=UTC) + timedelta(minutes=number))


def drawn(panel, name):
    (artist,) = [each for each in panel.lines if each.get_label() == name]
    return artist


def colour_at(panel, at_minute, value):
    """Find the colour of the patch that lies on top at a point."""
    point = (minute(at_minute), value)
    found = [patch for patch in panel.patches if patch.get_path().contains_point(point)]
    return to_hex(max(found, key=lambda patch: patch.zorder).get_facecolor()) if found else None


def test_power_stacks_the_turbine_the_wind_and_what_went_unserved_up_to_the_demand():
    (panel,) = lull().plot("power").axes
    stack = [colour_at(panel, 42, mw) for mw in (19.9, 20.1, 21.9, 22.1, 29.9, 30.1)]
    assert stack == [colours.TURBINE, *[colours.WIND] * 2, *[colours.ALARM] * 2, None]
    assert set(drawn(panel, "demand").get_ydata()) == {30}


def test_what_a_battery_takes_is_below_zero():
    battery = {"type": "battery", "max_mw": 4, "capacity_mwh": 40}
    (panel,) = play(windy(devices={"cell": battery}, load_mw=15)).plot("power").axes
    assert [colour_at(panel, 2, mw) for mw in (-2.9, -3.1)] == [colours.BATTERY, None]


def test_reserve_that_is_missing_fills_up_to_the_requirement():
    (panel,) = lull().plot("reserve").axes
    assert [colour_at(panel, 42, mw) for mw in (2.9, 3.1)] == [colours.ALARM, None]
    assert [colour_at(panel, 22, mw) for mw in (7.9, 8.1)] == [colours.TURBINE, None]


def test_a_lane_shows_a_unit_online_out_of_service_and_starting():
    trip = {"type": "trip", "device": "gt1", "at": "10min", "repair": "10min"}
    scenario = platform(faults=[trip], changes={"plant.frequency.enabled": False})
    (panel,) = run(scenario).plot("turbines").axes
    states = [colour_at(panel, at, 0.25) for at in (5, 15, 25, 35)]
    assert states == [colours.TURBINE, colours.ALARM, colours.STARTING, colours.TURBINE]


def test_forecasts_are_drawn_in_mw_over_the_wind_that_came():
    (panel,) = lull().plot("forecasts").axes
    x, y = drawn(panel, "forecasts").get_data()
    assert y[abs(x - minute(42.5)) < 1e-6].tolist() == [18, 18]
    assert [bool(colour_at(panel, 42, mw)) for mw in (1.9, 2.1)] == [True, False]


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("20min", "45min"),
        (timedelta(minutes=22), timedelta(minutes=41)),
        ("2020-04-01 00:20", "2020-04-01T02:45+02:00"),
        (datetime(2020, 4, 1, 0, 20), datetime(2020, 4, 1, 0, 45, tzinfo=UTC)),
    ],
)
def test_a_window_is_given_by_times_or_by_durations(start, end):
    (panel,) = lull().plot("co2", start, end).axes
    assert panel.get_xlim() == pytest.approx((minute(20), minute(45)), abs=1e-8)


def test_a_close_up_is_of_the_worst_incident_in_the_window_and_shades_it():
    wind = [0.9] * 72
    wind[10], wind[50] = 0.1, 0.3
    result = play(windy(wind, changes={"time.duration": "6h"}), {0: Setpoints(stop={"gt2"})})
    for start, first in ((None, 50), ("2h", 250)):
        shade = result.plot("incident", start).axes[0].patches[-1]
        span = (shade.get_x(), shade.get_x() + shade.get_width())
        assert span == pytest.approx((minute(first), minute(first + 5)), abs=1e-8)


def test_a_close_up_marks_one_start_delay_before_the_worst_step():
    chance = drawn(lull().plot("incident").axes[0], "last chance to start, 00:25")
    assert chance.get_xdata() == pytest.approx([minute(25)] * 2, abs=1e-8)


def test_the_frequency_is_marked_where_it_was_lowest():
    result = play(platform(15, faults=[{"type": "trip", "device": "gt1", "at": "10min"}]))
    x, y = drawn(result.plot("frequency").axes[0], "lowest").get_data()
    assert (*x, *y) == pytest.approx((minute(12.5), result.summary["frequency_min_hz"]), abs=1e-8)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["powr"], "did you mean 'power'"),
        (["storage"], "nothing to show"),
        (["power", "2h"], "the run lasts from 2020-04-01 00:00 to 2020-04-01 01:00 UTC"),
        (["power", "noon"], "neither a time .* nor a duration"),
        (["power", 6, 9], "'6' is neither a time .* nor a duration"),
    ],
)
def test_a_figure_that_cannot_be_drawn_is_refused_with_the_reason(arguments, words):
    with pytest.raises(InputError, match=words):
        lull().plot(*arguments)


@pytest.mark.filterwarnings("ignore:Glyph")
@pytest.mark.parametrize(
    ("suffix", "signature"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_a_figure_saves_with_its_names_as_text(suffix, signature, tmp_path):
    figure = hostile().plot("power")
    assert isinstance(figure, Figure)
    figure.savefig(tmp_path / f"power.{suffix}")
    assert (tmp_path / f"power.{suffix}").read_bytes().startswith(signature)
    assert set(HOSTILE_NAMES) <= {text.get_text() for text in figure.findobj(Text)}


def test_the_ticks_follow_the_limits_that_a_user_sets():
    (panel,) = lull().plot("co2").axes
    panel.set(ylim=(0, 500), xlim=(datetime(2020, 4, 1), datetime(2020, 4, 1, 0, 2)))
    assert [each.get_text() for each in panel.get_yticklabels()][-2:] == ["400", "500"]
    assert panel.get_xticklabels()[1].get_text() == "00:00:15"


def test_drawing_leaves_the_users_own_style_alone():
    with matplotlib.rc_context({"font.size": 31, "timezone": "Asia/Tokyo"}):
        (panel,) = lull().plot("co2").axes
        assert matplotlib.rcParams["font.size"] == 31
        assert panel.get_xticklabels()[0].get_text() == "00:00\n1 Apr"


@pytest.mark.parametrize("name", ["power", "system"])
def test_a_figure_shows_itself_in_a_notebook(name):
    assert ">gt1</text>" in lull().plot(name)._repr_svg_()
