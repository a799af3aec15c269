"""Whether two independent estimates differ, and whether a test could have told."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from queuewright.experiments.intervals import Interval, standard_deviation, student_t
from queuewright.lazy_scipy import special, stats

ENOUGH_POWER = 0.8


@dataclass(frozen=True)
class Mean:
    """A mean of `count` values, with its standard error and that error's degrees of freedom."""

    value: float
    error: float
    freedom: int
    count: int

    @classmethod
    def of(cls, values: Sequence[float]) -> "Mean":
        count = len(values)
        mean = values[0] if min(values) == max(values) else math.fsum(v / count for v in values)
        return cls(mean, standard_deviation(values) / math.sqrt(count), max(count - 1, 1), count)

    def interval(self, confidence: float) -> Interval:
        return Interval.around(self.value, student_t(confidence, self.freedom) * self.error)

    def grown(self, count: int) -> "Mean":
        """As it would be with more values of the same spread."""
        error = self.error * math.sqrt(self.count / count)
        return replace(self, error=error, freedom=self.freedom * count // self.count, count=count)


@dataclass(frozen=True)
class Difference:
    """The first mean less the second, by Welch's t."""

    first: Mean
    second: Mean

    @property
    def value(self) -> float:
        return self.first.value - self.second.value

    @property
    def error(self) -> float:
        return math.hypot(self.first.error, self.second.error)

    @property
    def freedom(self) -> float:
        if not self.error:
            return 1.0
        sides = self.first, self.second
        return 1 / sum((side.error / self.error) ** 4 / side.freedom for side in sides)

    @property
    def t(self) -> float | None:
        return self.value / self.error if self.error else None

    @property
    def p(self) -> float:
        if self.t is None:
            return float(self.value == 0)
        return float(2 * special.stdtr(self.freedom, -abs(self.t)))

    def interval(self, confidence: float) -> Interval:
        return Interval.around(self.value, self._critical(confidence) * self.error)

    def power(self, difference: float, confidence: float) -> float:
        """The chance that the test finds a true difference of this size."""
        if not self.error:
            return 1.0
        critical, shift = self._critical(confidence), min(abs(difference) / self.error, 1e4)
        tails = (float(stats.nct.sf(critical, self.freedom, side)) for side in (shift, -shift))
        return min(sum(tail for tail in tails if not math.isnan(tail)), 1.0)

    def counts_needed(self, difference: float, confidence: float) -> tuple[int, int] | None:
        """About how many values of each give ENOUGH_POWER; None if it is beyond reason.

        The first are taken to be cheap, as replications are, and get a fifth of the variance.
        """
        first, second = self.first, self.second
        while Difference(first, second).power(difference, confidence) < ENOUGH_POWER:
            if max(first.count, second.count) > 1e9:
                return None
            if first.error > second.error / 2:
                first = self.first.grown(math.ceil(first.count * 1.05))
            else:
                second = self.second.grown(math.ceil(second.count * 1.05))
        return first.count, second.count

    def _critical(self, confidence: float) -> float:
        return float(special.stdtrit(self.freedom, (1 + confidence) / 2))
