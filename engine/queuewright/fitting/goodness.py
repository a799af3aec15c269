"""Distances between a sample and a fitted distribution. Smaller is closer."""

from dataclasses import dataclass

import numpy as np

from queuewright.fitting.families.base import Distribution
from queuewright.fitting.observations import Floats, Observations


@dataclass(frozen=True)
class Statistic:
    """`p` is None unless it allows for the parameters having been estimated from the sample."""

    statistic: float
    p: float | None = None


@dataclass(frozen=True)
class Goodness:
    ks: Statistic
    ad: Statistic
    chi_square: Statistic


def goodness(data: Observations, distribution: Distribution) -> Goodness:
    cdf = distribution.cdf(data.values)
    return Goodness(
        Statistic(kolmogorov_smirnov(data, cdf)),
        Statistic(anderson_darling(data, cdf, distribution.support())),
        Statistic(chi_square(*chi_square_cells(data, distribution))),
    )


def kolmogorov_smirnov(data: Observations, cdf: Floats) -> float:
    """Return the widest gap between the two distribution functions. `cdf` is at `data.values`."""
    after = np.cumsum(data.counts) / data.n
    return float(max((after - cdf).max(), (cdf - after + data.counts / data.n).max()))


def anderson_darling(data: Observations, cdf: Floats, support: tuple[float, float]) -> float:
    """Return A², with the terms of tied values summed in closed form."""
    # A value on the very end of the support would make the statistic infinite.
    cdf = np.where(data.values <= support[0], 0.25 / data.n, np.maximum(cdf, 1e-300))
    cdf = np.where(data.values >= support[1], 1 - 0.25 / data.n, np.minimum(cdf, 1 - 1e-16))
    ranks = 2 * np.cumsum(data.counts) - data.counts
    return -data.n - data.average(ranks * np.log(cdf) + (2 * data.n - ranks) * np.log1p(-cdf))


def chi_square_cells(data: Observations, distribution: Distribution) -> tuple[Floats, Floats]:
    """Return observed and expected counts in cells of about equal probability.

    With ties, each boundary moves to half-way between two recorded values. Otherwise a cell could
    fall between two steps of the rounding, and count against the fit for being empty.
    """
    size = max(2, min(round(2 * data.n**0.4), data.n // 5))
    bounds = distribution.inverse(np.arange(1, size) / size)
    if data.step:
        origin = data.values[0] + data.step / 2
        bounds = origin + np.round((bounds - origin) / data.step) * data.step
    cumulative, kept = np.unique(distribution.cdf(bounds), return_index=True)
    inside = (cumulative > 0) & (cumulative < 1)
    expected = data.n * np.diff(cumulative[inside], prepend=0, append=1)
    running = np.concatenate(([0], np.cumsum(data.counts)))
    below = running[np.searchsorted(data.values, bounds[kept][inside], side="right")]
    return np.diff(below, prepend=0, append=data.n), expected


def chi_square(observed: Floats, expected: Floats) -> float:
    return float(((observed - expected) ** 2 / expected).sum())
