"""Confidence intervals. Student's t is computed here, so that a run need not import scipy."""

import math
from collections.abc import Sequence
from functools import cache
from statistics import NormalDist
from typing import NamedTuple

from queuewright.lazy_scipy import stats

Sample = Sequence[float | None]  # a value for each replication, or None where it has none


class Interval(NamedTuple):
    """An end is None if the data are too few to give it."""

    estimate: float | None
    low: float | None = None
    high: float | None = None

    @classmethod
    def around(cls, estimate: float | None, half_width: float | None) -> "Interval":
        if estimate is None or half_width is None:
            return cls(estimate)
        return cls(estimate, estimate - half_width, estimate + half_width)

    @property
    def half_width(self) -> float | None:
        return None if self.low is None or self.high is None else (self.high - self.low) / 2

    def side_of(self, bound: float = 0) -> int:
        """1 or -1 if the whole interval is above or below the bound, and otherwise 0."""
        if self.low is None or self.high is None:
            return 0
        return (self.low > bound) - (self.high < bound)

    def size(self) -> "Interval":
        """The same width about the estimate's absolute value."""
        return Interval.around(abs(self.estimate or 0), self.half_width)

    def covers(self, value: float) -> bool:
        return self.low is not None and self.high is not None and self.low <= value <= self.high


def mean_and_half_width(
    sample: Sample, confidence: float = 0.95
) -> tuple[float | None, float | None]:
    values = [value for value in sample if value is not None]
    count = len(values)
    if count == 0:
        return None, None
    if min(values) == max(values):
        return values[0], 0.0 if count > 1 else None
    mean = math.fsum(value / count for value in values)
    error = math.hypot(*(value - mean for value in values)) / math.sqrt(count * (count - 1))
    half_width = student_t(confidence, count - 1) * error
    return mean, half_width if math.isfinite(half_width) else None


def mean_interval(sample: Sample, confidence: float = 0.95) -> Interval:
    return Interval.around(*mean_and_half_width(sample, confidence))


def difference(sample: Sample, base: Sample, confidence: float) -> Interval:
    """The paired-t interval of `sample` less `base`, from the replications that both have."""
    both = zip(sample, base, strict=True)
    return mean_interval([a - b for a, b in both if a is not None and b is not None], confidence)


def corrected(confidence: float, count: int) -> float:
    """Bonferroni's level for each of `count` intervals that are all to hold with `confidence`."""
    return 1 - (1 - confidence) / max(count, 1)


def standard_deviation(values: Sequence[float]) -> float:
    """With divisor n - 1, and 0 for fewer than two values."""
    if len(values) < 2 or min(values) == max(values):
        return 0.0
    mean = math.fsum(value / len(values) for value in values)
    return math.hypot(*(value - mean for value in values)) / math.sqrt(len(values) - 1)


def weighted_mean_and_error(
    values: Sequence[float], weights: Sequence[float]
) -> tuple[float, float]:
    """The mean of independent groups of unequal size, and its standard error.

    A group's size is random and goes with its value (busy hours have more customers and longer
    waits), so this is the ratio estimator. Some weight must be above 0.
    """
    total, count = math.fsum(weights), len(values)
    shares = [(value, weight / total) for value, weight in zip(values, weights, strict=True)]
    mean = math.fsum(value * share for value, share in shares)
    spread = math.hypot(*((value - mean) * share for value, share in shares))
    return mean, spread * math.sqrt(count / max(count - 1, 1))


def proportion_interval(successes: int, count: int, confidence: float = 0.95) -> Interval:
    """Wilson's interval, which stays within 0 and 1, and has a width at both."""
    if count == 0:
        return Interval(None)
    share, z = successes / count, NormalDist().inv_cdf((1 + confidence) / 2)
    centre = (successes + z * z / 2) / (count + z * z)
    half_width = z * math.sqrt(successes * (1 - share) + z * z / 4) / (count + z * z)
    low = centre - half_width if successes else 0.0
    return Interval(share, low, centre + half_width if successes < count else 1.0)


def quantile_interval(values: Sequence[float], share: float, confidence: float = 0.95) -> Interval:
    """Two of the sorted values, which cover with at least `confidence` for any distribution."""
    ordered, count, tail = sorted(values), len(values), (1 - confidence) / 2
    if count == 0:
        return Interval(None)
    rank = max(math.ceil(count * share - 1e-9), 1)
    low, high = (
        int(stats.binom.ppf(tail, count, share)),
        int(stats.binom.ppf(1 - tail, count, share)) + 1,
    )
    return Interval(
        ordered[rank - 1],
        ordered[low - 1] if low >= 1 else None,
        ordered[high - 1] if high <= count else None,
    )


def quantile_sample_size(share: float, confidence: float = 0.95) -> int:
    """The fewest values with which `quantile_interval` has both ends."""
    return math.ceil(math.log((1 - confidence) / 2) / math.log(max(share, 1 - share)))


def replications_needed(sd: float, half_width: float, confidence: float = 0.95) -> int:
    """The fewest that give this half-width, which is above 0, if `sd` stays as it is."""
    ratio = min(sd / half_width, 1e7)
    count = max(math.ceil((NormalDist().inv_cdf((1 + confidence) / 2) * ratio) ** 2), 2)
    while count < (student_t(confidence, count - 1) * ratio) ** 2:
        count += 1
    return count


def variance_saved(pairs: Sequence[tuple[float, float]]) -> float | None:
    """The share of variance that antithetic pairs save over as many independent runs.

    It is negative if they add to it, and None if nothing varies.
    """
    if len(pairs) < 2:
        return None
    # Two independent runs would have a sum with this standard deviation.
    alone = math.hypot(*(standard_deviation(side) for side in zip(*pairs, strict=True)))
    together = standard_deviation([first + second for first, second in pairs])
    return 1 - (together / alone) ** 2 if alone else None


@cache
def student_t(confidence: float, freedom: int) -> float:
    """The t that has `confidence` between -t and t."""
    if freedom > 1000:  # Abramowitz and Stegun 26.7.5
        z = NormalDist().inv_cdf((1 + confidence) / 2)
        first, second = (z**3 + z) / 4, (5 * z**5 + 16 * z**3 + 3 * z) / 96
        third = (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384
        return z + first / freedom + second / freedom**2 + third / freedom**3
    low, high = 0.0, math.pi / 2
    for _ in range(55):
        angle = (low + high) / 2
        low, high = (angle, high) if _central_mass(angle, freedom) < confidence else (low, angle)
    return math.sqrt(freedom) * math.tan(low)


def _central_mass(angle: float, freedom: int) -> float:
    """The chance that |t| < sqrt(freedom) tan(angle). Abramowitz and Stegun 26.7.3 and 26.7.4."""
    cosine, is_odd = math.cos(angle), freedom % 2
    term, total = cosine if is_odd else 1.0, 0.0
    for power in range(is_odd, freedom - 1, 2):
        total += term
        term *= cosine * cosine * (power + 1) / (power + 2)
    total *= math.sin(angle)
    return (angle + total) * 2 / math.pi if is_odd else total
