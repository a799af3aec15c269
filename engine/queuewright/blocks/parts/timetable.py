# mypyc: compile
"""A value that changes at set times, and may repeat: a rate of arrivals, or a roster."""

import math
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

    def spans(self, least: float, start: float) -> list[tuple[float, float]]:
        """When the value is at least `least`: for two periods from `start`, if it repeats."""
        repeats = self.period < math.inf
        first = start // self.period * self.period if repeats else 0.0
        offsets = [first + lap * self.period for lap in range(3)] if repeats else [0.0]
        ends = [*self.starts[1:], self.period]
        return [
            (offset + self.starts[step], offset + ends[step])
            for offset in offsets
            for step in range(len(ends))
            if self.values[step] >= least
        ]


def ever_at_once(wanted: list[tuple[Timetable, float]], now: float) -> bool:
    """Whether each will have at least its value at the same time. Yes, if their periods differ."""
    if len({table.period for table, _ in wanted} - {math.inf}) > 1:
        return True
    windows = [(now, math.inf)]
    for table, least in wanted:
        if table.period == math.inf:
            windows = _overlaps(windows, table.spans(least, now))
    for window in windows:
        spans = [window]
        for table, least in wanted:
            if table.period < math.inf:
                spans = _overlaps(spans, table.spans(least, window[0]))
        if len(spans) > 0:
            return True
    return False


def _overlaps(
    some: list[tuple[float, float]], others: list[tuple[float, float]]
) -> list[tuple[float, float]]:
    """Both lists are in order."""
    found: list[tuple[float, float]] = []
    one = other = 0
    while one < len(some) and other < len(others):
        start, end = max(some[one][0], others[other][0]), min(some[one][1], others[other][1])
        if start < end:
            found.append((start, end))
        if some[one][1] == end:
            one += 1
        else:
            other += 1
    return found
