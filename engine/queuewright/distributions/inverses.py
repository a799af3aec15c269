"""Inverse distribution functions. Each takes one uniform or an array of them, then parameters.

The parameters are taken as valid. Every item of the result depends on its own uniform alone.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache
from importlib import import_module
from typing import Any, TypeAlias

import numpy as np

Numbers: TypeAlias = Any  # a float or an array of floats
Table: TypeAlias = Sequence[float]


@cache
def _special() -> Any:
    """scipy.special, which takes longer to import than most models take to run."""
    return import_module("scipy.special")


def uniform(u: Numbers, low: float, high: float) -> Numbers:
    return low + (high - low) * u


def exponential(u: Numbers, mean: float) -> Numbers:
    # 1 - u is exact for a stream's uniforms, and log is quicker than log1p.
    return np.log(1.0 - u) * -mean


def normal(u: Numbers, mean: float, sd: float) -> Numbers:
    return mean + sd * _special().ndtri(u)


def lognormal(u: Numbers, mean: float, sd: float) -> Numbers:
    variance = math.log1p((sd / mean) * (sd / mean))
    return mean * np.exp(normal(u, -variance / 2.0, math.sqrt(variance)))


def triangular(u: Numbers, low: float, mode: float, high: float) -> Numbers:
    width = high - low
    peak = (mode - low) / width if width else 0.0
    rising = low + width * np.sqrt(u * peak)
    falling = high - width * np.sqrt((1.0 - u) * (1.0 - peak))
    return np.where(u < peak, rising, falling)


def gamma(u: Numbers, shape: float, scale: float) -> Numbers:
    return scale * _special().gammaincinv(shape, u)


def weibull(u: Numbers, shape: float, scale: float) -> Numbers:
    return scale * np.power(exponential(u, 1.0), 1.0 / shape)


def beta(u: Numbers, a: float, b: float) -> Numbers:
    return _special().betaincinv(a, b, u)


def pert(u: Numbers, low: float, mode: float, high: float) -> Numbers:
    peak = (mode - low) / (high - low) if high > low else 0.0
    return uniform(beta(u, 1.0 + 4.0 * peak, 5.0 - 4.0 * peak), low, high)


def loglogistic(u: Numbers, shape: float, scale: float) -> Numbers:
    return scale * np.power(u / (1.0 - u), 1.0 / shape)


def pearson5(u: Numbers, shape: float, scale: float) -> Numbers:
    return scale / _special().gammainccinv(shape, u)


def pearson6(u: Numbers, shape1: float, shape2: float, scale: float) -> Numbers:
    # The divisor is 1 minus the dividend, computed so that the long tail keeps its digits.
    return scale * beta(u, shape1, shape2) / beta(1.0 - u, shape2, shape1)


def pareto(u: Numbers, shape: float, scale: float) -> Numbers:
    return scale * np.power(1.0 - u, -1.0 / shape)


def johnson(
    u: Numbers, gamma: float, delta: float, location: float, scale: float, kind: str
) -> Numbers:
    z = (_special().ndtri(u) - gamma) / delta
    return location + scale * (_special().expit(z) if kind == "SB" else np.sinh(z))


def hyperexponential(u: Numbers, means: Table, probabilities: Table) -> Numbers:
    """The uniform picks a phase, and its place within that phase's share gives the time."""
    edges = np.concatenate(([0.0], _cumulative(probabilities)))
    phase = np.searchsorted(edges, u, side="right") - 1
    left = (edges[phase + 1] - u) / (edges[phase + 1] - edges[phase])
    return np.log(left) * -np.asarray(means)[phase]


def integer(u: Numbers, low: float, high: float) -> Numbers:
    return np.minimum(low + np.floor(u * (high - low + 1.0)), high)


def bernoulli(u: Numbers, p: float) -> Numbers:
    return (u > 1.0 - p) * 1.0


def geometric(u: Numbers, p: float) -> Numbers:
    return np.floor(exponential(u, 1.0) / -math.log1p(-p)) if p < 1.0 else u * 0.0


def poisson(u: Numbers, mean: float) -> Numbers:
    return _count(u, lambda k: _special().pdtr(k, mean), mean)


def binomial(u: Numbers, n: float, p: float) -> Numbers:
    if p in (0.0, 1.0) or n == 0.0:
        return u * 0.0 + n * p
    return _count(u, lambda k: _special().betainc(n - k, k + 1.0, 1.0 - p), n * p, int(n))


def negative_binomial(u: Numbers, n: float, p: float) -> Numbers:
    return _count(u, lambda k: _special().betainc(n, k + 1.0, p), n * (1.0 - p) / p)


def discrete(u: Numbers, values: Table, weights: Table) -> Numbers:
    return stepwise(u, values, _cumulative(weights))


def stepwise(u: Numbers, values: Table, cumulative: Table) -> Numbers:
    return np.asarray(values)[np.searchsorted(np.divide(cumulative, cumulative[-1]), u)]


def piecewise(u: Numbers, values: Table, cumulative: Table) -> Numbers:
    return np.interp(u, cumulative, values)


def empirical(u: Numbers, values: Table) -> Numbers:
    return np.asarray(values)[integer(u, 0.0, len(values) - 1.0).astype(np.intp)]


def _cumulative(weights: Table) -> Numbers:
    sums = np.cumsum(weights)
    return sums / sums[-1]


def _count(u: Numbers, cdf: Callable[[Numbers], Numbers], mean: float, top: int = 2**62) -> Numbers:
    """The least whole k with cdf(k) >= u, or else `top`."""
    if np.ndim(u) == 0:
        return float(_search(u, cdf, int(mean), top))
    low, high = (_search(end, cdf, int(mean), top) for end in (u.min(), u.max()))
    if high - low > 50 * len(u):
        return np.array([_search(each, cdf, int(mean), top) for each in u], dtype=float)
    return np.searchsorted(cdf(np.arange(low, high, dtype=float)), u) + float(low)


def _search(u: float, cdf: Callable[[float], float], guess: int, top: int) -> int:
    """Stride upwards from `guess` until past the answer, then bisect."""
    below, above = -1, min(guess, top)
    stride = math.isqrt(guess) + 1
    while above < top and cdf(float(above)) < u:
        below, above = above, min(above + stride, top)
        stride *= 2
    while above - below > 1:
        middle = (below + above) // 2
        if cdf(float(middle)) < u:
            below = middle
        else:
            above = middle
    return above
