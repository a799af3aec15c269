"""The moments of one draw, from what its family declares."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, lru_cache, partial

import numpy as np

from queuewright.distributions.distribution import Distribution, Truncated, truncated_to
from queuewright.distributions.family import Summary
from queuewright.errors import ExpressionError
from queuewright.kernel.uniforms import SMALLEST
from queuewright.kernel.vectors import Floats
from queuewright.theory.algebra import (
    Grid,
    Moments,
    Part,
    UnknownError,
    constant,
    mixed,
    tabulated,
    truncated,
)

INF = math.inf
MOST_VALUES = 1_000_000


@cache
def _nodes() -> Grid:
    """Uniforms at even steps of the normal score, where the trapezoid rule converges fastest."""
    scores = np.linspace(-8.2, 8.2, 8201)
    shares = np.array([math.erfc(-score / math.sqrt(2)) / 2 for score in scores])
    weights = np.exp(-scores * scores / 2)
    return np.clip(shares, SMALLEST, 1 - SMALLEST), weights / weights.sum()


def _sampled(drawn: Distribution) -> Moments:
    uniforms, weights = _nodes()
    return tabulated(drawn.quantiles(uniforms), weights, is_discrete=False)


def _within(whole: Distribution, low: float, high: float) -> Part:
    try:
        part = truncated_to(whole, low, high)
    except ExpressionError:
        return 0.0, moments_of(whole)
    assert isinstance(part, Truncated)
    return part.last - part.first, moments_of(part)


def _of_truncated(part: Truncated) -> Moments:
    whole = moments_of(part.whole)
    if whole.is_discrete or part.family.components:
        return truncated(whole, part.low, part.high)[1]
    found = _sampled(part)
    if part.high > 1e300:
        mean = found.mean if whole.mean < INF else INF
        return replace(found, mean=mean, second=found.second if whole.second < INF else INF)
    return found


def _count_grid(summary: Summary, ratio: Callable[[Floats], Floats]) -> Grid:
    mean, variance, low, high = summary
    reach = 12 * math.sqrt(variance) + 40 * max(1.0, variance / mean if high == INF else 1.0)
    low, high = max(low, math.floor(mean - reach)), min(high, math.ceil(mean + reach))
    if high - low > MOST_VALUES:
        raise UnknownError("has too many possible values")
    values = np.arange(low, high + 1, dtype=float)
    logs = np.concatenate(([0.0], np.cumsum(np.log(ratio(values[:-1])))))
    weights = np.exp(logs - logs.max())
    return values[weights > 1e-18], weights[weights > 1e-18] / weights.sum()


@lru_cache(maxsize=1024)
def moments_of(drawn: Distribution) -> Moments:
    if isinstance(drawn, Truncated):
        return _of_truncated(drawn)
    family, arguments = drawn.family, drawn.family.converted(drawn.arguments)
    if family.weights:
        return tabulated(np.array(arguments[0]), np.array(family.weights(*arguments)))
    if family.components:
        return mixed(
            [
                (share, moments_of(part) if isinstance(part, Distribution) else constant(part))
                for share, part in family.components(*arguments)
            ]
        )
    if family.kind == "discrete" and not (family.moments and family.mass_ratio):
        raise UnknownError(f"draws from {family.name}, whose moments are not known")
    if not family.moments:
        return replace(_sampled(drawn), within=partial(_within, drawn))
    mean, variance, low, high = summary = family.moments(*arguments)
    if variance == 0:
        return constant(mean)
    second = variance + mean * mean
    if ratio := family.mass_ratio:
        grid = cache(lambda: _count_grid(summary, lambda k: ratio(k, *arguments)))
        return Moments(mean, second, low, high, grid, is_discrete=True)
    return Moments(
        mean,
        second,
        low,
        high,
        cache(lambda: _sampled(drawn).grid()),
        is_exponential=family.includes_exponential and math.isclose(variance, mean**2),
        within=partial(_within, drawn),
    )
