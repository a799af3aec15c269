# mypyc: compile
"""Collectors for quantities that are linear between events, and sums free of rounding error."""

import math
from typing import Final, final

from mypy_extensions import mypyc_attr

from queuewright.kernel.clock import Clock
from queuewright.kernel.collectors import Collector, PiecewiseGauge

_ROUNDER: Final = 6755399441055744.0  # 1.5 * 2 ** 52: a sum with it has no fraction


def plus(first: float, second: float) -> float:
    """The sum, put back on a decimal of six places if only rounding keeps it from one.

    So ten sales of 0.1 leave exactly 0 of 1, and errors don't grow over a long run.
    """
    total = first + second
    size = max(math.fabs(first), math.fabs(second))
    if size > 1e9 or total + _ROUNDER - _ROUNDER == total:
        return total
    shifted = total * 1e6 + 0.5
    decimal = (shifted - shifted % 1.0) / 1e6
    return (
        decimal if math.fabs(total - decimal) <= min(1e-9 * size, 1e-10 + 1e-15 * size) else total
    )


@final
@mypyc_attr(serializable=True)
class Ramp(PiecewiseGauge):
    """A level that moves in straight lines, and never below `floor`."""

    def __init__(self, clock: Clock, floor: float) -> None:
        super().__init__(clock)
        self.floor = floor
        self.value = 0.0  # at `since`
        self.slope = 0.0

    def present(self) -> float:
        if self.slope == 0.0:
            return self.value
        return max(self.floor, plus(self.value, self.slope * (self.clock.now - self.since)))

    def set(self, value: float, slope: float) -> None:
        now = self.clock.now
        if now > self.since:
            first, last = self.value, self.present()
            self.closed_area += 0.5 * (first + last) * (now - self.since)
            low, high = min(first, last), max(first, last)
            if high > self.most:
                self.peak_time = self.peak()
            self.note_extremes(low, high)
            if self.series is not None:
                self.series.add(self.since, first)
                self.series.add(now, last)
            self.since = now
        self.value = value
        self.slope = slope

    def area(self) -> float:
        span = self.clock.now - self.since
        return self.closed_area + 0.5 * (self.value + self.present()) * span

    def close(self) -> None:
        self.set(self.present(), self.slope)

    def _piece_extremes(self) -> tuple[float, float]:
        return min(self.value, self.present()), max(self.value, self.present())

    def peak(self) -> float:
        last = self.present()
        if self.clock.now == self.since or max(self.value, last) <= self.most:
            return self.peak_time
        return self.since if self.value >= last else self.clock.now

    def outline(self) -> tuple[list[float], list[float]]:
        times, values = self.past(self.since)
        return [*times, self.since, self.clock.now], [*values, self.value, self.present()]


@final
@mypyc_attr(serializable=True)
class Meter(Collector):
    """A running total. `rate` carries it forward from the last `add` until the next."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.total = 0.0  # since time 0
        self.rate = 0.0
        self.since = clock.now
        self.uncounted = 0.0

    def add(self, amount: float) -> None:
        """Add all that has come since the last call, including what `rate` accounted for."""
        self.total = plus(self.total, amount)
        self.since = self.clock.now

    def _present(self) -> float:
        return plus(self.total, self.rate * (self.clock.now - self.since))

    def read(self, summary: str) -> float:
        return max(0.0, plus(self._present(), -self.uncounted))

    def restart(self) -> None:
        self.uncounted = self._present()
