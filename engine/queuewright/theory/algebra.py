"""Distributions known by their first two moments, and arithmetic on independent ones.

Sums, products and mixtures have closed forms. Anything else is worked out on a grid of weighted
points, which is made only when it is needed.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from queuewright.kernel.vectors import Floats

Grid = tuple[Floats, Floats]  # values in rising order, and their probabilities
MOST_PAIRS = 4_000_000
_BIN_EDGES = np.array([math.erfc(-z / math.sqrt(2)) / 2 for z in np.linspace(-6.5, 6.5, 600)])


class UnknownError(Exception):
    """A distribution cannot be worked out. The text follows "it", as in "it is a trace"."""


@dataclass(frozen=True, eq=False)
class Moments:
    mean: float
    second: float  # the mean square; either may be infinite
    low: float
    high: float
    grid: Callable[[], Grid]
    is_discrete: bool = False
    is_exponential: bool = False
    is_precise: bool = True  # false if the moments may be off in the fourth digit
    # The chance of lying between two bounds, and the distribution given that, if known exactly.
    within: Callable[[float, float], "Part"] | None = None

    @property
    def is_constant(self) -> bool:
        return self.low == self.high

    @property
    def variance(self) -> float:
        if self.is_constant:
            return 0.0
        return max(self.second - self.mean * self.mean, 0.0) if self.second < math.inf else math.inf

    @property
    def scv(self) -> float:
        """The squared coefficient of variation."""
        return self.variance / self.mean / self.mean if self.mean else 0.0


Part = tuple[float, Moments]


def constant(value: float) -> Moments:
    def grid() -> Grid:
        return np.array([value]), np.ones(1)

    return Moments(value, value * value, value, value, grid, is_discrete=True)


def tabulated(
    values: Floats, weights: Floats, is_discrete: bool = True, is_precise: bool = True
) -> Moments:
    values, weights = _merged(values, weights)
    if not len(values) or not np.isfinite(values).all():
        raise UnknownError("is not always a number")
    squares = weights * values * values
    second = float(squares.sum())
    # A tail that still counts where the grid ends goes on beyond it.
    is_precise &= bool(squares[weights < 1e-15].sum() <= 1e-6 * second)
    return Moments(
        float(weights @ values),
        second,
        float(values[0]),
        float(values[-1]),
        lambda: (values, weights),
        is_discrete,
        is_precise=is_precise,
    )


def _merged(values: Floats, weights: Floats) -> Grid:
    distinct, places = np.unique(values[weights > 0], return_inverse=True)
    return distinct, np.bincount(places, weights[weights > 0]) / weights.sum()


def _thinned(grid: Grid) -> Grid:
    """Fewer points with the same mean, closest together in the tails."""
    values, weights = grid
    if len(values) <= len(_BIN_EDGES):
        return grid
    bins = np.searchsorted(_BIN_EDGES, np.cumsum(weights) - weights / 2)
    shares, sums = np.bincount(bins, weights), np.bincount(bins, weights * values)
    return sums[shares > 0] / shares[shares > 0], shares[shares > 0].astype(float)


def _paired(
    operation: Callable[[Floats, Floats], Floats], one: Grid, other: Grid, is_discrete: bool
) -> Grid:
    if not is_discrete and min(len(one[0]), len(other[0])) > 1:
        one, other = _thinned(one), _thinned(other)
    if len(one[0]) * len(other[0]) > MOST_PAIRS:
        raise UnknownError("has too many possible values")
    values = np.asarray(operation(one[0][:, None], other[0][None, :]), dtype=float)
    return _merged(values.ravel(), np.outer(one[1], other[1]).ravel())


def combined(
    operation: Callable[[Floats, Floats], Floats],
    one: Moments,
    other: Moments,
    has_steps: bool = False,
) -> Moments:
    """Any function of two values. One with steps, such as a comparison, gives a discrete result."""
    is_discrete = one.is_discrete and other.is_discrete
    is_fine = is_discrete or (not has_steps and (one.is_constant or other.is_constant))
    return tabulated(
        *_paired(operation, one.grid(), other.grid(), is_discrete),
        is_discrete or has_steps,
        is_fine and one.is_precise and other.is_precise,
    )


def scaled(base: Moments, factor: float, shift: float = 0.0) -> Moments:
    if base.is_constant or factor == 0:
        return replace(constant(factor * base.low + shift if factor else shift), is_precise=True)

    def grid() -> Grid:
        values, weights = base.grid()
        return _merged(factor * values + shift, weights)

    def within(low: float, high: float) -> Part:
        share, part = truncated(base, *sorted(((low - shift) / factor, (high - shift) / factor)))
        return share, scaled(part, factor, shift)

    mean = factor * base.mean + shift
    low, high = sorted((factor * base.low + shift, factor * base.high + shift))
    return replace(
        base,
        mean=mean,
        second=factor * factor * base.variance + mean * mean,
        low=low,
        high=high,
        grid=cache(grid),
        is_exponential=base.is_exponential and factor > 0 and shift == 0,
        within=None if base.is_discrete else within,
    )


def added(one: Moments, other: Moments) -> Moments:
    if one.is_constant or other.is_constant:
        return scaled(other, 1, one.low) if one.is_constant else scaled(one, 1, other.low)
    mean, is_discrete = one.mean + other.mean, one.is_discrete and other.is_discrete
    return Moments(
        mean,
        one.variance + other.variance + mean * mean,
        one.low + other.low,
        one.high + other.high,
        cache(lambda: _paired(np.add, one.grid(), other.grid(), is_discrete)),
        is_discrete,
        is_precise=one.is_precise and other.is_precise,
    )


def multiplied(one: Moments, other: Moments) -> Moments:
    if one.is_constant or other.is_constant:
        return scaled(other, one.low) if one.is_constant else scaled(one, other.low)
    ends = [a * b if a and b else 0.0 for a in (one.low, one.high) for b in (other.low, other.high)]
    is_discrete = one.is_discrete and other.is_discrete
    return Moments(
        one.mean * other.mean,
        one.second * other.second,
        min(ends),
        max(ends),
        cache(lambda: _paired(np.multiply, one.grid(), other.grid(), is_discrete)),
        is_discrete,
        is_precise=one.is_precise and other.is_precise,
    )


def mixed(parts: Sequence[Part]) -> Moments:
    """The weights need not add up to 1."""
    total = sum(weight for weight, _ in parts)
    parts = [(weight / total, part) for weight, part in parts if weight > 0]
    if not parts:
        raise UnknownError("has no possible value")
    first = parts[0][1]
    if all(part is first for _, part in parts):
        return first

    def grid() -> Grid:
        values = np.concatenate([part.grid()[0] for _, part in parts])
        return _merged(values, np.concatenate([share * part.grid()[1] for share, part in parts]))

    def within(low: float, high: float) -> Part:
        cut = [(share, *truncated(part, low, high)) for share, part in parts]
        kept = [(share * inside, part) for share, inside, part in cut if inside]
        return (sum(share for share, _ in kept), mixed(kept)) if kept else (0.0, first)

    return Moments(
        sum(share * part.mean for share, part in parts),
        sum(share * part.second for share, part in parts),
        min(part.low for _, part in parts),
        max(part.high for _, part in parts),
        cache(grid),
        all(part.is_discrete for _, part in parts),
        all(part.is_exponential and math.isclose(part.mean, first.mean) for _, part in parts),
        all(part.is_precise for _, part in parts),
        within,
    )


def summed(count: Moments, each: Moments) -> Moments:
    """The sum of a random number of fresh draws."""
    if not count.is_discrete or count.low < 0:
        raise UnknownError("adds up a number of draws that is not whole")
    if count.is_constant and count.low <= 1:
        return each if count.low else constant(0.0)
    is_discrete = each.is_discrete

    def grid() -> Grid:
        counts, chances = count.grid()
        counts, chances = counts[chances > 1e-14], chances[chances > 1e-14]
        if counts[-1] > (500 if is_discrete else 20):
            raise UnknownError("adds up too many draws")
        sums = [constant(0.0).grid()]
        for _ in range(int(counts[-1])):
            more = _paired(np.add, sums[-1], each.grid(), is_discrete)
            sums.append(more if is_discrete else _thinned(more))
        chosen = [sums[int(number)] for number in counts]
        weights = [chance * part[1] for chance, part in zip(chances, chosen, strict=True)]
        return _merged(np.concatenate([part[0] for part in chosen]), np.concatenate(weights))

    mean = count.mean * each.mean
    bounds = multiplied(count, each)
    return Moments(
        mean,
        count.mean * each.variance + count.variance * each.mean * each.mean + mean * mean,
        bounds.low,
        bounds.high,
        cache(grid),
        is_discrete,
        is_precise=count.is_precise and each.is_precise,
    )


def truncated(base: Moments, low: float, high: float) -> Part:
    """The chance of lying within the bounds, and the distribution given that."""
    if low <= base.low and base.high <= high:
        return 1.0, base
    if base.high < low or high < base.low:
        return 0.0, base
    if base.within is not None:
        return base.within(low, high)
    values, weights = base.grid()
    kept = weights * ((low <= values) & (values <= high))
    if not kept.any():
        return 0.0, base
    is_precise = base.is_precise and base.is_discrete
    return float(kept.sum()), tabulated(values, kept, base.is_discrete, is_precise)


def not_negative(base: Moments) -> Moments:
    """As a duration, whose negative draws count as 0."""
    if base.low >= 0:
        return base
    if base.high <= 0:
        return constant(0.0)
    try:
        values, weights = base.grid()
    except UnknownError:
        is_remote = base.mean > 8 * math.sqrt(base.variance)
        return replace(base, low=0.0, is_precise=base.is_precise and is_remote)
    below = np.minimum(values, 0.0)
    if base.high < math.inf or not math.isfinite(base.mean):
        return tabulated(values - below, weights, base.is_discrete, base.is_precise)
    # Correcting the closed forms keeps whatever of a long tail lies beyond the grid.
    return replace(
        base,
        mean=base.mean - float(weights @ below),
        second=base.second - float(weights @ below**2),
        low=0.0,
        grid=cache(lambda: _merged(values - below, weights)),
        within=None,
    )
