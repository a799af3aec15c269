# mypyc: compile
"""The history of a level, for charts, in bounded memory."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import mypyc_attr

_MOST_POINTS: Final = 4000


@final
@mypyc_attr(serializable=True)
class Series:
    """Steps of (time, value). A long history keeps the lowest and highest value of each stretch."""

    def __init__(self) -> None:
        self.times = vec[float]()
        self.values = vec[float]()
        self.stretch = 0.0  # 0 while every step is kept
        self.closes = -1.0  # the end of the open stretch, whose extremes are not yet in the arrays
        self.low = 0.0
        self.low_time = -1.0
        self.high = 0.0
        self.high_time = -1.0

    def add(self, time: float, value: float) -> None:
        """Note that the level took `value` at `time`."""
        if time >= self.closes:
            self._open(time, value)
        elif value < self.low:
            self.low = value
            self.low_time = time
        elif value > self.high:
            self.high = value
            self.high_time = time

    def _open(self, time: float, value: float) -> None:
        for when, what in self._pending():
            self.times = append(self.times, when)
            self.values = append(self.values, what)
        self.low_time = -1.0
        if len(self.times) >= _MOST_POINTS:
            self._thin(time)
            self.add(time, value)
            return
        self.closes = time + self.stretch
        self.low = self.high = value
        self.low_time = self.high_time = time

    def _pending(self) -> list[tuple[float, float]]:
        if self.low_time < 0.0:
            return []
        low, high = (self.low_time, self.low), (self.high_time, self.high)
        if self.low == self.high:
            return [low]
        return [low, high] if self.low_time <= self.high_time else [high, low]

    def _thin(self, now: float) -> None:
        times, values = self.times, self.values
        self.times, self.values = vec[float](), vec[float]()
        self.stretch = max(now / (_MOST_POINTS / 4), now * 1e-12, 1e-300)
        self.closes = -1.0
        for index in range(len(times)):
            self.add(times[index], values[index])

    def points(self) -> tuple[list[float], list[float]]:
        pending = self._pending()
        times = [time for time in self.times] + [point[0] for point in pending]
        values = [value for value in self.values] + [point[1] for point in pending]
        return times, values
