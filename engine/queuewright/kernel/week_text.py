"""How a timetable writes days, times of day and breaks. Readers raise ValueError with the cause."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time
from itertools import groupby, pairwise

from queuewright.errors import suggest
from queuewright.kernel.calendar import DAY, HOUR, WEEKDAYS
from queuewright.kernel.week import Shift

DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
EVERY_DAY = tuple(range(7))
_RANGE = re.compile(r"[-\N{EN DASH}]| to ")
_TIME = re.compile(r"([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}))?")

Span = tuple[float, float]


def read_day(text: str) -> int:
    """0 for "Mon", "monday" or anything between."""
    word = text.strip().casefold()
    for number, name in enumerate(DAY_NAMES):
        if len(word) >= 3 and name.casefold().startswith(word):
            return number
    hint = suggest(word, (*WEEKDAYS, *DAY_NAMES)) or ' Write days as in "Mon-Fri" or "Sat, Sun".'
    raise ValueError(f'"{text.strip()}" is not a day.{hint}')


def read_days(value: object) -> tuple[int, ...]:
    if value is None:
        return EVERY_DAY
    texts = value if isinstance(value, list) else [value]
    if not texts or not all(isinstance(text, str) for text in texts):
        raise ValueError('must name days, as in "Mon-Fri" or "Sat, Sun".')
    days: set[int] = set()
    for part in ",".join(map(str, texts)).split(","):
        ends = [read_day(end) for end in _RANGE.split(part, 1)]
        days.update((ends[0] + later) % 7 for later in range((ends[-1] - ends[0]) % 7 + 1))
    return tuple(sorted(days))


def days_text(days: Iterable[int]) -> str:
    """As in "Mon-Wed, Sat, Sun"."""
    parts = []
    for _, pairs in groupby(enumerate(sorted(days)), lambda pair: pair[1] - pair[0]):
        names = [WEEKDAYS[day] for _, day in pairs]
        parts += [f"{names[0]}-{names[-1]}"] if len(names) > 2 else names
    return ", ".join(parts)


def read_time(value: object) -> float:
    """The seconds since midnight, up to and including 24:00."""
    text = value.isoformat() if isinstance(value, time) else value
    if not isinstance(text, str):
        raise ValueError('must be a time of day in quotes, as in "07:00".')
    if found := _TIME.fullmatch(text.strip()):
        hours, minutes, seconds = (int(part or 0) for part in found.groups())
        moment = hours * HOUR + minutes * 60 + seconds
        if minutes < 60 and seconds < 60 and moment <= DAY:
            return moment
    night = (
        " One that is earlier than the start is on the next day." if found and hours > 23 else ""
    )
    raise ValueError(f'"{text}" is not a time of day. Write one from 00:00 to 24:00.{night}')


def time_text(moment: float, is_end: bool = False) -> str:
    """The time of day. Midnight is 24:00 if something ends then."""
    whole = round(moment % DAY) or (int(DAY) if is_end else 0)
    seconds = f":{whole % 60:02}" if whole % 60 else ""
    return f"{whole // 3600:02}:{whole // 60 % 60:02}{seconds}"


def span_text(start: float, end: float, dash: str = "-") -> str:
    return f"{time_text(start)}{dash}{time_text(end, True)}"


def end_after(start: float, time_of_day: float) -> float:
    """The first moment after `start` with that time of day."""
    return start + ((time_of_day - start) % DAY or DAY)


def read_breaks(value: object, start: float, end: float) -> tuple[Span, ...]:
    """The breaks of a shift, in order, counted from the same midnight as the shift."""
    breaks = []
    for text in value if isinstance(value, list) else [] if value is None else [value]:
        ends = _RANGE.split(text) if isinstance(text, str) else []
        if len(ends) != 2:
            raise ValueError('must be a list of spans, as in ["11:00-11:30"].')
        first = start + (read_time(ends[0]) - start) % DAY
        last = end_after(first, read_time(ends[1]))
        if last - first == DAY:
            raise ValueError(f"the break {text} has no length.")
        if last > end:
            raise ValueError(f"the break {text} is outside its shift, {span_text(start, end)}.")
        breaks.append((first, last))
    for one, other in pairwise(sorted(breaks)):
        if other[0] < one[1]:
            raise ValueError(f"the breaks {span_text(*one)} and {span_text(*other)} overlap.")
    return tuple(sorted(breaks))


def when(shift: Shift) -> dict[str, object]:
    """The keys of a row that say when a shift is. None stands for a key that is left out."""
    return {
        "days": None if len(shift.days) == 7 else days_text(shift.days),
        "from": time_text(shift.start),
        "to": time_text(shift.end, is_end=True),
        "breaks": [span_text(*pause) for pause in shift.breaks] or None,
    }


def row_of(shift: Shift, value: object) -> dict[str, object]:
    return {key: one for key, one in (when(shift) | {"value": value}).items() if one is not None}


def read_date(value: object) -> date:
    if isinstance(value, date) and not isinstance(value, datetime):
        return value
    try:
        return date.fromisoformat(str(value))
    except ValueError:
        raise ValueError(f'"{value}" is not a date. Write one as in 2027-12-25.') from None
