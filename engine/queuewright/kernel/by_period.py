# mypyc: compile
"""Each kind of statistic, kept by period.

Observations are entered under the period in which they began. Everything else is a running total,
which is read at the end of each period, so its collector need not know of periods.
"""

import math
from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from queuewright.kernel.collectors import (
    QUANTILES,
    TALLY_SUMMARIES,
    Collector,
    Gauge,
    quantile_between,
    rank_of,
    spread_of,
)
from queuewright.kernel.period_buckets import PeriodBuckets
from queuewright.kernel.periods import ByPeriod, Periods
from queuewright.kernel.ratios import WHOLE, Ratio, ratio

_GAUGE_SUMMARIES: Final = ("mean", "min", "max")


@final
@mypyc_attr(serializable=True)
class TotalByPeriod(ByPeriod):
    """A count or an amount."""

    def __init__(self, periods: Periods, total: Collector) -> None:
        super().__init__(periods, 1)
        self.total = total
        self.before = 0.0  # the total when the present period began

    def restart(self) -> None:
        super().restart()
        self.before = self.total.read("")

    def end_period(self, period: i64) -> None:
        total = self.total.read("")
        self.numbers[period] += total - self.before
        self.before = total

    def read(self, period: i64, summary: str) -> float:
        since = self.total.read("") - self.before if period == self.periods.current else 0.0
        return self.numbers[period] + since


@final
@mypyc_attr(serializable=True)
class RatioByPeriod(ByPeriod):
    """A period's numbers are its part and its whole."""

    def __init__(self, periods: Periods, total: Ratio) -> None:
        super().__init__(periods, 2)
        self.total = total
        self.part = 0.0  # when the present period began
        self.whole = 0.0

    def restart(self) -> None:
        super().restart()
        self.part = self.total.part()
        self.whole = self.total.whole()

    def end_period(self, period: i64) -> None:
        part, whole = self.total.part(), self.total.whole()
        self.numbers[2 * period] += part - self.part
        self.numbers[2 * period + 1] += whole - self.whole
        self.part = part
        self.whole = whole

    def read(self, period: i64, summary: str) -> float:
        part, whole = self.numbers[2 * period], self.numbers[2 * period + 1]
        if period == self.periods.current:
            part += self.total.part() - self.part
            whole += self.total.whole() - self.whole
        return whole if summary == WHOLE else ratio(part, whole)


@final
@mypyc_attr(serializable=True)
class ShareByPeriod(ByPeriod):
    """Each value is 1 or 0. A period's numbers are their sum and their count."""

    def __init__(self, periods: Periods) -> None:
        super().__init__(periods, 2)

    def observe_from(self, began: float, value: float) -> None:
        at = 2 * self.periods.period_at(began)
        self.numbers[at] += value
        self.numbers[at + 1] += 1.0

    def read(self, period: i64, summary: str) -> float:
        count = self.numbers[2 * period + 1]
        return count if summary == WHOLE else ratio(self.numbers[2 * period], count)


@final
@mypyc_attr(serializable=True)
class GaugeByPeriod(ByPeriod):
    """A period's numbers are its time so far, its area, its least and its most."""

    def __init__(self, periods: Periods, gauge: Gauge) -> None:
        super().__init__(periods, 4)
        self.gauge = gauge
        self.since = 0.0
        self.area = 0.0  # at `since`

    def summaries(self) -> tuple[str, ...]:
        return _GAUGE_SUMMARIES

    def restart(self) -> None:
        super().restart()
        for period in range(self.periods.count):
            self.numbers[4 * period + 2] = math.inf
            self.numbers[4 * period + 3] = -math.inf
        self.since = self.periods.clock.now
        self.area = self.gauge.area()

    def end_period(self, period: i64) -> None:
        numbers, at, gauge = self.numbers, 4 * period, self.gauge
        now, area = self.periods.clock.now, gauge.area()
        least, most = gauge.recent_extremes()
        gauge.start_period()
        numbers[at] += now - self.since
        numbers[at + 1] += area - self.area
        if least < numbers[at + 2]:
            numbers[at + 2] = least
        if most > numbers[at + 3]:
            numbers[at + 3] = most
        self.since = now
        self.area = area

    def read(self, period: i64, summary: str) -> float:
        numbers, at = self.numbers, 4 * period
        time, area, least, most = numbers[at], numbers[at + 1], numbers[at + 2], numbers[at + 3]
        if period == self.periods.current:
            time += self.periods.clock.now - self.since
            area += self.gauge.area() - self.area
            low, high = self.gauge.recent_extremes()
            least = min(least, low)
            most = max(most, high)
        if time <= 0.0:
            return math.nan
        if summary == "mean":  # a difference of areas has the rounding error of the larger
            return min(max(area / time, least), most)
        return least if summary == "min" else most


@final
@mypyc_attr(serializable=True)
class TallyByPeriod(ByPeriod):
    """A period's numbers are a Tally's count, total, origin, deviations, squares, least, most."""

    def __init__(self, periods: Periods, is_time: bool) -> None:
        super().__init__(periods, 7)
        self.is_time = is_time
        self.buckets = PeriodBuckets()

    def summaries(self) -> tuple[str, ...]:
        return TALLY_SUMMARIES

    def restart(self) -> None:
        super().restart()
        self.buckets = PeriodBuckets()

    def observe(self, value: float) -> None:
        """A time has just ended."""
        now = self.periods.clock.now
        self.observe_from(now - value if self.is_time else now, value)

    def observe_from(self, began: float, value: float) -> None:
        period = self.periods.period_at(began)
        numbers, at = self.numbers, 7 * period
        if numbers[at] == 0.0:
            numbers[at + 2] = value
            numbers[at + 5] = value
            numbers[at + 6] = value
        deviation = value - numbers[at + 2]
        numbers[at] += 1.0
        numbers[at + 1] += value
        numbers[at + 3] += deviation
        numbers[at + 4] += deviation * deviation
        if value < numbers[at + 5]:
            numbers[at + 5] = value
        if value > numbers[at + 6]:
            numbers[at + 6] = value
        self.buckets.add(period, value)

    def read(self, period: i64, summary: str) -> float:
        numbers, at = self.numbers, 7 * period
        count, total, least, most = numbers[at], numbers[at + 1], numbers[at + 5], numbers[at + 6]
        if summary == "count":
            return count
        if summary == "total":
            return total
        if count == 0.0:
            return math.nan
        if summary == "mean":
            return total / count
        if summary == "sd":
            return spread_of(count, numbers[at + 3], numbers[at + 4])
        if summary == "min" or summary == "max":
            return least if summary == "min" else most
        rank = rank_of(QUANTILES[summary], count)
        if float(rank) >= count or rank == 1:
            return least if rank == 1 else most
        low, high = self.buckets.holding(period, rank)
        return quantile_between(low, high, least, most)


@final
@mypyc_attr(serializable=True)
class InPeriod(Collector):
    """One period of a quantity. It is made only for a name that somebody asks for."""

    def __init__(self, quantity: ByPeriod, period: i64) -> None:
        self.quantity = quantity
        self.period = period

    def summaries(self) -> tuple[str, ...]:
        return self.quantity.summaries()

    def read(self, summary: str) -> float:
        return self.quantity.read(self.period, summary)


def read_all(periods: Periods) -> list[float]:
    """By quantity, then period, then summary."""
    found: list[float] = []
    for quantity in periods.listed:
        summaries = quantity.summaries()
        for period in range(periods.count):
            for summary in summaries:
                found.append(quantity.read(period, summary))
    return found
