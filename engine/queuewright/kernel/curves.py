# mypyc: compile
"""The collector of a quantity that changes continuously."""

import math
from typing import Final, final

from mypy_extensions import mypyc_attr

from queuewright.kernel.clock import Clock
from queuewright.kernel.collectors import PiecewiseGauge

_PIECES: Final = 8  # of a step, to draw it and to look for its turning points


@final
@mypyc_attr(serializable=True)
class Curve(PiecewiseGauge):
    """A gauge that follows one polynomial at a time, and stays from `low` to `high`.

    The polynomial is c0 + c1 x + ... + c4 x**4, where x is the share of `span` since `origin`.
    """

    def __init__(self, clock: Clock) -> None:
        super().__init__(clock)
        self.low = -math.inf
        self.high = math.inf
        self.origin = clock.now
        self.span = 0.0  # 0 while it stands still
        self.until = math.inf  # how far ahead the polynomial can be trusted
        self.c0 = 0.0
        self.c1 = 0.0
        self.c2 = 0.0
        self.c3 = 0.0
        self.c4 = 0.0
        self.turns: list[float] = []  # the times of its peaks and troughs
        self.was_set = False  # by a statement, since the integrator last looked

    def at(self, time: float) -> float:
        if self.span == 0.0:
            return self.c0
        x = (time - self.origin) / self.span
        return self.within(self.c0 + x * (self.c1 + x * (self.c2 + x * (self.c3 + x * self.c4))))

    def within(self, value: float) -> float:
        return self.low if value < self.low else self.high if value > self.high else value

    def present(self) -> float:
        return self.at(self.clock.now)

    def slope(self, time: float) -> float:
        if self.span == 0.0:
            return 0.0
        x = (time - self.origin) / self.span
        return (self.c1 + x * (2.0 * self.c2 + x * (3.0 * self.c3 + x * 4.0 * self.c4))) / self.span

    def hold(self, value: float) -> None:
        """Stand still at `value`, until told what to follow."""
        self.close()
        self.c0 = self.within(value)
        self.origin = self.clock.now
        self.span = 0.0
        self.until = math.inf
        self.turns.clear()

    def set(self, value: float) -> None:
        self.hold(value)
        self.was_set = True

    def snap(self, value: float) -> None:
        """The value that is being held is only rounding away from this one."""
        value = self.within(value)
        if self.least == self.c0:
            self.least = value
        if self.most == self.c0:
            self.most = value
        if self.recent_least == self.c0:
            self.recent_least = value
        if self.recent_most == self.c0:
            self.recent_most = value
        self.c0 = value

    def follow(self, span: float, c1: float, c2: float, c3: float, c4: float) -> None:
        """Move on from the value that is being held."""
        self.span = span
        self.c1 = c1
        self.c2 = c2
        self.c3 = c3
        self.c4 = c4
        if math.fabs(c1) >= 2.0 * math.fabs(c2) + 3.0 * math.fabs(c3) + 4.0 * math.fabs(c4):
            return
        for piece in range(_PIECES):
            early = self.origin + span * float(piece) / _PIECES
            late = self.origin + span * float(piece + 1) / _PIECES
            rises = self.slope(early) > 0.0
            if rises != (self.slope(late) > 0.0):
                for _ in range(40):
                    middle = 0.5 * (early + late)
                    if rises == (self.slope(middle) > 0.0):
                        early = middle
                    else:
                        late = middle
                self.turns.append(late)

    def _integral(self, time: float) -> float:
        if self.span == 0.0:
            return self.c0 * (time - self.origin)
        x = (time - self.origin) / self.span
        rest = self.c2 / 3.0 + x * (self.c3 / 4.0 + x * self.c4 / 5.0)
        return (time - self.origin) * (self.c0 + x * (self.c1 / 2.0 + x * rest))

    def area(self) -> float:
        return self.closed_area + (self._integral(self.clock.now) - self._integral(self.since))

    def _extreme(self, sign: float) -> float:
        """When it was highest since `since`, or lowest if `sign` is -1."""
        best, now = self.since, self.clock.now
        for time in self.turns:
            if self.since < time < now and sign * self.at(time) > sign * self.at(best):
                best = time
        return now if sign * self.at(now) > sign * self.at(best) else best

    def _corners(self) -> list[float]:
        since, now = self.since, self.clock.now
        bend = math.fabs(self.c2) + math.fabs(self.c3) + math.fabs(self.c4)
        if self.span == 0.0 or bend <= 1e-9 * math.fabs(self.c1):
            return [since, now]
        times = [since + (now - since) * float(piece) / _PIECES for piece in range(_PIECES)]
        return sorted(times + [time for time in self.turns if since < time < now] + [now])

    def close(self) -> None:
        if self.clock.now <= self.since:
            return
        self.closed_area = self.area()
        top = self._extreme(1.0)
        if self.at(top) > self.most:
            self.peak_time = top
        self.note_extremes(self.at(self._extreme(-1.0)), self.at(top))
        if self.series is not None:
            for time in self._corners():
                self.series.add(time, self.at(time))
        self.since = self.clock.now

    def _piece_extremes(self) -> tuple[float, float]:
        return self.at(self._extreme(-1.0)), self.at(self._extreme(1.0))

    def peak(self) -> float:
        top = self._extreme(1.0)
        return top if self.clock.now > self.since and self.at(top) > self.most else self.peak_time

    def outline(self) -> tuple[list[float], list[float]]:
        times, values = self.past(self.since)
        corners = self._corners()
        return times + corners, values + [self.at(time) for time in corners]
