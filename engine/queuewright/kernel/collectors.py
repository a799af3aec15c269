# mypyc: compile
"""Statistics gathered during a run. Reading one never changes it; a missing value is nan."""

import math
from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from queuewright.kernel.buckets import Buckets, DistinctValues, roundest
from queuewright.kernel.clock import ROUNDING, Clock
from queuewright.kernel.entity import Entity
from queuewright.kernel.periods import ByPeriod
from queuewright.kernel.series import Series

TALLY_SUMMARIES: Final = ("mean", "sd", "min", "max", "count", "total", "p50", "p90", "p95", "p99")
LEVEL_SUMMARIES: Final = ("mean", "min", "max", "last")
QUANTILES: Final = {"p50": 0.5, "p90": 0.9, "p95": 0.95, "p99": 0.99}


@mypyc_attr(serializable=True)
class Collector:
    """A quantity with a name. One that stands alone has the single summary ""."""

    def summaries(self) -> tuple[str, ...]:
        return ("",)

    def read(self, summary: str) -> float:
        raise NotImplementedError

    def restart(self) -> None:
        """Forget the past, as at the end of the warm-up."""

    def split(self, type: str) -> "Collector":
        """Make the collector that keeps this quantity for one entity type."""
        raise NotImplementedError


def readings(
    names: list[str], collectors: list[Collector | None], summaries: list[str]
) -> dict[str, float | None]:
    """Each collector's summary under its name, with None for one that is missing."""
    found: dict[str, float | None] = {}
    for index in range(len(names)):
        collector = collectors[index]
        value = math.nan if collector is None else collector.read(summaries[index])
        found[names[index]] = None if math.isnan(value) or math.isinf(value) else value
    return found


@final
@mypyc_attr(serializable=True)
class Counter(Collector):
    def __init__(self) -> None:
        self.value = 0.0
        self.types: dict[str, int] | None = None
        self.parts: list[Counter] = []

    def add_for(self, entity: Entity) -> None:
        self.value += 1.0
        if self.types is not None and (number := entity.number_among(self.types)) >= 0:
            self.parts[number].value += 1.0

    def add_as(self, type: i64) -> None:
        """`type` is the number of an entity type, or -1."""
        self.value += 1.0
        if type >= 0:
            self.parts[type].value += 1.0

    def split(self, type: str) -> Collector:
        self.types = self.types or {}
        self.types[type] = len(self.parts)
        self.parts.append(Counter())
        return self.parts[-1]

    def read(self, summary: str) -> float:
        return self.value

    def restart(self) -> None:
        self.value = 0.0


@final
@mypyc_attr(serializable=True)
class Tally(Collector):
    """Observations, one at a time."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.count: i64 = 0
        self.total = 0.0
        # Moments are taken about the first value, which keeps the sd of large numbers accurate.
        self.origin = 0.0
        self.deviations = 0.0
        self.squares = 0.0
        self.least = math.inf
        self.most = -math.inf
        self.peak_time = 0.0
        self.positive = Buckets()
        self.negative = Buckets()
        self.types: dict[str, int] | None = None
        self.parts: list[Tally] = []
        self.by_period: ByPeriod | None = None

    def observe_for(self, entity: Entity, value: float) -> None:
        self.observe(value)
        if self.types is not None and (number := entity.number_among(self.types)) >= 0:
            self.parts[number]._add(value)

    def observe_as(self, type: i64, value: float) -> None:
        self.observe(value)
        if type >= 0:
            self.parts[type]._add(value)

    def observe_from(self, type: i64, began: float, value: float) -> None:
        """For a time that did not begin just that long ago."""
        self._add(value)
        if type >= 0:
            self.parts[type]._add(value)
        if self.by_period is not None:
            self.by_period.observe_from(began, value)

    def split(self, type: str) -> Collector:
        self.types = self.types or {}
        self.types[type] = len(self.parts)
        self.parts.append(Tally(self.clock))
        return self.parts[-1]

    def observe(self, value: float) -> None:
        self._add(value)
        if self.by_period is not None:
            self.by_period.observe(value)

    def _add(self, value: float) -> None:
        if value > self.most:
            if self.count == 0:
                self.origin = value
            self.most = value
            self.peak_time = self.clock.now
        if value < self.least:
            self.least = value
        self.count += 1
        self.total += value
        deviation = value - self.origin
        self.deviations += deviation
        self.squares += deviation * deviation
        if value > 0.0:
            self.positive.add(value)
        elif value < 0.0:
            self.negative.add(-value)

    def restart(self) -> None:
        self.count = 0
        self.total = self.deviations = self.squares = 0.0
        self.least = math.inf
        self.most = -math.inf
        self.positive.clear()
        self.negative.clear()

    def summaries(self) -> tuple[str, ...]:
        return TALLY_SUMMARIES

    def read(self, summary: str) -> float:
        count = float(self.count)
        if summary == "count":
            return count
        if summary == "total":
            return self.total
        if self.count == 0:
            return math.nan
        if summary == "mean":
            return self.total / count
        if summary == "min":
            return self.least
        if summary == "max":
            return self.most
        if summary == "sd":
            return spread_of(count, self.deviations, self.squares)
        return self.quantile(QUANTILES[summary])

    def quantile(self, share: float) -> float:
        """Within 1% of the smallest observation that has `share` of all at or below it."""
        rank = rank_of(share, float(self.count))
        if rank >= self.count:
            return self.most
        if rank == 1:
            return self.least
        negatives = self.negative.total()
        not_positive = self.count - self.positive.total()
        if rank <= negatives:
            near, far = self.negative.holding(negatives - rank + 1)
            low, high = -far, -near
        elif rank <= not_positive:
            return 0.0
        else:
            low, high = self.positive.holding(rank - not_positive)
        return quantile_between(low, high, self.least, self.most)

    def cells(self) -> list[tuple[float, float, int]]:
        """(low, high, count) of narrow cells in rising order; exact zeros have (0, 0, count)."""
        below = [(-far, -near, count) for near, far, count in reversed(self.negative.filled())]
        zeros = int(self.count - self.positive.total() - self.negative.total())
        return below + ([(0.0, 0.0, zeros)] if zeros else []) + self.positive.filled()

    def keep_values(self) -> None:
        """Keep what `frequencies` gives. Call it before the first observation."""
        self.positive.distinct, self.negative.distinct = DistinctValues(), DistinctValues()

    def frequencies(self) -> list[tuple[float, int]] | None:
        """Each value with its count, in rising order. None if they were not kept, or are many."""
        above, below = self.positive.frequencies(), self.negative.frequencies()
        if above is None or below is None:
            return None
        zeros = int(self.count - self.positive.total() - self.negative.total())
        found = [(-value, count) for value, count in below] + above
        return sorted(found + ([(0.0, zeros)] if zeros else []))


def spread_of(count: float, deviations: float, squares: float) -> float:
    """The standard deviation, from the sums of deviations from any one value and their squares."""
    spread = squares - deviations * deviations / count
    if count < 2.0 or not math.isfinite(spread):
        return math.nan
    return math.sqrt(max(spread, 0.0) / (count - 1.0))


def rank_of(share: float, count: float) -> i64:
    rank: i64 = max(1, math.ceil(share * count - 1e-9))
    return rank


def quantile_between(low: float, high: float, least: float, most: float) -> float:
    """A round number in a bucket, and within the range of the values."""
    return min(max(roundest(max(low, least), min(high, most)), least), most)


@mypyc_attr(serializable=True)
class Gauge(Collector):
    """A value weighted by time. A value that lasts no time counts only as the `last`."""

    series: Series | None  # only while somebody draws it

    def summaries(self) -> tuple[str, ...]:
        return LEVEL_SUMMARIES

    def past(self, until: float) -> tuple[list[float], list[float]]:
        if self.series is None:
            return [], []
        return self.series.points(until)

    def area(self) -> float:
        """The integral over the counted time."""
        raise NotImplementedError

    def recent_extremes(self) -> tuple[float, float]:
        """Its least and its most since `start_period`, or since it restarted."""
        raise NotImplementedError

    def start_period(self) -> None:
        raise NotImplementedError

    def peak(self) -> float:
        """When it first had its maximum."""
        raise NotImplementedError

    def outline(self) -> tuple[list[float], list[float]]:
        """Its history up to now, as times and values to be joined by straight lines."""
        raise NotImplementedError


@mypyc_attr(serializable=True)
class PiecewiseGauge(Gauge):
    """Keeps its area and extremes up to `since`, when its present piece began."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.series = None
        self.start = clock.now
        self.since = clock.now
        self.closed_area = 0.0
        self.least = math.inf
        self.most = -math.inf
        self.recent_least = math.inf
        self.recent_most = -math.inf
        self.peak_time = 0.0

    def present(self) -> float:
        raise NotImplementedError

    def close(self) -> None:
        """End the present piece now, and begin another that carries on from it."""
        raise NotImplementedError

    def _piece_extremes(self) -> tuple[float, float]:
        raise NotImplementedError

    def note_extremes(self, low: float, high: float) -> None:
        self.least = min(self.least, low)
        self.most = max(self.most, high)
        self.recent_least = min(self.recent_least, low)
        self.recent_most = max(self.recent_most, high)

    def recent_extremes(self) -> tuple[float, float]:
        if self.clock.now <= self.since:
            return self.recent_least, self.recent_most
        low, high = self._piece_extremes()
        return min(self.recent_least, low), max(self.recent_most, high)

    def start_period(self) -> None:
        self.close()
        self.recent_least = math.inf
        self.recent_most = -math.inf

    def restart(self) -> None:
        self.start_period()
        self.start = self.clock.now
        self.closed_area = 0.0
        self.least = math.inf
        self.most = -math.inf

    def read(self, summary: str) -> float:
        if summary == "" or summary == "last":
            return self.present()
        now = self.clock.now
        if now <= self.start:
            return math.nan
        if summary == "mean":
            if now - self.start <= ROUNDING * now:  # the area would be all rounding error
                return self.present()
            return self.area() / (now - self.start)
        low, high = self._piece_extremes() if now > self.since else (math.inf, -math.inf)
        return min(self.least, low) if summary == "min" else max(self.most, high)


@final
@mypyc_attr(serializable=True)
class Level(PiecewiseGauge):
    """A gauge that changes in steps."""

    def __init__(self, clock: Clock, value: float = 0.0) -> None:
        super().__init__(clock)
        self.value = value
        self.types: dict[str, int] | None = None
        self.parts: list[Level] = []

    def add_for(self, entity: Entity, change: float) -> None:
        self.set(self.value + change)
        if self.types is not None and (number := entity.number_among(self.types)) >= 0:
            self.parts[number].add(change)

    def add_as(self, type: i64, change: float) -> None:
        self.set(self.value + change)
        if type >= 0:
            self.parts[type].add(change)

    def split(self, type: str) -> Collector:
        self.types = self.types or {}
        self.types[type] = len(self.parts)
        self.parts.append(Level(self.clock))
        return self.parts[-1]

    def set(self, value: float) -> None:
        now = self.clock.now
        if now > self.since:
            held = self.value
            self.closed_area += held * (now - self.since)
            if held > self.recent_most:
                self.recent_most = held
                if held > self.most:
                    self.most = held
                    self.peak_time = self.since
            if held < self.recent_least:
                self.recent_least = held
                if held < self.least:
                    self.least = held
            if self.series is not None:
                self.series.add(self.since, held)
            self.since = now
        self.value = value

    def add(self, change: float) -> None:
        self.set(self.value + change)

    def area(self) -> float:
        return self.closed_area + self.value * (self.clock.now - self.since)

    def close(self) -> None:
        self.set(self.value)

    def _piece_extremes(self) -> tuple[float, float]:
        return self.value, self.value

    def present(self) -> float:
        return self.value

    def peak(self) -> float:
        is_now = self.clock.now > self.since and self.value > self.most
        return self.since if is_now else self.peak_time

    def outline(self) -> tuple[list[float], list[float]]:
        times, values = self.past(self.since)
        corners = [time for time in [*times, self.since] for _ in range(2)]
        heights = [value for value in [*values, self.value] for _ in range(2)]
        return [*corners[1:], self.clock.now], heights


@final
@mypyc_attr(serializable=True)
class Elapsed(Collector):
    """The clock's time: all of it, or only what has passed since statistics restarted."""

    def __init__(self, clock: Clock, restarts: bool) -> None:
        self.clock = clock
        self.restarts = restarts
        self.start = 0.0

    def read(self, summary: str) -> float:
        return self.clock.now - self.start

    def restart(self) -> None:
        if self.restarts:
            self.start = self.clock.now
