"""Times as days and hours: on an axis, in words, and read back."""

from datetime import datetime

import pytest

from queuewright.charts.description import Axis
from queuewright.charts.time_ticks import round_time, time_span, time_ticks
from queuewright.kernel.calendar import Calendar
from queuewright.kernel.clock_times import time_of
from queuewright.kernel.time_units import SECONDS

START = datetime(2027, 3, 1, 6, 50)  # a Monday
DATED, PLAIN = Calendar(60, START, True), Calendar(60, None, True)
DAY = 1440


def labels(calendar, low, high, most):
    return [text for _, text in time_ticks(calendar, low, high, most)]


def test_ticks_fall_on_round_hours_whatever_the_start():
    assert time_ticks(DATED, 0, 180, 4) == [(10, "Mon 07:00"), (70, "08:00"), (130, "09:00")]


@pytest.mark.parametrize(
    ("calendar", "span", "most", "wanted"),
    [
        (DATED, (0, DAY), 4, ["12:00", "18:00", "Tue 2 Mar", "06:00"]),
        (DATED, (0, 3 * DAY), 4, ["Tue 2 Mar", "Wed 3 Mar", "Thu 4 Mar"]),
        (DATED, (0, 28 * DAY), 5, ["8 Mar", "15 Mar", "22 Mar", "29 Mar"]),
        (DATED, (0, 365 * DAY), 5, ["Apr 2027", "Jul", "Oct", "Jan 2028"]),
        (DATED, (0, 3650 * DAY), 3, ["2030", "2035"]),
        (DATED, (0, 1), 3, ["Mon 06:50:00", "06:50:30", "06:51:00"]),
        (PLAIN, (5 * DAY, 8 * DAY), 4, ["Sat", "Sun", "Mon, wk 2", "Tue"]),
        (PLAIN, (0, 14 * DAY), 3, ["Week 1", "Week 2", "Week 3"]),
        (
            Calendar(0.001, START, True),
            (100, 300),
            2,
            ["Mon 06:50:00.1", "06:50:00.2", "06:50:00.3"],
        ),
        (Calendar(60), (0, 100), 2, ["0", "50", "100"]),
        (DATED, (0, 1e200), 1, ["0", "1e+200"]),
    ],
)
def test_labels(calendar, span, most, wanted):
    assert labels(calendar, *span, most) == wanted


def test_a_growing_axis_and_a_click_end_on_round_times():
    assert time_span(DATED, 400) == (0, 430)  # 13:30 becomes 14:00
    assert round_time(DATED, 33, 12) == 40  # 07:23 becomes 07:30


def test_an_axis_carries_its_calendar_as_plain_data():
    assert Axis.of_time(DATED, 0, 1).calendar == DATED
    assert Axis.of_time(Calendar(60), 0, 1).calendar is None
    assert Axis(time_unit="minute", start="soon").calendar == PLAIN


def test_times_in_words():
    assert DATED.describe(DAY + 465.9) == "Tue 2 Mar 14:35"
    assert DATED.precisely(DAY + 465.9) == "Tue 2 Mar 14:35:54"
    assert DATED.describe(366 * DAY) == "Wed 1 Mar 2028 06:50"
    assert PLAIN.describe(8 * DAY + 60) == "Tue 01:00 of week 2"
    assert [PLAIN.exactly(time) for time in (600, 600.5, 600.005)] == [
        *("Mon 10:00", "Mon 10:00:30", "Mon 10:00:00.3")
    ]
    assert Calendar(1e-6, None, True).describe(1_500_001) == "Mon 00:00:01.500001"
    assert (DATED.when(10), Calendar().when(12.5)) == ("Mon 1 Mar 07:00", "time 12.5")
    assert DATED.describe(1e300) == "1e+300"


@pytest.mark.parametrize("unit", ["second", "minute", "hour", "day", "week", "year"])
@pytest.mark.parametrize("start", [START, None])
def test_what_is_shown_can_be_typed(unit, start):
    calendar = Calendar(SECONDS[unit], start, True)
    for minutes in range(410, 2_000_000, 9973):
        time = calendar.time_at(60 * minutes)
        assert time_of(calendar.describe(time), calendar) == time
