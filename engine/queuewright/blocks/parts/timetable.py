# mypyc: compile
"""A value that changes at set times, and may repeat: a rate of arrivals, or a roster."""

import math
from bisect import bisect_left, bisect_right
from itertools import pairwise
from typing import final

from mypy_extensions import mypyc_attr

from queuewright.kernel.calendar import DAY, WEEK, Calendar
from queuewright.kernel.week import Step, Steps, WeeklyPlan
from queuewright.runtime.keys import Keys


@final
@mypyc_attr(serializable=True)
class Timetable:
    """A cursor that moves forward through the steps of a list of rows, or of a weekly plan.

    Both are cycles of steps. A list's are in clock time, and it is 0 before its first row. A plan's
    cycles are weeks, whose steps are moments of the calendar.
    """

    def __init__(self, keys: Keys, name: str) -> None:
        given = keys.values[name]
        self.plan: WeeklyPlan | None = given if isinstance(given, WeeklyPlan) else None
        self.calendar: Calendar = keys.run.scope.calendar
        self.period = math.inf
        self._ordinary: Steps = ()
        self._special: list[int] = []  # the weeks that closed dates change
        if self.plan is not None:
            self.period = WEEK / self.calendar.unit
            self._ordinary = self.plan.ordinary
            self._special = list(self.plan.special)
        else:
            self._take_rows(keys, name)
        # The steps of an ordinary cycle. A week's may start before clock time 0.
        self.starts = [self._time(0.0, step[0]) for step in self._ordinary]
        self.values = [step[1] for step in self._ordinary]
        self.step = 0
        self.cycle = 0.0
        self._present: Step = self._ordinary[0]
        self._next_step = 0
        self._next_cycle = 0.0
        self._end = math.inf
        self._go(0.0, 0)
        if self.plan is not None:
            self.seek(0.0)

    def _take_rows(self, keys: Keys, name: str) -> None:
        rows = keys.rows(name)
        self.period = keys.number("period", math.inf)
        if self.period <= rows[-1][0]:
            keys.refuse("period", f"must be more than {rows[-1][0]:g}, the last time in {name}.")
        if rows[0][0] > 0.0:
            rows.insert(0, [0.0, 0.0])
        self._ordinary = tuple([(row[0], row[1], row[1], 0.0) for row in rows])

    def value(self) -> float:
        return self._present[1]

    def paid(self) -> float:
        """The sum of value times pay over the rows that hold, breaks included."""
        return self._present[2]

    def on_break(self) -> float:
        return self._present[3]

    def end(self) -> float:
        """When the present step ends."""
        return self._end

    def advance(self) -> None:
        self._go(self._next_cycle, self._next_step)

    def _go(self, cycle: float, step: int) -> None:
        """Make that the present step, and find the next."""
        steps = self._steps(cycle)
        self.cycle, self.step, self._present = cycle, step, steps[step]
        step += 1
        while step == len(steps):
            cycle, step = cycle + 1.0, 0
            if self.plan is not None and len(self._ordinary) == 1 and self._holds(self._ordinary):
                cycle = self._next_special(cycle)
            if cycle == math.inf:
                self._end = math.inf
                return
            steps = self._steps(cycle)
            if self.plan is not None and self._holds(steps):  # Monday at 00:00 is no change itself
                step = 1
        self._next_cycle, self._next_step = cycle, step
        self._end = self._time(cycle, steps[step][0])

    def _holds(self, steps: Steps) -> bool:
        """Whether they begin as things stand."""
        first = steps[0]
        return first[1] == self.value() and first[2] == self.paid() and first[3] == self.on_break()

    def _steps(self, cycle: float) -> Steps:
        if self.plan is None or len(self._special) == 0:
            return self._ordinary
        return self.plan.special.get(int(cycle), self._ordinary)

    def _next_special(self, cycle: float) -> float:
        """The first week, from that one on, that is not ordinary."""
        if len(self._special) == 0 or cycle > self._special[-1]:
            return math.inf
        return float(self._special[bisect_left(self._special, int(cycle))])

    def _time(self, cycle: float, start: float) -> float:
        if self.plan is not None:
            return self.calendar.time_at(cycle * WEEK + start)
        return start + (cycle * self.period if cycle else 0.0)

    def seek(self, time: float) -> None:
        """Move on from the start to the step that holds at `time`."""
        if self.period < math.inf:
            self._go(max(0.0, time // self.period - 1.0), 0)
        while self._end <= time:
            self.advance()

    def most_to_come(self) -> float:
        """The highest value from the present step on."""
        return max(self.values if self.period < math.inf else self.values[self.step :])

    def reach(self, time: float, area: float) -> float:
        """Move on from `time` until the value has added up to `area`, and give that time."""
        while True:
            value, end = self.value(), self._end
            if value > 0.0 and time + area / value < end:
                return time + area / value
            if end == math.inf:
                return math.inf
            area = max(0.0, area - value * (end - time))
            time, before = end, self.cycle
            self.advance()
            if self.cycle > before:
                whole = self._area(self._ordinary, math.inf)
                skipped = area / whole if whole > 0.0 else math.inf
                skipped = min(skipped, max(0.0, self._next_special(self.cycle) - self.cycle - 1.0))
                if self.cycle + skipped > 1e15:  # one cycle can't be told from the next
                    return math.inf
                if skipped >= 1.0:
                    self._go(self.cycle + float(math.floor(skipped)), self.step)
                    area = max(0.0, area - float(math.floor(skipped)) * whole)
                    time = self._time(self.cycle, self._present[0])

    def _area(self, steps: Steps, until: float) -> float:
        """The value added up over clock time, from a cycle's start to the offset `until`."""
        length = self.period if self.plan is None else WEEK
        area = 0.0
        for number in range(len(steps)):
            end = min(steps[number + 1][0] if number + 1 < len(steps) else length, until)
            if end > steps[number][0]:
                area += steps[number][1] * (end - steps[number][0])
        return area if self.plan is None else area / self.calendar.unit

    def mean(self, end: float) -> float:
        """Over an ordinary cycle or, if a plan is given an end, up to that clock time."""
        if self.plan is None or not 0.0 < end < 1e6 * self.period:
            return self._area(self._ordinary, math.inf) / self.period
        cycle, rest = divmod(self.calendar.moment_at(end), WEEK)
        special = [float(week) for week in self._special if week < cycle]
        area = (cycle - len(special)) * self._area(self._ordinary, math.inf)
        for week in special:
            area += self._area(self._steps(week), math.inf)
        area += self._area(self._steps(cycle), rest)
        return max(0.0, area - self._area(self._steps(0.0), self.calendar.first_moment)) / end

    def value_at(self, time: float, is_ordinary: bool = False) -> float:
        """With `is_ordinary`, as if no date were closed."""
        if self.plan is None:
            return self.values[bisect_right(self.starts, time % self.period) - 1]
        cycle, moment = divmod(self.calendar.moment_at(time), WEEK)
        steps = self._ordinary if is_ordinary else self._steps(cycle)
        return steps[bisect_right(steps, (moment, math.inf)) - 1][1]

    def step_times(self, cycle: float) -> list[float]:
        """The clock times at which the steps of that cycle begin."""
        return [self._time(cycle, step[0]) for step in self._steps(cycle)]

    def settled_at(self) -> float:
        """The time from which every cycle is an ordinary one."""
        return self._time(self._special[-1] + 1.0, 0.0) if len(self._special) > 0 else 0.0

    def repeats_after(self) -> float:
        """Its period, or a day if all days are alike."""
        return DAY / self.calendar.unit if self.plan and self.plan.is_daily else self.period

    def pattern(self) -> object:
        """Equal for timetables that always have the same value."""
        closed = () if self.plan is None else tuple(self.plan.special.items())
        return tuple(self.starts), tuple(self.values), self.period, closed


def telling_moments(tables: list[Timetable], now: float) -> list[float]:
    """Times at which they have every set of values that is to come. Empty if periods differ."""
    periods = {table.period for table in tables} - {math.inf}
    if len(periods) > 1:
        return []
    times = {
        now,
        *[t for one in tables if one.period == math.inf for t in one.starts if t > now],
    }
    # After each of those, a whole period of the tables that repeat tells all.
    steps = [step for table in tables if table.period < math.inf for step in table.starts]
    for period in periods:
        times |= {
            (time // period + lap) * period + step
            for time in times
            for lap in range(3)
            for step in steps
        }
    edges = sorted([time for time in times if time >= now])
    return [(start + end) / 2 for start, end in pairwise([*edges, 2 * edges[-1] + 1])]
