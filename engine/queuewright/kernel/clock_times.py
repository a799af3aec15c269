"""Reading a clock time as people write it: 07:00, Tue 14:35, Tue 2 Mar 14:35."""

import math
import re
from datetime import date

from queuewright.errors import ExpressionError
from queuewright.kernel.calendar import DAY, HOUR, MONTHS, WEEK, WEEKDAYS, Calendar

_WEEKDAY = "(?i:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?i:day)?"
_MONTH = f"(?i:{'|'.join(MONTHS)})[a-z]{{0,6}}"
CLOCK_TIME = re.compile(
    rf"(?:(?P<weekday>{_WEEKDAY})[ ]+)?"
    rf"(?:(?P<day>[0-9]{{1,2}})[ ]+(?P<month>{_MONTH})[ ]+(?:(?P<year>[0-9]{{4}})[ ]+)?"
    r"|(?P<date>[0-9]{4}-[0-9]{2}-[0-9]{2})[ T])?"
    r"(?P<hour>[0-9]{1,4}):(?P<minute>[0-9]{1,4})(?::(?P<second>[0-9]{1,4}(?:\.[0-9]{1,9})?))?"
    r"(?:[ ]+of[ ]+week[ ]+(?P<week>[0-9]{1,9}))?"
)


def hour_of(text: str) -> float:
    """A time of day in hours, as `model.hour` counts them. Raises ExpressionError."""
    parts = _parts(text)
    if any(parts[name] for name in ("weekday", "day", "date", "week")):
        raise ExpressionError(
            f"model.hour knows no days, so it cannot go with {text}. Use now, or model.weekday."
        )
    return _seconds(parts) / HOUR


def time_of(text: str, calendar: Calendar) -> float:
    """The first time, from the start on, when the clock reads so. Raises ExpressionError."""
    parts = _parts(text)
    moment, cycle = _seconds(parts), DAY
    if parts["day"] or parts["date"]:
        return calendar.time_at(_dated(parts, moment, calendar))
    if parts["weekday"]:
        moment, cycle = moment + _weekday(parts) * DAY, WEEK
    if parts["week"]:
        if not parts["weekday"] or int(parts["week"]) < 1:
            raise ExpressionError(f"{text} is not a time. Write it as in Tue 14:35 of week 2.")
        return calendar.time_at(moment + (int(parts["week"]) - 1) * WEEK)
    if cycle == DAY:
        moment += calendar.first_moment // DAY * DAY
    cycles = max(0, math.ceil((calendar.first_moment - moment) / cycle))
    return calendar.time_at(moment + cycles * cycle)


def _parts(text: str) -> re.Match[str]:
    parts = CLOCK_TIME.fullmatch(text)
    if parts is None:
        raise ExpressionError(f"{text} is not a clock time, such as 07:00 or Tue 14:35.")
    return parts


def _weekday(parts: re.Match[str]) -> int:
    return WEEKDAYS.index(parts["weekday"][:3].title())


def _seconds(parts: re.Match[str]) -> float:
    minute, second = int(parts["minute"]), float(parts["second"] or 0)
    seconds = int(parts["hour"]) * HOUR + minute * 60 + second
    if len(parts["minute"]) != 2 or minute >= 60 or second >= 60 or seconds > DAY:
        raise ExpressionError(f"{parts[0]} is not a time of day, which is from 00:00 to 24:00.")
    return seconds


def _dated(parts: re.Match[str], seconds: float, calendar: Calendar) -> float:
    """The moment of a time with a date. Without a year, the date is the first from the start on."""
    text, start, monday = parts[0], calendar.start, calendar.monday
    if start is None or monday is None:
        raise ExpressionError(f"{text} has a date, so the run needs a start. Give it one.")
    if parts["week"]:
        raise ExpressionError(f"{text} has both a date and a week. Leave one out.")
    if parts["date"]:
        year, month, day = map(int, parts["date"].split("-"))
    else:
        month, day = MONTHS.index(parts["month"][:3].title()) + 1, int(parts["day"])
        year = int(parts["year"] or start.year + ((month, day) < (start.month, start.day)))
    try:
        when = date(year, month, day)
    except ValueError:
        raise ExpressionError(f"{text} is not a time, since there is no such date.") from None
    if parts["weekday"] and _weekday(parts) != when.weekday():
        raise ExpressionError(
            f"{text} is not a time: in {year}, that date is a {WEEKDAYS[when.weekday()]}."
        )
    return (when - monday).days * DAY + seconds
