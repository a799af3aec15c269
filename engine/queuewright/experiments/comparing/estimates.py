"""Means with intervals, and differences between cases that share their random numbers."""

from collections.abc import Iterable, Sequence

from queuewright.charts.description import Series
from queuewright.experiments.intervals import Interval, mean_interval

Sample = Sequence[float | None]  # a value for each replication


def mean_of(sample: Sample, confidence: float) -> Interval:
    return mean_interval([one for one in sample if one is not None], confidence)


def difference(sample: Sample, base: Sample, confidence: float) -> Interval:
    """The paired-t interval of `sample` less `base`, from the replications that both have."""
    both = zip(sample, base, strict=True)
    return mean_of([a - b for a, b in both if a is not None and b is not None], confidence)


def corrected(confidence: float, count: int) -> float:
    """Bonferroni's level for each of `count` intervals that are all to hold with `confidence`."""
    return 1 - (1 - confidence) / max(count, 1)


def series(name: str, x: Iterable[float], means: Sequence[Interval], style: str) -> Series:
    lows, highs = [one.low for one in means], [one.high for one in means]
    return Series(name, list(x), [one.estimate for one in means], style, lows, highs)
