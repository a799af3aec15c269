"""A cycle of equal periods, such as the hours of the day, and what they are called."""

import re
from dataclasses import dataclass
from typing import Final

from queuewright.kernel.calendar import DAY, HOUR, WEEK, WEEKDAYS, Calendar

MOST_PERIODS: Final = 2016  # five minutes each, in a week
PERIOD_NAME: Final = re.compile(r"period_(0|[1-9][0-9]{0,8})")
_IN_A_NAME: Final = re.compile(rf"\.by\.{PERIOD_NAME.pattern}(?=\.|$)")


@dataclass(frozen=True)
class Cycle:
    every: float  # the seconds in a period
    count: int

    @property
    def seconds(self) -> float:
        return float(f"{self.every * self.count:.13g}")

    def first_moment(self, calendar: Calendar) -> float:
        """The start of period 0: the midnight before the run starts, or for weeks Monday's."""
        return 0.0 if self.seconds % WEEK == 0 else calendar.first_moment // DAY * DAY

    @property
    def noun(self) -> str:
        """To follow "by", as in "hour of the day"."""
        if (self.every, self.seconds) == (DAY, WEEK):
            return "weekday"
        whole = {DAY: "day", WEEK: "week"}.get(self.seconds)
        part = {HOUR: "hour", DAY: "day", WEEK: "week"}.get(self.every)
        return f"{part or 'time'} of the {whole or 'cycle'}"

    def labels(self) -> list[str]:
        """When each period starts, as in "09:00", "Tue" or "Tue 09:00"."""
        if self.every % 1:
            return [str(period) for period in range(self.count)]
        return [self._label(int(period * self.every)) for period in range(self.count)]

    def _label(self, second: int) -> str:
        day, second = divmod(second, int(DAY))
        time = f"{second // 3600:02}:{second // 60 % 60:02}"
        time += f":{second % 60:02}" if self.every % 60 else ""
        if self.seconds <= DAY:
            return time
        if self.seconds % WEEK:
            date = f"Day {day + 1}"
        else:
            date = WEEKDAYS[day % 7] + f" {day // 7 + 1}" * (self.seconds > WEEK)
        return f"{date} {time}" if self.every % DAY else date


def in_period(quantity: str, period: int, summary: str = "") -> str:
    """A statistic's name, as in "Till.wait.by.period_9.mean"."""
    return f"{quantity}.by.period_{period}{'.' * bool(summary)}{summary}"


def split_name(name: str) -> tuple[str, int, str] | None:
    """Undo `in_period`. None if the name has no period."""
    found = _IN_A_NAME.search(name)
    if found is None or name[found.end() :] == ".":
        return None
    return name[: found.start()], int(found[1]), name[found.end() + 1 :]


def without_period(name: str) -> str:
    return _IN_A_NAME.sub("", name)
