"""The numbers behind the plots of a fit."""

import math
from dataclasses import dataclass

import numpy as np

from queuewright.fitting.families.base import Distribution
from queuewright.fitting.observations import Floats, Observations

_MOST_BINS = 60
_MOST_POINTS = 400


@dataclass(frozen=True)
class Histogram:
    """Equal bins. A density times `area` is on the scale of `counts`."""

    edges: Floats
    counts: Floats
    area: float
    outside: int
    """How many values lie so far out that showing them would squash the rest into one bar."""


def histogram(values: Floats) -> Histogram:
    data = Observations.of(values)
    first, third = np.quantile(values, [0.25, 0.75])
    reach = 15 * (third - first) or math.inf
    near = data.values[(data.values >= first - reach) & (data.values <= third + reach)]
    if len(near) < 2:
        near = data.values
    low, high = float(near[0]), float(near[-1])
    bins = min(max(round(3 * data.n ** (1 / 3)), 5), _MOST_BINS)
    width = (high - low) / bins
    if data.step > width / 50:
        # Each bin takes the same number of rounding steps, or the bars would show a false comb.
        width = max(1, round(width / data.step)) * data.step
        low -= data.step / 2
        edges = low + width * np.arange(math.floor((high - low) / width) + 2, dtype=np.float64)
    else:
        edges = np.linspace(low, high, bins + 1)
    counts = np.histogram(data.values, edges, weights=data.counts)[0].astype(np.float64)
    return Histogram(edges, counts, data.n * width, data.n - round(counts.sum()))


def quantile_pairs(ordered: Floats, distribution: Distribution) -> tuple[Floats, Floats]:
    """Return fitted and recorded quantiles for sorted values, thinned but keeping both ends."""
    n = len(ordered)
    ranks = np.linspace(0, n - 1, min(n, _MOST_POINTS)).round().astype(np.intp)
    return distribution.inverse((ranks + 0.5) / n), ordered[ranks]
