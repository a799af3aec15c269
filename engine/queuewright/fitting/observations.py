"""A sample as the estimators see it: distinct values with their counts."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_GROUPS = 3000


@dataclass(frozen=True)
class Observations:
    """At least two distinct values in rising order, and how often each occurs."""

    values: Floats
    counts: Floats
    reaches_zero: bool = False
    """Whether the first value stands for recorded zeros."""

    @classmethod
    def of(cls, sample: Floats) -> "Observations":
        values, counts = np.unique(sample, return_counts=True)
        return cls(values, counts.astype(np.float64))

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
        return float(np.diff(self.values).min()) if self.n > len(self.values) else 0.0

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
    def off_zero(self) -> "Observations":
        """The same values, each zero standing for a time too short to record.

        Such a time is below half the smallest one recorded, so it takes the middle of that range.
        """
        if self.values[0] != 0:
            return self
        values = np.concatenate(([self.values[1] / 4], self.values[1:]))
        return Observations(values, self.counts, reaches_zero=True)

    @cached_property
    def condensed(self) -> "Observations":
        """Neighbours merged into their means, for searches. The tails keep their detail."""
        size = len(self.values)
        if size <= _GROUPS:
            return self
        tail = np.geomspace(1, size / 2, _GROUPS // 2).astype(np.intp)
        starts = np.unique(np.concatenate(([0], tail, size - tail)))
        counts = np.add.reduceat(self.counts, starts)
        means = np.add.reduceat(self.values * self.counts, starts) / counts
        return Observations(np.clip(means, self.values[0], self.values[-1]), counts)

    def average(self, terms: Floats) -> float:
        """Return the sample mean of a quantity that is given for each distinct value."""
        return float((terms * self.counts).sum()) / self.n
