from datetime import datetime

from queuewright.kernel.calendar import DAY, HOUR, Calendar


def test_times_are_told_from_the_start():
    calendar = Calendar(60.0, datetime(2027, 3, 1, 6), True)  # a Monday
    assert calendar.describe(24 * 60 + 8 * 60 + 35.9) == "Tue 2 Mar 14:35"
    assert calendar.time_at(DAY + 7 * HOUR) == 25 * 60


def test_without_a_start_weeks_are_counted():
    calendar = Calendar(HOUR, None, True)
    assert [calendar.describe(time) for time in (8.5, 192)] == ["Mon 08:30", "Tue 00:00 of week 2"]


def test_a_model_with_no_days_shows_the_number():
    assert Calendar().describe(1234.5) == "1234.5"
