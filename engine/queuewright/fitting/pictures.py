"""The numbers behind the plots of a fit. However long the sample, each result is short."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from queuewright.charts.bins import Bins, bin_values
from queuewright.distributions.fitted import Fitted
from queuewright.distributions.observations import Observations
from queuewright.fitting.dependence import autocorrelation
from queuewright.fitting.goodness import count_from, kaplan_meier
from queuewright.kernel.vectors import Floats

MOST_BINS = 200
_MOST_USUAL_BINS = 60
_MOST_POINTS = 400
_MOST_IN_ORDER = 1500
_PEAKS = 10


@dataclass(frozen=True)
class Steps:
    """A sample's distribution function, which rises to `after` at each of the distinct `values`.

    With censored values it is the Kaplan-Meier estimate, and may end below 1.
    """

    values: Floats
    after: Floats
    n: int
    step: float
    """What the values were rounded to, as far as ties show it."""
    is_censored: bool = False

    @classmethod
    def of(cls, values: Floats, censored: NDArray[np.bool_] | None = None) -> "Steps":
        """At least one value must be uncensored."""
        n = len(values)
        is_censored = censored is not None and bool(censored.any())
        data = Observations.of(values if censored is None else values[~censored])
        step = data.step if len(data.values) > 1 else 0.0
        if censored is None or not is_censored:
            return cls(data.values, np.cumsum(data.counts) / n, n, step)
        # One censored at the very time of a failure was still at risk then.
        at_risk = count_from(Observations.of(values[censored]), data.values)
        return cls(data.values, kaplan_meier(data, at_risk), n, step, True)

    @property
    def shares(self) -> Floats:
        return np.diff(self.after, prepend=0)

    def quantiles(self, p: Floats) -> Floats:
        return self.values[np.minimum(np.searchsorted(self.after, p), len(self.values) - 1)]

    def thinned(self) -> NDArray[np.intp]:
        """Return the places worth drawing: evenly spread along both axes, with both ends."""
        size = len(self.values)
        if size <= _MOST_POINTS:
            return np.arange(size)
        up = np.searchsorted(self.after, np.linspace(0, self.after[-1], _MOST_POINTS))
        even = np.linspace(self.values[0], self.values[-1], _MOST_POINTS // 2)
        along = np.searchsorted(self.values, even)
        return np.unique(np.minimum(np.concatenate((up, along)), size - 1))

    def span(self) -> tuple[float, float]:
        """Return the range without values so far out that they would squash the rest."""
        first, third = self.quantiles(self.after[-1] * np.array([0.25, 0.75]))
        reach = 15 * (third - first) or math.inf
        near = self.values[(self.values >= first - reach) & (self.values <= third + reach)]
        if len(near) < 2:
            near = self.values
        low, high = float(near[0]), float(near[-1])
        return (low, high) if low < high else (low - 0.5, high + 0.5)


@dataclass(frozen=True, kw_only=True)
class Histogram(Bins):
    """A density times `area` is on the scale of `counts`."""

    area: float
    outside: int
    """How many values lie so far out that showing them would squash the rest into one bar."""


def bin_steps(steps: Steps, bins: int = 0, is_discrete: bool = False) -> Histogram:
    """Return about `bins` bars, or as many as suit. Censored values count as Kaplan-Meier's do."""
    low, high = steps.span()
    if not bins:
        seen = len(steps.values) if steps.is_censored else steps.n
        usual = min(max(round(3 * seen ** (1 / 3)), 5), _MOST_USUAL_BINS)
        bins = round(high - low) if is_discrete and 1 <= high - low <= _MOST_USUAL_BINS else usual
    step = 1.0 if is_discrete else steps.step if steps.step > (high - low) / bins / 50 else 0
    weights = steps.shares * steps.n
    found = bin_values(steps.values, weights, (low, high), bins, step)
    outside = round(weights.sum() - found.counts.sum())
    return Histogram(found.edges, found.counts, area=steps.n * found.width, outside=outside)


def quantile_pairs(steps: Steps, distribution: Fitted) -> tuple[Floats, Floats]:
    """Return fitted and recorded quantiles, thinned but keeping the ends."""
    if steps.is_censored:
        kept = steps.thinned()
        return distribution.inverse((steps.after - steps.shares / 2)[kept]), steps.values[kept]
    n = steps.n
    even = np.linspace(0, n - 1, min(n, _MOST_POINTS)).round()
    tail = np.geomspace(1, n / 2, 40).round()
    p = (np.unique(np.concatenate((even, tail, n - 1 - tail))) + 0.5) / n
    return distribution.inverse(p), steps.quantiles(p)


def probability_pairs(
    steps: Steps, distribution: Fitted, is_discrete: bool = False
) -> tuple[Floats, Floats]:
    """Return fitted and recorded probabilities. A curve should pass through each step's middle."""
    kept = steps.thinned()
    recorded = steps.after if is_discrete else steps.after - steps.shares / 2
    return distribution.cdf(steps.values[kept]), recorded[kept]


@dataclass(frozen=True)
class Course:
    """Values in the order recorded, thinned but keeping the peaks, and the means of stretches."""

    places: NDArray[np.intp]
    values: Floats
    middles: Floats
    means: Floats


def course(values: Floats) -> Course:
    n = len(values)
    places = np.arange(n)
    if n > _MOST_IN_ORDER:
        # Only a few extremes, since many would look like a second population.
        bounds = np.linspace(0, n, _PEAKS + 1).astype(np.intp)
        peaks = [
            start + int(pick(values[start:end]))
            for start, end in pairwise(bounds)
            for pick in (np.argmin, np.argmax)
        ]
        places = np.union1d(peaks, np.linspace(0, n - 1, _MOST_IN_ORDER).astype(np.intp))
    bounds = np.linspace(0, n, min(max(round(math.sqrt(n) / 1.5), 1), 50) + 1).astype(np.intp)
    means = np.add.reduceat(values, bounds[:-1]) / np.diff(bounds)
    return Course(places + 1, values[places], (bounds[:-1] + bounds[1:] + 1) / 2, means)


def correlogram(values: Floats) -> Floats:
    """Return the autocorrelations from lag 1, as far as the sample can bear."""
    return autocorrelation(values, min(max(len(values) // 4, 1), 30))
