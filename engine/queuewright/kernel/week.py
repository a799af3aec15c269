"""A week of shifts or rates, added up into steps. All times here are moments of the calendar."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass

from queuewright.kernel.calendar import DAY, WEEK

Step = tuple[float, float, float, float]  # from when, the value, what is paid, how many on a break
Steps = tuple[Step, ...]


@dataclass(frozen=True)
class Shift:
    """One row of a timetable. Its times are seconds from the midnight before it starts."""

    days: tuple[int, ...]  # 0 is Monday
    start: float
    end: float
    breaks: tuple[tuple[float, float], ...] = ()  # in order
    value: float = 1.0
    pay: float = 1.0

    def pieces(self) -> Iterator[tuple[float, float, bool]]:
        """Its stretches in order, and whether each is a break."""
        edges = [self.start, *(edge for pause in self.breaks for edge in pause), self.end]
        for number in range(len(edges) - 1):
            if edges[number] < edges[number + 1]:
                yield edges[number], edges[number + 1], number % 2 == 1


@dataclass(frozen=True)
class WeeklyPlan:
    """A named timetable, ready to run. Each week's steps begin with one at 0."""

    name: str
    shifts: tuple[Shift, ...]
    expressions: tuple[str, ...]  # those in its rows, through which parameters reach it
    ordinary: Steps
    special: Mapping[int, Steps]  # the weeks that a closed date changes, by number, in order

    @property
    def is_daily(self) -> bool:
        return not self.special and all(len(shift.days) == 7 for shift in self.shifts)


def plan_of(
    name: str, shifts: Iterable[Shift], closed: Collection[int], expressions: Iterable[str] = ()
) -> WeeklyPlan:
    """`closed` counts days from the Monday of the first week."""
    shifts = tuple(shifts)
    known = {frozenset[int](): week_steps(shifts)}
    special = {}
    # A night that would have begun on a Sunday is missing from the next week too.
    for week in sorted({(day + late) // 7 for day in closed for late in (0, 1)}):
        days = frozenset(day for day in range(-1, 7) if 7 * week + day in closed)
        if days not in known:
            known[days] = week_steps(shifts, days)
        if week >= 0 and known[days] != known[frozenset()]:
            special[week] = known[days]
    return WeeklyPlan(name, shifts, tuple(expressions), known[frozenset()], special)


def week_steps(shifts: Iterable[Shift], closed: Collection[int] = ()) -> Steps:
    """The sum of the rows over one week. In `closed`, -1 is the Sunday before."""
    begin: dict[float, dict[int, tuple[Shift, bool]]] = defaultdict(dict)
    finish: dict[float, list[int]] = defaultdict(list)
    count = 0
    for shift in shifts:
        for day in (*shift.days, *([-1] if 6 in shift.days else [])):
            for start, end, is_break in () if day in closed else shift.pieces():
                start, end = max(day * DAY + start, 0.0), min(day * DAY + end, WEEK)
                if start < end:
                    count += 1
                    begin[start][count] = shift, is_break
                    finish[end].append(count)
    holding: dict[int, tuple[Shift, bool]] = {}
    steps: list[Step] = []
    for moment in sorted({0.0, *begin, *finish} - {WEEK}):
        for piece in finish[moment]:
            del holding[piece]
        holding |= begin[moment]
        # Summed afresh, so that no rounding error is left when a row ends.
        state = (
            math.fsum(shift.value for shift, is_break in holding.values() if not is_break),
            math.fsum(shift.value * shift.pay for shift, _ in holding.values()),
            math.fsum(shift.value for shift, is_break in holding.values() if is_break),
        )
        if not steps or steps[-1][1:] != state:
            steps.append((moment, *state))
    return tuple(steps)
