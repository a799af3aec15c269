"""A sample as the estimators see it: distinct values with their counts."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from queuewright.kernel.vectors import Floats

_GROUPS = 3000
_CENSORED_GROUPS = 160
# Past this, a log-density is a small difference of huge terms, and rounding picks the winner.
MAX_SHAPE = 1e7


class NoFitError(Exception):
    """A family cannot describe these values. The text says why."""


@dataclass(frozen=True)
class Observations:
    """At least two distinct values in rising order, and how often each occurs.

    Everything here but `censored` and `pooled` is about the values that were seen in full.
    """

    values: Floats
    counts: Floats
    reaches_zero: bool = False
    """Whether the first value stands for recorded zeros."""
    censored: "Observations | None" = None
    """The records whose true value is larger, if there are any."""

    @classmethod
    def of(
        cls, sample: Floats, censored: NDArray[np.bool_] | None = None, step: float = 0.0
    ) -> "Observations":
        """`censored` marks where the true value is larger. `step` is the resolution, if known."""
        beyond = None
        if censored is not None and censored.any():
            sample, beyond = sample[~censored], cls.of(sample[censored])
        values, counts = np.unique(sample, return_counts=True)
        if step and len(values) > 1:
            # Differences of clock times that should be equal can differ in their last bits.
            starts = np.flatnonzero(np.diff(values, prepend=-np.inf) > 1e-4 * step)
            values, counts = values[starts], np.add.reduceat(counts, starts)
        return cls(values, counts.astype(np.float64), censored=beyond)

    @cached_property
    def n(self) -> int:
        return round(float(self.counts.sum()))

    @cached_property
    def mean(self) -> float:
        return self.average(self.values)

    @cached_property
    def sd(self) -> float:
        """The standard deviation with divisor n, as maximum likelihood has it."""
        return float(np.sqrt(self.average((self.values - self.mean) ** 2)))

    @cached_property
    def step(self) -> float:
        """What the values were rounded to, as far as ties show it; 0 without ties."""
        if self.n == len(self.values) or len(self.values) < 2:
            return 0.0
        return float(np.diff(self.values).min())

    @cached_property
    def is_whole(self) -> bool:
        """Whether every value is a whole number, small enough to be counted exactly."""
        whole = (self.values == np.rint(self.values)) & (np.abs(self.values) < 1e12)
        return bool(whole.all()) and (self.censored is None or self.censored.is_whole)

    @cached_property
    def edges(self) -> tuple[float, float]:
        """The range of the true values.

        Ties at an end stand for values up to half a step beyond it. A distribution that
        stopped right on them would be rewarded for the rounding.
        """
        low, high = float(self.values[0]), float(self.values[-1])
        if self.reaches_zero:
            low = 0.0
        elif self.counts[0] > 1:
            low -= self.step / 2 if low < 0 else min(self.step, low) / 2
        if self.counts[-1] > 1:
            high += self.step / 2
        return low, high

    @cached_property
    def margins(self) -> tuple[float, float]:
        """How far the fitted ends of a distribution must stay from the first and last values.

        A density that is infinite at its end would otherwise make the likelihood unbounded.
        """
        first, last = float(self.values[0]), float(self.values[-1])
        typical = (last - first) / self.n
        return (
            max(first - self.edges[0], min(float(self.values[1]) - first, typical) / 4),
            max(self.edges[1] - last, min(last - float(self.values[-2]), typical) / 4),
        )

    @cached_property
    def pooled(self) -> "Observations":
        """The censored records taken as complete, which gives a search somewhere to start."""
        if self.censored is None:
            return self
        inside = self.censored.values > self.values[0]
        joined = np.concatenate((self.values, self.censored.values[inside]))
        values, places = np.unique(joined, return_inverse=True)
        counts = np.bincount(places, np.concatenate((self.counts, self.censored.counts[inside])))
        return Observations(values, counts.astype(np.float64), self.reaches_zero)

    @cached_property
    def zeros_replaced(self) -> "Observations":
        """The same values, each zero standing for a time too short to record.

        Such a time is below half the smallest one recorded, so it takes the middle of that range.
        """
        if self.values[0] != 0:
            return self
        values = np.concatenate(([self.values[1] / 4], self.values[1:]))
        return replace(self, values=values, reaches_zero=True)

    @cached_property
    def condensed(self) -> "Observations":
        """Neighbours merged into their means, for searches. The tails keep their detail."""
        few = self._merged(_GROUPS)
        if self.censored is None:
            return few
        # Survival functions are slow to work out, and smooth enough to take fewer points.
        return replace(few, censored=self.censored._merged(_CENSORED_GROUPS))

    def _merged(self, groups: int) -> "Observations":
        size = len(self.values)
        if size <= groups:
            return self
        tail = np.rint(size / 2 * np.linspace(0, 1, groups // 2) ** 3).astype(np.intp)
        starts = np.unique(np.concatenate(([1, size - 1], tail, size - tail)))[:-1]
        counts = np.add.reduceat(self.counts, starts)
        means = np.add.reduceat(self.values * self.counts, starts) / counts
        return Observations(np.clip(means, self.values[0], self.values[-1]), counts)

    def span(self) -> float:
        """Return the range of the values, if rounding leaves enough of it to search in."""
        first, last = float(self.values[0]), float(self.values[-1])
        if last - first < max(abs(first), abs(last)) / MAX_SHAPE**1.5:
            raise NoFitError("the values vary too little for their size")
        return last - first

    def logs(self) -> "Observations":
        """Return the logarithms of the values, if they vary enough to be fitted."""
        logs = Observations(np.log(self.values), self.counts)
        if logs.sd < 1 / MAX_SHAPE:
            raise NoFitError("the values vary too little for their size")
        return logs

    def below_first(self, distance: float) -> float:
        """Return the point that far below the first value; 0 if rounding alone misses that."""
        first = float(self.values[0])
        return 0.0 if abs(first - distance) < 1e-9 * first else first - distance

    def exposure(self, start: float) -> float:
        """Return the sum of all records' distances past `start`, censored ones included."""
        own = float((self.counts * np.maximum(self.values - start, 0)).sum())
        return own + (self.censored.exposure(start) if self.censored else 0.0)

    def quantile(self, p: float) -> float:
        """Return the least value with that share of the sample at or below it."""
        return float(self.values[np.searchsorted(np.cumsum(self.counts), p * self.n)])

    def average(self, terms: Floats) -> float:
        """Return the sample mean of a quantity that is given for each distinct value."""
        return float((terms * self.counts).sum()) / self.n
