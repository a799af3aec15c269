"""The clock's times as days and hours. Time is local, and has no daylight saving."""

import math
import re
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Final

from queuewright.kernel.time_units import SECONDS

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
        """As in "Tue 2 Mar 14:35", "Tue 14:35 of week 2", or the number if days are not shown.

        A model that counts seconds, or less, gets those too.
        """
        return self.written(time, None if self.unit > 1 else self.decimals)

    def precisely(self, time: float) -> str:
        """With the seconds, for a list of events."""
        return self.written(time, self.decimals)

    def exactly(self, time: float) -> str:
        """With as many places as it needs, for a time that the user chose."""
        if not self.is_shown:
            return f"{time:.12g}"
        full = self.written(time, min(9, self.decimals + 3))
        return re.sub(r"(:00)?\.0+\b|(\.\d*?)0+\b", lambda zeros: zeros[2] or "", full)

    def when(self, time: float) -> str:
        """To follow "at" or "by": "time 12.5", or "Tue 2 Mar 14:35"."""
        return self.describe(time) if self.is_shown else f"time {time:.6g}"

    def date_of(self, day: int) -> date | None:
        """Of a day that is counted from moment 0, if the calendar has such dates."""
        monday = self.monday
        if monday is None or not 0 < monday.toordinal() + day <= date.max.toordinal():
            return None
        return monday + timedelta(days=day)

    def day_name(self, day: int) -> str:
        """As in "Tue 2 Mar", "Tue", or "Tue, wk 2"."""
        weekday, when = WEEKDAYS[day % 7], self.date_of(day)
        if when:
            return f"{weekday} {when.day} {MONTHS[when.month - 1]}"
        return f"{weekday}, wk {day // 7 + 1:,}" if day >= 7 else weekday

    def day_and_hour(self, time: float, decimals: int | None) -> tuple[int, str]:
        """The day's number, and "14:35", or with `decimals` of a second "14:35:07.5"."""
        steps = 10 ** (decimals or 0)  # in a second
        since = time * self.unit * steps
        # A clock rounds down, but not for the sake of rounding error.
        count = math.floor(since + min(0.5, 1e-6 + 1e-14 * abs(since)))
        seconds, fraction = divmod(count + round(self.first_moment) * steps, steps)
        day, second = divmod(seconds, 86_400)
        hour = f"{second // 3600:02}:{second // 60 % 60:02}"
        if decimals is not None:
            hour += f":{second % 60:02}" + f".{fraction:0{decimals}}" * bool(decimals)
        return day, hour

    def written(self, time: float, decimals: int | None) -> str:
        """With so many `decimals` of a second, or with None in whole minutes."""
        if not self.is_shown or not abs(time * self.unit) < 1e15:
            return f"{time:.6g}"
        day, hour = self.day_and_hour(time, decimals)
        weekday, when = WEEKDAYS[day % 7], self.date_of(day)
        if when is None or self.start is None:
            return f"{weekday} {hour}" + (f" of week {day // 7 + 1}" if day >= 7 else "")
        year = f" {when.year}" * (when.year != self.start.year)
        return f"{weekday} {when.day} {MONTHS[when.month - 1]}{year} {hour}"

    @property
    def unit_name(self) -> str:
        return next(name for name, seconds in SECONDS.items() if seconds == self.unit)

    @property
    def decimals(self) -> int:
        """Of a second, that it takes to show one unit."""
        return max(0, round(-math.log10(self.unit)))
