"""Means with intervals, and differences between cases that share their random numbers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from queuewright.charts.description import Series
from queuewright.experiments.findings import Cell
from queuewright.experiments.intervals import mean_and_half_width
from queuewright.experiments.trials import Trial

Sample = Sequence[float | None]  # a value for each replication


@dataclass(frozen=True)
class Mean:
    value: float | None
    half_width: float | None

    @property
    def low(self) -> float | None:
        return self._end(-1)

    @property
    def high(self) -> float | None:
        return self._end(1)

    def _end(self, side: int) -> float | None:
        if self.value is None or self.half_width is None:
            return None
        return self.value + side * self.half_width

    def side_of(self, bound: float = 0) -> int:
        """1 or -1 if the whole interval is above or below the bound, and otherwise 0."""
        if self.low is None or self.high is None:
            return 0
        return (self.low > bound) - (self.high < bound)

    @property
    def cells(self) -> list[Cell]:
        return [self.value, self.low, self.high]


def mean_of(sample: Sample, confidence: float) -> Mean:
    return Mean(*mean_and_half_width([one for one in sample if one is not None], confidence))


def difference(sample: Sample, base: Sample, confidence: float) -> Mean:
    """The paired-t interval of `sample` less `base`, from the replications that both have."""
    both = zip(sample, base, strict=True)
    return mean_of([a - b for a, b in both if a is not None and b is not None], confidence)


def corrected(confidence: float, count: int) -> float:
    """Bonferroni's level for each of `count` intervals that are all to hold with `confidence`."""
    return 1 - (1 - confidence) / max(count, 1)


def series(
    name: str, x: Iterable[float], means: Sequence[Mean], style: str, trials: Iterable[Trial] = ()
) -> Series:
    lows, highs = [one.low for one in means], [one.high for one in means]
    return Series(name, list(x), [one.value for one in means], style, lows, highs, list(trials))
