"""Distances between a sample and a fitted distribution. Smaller is closer."""

from dataclasses import dataclass

import numpy as np

from queuewright.distributions.fitted import Fitted
from queuewright.distributions.observations import Observations
from queuewright.kernel.vectors import Floats


@dataclass(frozen=True)
class FitTest:
    """`p` is None unless it allows for the parameters having been estimated from the sample."""

    statistic: float
    p: float | None = None


@dataclass(frozen=True)
class Goodness:
    """Censored data has only `ks`, which measures from the Kaplan-Meier estimate."""

    ks: FitTest
    ad: FitTest | None
    chi_square: FitTest | None

    def tests(self) -> list[FitTest]:
        """Return those that apply, in the order of the fields."""
        return [test for test in (self.ks, self.ad, self.chi_square) if test]


@dataclass(frozen=True)
class Cell:
    """A row of the chi-square table: the values above `low`, up to and including `high`."""

    low: float
    high: float
    observed: int
    expected: float

    @property
    def contribution(self) -> float:
        return (self.observed - self.expected) ** 2 / self.expected


def goodness(data: Observations, distribution: Fitted) -> Goodness:
    cdf = distribution.cdf(data.values)
    before = distribution.cdf(data.values - 1) if distribution.is_discrete else cdf
    ks = FitTest(_kolmogorov_smirnov(data, cdf, before))
    if data.censored:
        return Goodness(ks, None, None)
    if distribution.is_discrete:
        ad = _discrete_anderson_darling(data, distribution)
    else:
        ad = _anderson_darling(data, cdf, distribution.support())
    _, observed, expected = _cells(data, distribution)
    chi_square = float(((observed - expected) ** 2 / expected).sum())
    return Goodness(ks, FitTest(ad), FitTest(chi_square))


def recorded_cdf(data: Observations) -> Floats:
    """Return the sample's distribution function at `data.values`; Kaplan-Meier's if censored."""
    if data.censored is None:
        return np.cumsum(data.counts) / data.n
    return kaplan_meier(data, count_from(data.censored, data.values))


def kaplan_meier(events: Observations, others_at_risk: Floats) -> Floats:
    """Return the distribution function at `events.values`, given the censored still at risk."""
    return 1 - np.cumprod(1 - events.counts / (count_from(events, events.values) + others_at_risk))


def count_from(data: Observations, limits: Floats) -> Floats:
    """Return how many values are at or above each limit."""
    running = np.concatenate(([0], np.cumsum(data.counts)))
    return data.n - running[np.searchsorted(data.values, limits)]


def _kolmogorov_smirnov(data: Observations, cdf: Floats, before: Floats) -> float:
    """Return the widest gap, given the fitted function at and just below each value."""
    recorded = recorded_cdf(data)
    return float(
        max((recorded - cdf).max(), before[0], (before[1:] - recorded[:-1]).max(initial=0))
    )


def _anderson_darling(data: Observations, cdf: Floats, support: tuple[float, float]) -> float:
    """Return A², with the terms of tied values summed in closed form."""
    # A value on the very end of the support would make the statistic infinite.
    cdf = np.where(data.values <= support[0], 0.25 / data.n, np.maximum(cdf, 1e-300))
    cdf = np.where(data.values >= support[1], 1 - 0.25 / data.n, np.minimum(cdf, 1 - 1e-16))
    ranks = 2 * np.cumsum(data.counts) - data.counts
    return -data.n - data.average(ranks * np.log(cdf) + (2 * data.n - ranks) * np.log1p(-cdf))


def _discrete_anderson_darling(data: Observations, distribution: Fitted) -> float:
    """Return n Σ (recorded - F)² p / (F (1 - F)) over the whole numbers, with p their masses."""
    ends = distribution.inverse(np.array([1e-6, 1 - 1e-6]))
    # Past 2,000 whole numbers, neighbours share a term.
    grid = np.rint(np.linspace(ends[0], ends[1], int(min(ends[1] - ends[0] + 1, 2000))))
    points = np.unique(np.concatenate((grid, data.values, data.values - 1)))
    cdf = distribution.cdf(points)
    recorded = 1 - count_from(data, points + 0.5) / data.n
    terms = (recorded - cdf) ** 2 * np.diff(cdf, prepend=0) / np.maximum(cdf * (1 - cdf), 1e-16)
    return float(data.n * terms.sum())


def chi_square_table(data: Observations, distribution: Fitted) -> list[Cell]:
    """Return the cells behind the chi-square statistic; none for censored data."""
    if data.censored:
        return []
    with np.errstate(all="ignore"):
        bounds, observed, expected = _cells(data, distribution)
    edges = [-np.inf, *bounds.tolist(), np.inf]
    rows = zip(edges, edges[1:], map(round, observed.tolist()), expected.tolist(), strict=False)
    return [Cell(*row) for row in rows]


def _cells(data: Observations, distribution: Fitted) -> tuple[Floats, Floats, Floats]:
    """Return inner boundaries, and observed and expected counts, for cells about equally likely.

    With ties, each boundary moves to half-way between two recorded values. Otherwise a cell could
    fall between two steps of the rounding, and count against the fit for being empty.
    """
    size = max(2, min(round(2 * data.n**0.4), data.n // 5))
    shares = np.arange(1, size) / size
    # Just short of each share, so that a step which reaches it exactly ends its cell.
    bounds = distribution.inverse(shares - 1e-9 * distribution.is_discrete)
    if distribution.is_discrete:
        bounds = np.minimum(bounds, distribution.support()[1] - 1)
    elif data.step:
        origin = data.values[0] + data.step / 2
        bounds = origin + np.round((bounds - origin) / data.step) * data.step
    cumulative = distribution.cdf(bounds)
    # Steps can leave a tiny cell, whose term would outweigh the rest. It joins a neighbour.
    least, last, kept = min(4 / data.n, 0.4 / size), 0.0, []
    for index, share in enumerate(cumulative.tolist()):
        if share - last >= least and 1 - share >= least:
            kept.append(index)
            last = share
    bounds = bounds[kept]
    running = np.concatenate(([0], np.cumsum(data.counts)))
    below = running[np.searchsorted(data.values, bounds, side="right")]
    expected = data.n * np.diff(np.concatenate(([0], cumulative[kept], [1])))
    return bounds, np.diff(np.concatenate(([0], below, [data.n]))), expected
