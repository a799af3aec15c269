# mypyc: compile
"""A value that changes at set times, and may repeat: a rate of arrivals, or a roster."""

import math
from bisect import bisect_right
from itertools import pairwise
from typing import final

from mypy_extensions import mypyc_attr

from queuewright.runtime.keys import Keys


@final
@mypyc_attr(serializable=True)
class Timetable:
    """A cursor that moves forward through the steps. Before the first row, the value is 0."""

    def __init__(self, keys: Keys, name: str) -> None:
        rows = keys.rows(name)
        self.period = keys.number("period", math.inf)
        if self.period <= rows[-1][0]:
            keys.refuse("period", f"must be more than {rows[-1][0]:g}, the last time in {name}.")
        if rows[0][0] > 0.0:
            rows.insert(0, [0.0, 0.0])
        self.starts = [row[0] for row in rows]
        self.values = [row[1] for row in rows]
        self.step = 0
        self.cycle = 0.0

    def value(self) -> float:
        return self.values[self.step]

    def end(self) -> float:
        """When the present step ends."""
        if self.step + 1 == len(self.starts):
            return (self.cycle + 1.0) * self.period
        return self.starts[self.step + 1] + (self.cycle * self.period if self.cycle else 0.0)

    def advance(self) -> None:
        self.step += 1
        if self.step == len(self.starts):
            self.step = 0
            self.cycle += 1.0

    def seek(self, time: float) -> None:
        """Move on from the start to the step that holds at `time`."""
        if self.period < math.inf:
            self.cycle = max(0.0, time // self.period - 1.0)
        while self.end() <= time:
            self.advance()

    def most_to_come(self) -> float:
        """The highest value from the present step on."""
        return max(self.values if self.period < math.inf else self.values[self.step :])

    def reach(self, time: float, area: float) -> float:
        """Move on from `time` until the value has added up to `area`, and give that time."""
        while True:
            value, end = self.value(), self.end()
            if value > 0.0 and time + area / value < end:
                return time + area / value
            if end == math.inf:
                return math.inf
            area = max(0.0, area - value * (end - time))
            time = end
            self.advance()
            if self.step == 0:
                whole = self._area_of_a_cycle()
                skipped = area / whole if whole > 0.0 else math.inf
                if self.cycle + skipped > 1e15:  # one cycle can't be told from the next
                    return math.inf
                self.cycle += float(math.floor(skipped))
                area = max(0.0, area - float(math.floor(skipped)) * whole)
                time = self.cycle * self.period

    def _area_of_a_cycle(self) -> float:
        area = 0.0
        for step, end in enumerate([*self.starts[1:], self.period]):
            area += self.values[step] * (end - self.starts[step])
        return area

    def value_at(self, time: float) -> float:
        return self.values[bisect_right(self.starts, time % self.period) - 1]


def ever_at_once(wanted: list[tuple[Timetable, float]], now: float) -> bool:
    """Whether each will have at least its value at the same time. Yes, if their periods differ."""
    periods = {table.period for table, _ in wanted} - {math.inf}
    if len(periods) > 1:
        return True
    times = {
        now,
        *[t for one, _ in wanted if one.period == math.inf for t in one.starts if t > now],
    }
    # After each of those, a whole period of the tables that repeat tells all.
    steps = [step for table, _ in wanted if table.period < math.inf for step in table.starts]
    for period in periods:
        times |= {
            (time // period + lap) * period + step
            for time in times
            for lap in range(3)
            for step in steps
        }
    edges = sorted([time for time in times if time >= now])
    middles = [(start + end) / 2 for start, end in pairwise([*edges, 2 * edges[-1] + 1])]
    return any(all(table.value_at(time) >= least for table, least in wanted) for time in middles)
