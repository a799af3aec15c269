"""Numbers with units, and clock times."""

from datetime import datetime

import pytest

from queuewright.expressions.tools import as_call, rename
from queuewright.kernel.calendar import Calendar
from queuewright.kernel.time_units import SECONDS
from support.formulas import draws, new_scope, refusal, value_of

FRIDAY_AT_SIX = datetime(2027, 3, 5, 6)


def scope_in(unit="minute", start=None, **variables):
    scope = new_scope(**variables)
    scope.calendar = Calendar(SECONDS[unit], start)
    return scope


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("90 seconds", "minute", 1.5),
        ("90s", "minute", 1.5),
        ("1.1 h", "minute", 66),
        ("1 h 30 min 15 s", "second", 5415),
        ("-2 min", "second", -120),
        ("2 * 3 min + 1", "second", 361),
        ("4 weeks", "day", 28),
        ("1 yr", "month", 12),
        ("12 per hour", "minute", 0.2),
        ("12 per hour", "day", 288),
        ("3 per 8 hours", "day", 9),
        ("6 min per hour", "week", pytest.approx(0.1)),
        ("1 / 4 min", "hour", 15),
        ("(1/2) hour", "minute", 30),
        ("1 s", "nanosecond", 1e9),
        ("3 µs + 2 us + 1 ms", "nanosecond", 1_005_000),
        ("min(2 min, 100 s)", "second", 100),
        ("max(1, 2) min", "second", 120),
        ("[1, 2] h", "minute", (60, 120)),
        ("[1, 2][1] h", "minute", 120),
        ("1 h in [60, 70]", "minute", 1),
    ],
)
def test_a_unit_converts_to_the_models(text, unit, value):
    assert value_of(text, scope_in(unit)) == value


def test_a_unit_inside_a_draw_or_after_it_gives_the_same_draws_as_the_plain_number():
    plain = draws("exponential(240)", 20)
    for text in ("exponential(4 h)", "exponential(4) hours", "exponential(rate=0.25 per hour)"):
        assert draws(text, 20) == pytest.approx(plain, rel=1e-14)


def test_a_users_name_may_be_a_units():
    scope = scope_in(h=3.0, per=2.0, hour=5.0, Mon=1.0)
    assert value_of("h h + per per hour * hour + Mon", scope) == pytest.approx(180 + 10 / 60 + 1)
    assert rename("h h + 2 h + 1 per h", "h", "k") == "k h + 2 h + 1 per h"
    assert rename("per per day", "per", "k") == "k per day"
    assert rename("Mon + Mon 07:00", "Mon", "k") == "k + Mon 07:00"


def test_a_calls_arguments_keep_their_units():
    assert as_call("uniform(90 s, 1 h 5 min)") == ("uniform", ["90 s", "1 h 5 min"])
    assert as_call("exponential(rate=12 per hour)") == ("exponential", ["1 / (12 per hour)"])


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("06:00", 0),
        ("7:30", 1.5),
        ("05:00", 23),
        ("24:00", 18),
        ("06:00:36", 0.01),
        ("Sat 06:00", 24),
        ("friday 05:00", 167),
        ("Mon 06:00 of week 2", 72),
        ("Sat 6 Mar 12:00", 30),
        ("4 March 06:00", 365 * 24),  # next year's, which has a 29 February
        ("6 Mar 2027 06:00", 24),
        ("2027-03-06 07:00", 25),
        ("17:00 + 1 day", 35),
    ],
)
def test_a_clock_time_is_the_first_such_moment(text, hours):
    assert value_of(text, scope_in("hour", FRIDAY_AT_SIX)) == hours


def test_beside_the_hour_a_clock_time_is_in_hours():
    scope = scope_in("minute", FRIDAY_AT_SIX)
    scope.clock.now = 24 * 60 + 80
    assert value_of("[model.weekday, model.hour == 07:20, now > 07:20]", scope) == (6, 1, 1)
    assert value_of("(16:20 - model.hour) hours", scope) == pytest.approx(9 * 60)
    assert value_of("model.hour + 40 min / 1 hour", scope) == 8


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("25:00", "25:00 is not a time of day, which is from 00:00 to 24:00."),
        ("07:60", "07:60 is not a time of day"),
        ("7:5", "7:5 is not a time of day"),
        ("7 pm", "as in 07:00 or 19:00"),
        ("4 minuts", "Did you mean minut"),
        ("4 m", "as in 90 s, 4 min"),
        ("12 per", "a unit of time is missing"),
        ("1 h 30", "a unit of time is missing"),
        ("1/2 hour", "could be a time or a rate"),
        ("12 / hour", "12 per hour"),
        ("weekday < 6", "Did you mean model.weekday?"),
        ("model.hour > 7 h", "with no unit"),
        ("model.hour > Mon 07:00", "model.hour knows no days"),
        ("2 Mar 07:00", "the run needs a start"),
        ("1e300 years", "too large"),
        ("'a' min", "Expected an operator"),
    ],
)
def test_mistakes(text, words):
    assert words in refusal(text, scope_in("nanosecond"))


def test_a_date_must_exist_and_fall_on_its_weekday():
    scope = scope_in("hour", FRIDAY_AT_SIX)
    assert "no such date" in refusal("31 Apr 07:00", scope)
    assert "in 2027, that date is a Sat" in refusal("Mon 6 Mar 07:00", scope)
