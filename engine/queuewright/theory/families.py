"""The moments of each family of distributions."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from queuewright.distributions.distribution import (
    Distribution,
    Truncated,
    distribution_of,
    truncated_to,
)
from queuewright.distributions.families import FAMILIES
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
Shape = tuple[float, float, float, float]  # mean, variance, least and greatest value


def _gamma(shape: float, scale: float) -> Shape:
    return shape * scale, shape * scale * scale, 0.0, INF


def _beta(a: float, b: float, low: float = 0.0, high: float = 1.0) -> Shape:
    share, width = a / (a + b), high - low
    return low + width * share, width * width * share * (1 - share) / (a + b + 1), low, high


def _pert(low: float, mode: float, high: float) -> Shape:
    peak = (mode - low) / (high - low) if high > low else 0.0
    return _beta(1 + 4 * peak, 5 - 4 * peak, low, high)


def _triangular(low: float, mode: float, high: float) -> Shape:
    rise, width = mode - low, high - low
    return (low + mode + high) / 3, (rise * rise + width * width - rise * width) / 18, low, high


def _by_powers(moment: Callable[[int], float], finite_below: float, low: float = 0.0) -> Shape:
    mean = moment(1) if finite_below > 1 else INF
    return mean, moment(2) - mean * mean if finite_below > 2 else INF, low, INF


def _weibull(shape: float, scale: float) -> Shape:
    return _by_powers(lambda n: scale**n * math.gamma(1 + n / shape), INF)


def _loglogistic(shape: float, scale: float) -> Shape:
    return _by_powers(lambda n: scale**n / float(np.sinc(n / shape)), shape)


def _pearson5(shape: float, scale: float) -> Shape:
    return _by_powers(lambda n: math.prod(scale / (shape - 1 - i) for i in range(n)), shape)


def _pearson6(a: float, b: float, scale: float) -> Shape:
    return _by_powers(lambda n: math.prod(scale * (a + i) / (b - 1 - i) for i in range(n)), b)


def _pareto(shape: float, scale: float) -> Shape:
    return _by_powers(lambda n: shape * scale**n / (shape - n), shape, scale)


def _failures(n: float, p: float) -> Shape:
    return n * (1 - p) / p, n * (1 - p) / p / p, 0.0, INF


_CONTINUOUS: dict[str, Callable[..., Shape]] = {
    "uniform": lambda low, high: _beta(1, 1, low, high),
    "normal": lambda mean, sd: (mean, sd * sd, mean - 8.3 * sd, mean + 8.3 * sd),  # as drawn
    "lognormal": lambda mean, sd: (mean, sd * sd, 0.0, INF),
    "triangular": _triangular,
    "pert": _pert,
    "exponential": lambda mean: _gamma(1, mean),
    "exponential/rate": lambda rate: _gamma(1, 1 / rate),
    "erlang": lambda k, mean: _gamma(k, mean / k),
    "gamma": _gamma,
    "gamma/rate": lambda shape, rate: _gamma(shape, 1 / rate),
    "weibull": _weibull,
    "beta": _beta,
    "loglogistic": _loglogistic,
    "pearson5": _pearson5,
    "pearson6": _pearson6,
    "pareto": _pareto,
    "GAMM": lambda scale, shape: _gamma(shape, scale),
    "WEIB": lambda scale, shape: _weibull(shape, scale),
    "ERLA": lambda mean, k: _gamma(k, mean),
}
# The families that are exponential when their sd equals their mean.
_EXPONENTIAL = {"exponential", "erlang", "gamma", "weibull", "GAMM", "WEIB", "ERLA"}

# Each count's shape, and P(k + 1) / P(k).
_COUNTS: dict[str, tuple[Callable[..., Shape], Callable[..., Any]]] = {
    "integer": (lambda a, b: ((a + b) / 2, (b - a) * (b - a + 2) / 12, a, b), lambda k, *_: k**0),
    "bernoulli": (lambda p: (p, p * (1 - p), 0.0, 1.0), lambda k, p: k**0 * p / (1 - p)),
    "binomial": (
        lambda n, p: (n * p, n * p * (1 - p), 0.0, n),
        lambda k, n, p: (n - k) / (k + 1) * p / (1 - p),
    ),
    "poisson": (lambda mean: (mean, mean, 0.0, INF), lambda k, mean: mean / (k + 1)),
    "geometric": (lambda p: _failures(1, p), lambda k, p: k**0 * (1 - p)),
    "negative_binomial": (_failures, lambda k, n, p: (n + k) / (k + 1) * (1 - p)),
}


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


def _cut(part: Truncated) -> Moments:
    whole = moments_of(part.whole)
    if whole.is_discrete or part.family.inverse is FAMILIES["piecewise"].inverse:
        return truncated(whole, part.low, part.high)[1]
    found = _sampled(part)
    if part.high > 1e300:
        mean = found.mean if whole.mean < INF else INF
        return replace(found, mean=mean, second=found.second if whole.second < INF else INF)
    return found


def _count_grid(shape: Shape, ratio: Callable[[Floats], Floats]) -> Grid:
    mean, variance, low, high = shape
    reach = 12 * math.sqrt(variance) + 40 * max(1.0, variance / mean if high == INF else 1.0)
    low, high = max(low, math.floor(mean - reach)), min(high, math.ceil(mean + reach))
    if high - low > MOST_VALUES:
        raise UnknownError("has too many possible values")
    values = np.arange(low, high + 1, dtype=float)
    logs = np.concatenate(([0.0], np.cumsum(np.log(ratio(values[:-1])))))
    weights = np.exp(logs - logs.max())
    return values[weights > 1e-18], weights[weights > 1e-18] / weights.sum()


def _of_table(key: str, values: Any, shares: Any = None) -> Moments:
    if key == "hyperexponential":
        return mixed([(p, _named("exponential", m)) for m, p in zip(values, shares, strict=True)])
    if key == "piecewise":
        steps = zip(np.diff(shares), pairwise(values), strict=True)
        pieces = [(float(share), _named("uniform", *ends)) for share, ends in steps]
        return mixed([(shares[0], constant(values[0])), *pieces])
    if key == "DISC":
        shares = np.diff(shares, prepend=0.0)
    return tabulated(np.array(values), np.ones(len(values)) if shares is None else np.array(shares))


def _named(key: str, *arguments: float) -> Moments:
    return moments_of(distribution_of(FAMILIES[key], arguments))


@lru_cache(maxsize=1024)
def moments_of(drawn: Distribution) -> Moments:
    if isinstance(drawn, Truncated):
        return _cut(drawn)
    # Arena's spellings come after ours, and most share our inverse.
    key = next(name for name, each in FAMILIES.items() if each.inverse is drawn.family.inverse)
    arguments = drawn.arguments
    if key in ("hyperexponential", "piecewise", "discrete", "empirical", "DISC"):
        return _of_table(key, *arguments)
    if key == "johnson":
        return replace(_sampled(drawn), within=lambda low, high: _within(drawn, low, high))
    if key not in _COUNTS and key not in _CONTINUOUS:
        raise UnknownError(f"draws from {key}, whose moments are not known")
    shape = (_COUNTS[key][0] if key in _COUNTS else _CONTINUOUS[key])(*arguments)
    mean, variance, low, high = shape
    if variance == 0:
        return constant(mean)
    second = variance + mean * mean
    if key in _COUNTS:
        grid = cache(lambda: _count_grid(shape, lambda k: _COUNTS[key][1](k, *arguments)))
        return Moments(mean, second, low, high, grid, is_discrete=True)
    return Moments(
        mean,
        second,
        low,
        high,
        cache(lambda: _sampled(drawn).grid()),
        is_exponential=key.partition("/")[0] in _EXPONENTIAL and math.isclose(variance, mean**2),
        within=lambda low, high: _within(drawn, low, high),
    )
