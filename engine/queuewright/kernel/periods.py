# mypyc: compile
"""Which period of a cycle the clock is in. Periods change between events, and are none."""

import math
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64, mypyc_attr

from queuewright.errors import Problem, RunError
from queuewright.kernel.calendar import Calendar
from queuewright.kernel.clock import ROUNDING, Clock
from queuewright.kernel.cycle import Cycle
from queuewright.kernel.signals import HEARD_EVERY, check_signals

MOST_PASSED: Final = 100_000_000  # periods in one run


@mypyc_attr(serializable=True)
class ByPeriod:
    """One quantity in each period. Its numbers are in one array, made when the run starts."""

    def __init__(self, periods: "Periods", width: i64) -> None:
        self.periods = periods
        self.width = width  # how many numbers each period has
        self.numbers = vec[float]()

    def summaries(self) -> tuple[str, ...]:
        return ("",)

    def read(self, period: i64, summary: str) -> float:
        raise NotImplementedError

    def restart(self) -> None:
        """Called after the quantity itself has restarted."""
        self.numbers = vec[float]([0.0] * (self.width * self.periods.count))

    def end_period(self, period: i64) -> None:
        """The clock stands at its end."""

    def observe(self, value: float) -> None:
        """Only for a quantity that is observed one value at a time."""
        raise NotImplementedError

    def observe_from(self, began: float, value: float) -> None:
        raise NotImplementedError


@final
@mypyc_attr(serializable=True)
class Periods:
    def __init__(self, clock: Clock, cycle: Cycle, calendar: Calendar) -> None:
        self.clock = clock
        self.cycle = cycle
        self.count: i64 = cycle.count
        self.origin = calendar.time_at(cycle.first_moment(calendar))  # at or before time 0
        self.every = cycle.every / calendar.unit
        self.kept: dict[str, ByPeriod] = {}  # by the name of the whole quantity
        self.listed: list[ByPeriod] = []
        self.passed: i64 = 0  # periods since the origin
        self.current: i64 = 0
        self.began = 0.0
        self.ends = math.inf

    def keep(self, name: str, quantity: ByPeriod) -> None:
        self.kept[name] = quantity
        self.listed.append(quantity)

    def start(self) -> None:
        self._enter(self._passed_by(0.0))
        self.restart()

    def restart(self) -> None:
        for quantity in self.listed:
            quantity.restart()

    def _enter(self, passed: i64) -> None:
        self.passed = passed
        self.current = passed % self.count
        self.began = self._start_of(passed)
        self.ends = self._start_of(passed + 1)

    def _start_of(self, passed: i64) -> float:
        """As `Calendar.time_at` gives it, and as the clock would schedule an event for it."""
        span = float(passed) * self.every
        return self.clock.whole(self.origin + span, span - self.origin)

    def _passed_by(self, time: float) -> i64:
        # A time that is worked out as the present less a span has the present's rounding error.
        slack = ROUNDING * (self.clock.now - self.origin)
        return i64(max(0.0, time - self.origin + slack) / self.every)

    def period_at(self, time: float) -> i64:
        """For a time that is not in the future."""
        return self.current if time >= self.began else self._passed_by(time) % self.count

    def move_to(self, time: float) -> None:
        """End each period that ends by `time`, and leave the clock at the last of those ends."""
        if time / self.every > MOST_PASSED:
            raise RunError(Problem(too_many_passed(time), "", "periods.every", "run"))
        while self.ends <= time:
            self.clock.now = self.ends
            for quantity in self.listed:
                quantity.end_period(self.current)
            self._enter(self.passed + 1)
            if self.passed % HEARD_EVERY == 0:
                check_signals()


def too_many_passed(time: float) -> str:
    return (
        f"by time {time:g} the run would pass through more than {MOST_PASSED:,} periods. Make "
        "them longer, or the run shorter."
    )
