"""Mixtures of two parts, for data with two humps."""

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from queuewright.distributions.observations import Observations
from queuewright.fitting.families.base import Fitted, number
from queuewright.fitting.families.gamma_like import Gamma
from queuewright.fitting.families.log_scale import Lognormal, Normal, Weibull
from queuewright.fitting.families.search import NoFitError, quantiles_between, span_of
from queuewright.kernel.vectors import Floats

Humps = tuple[Normal, Normal, float]

_LEAST_SHARE = 0.02
_LEAST_VALUES = 8


def _narrowest(data: Observations) -> float:
    """The likelihood is unbounded as a part narrows around one of the values."""
    return max(data.step / 2, data.sd / 500)


def _refined(data: Observations, humps: Humps, floor: float, rounds: int) -> tuple[float, Humps]:
    """Take steps of the EM algorithm, and return the mean log-density that they reached."""
    score = -math.inf
    for _ in range(rounds):
        first, second, weight = humps
        own = math.log(weight) + first.log_density(data.values)
        both = np.logaddexp(own, math.log1p(-weight) + second.log_density(data.values))
        previous, score = score, data.average(both)
        if score - previous < 1e-9:
            break
        humps = _shared_out(data, np.exp(own - both), floor)
    return score, humps


def _shared_out(data: Observations, shares: Floats, floor: float) -> Humps:
    """Return the best two parts, given the share of each value that belongs to the first."""
    parts = []
    for weights in (data.counts * shares, data.counts * (1 - shares)):
        size = float(weights.sum())
        mean = float(weights @ data.values) / size
        sd = math.sqrt(float(weights @ (data.values - mean) ** 2) / size)
        parts.append(Normal(mean, max(sd, floor)))
    return parts[0], parts[1], 1 - size / data.n


def _two_normals(data: Observations) -> Humps:
    span_of(data)
    few, floor = data.condensed, _narrowest(data)
    tried = []
    for cut in sorted({data.mean, *map(data.quantile, (0.15, 0.5, 0.85))}):
        try:
            start = _shared_out(few, (few.values <= cut).astype(np.float64), floor)
            tried.append(_refined(few, start, floor, 12))
        except (ArithmeticError, ValueError):
            continue  # One part was left with nothing.
    if not tried:
        raise NoFitError("the values do not have two humps")
    _, (first, second, weight) = _refined(few, max(tried, key=lambda t: t[0])[1], floor, 150)
    return (first, second, weight) if first.mean <= second.mean else (second, first, 1 - weight)


def _best_of_one_hump(data: Observations) -> float:
    """Return the log-likelihood that two humps must beat."""
    best = -math.inf
    for family in (Normal, Lognormal, Gamma, Weibull):
        with suppress(NoFitError):
            best = max(best, family.estimate(data).log_likelihood(data))
    return best


@dataclass(frozen=True)
class Mixture(Fitted):
    """`weight` is the share of the first part."""

    mean1: float
    sd1: float
    mean2: float
    sd2: float
    weight: float

    part: ClassVar[type[Normal] | type[Lognormal]]

    def parts(self) -> tuple[Fitted, Fitted]:
        return self.part(self.mean1, self.sd1), self.part(self.mean2, self.sd2)

    def allowed(self, data: Observations) -> bool:
        return min(self.sd1, self.sd2) >= 0.999 * _narrowest(data.pooled)

    def objection(self, data: Observations) -> str:
        least = min(self.weight, 1 - self.weight)
        if least < max(_LEAST_SHARE, _LEAST_VALUES / data.pooled.n):
            return "one of its parts rests on too few values"
        seen = data.off_zero if self.needs_off_zero else data
        first = self.weight * self.parts()[0].density(seen.values)
        shares = np.nan_to_num(first / self.density(seen.values))
        for weights in (seen.counts * shares, seen.counts * (1 - shares)):
            if weights.max() > 0.5 * weights.sum():
                return "it makes a spike on one value"
        heights = self.density(self.inverse(np.linspace(0.005, 0.995, 199)))
        walls = np.minimum(
            np.maximum.accumulate(heights), np.maximum.accumulate(heights[::-1])[::-1]
        )
        # Any small sample has dips, so the three extra parameters must also pay Schwarz's price.
        gain = self.log_likelihood(data) - _best_of_one_hump(data)
        if (heights > 0.85 * walls).all() or gain < 1.5 * math.log(data.n) + 1:
            return "the values do not have two clear humps"
        return ""

    def log_density(self, x: Floats) -> Floats:
        first, second = self.parts()
        return np.logaddexp(
            math.log(self.weight) + first.log_density(x),
            math.log1p(-self.weight) + second.log_density(x),
        )

    def _cdf(self, x: Floats) -> Floats:
        first, second = self.parts()
        return self.weight * first.cdf(x) + (1 - self.weight) * second.cdf(x)

    def inverse(self, p: Floats) -> Floats:
        first, second = self.parts()
        return quantiles_between(self._cdf, p, first.inverse(p), second.inverse(p))

    def expectation(self) -> float:
        return self.weight * self.mean1 + (1 - self.weight) * self.mean2

    def written(self) -> str:
        draws = ", ".join(part.written() for part in self.parts())
        weights = f"{number(self.weight)}, {number(round(1 - self.weight, 14))}"
        return f"mixture([{draws}], [{weights}])"


@dataclass(frozen=True)
class NormalMixture(Mixture):
    family = "normal mixture"
    part = Normal
    moves = "+*+*%"

    @classmethod
    def fit(cls, data: Observations) -> Self:
        first, second, weight = _two_normals(data)
        return cls(first.mean, first.sd, second.mean, second.sd, weight)


@dataclass(frozen=True)
class LognormalMixture(Mixture):
    family = "lognormal mixture"
    part = Lognormal
    positive = needs_off_zero = True
    moves = "****%"

    @classmethod
    def fit(cls, data: Observations) -> Self:
        low, high, weight = _two_normals(Observations(np.log(data.values), data.counts))
        first, second = Lognormal.of_logs(low), Lognormal.of_logs(high)
        return cls(first.mean, first.sd, second.mean, second.sd, weight)
