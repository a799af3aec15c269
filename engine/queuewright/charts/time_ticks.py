"""The ticks of an axis of time, on round hours, days and months if the model shows those."""

import math
from collections.abc import Iterator
from datetime import date

from queuewright.charts.ticks import Span, Ticks, number_ticks, round_span, round_up
from queuewright.kernel.calendar import DAY, HOUR, MONTHS, WEEK, WEEKDAYS, Calendar

STEPS = (
    *(1, 2, 5, 10, 15, 30),
    *(60 * minutes for minutes in (1, 2, 5, 10, 15, 30)),
    *(HOUR * hours for hours in (1, 2, 3, 6, 12)),
    *(DAY, 2 * DAY, WEEK, 2 * WEEK),
)
_MONTH = 30.5 * DAY
_FURTHEST = 1e11  # seconds, some 3,000 years
_SLACK = 1e-9


def round_step(seconds: float) -> float:
    """The least round stretch of time that is no shorter. Both are in seconds."""
    if seconds < 1:
        return round_up(seconds)
    wanted = seconds * (1 - _SLACK)
    return next((step for step in STEPS if step >= wanted), WEEK * round_up(seconds / WEEK))


def round_time(calendar: Calendar, time: float, precision: float) -> float:
    """The nearest round moment, where those are a little more than `precision` apart."""
    step = min(round_step(precision * calendar.unit), DAY)
    return calendar.time_at(round(calendar.moment_at(time) / step) * step)


def time_span(calendar: Calendar, end: float) -> Span:
    """From 0 to a round time at or after `end`, so that a growing chart's axis seldom moves."""
    if not calendar.is_shown or not 0 < end * calendar.unit < _FURTHEST:
        return round_span(0, end)
    step = round_step(end * calendar.unit / 8)
    return 0.0, calendar.time_at(math.ceil(calendar.moment_at(end) / step - _SLACK) * step)


def time_ticks(calendar: Calendar, low: float, high: float, most: float) -> Ticks:
    """Round times that cut the range into at most so many parts."""
    least = (high - low) * calendar.unit / max(most, 1)
    size = max(-low, high) * calendar.unit
    if not calendar.is_shown or size > _FURTHEST or least < max(1e-9, 1e-13 * size):
        return number_ticks(low, high, most)
    first, last = calendar.moment_at(low), calendar.moment_at(high)
    if least > 2 * WEEK and calendar.start:
        return list(_months(calendar, first, last, least / _MONTH))
    step = round_step(least)
    counts = range(math.ceil(first / step - _SLACK), math.floor(last / step + _SLACK) + 1)
    times = [calendar.time_at(count * step) for count in counts]
    if step >= DAY:
        days = [round(count * step / DAY) for count in counts]
        labels = [_day(calendar, day, step, day == days[0]) for day in days]
        return list(zip(times, labels, strict=True))
    return _hours(calendar, times, step)


def _hours(calendar: Calendar, times: list[float], step: float) -> Ticks:
    """Midnight is written as its day. With no midnight in view, the first tick names the day."""
    decimals = None if step >= 60 else max(0, -math.floor(math.log10(step) + _SLACK))
    nudge = min(step, 1) / calendar.unit / 10  # or rounding error could read as the moment before
    read = [calendar.day_and_hour(time + nudge, decimals) for time in times]
    labels = [hour if hour.strip("0:.") else _day(calendar, day, step, True) for day, hour in read]
    if read and all(hour.strip("0:.") for _, hour in read):
        labels[0] = f"{WEEKDAYS[read[0][0] % 7]} {labels[0]}"
    return list(zip(times, labels, strict=True))


def _day(calendar: Calendar, day: int, step: float, is_first: bool) -> str:
    when = calendar.date_of(day)
    if step >= WEEK:
        return f"{when.day} {MONTHS[when.month - 1]}" if when else f"Week {day // 7 + 1:,}"
    is_new_week = is_first or day % 7 < step / DAY
    return calendar.day_name(day) if when or is_new_week else WEEKDAYS[day % 7]


def _months(
    calendar: Calendar, first: float, last: float, least: float
) -> Iterator[tuple[float, str]]:
    step = next((n for n in (1, 2, 3, 6) if n >= least), 12 * max(1, round(round_up(least / 12))))
    monday = calendar.monday
    assert monday is not None
    begins = calendar.date_of(math.floor(first / DAY)) or monday
    is_first = True
    for count in range(begins.year * 12 // step * step, (date.max.year + 1) * 12, step):
        year, month = divmod(count, 12)
        moment = (date(max(year, 1), month + 1, 1) - monday).days * DAY
        if moment > last:
            return
        if moment >= first and year:
            words = MONTHS[month] + f" {year}" * (is_first or month == 0)
            yield calendar.time_at(moment), str(year) if step >= 12 else words
            is_first = False
