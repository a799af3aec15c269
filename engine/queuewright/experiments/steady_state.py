"""The statistics of one long series: where it settles, and batches of it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from queuewright.experiments.intervals import Interval, student_t, weighted_mean_and_error

MOST_CORRELATION = 0.2
PIECES_IN_A_BATCH = 4
FEWEST_BATCHES = 10


def moving_average(values: Sequence[float], window: int) -> list[float]:
    """Welch's: `window` values on each side, fewer at the start, and none for the last `window`."""
    reaches = [min(index, window) for index in range(len(values) - window)]
    return [float(np.mean(values[i - reach : i + reach + 1])) for i, reach in enumerate(reaches)]


def mser(values: Sequence[float]) -> int:
    """How many values to delete, at most half, for the least standard error of the rest."""
    series = np.asarray(values, float)
    scores = np.array([series[d:].var() / (len(series) - d) for d in range(len(series) // 2 + 1)])
    rounding = (1e-9 * np.abs(series).max()) ** 2
    return int(np.argmax(scores <= scores.min() + rounding))


def lag_one(values: Sequence[float]) -> float:
    """The correlation of each value with the next; 0 if they differ only by rounding."""
    series = np.asarray(values, float)
    if len(series) < 2 or np.ptp(series) <= 1e-9 * np.abs(series).max():
        return 0.0
    centred = series - series.mean()
    return float(centred[:-1] @ centred[1:] / (centred @ centred))


@dataclass(frozen=True)
class Batches:
    """Consecutive means, and how much each stands for. With no weight, a mean is ignored."""

    means: Sequence[float]
    weights: Sequence[float]

    def starts(self, count: int) -> list[int]:
        """Where each batch begins, on merging into `count`."""
        return [len(self.means) * number // count for number in range(count)]

    def merged(self, count: int) -> "Batches":
        starts = self.starts(count)
        weights = np.add.reduceat(np.asarray(self.weights, float), starts)
        totals = np.add.reduceat(np.multiply(self.means, self.weights), starts)
        return Batches((totals / np.where(weights > 0, weights, 1)).tolist(), weights.tolist())

    def interval(self, confidence: float = 0.95) -> Interval:
        if not any(self.weights):
            return Interval(None)
        mean, error = weighted_mean_and_error(self.means, self.weights)
        if np.count_nonzero(self.weights) < 2:
            return Interval(mean)
        return Interval.around(mean, student_t(confidence, len(self.means) - 1) * error)

    def correlation(self) -> float:
        """Of the weighted errors, which are what the interval takes to be independent."""
        seen = np.asarray(self.means)[np.asarray(self.weights) > 0]
        if len(seen) < 2 or np.ptp(seen) <= 1e-9 * np.abs(seen).max():
            return 0.0
        mean = np.average(self.means, weights=self.weights)
        return lag_one(((np.asarray(self.means) - mean) * self.weights).tolist())


@dataclass(frozen=True)
class Batching:
    checks: list[tuple[int, float]]  # each count of batches tried, and its quarters' correlation
    batches: Batches  # the last that were tried
    is_independent: bool


def choose_batches(pieces: Batches) -> Batching:
    """Halve the count of batches until they are nearly independent, or too few.

    A few dozen batches cannot show their own correlation, so it is measured between their
    quarters, where it is larger and there are more to measure.
    """
    count = len(pieces.means) // PIECES_IN_A_BATCH
    checks: list[tuple[int, float]] = []
    if count < FEWEST_BATCHES:
        return Batching(checks, pieces, False)
    while True:
        checks.append((count, pieces.merged(count * PIECES_IN_A_BATCH).correlation()))
        is_independent = checks[-1][1] <= MOST_CORRELATION
        if is_independent or count == FEWEST_BATCHES:
            return Batching(checks, pieces.merged(count), is_independent)
        count = max(count // 2, FEWEST_BATCHES)
