"""The clock's times as days and hours. Time is local, and has no daylight saving."""

import math
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Final

HOUR: Final = 3600.0
DAY: Final = 24 * HOUR
WEEK: Final = 7 * DAY
WEEKDAYS: Final = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MONTHS: Final = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


@dataclass(frozen=True)
class Calendar:
    """A moment is a count of seconds from 00:00 on the Monday of the week in which the run starts.

    Every time that comes from the calendar is made by `time_at`, so equal moments give equal times.
    """

    unit: float = 60.0  # the seconds in one unit of the clock
    start: datetime | None = None  # of clock time 0; without it, a Monday at 00:00 with no date
    is_shown: bool = False  # whether people read times as days and hours

    @property
    def monday(self) -> date | None:
        """The date of moment 0."""
        return self.start and self.start.date() - timedelta(days=self.start.weekday())

    @property
    def first_moment(self) -> float:
        """The moment of clock time 0."""
        start = self.start
        if start is None:
            return 0.0
        within = start.hour * HOUR + start.minute * 60 + start.second + start.microsecond / 1e6
        return start.weekday() * DAY + within

    @property
    def ticks(self) -> float:
        """How many steps in a unit count as whole moments: milliseconds, or else thousandths."""
        return 1000 * max(self.unit, 1.0)

    def time_at(self, moment: float) -> float:
        seconds = moment - self.first_moment
        # A millionth is not exact in binary, and a million is.
        return seconds / self.unit if self.unit >= 1 else seconds * round(1 / self.unit)

    def moment_at(self, time: float) -> float:
        return time * self.unit + self.first_moment

    def describe(self, time: float) -> str:
        """As in "Tue 2 Mar 14:35", "Tue 14:35 of week 2", or the number if days are not shown."""
        if not self.is_shown or not math.isfinite(time):
            return f"{time:.6g}"
        day, minute = divmod(math.floor(self.moment_at(time) / 60 + 1e-6), 24 * 60)
        weekday, hour = WEEKDAYS[day % 7], f"{minute // 60:02}:{minute % 60:02}"
        monday = self.monday
        if monday is None or monday.toordinal() + day > date.max.toordinal():
            return f"{weekday} {hour}" + (f" of week {day // 7 + 1:,}" if day >= 7 else "")
        when = monday + timedelta(days=day)
        return f"{weekday} {when.day} {MONTHS[when.month - 1]} {hour}"
