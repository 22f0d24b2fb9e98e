"""The ticks of an axis, and their labels."""

from datetime import UTC, datetime

import numpy as np
import pytest
from matplotlib.dates import date2num

from scenarios.report.drawing.ticks import Numbers, Times, days


def labels(ticks, low, high, inches):
    return ticks.labels(ticks.values(low, high, inches))


@pytest.mark.parametrize(
    ("low", "high", "inches", "expected"),
    [
        (-7, 48, 1.7, "0 10 20 30 40"),
        (0, 0.3, 0.95, "0 0.1 0.2 0.3"),
        (46.8, 50.2, 0.95, "47 48 49 50"),
        (-0.05, 0.04, 1.2, "-0.04 -0.02 0 0.02 0.04"),
        (0, 2.1e6, 1.2, "0 500k 1M 1.5M 2M"),
        (2_000_000, 2_000_002, 0.5, "2M 2.000001M 2.000002M"),
        (11, 19, 0.1, "12 14 16 18"),
    ],
)
def test_numbers_are_round_and_there_are_at_least_two(low, high, inches, expected):
    assert labels(Numbers(), low, high, inches) == expected.split()


def test_a_count_has_no_fractions():
    assert labels(Numbers(are_whole=True), 0, 1.06, 3) == ["0", "1"]


@pytest.mark.parametrize(
    ("first", "last", "expected"),
    [
        ("2020-04-01T00:00:01", "2020-04-01T00:00:03", "00:00:01\n1 Apr|00:00:02|00:00:03"),
        ("2020-04-01T22:10", "2020-04-02T01:00", "23:00\n1 Apr|00:00\n2 Apr|01:00"),
        ("2021-02-24", "2021-03-04", "25 Feb\n2021|27 Feb|1 Mar|3 Mar"),
        ("2020-12-10", "2021-01-09", "15 Dec\n2020|22 Dec|1 Jan\n2021|8 Jan"),
        ("2020-03-15", "2021-03-15", "Apr\n2020|Jul|Oct|Jan\n2021"),
        ("2001-06-01", "2021-06-01", "Jan\n2005|Jan\n2010|Jan\n2015|Jan\n2020"),
    ],
)
def test_times_are_round_and_give_the_date_wherever_it_changes(first, last, expected):
    low, high = days(np.array([first, last], "datetime64[s]"))
    assert labels(Times(), low, high, 3) == expected.split("|")


@pytest.mark.parametrize("inches", [3.04, 9.14])
def test_any_span_of_time_has_two_ticks_or_more_and_room_for_their_labels(inches):
    random = np.random.default_rng(0)
    for seconds in np.geomspace(1, 30 * 365 * 86400, 400).round():
        start = random.integers(0, 2e9)
        ticks = Times().values(start / 86400, (start + seconds) / 86400, inches)
        assert len(ticks) >= 2, seconds
        assert np.diff(ticks).min() * 86400 / seconds * inches > 0.55, seconds


def test_days_are_the_date_numbers_of_matplotlib():
    expected = date2num(datetime(2020, 4, 1, 6, 30, tzinfo=UTC))
    assert days(np.datetime64("2020-04-01T06:30")) == pytest.approx(expected, abs=1e-9)
