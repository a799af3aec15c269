# mypyc: compile
"""The history of a level, for charts, in bounded memory."""

import math
from bisect import bisect_left
from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import mypyc_attr

_MOST_POINTS: Final = 4000


@final
@mypyc_attr(serializable=True)
class Series:
    """Points of (time, value).

    A long history keeps the first, lowest, highest and last of each stretch of time, so that
    peaks survive and the line between two stretches is still true.
    """

    def __init__(self) -> None:
        self.times = vec[float]()
        self.values = vec[float]()
        self.stretch = 0.0  # 0 while every point is kept
        self.closes = -1.0  # the end of the open stretch, of which the arrays hold only the first
        self.low = 0.0
        self.low_time = -1.0  # like the other times, negative if there is no such point
        self.high = 0.0
        self.high_time = -1.0
        self.is_falling = False  # whether the lowest came after the highest
        self.last = 0.0
        self.last_time = -1.0
        self.latest = -1.0

    def add(self, time: float, value: float) -> None:
        """Note that the level had `value` at `time`. Replayed times are ignored."""
        if time < self.latest:
            return
        self.latest = time
        if time >= self.closes:
            self._open(time, value)
            return
        self.last = value
        self.last_time = time
        if value < self.low:
            self.low = value
            self.low_time = time
            self.is_falling = True
        elif value > self.high:
            self.high = value
            self.high_time = time
            self.is_falling = False

    def _open(self, time: float, value: float) -> None:
        self._keep_pending()
        self.low_time = self.high_time = self.last_time = -1.0
        if len(self.times) >= _MOST_POINTS:
            self._thin(time)
            self.add(time, value)
            return
        self._keep(time, value)
        self.closes = time + self.stretch
        self.low = self.high = value

    def _keep(self, time: float, value: float) -> None:
        self.times = append(self.times, time)
        self.values = append(self.values, value)

    def _keep_pending(self) -> None:
        if self.last_time < 0.0:
            return
        if self.is_falling and self.high_time >= 0.0:
            self._keep(self.high_time, self.high)
        if self.low_time >= 0.0:
            self._keep(self.low_time, self.low)
        if not self.is_falling and self.high_time >= 0.0:
            self._keep(self.high_time, self.high)
        self._keep(self.last_time, self.last)

    def _thin(self, now: float) -> None:
        times, values = self.times, self.values
        self.times, self.values = vec[float](), vec[float]()
        self.stretch = max(now / (_MOST_POINTS / 8), now * 1e-12, 1e-300)
        self.closes = self.latest = -1.0
        for index in range(len(times)):
            self.add(times[index], values[index])

    def cut(self, time: float) -> None:
        """Forget everything from `time` on, because the future has been changed."""
        times, values = self.points(time)
        self.times, self.values = vec[float](times), vec[float](values)
        self.low_time = self.high_time = self.last_time = self.closes = -1.0
        self.latest = times[-1] if times else -1.0

    def points(self, before: float = math.inf) -> tuple[list[float], list[float]]:
        """The points before a time, and the first at it, which ends the line that leads there."""
        kept_times, kept_values = self.times, self.values
        self._keep_pending()
        times, values = [time for time in self.times], [value for value in self.values]
        self.times, self.values = kept_times, kept_values  # a vec's length is part of its value
        count = bisect_left(times, before)
        count += count < len(times) and times[count] == before
        return times[:count], values[:count]
