"""A mixture of any draws, and the fits of two normals or lognormals to bimodal data."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import ClassVar, Self

import numpy as np

from queuewright.distributions import conditions as must
from queuewright.distributions.families.discrete import DISCRETE
from queuewright.distributions.families.gamma import Gamma
from queuewright.distributions.families.lognormal import Lognormal
from queuewright.distributions.families.normal import Normal
from queuewright.distributions.families.weibull import Weibull
from queuewright.distributions.family import Numbers
from queuewright.distributions.fitted import Fitted, literal
from queuewright.distributions.observations import NoFitError, Observations


def _some_weight(given: must.Arguments) -> str:
    return "" if 0 < sum(given["weights"]) < 1e300 else "needs weights with a finite sum above 0"


MIXTURE = replace(
    DISCRETE,
    example="mixture([normal(3, 0.5), normal(8, 1)], [0.4, 0.6])",
    help="One of the draws, picked in proportion to the weights.",
    conditions=(must.paired, must.not_negative("weights"), _some_weight),
    kind="combined",
    convert=lambda draws, weights: (draws, weights),  # only to name the parameters
)

TwoNormals = tuple[Normal, Normal, float]

_LEAST_SHARE = 0.02
_LEAST_VALUES = 8


def _narrowest(data: Observations) -> float:
    """The likelihood is unbounded as a part narrows around one of the values."""
    return max(data.step / 2, data.sd / 500)


def _em_steps(
    data: Observations, parts: TwoNormals, floor: float, rounds: int
) -> tuple[float, TwoNormals]:
    """Take steps of the EM algorithm, and return the mean log-density that they reached."""
    score = -math.inf
    for _ in range(rounds):
        first, second, weight = parts
        own = math.log(weight) + first.log_density(data.values)
        both = np.logaddexp(own, math.log1p(-weight) + second.log_density(data.values))
        previous, score = score, data.average(both)
        if score - previous < 1e-9:
            break
        parts = _m_step(data, np.exp(own - both), floor)
    return score, parts


def _m_step(data: Observations, shares: Numbers, floor: float) -> TwoNormals:
    """Return the best two parts, given the share of each value that belongs to the first."""
    parts = []
    for weights in (data.counts * shares, data.counts * (1 - shares)):
        size = float(weights.sum())
        mean = float(weights @ data.values) / size
        sd = math.sqrt(float(weights @ (data.values - mean) ** 2) / size)
        parts.append(Normal(mean, max(sd, floor)))
    return parts[0], parts[1], 1 - size / data.n


def _two_normals(data: Observations) -> TwoNormals:
    data.span()  # refuses values that hardly vary
    few, floor = data.condensed, _narrowest(data)
    tried = []
    for cut in sorted({data.mean, *map(data.quantile, (0.15, 0.5, 0.85))}):
        try:
            start = _m_step(few, (few.values <= cut).astype(np.float64), floor)
            tried.append(_em_steps(few, start, floor, 12))
        except (ArithmeticError, ValueError):
            continue  # One part was left with nothing.
    if not tried:
        raise NoFitError("the values do not have two humps")
    _, (first, second, weight) = _em_steps(few, max(tried, key=lambda t: t[0])[1], floor, 150)
    return (first, second, weight) if first.mean <= second.mean else (second, first, 1 - weight)


def _best_unimodal(data: Observations) -> float:
    """Return the best log-likelihood of the usual families with one mode."""
    best = -math.inf
    for family in (Normal, Lognormal, Gamma, Weibull):
        with suppress(NoFitError):
            best = max(best, family.estimate(data).log_likelihood(data))
    return best


class Mixture(Fitted, family=MIXTURE):
    """`weight` is the share of the first part."""

    mean1: float
    sd1: float
    mean2: float
    sd2: float
    weight: float

    part: ClassVar[type[Normal] | type[Lognormal]]

    def parts(self) -> tuple[Fitted, Fitted]:
        return self.part(self.mean1, self.sd1), self.part(self.mean2, self.sd2)

    def is_allowed(self, data: Observations) -> bool:
        return min(self.sd1, self.sd2) >= 0.999 * _narrowest(data.pooled)

    def objection(self, data: Observations) -> str:
        least = min(self.weight, 1 - self.weight)
        if least < max(_LEAST_SHARE, _LEAST_VALUES / data.pooled.n):
            return "one of its parts rests on too few values"
        seen = data.zeros_replaced if self.excludes_zero else data
        first = self.weight * self.parts()[0].density(seen.values)
        shares = np.nan_to_num(first / self.density(seen.values))
        for weights in (seen.counts * shares, seen.counts * (1 - shares)):
            if weights.max() > 0.5 * weights.sum():
                return "it makes a spike on one value"
        heights = self.density(self.inverse(np.linspace(0.005, 0.995, 199)))
        peaks = np.minimum(
            np.maximum.accumulate(heights), np.maximum.accumulate(heights[::-1])[::-1]
        )
        # Any small sample has dips, so the gain must also cover BIC's penalty for 3 parameters.
        gain = self.log_likelihood(data) - _best_unimodal(data)
        if (heights > 0.85 * peaks).all() or gain < 1.5 * math.log(data.n) + 1:
            return "the values do not have two clear humps"
        return ""

    def log_density(self, x: Numbers) -> Numbers:
        first, second = self.parts()
        return np.logaddexp(
            math.log(self.weight) + first.log_density(x),
            math.log1p(-self.weight) + second.log_density(x),
        )

    def _cdf(self, x: Numbers) -> Numbers:
        first, second = self.parts()
        return self.weight * first.cdf(x) + (1 - self.weight) * second.cdf(x)

    def inverse(self, p: Numbers) -> Numbers:
        first, second = self.parts()
        # The quantile lies between those of the two parts.
        low, high = np.sort([first.inverse(p), second.inverse(p)], axis=0)
        for _ in range(52):
            middle = (low + high) / 2
            short = self._cdf(middle) < p
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return high

    def expectation(self) -> float:
        return self.weight * self.mean1 + (1 - self.weight) * self.mean2

    def written(self) -> str:
        draws = ", ".join(part.written() for part in self.parts())
        weights = f"{literal(self.weight)}, {literal(round(1 - self.weight, 14))}"
        return f"mixture([{draws}], [{weights}])"


class NormalMixture(Mixture):
    name = "normal mixture"
    part = Normal
    moves = "+*+*%"

    @classmethod
    def fit(cls, data: Observations) -> Self:
        first, second, weight = _two_normals(data)
        return cls(first.mean, first.sd, second.mean, second.sd, weight)


class LognormalMixture(Mixture):
    name = "lognormal mixture"
    part = Lognormal
    is_positive = excludes_zero = True
    moves = "****%"

    @classmethod
    def fit(cls, data: Observations) -> Self:
        low, high, weight = _two_normals(Observations(np.log(data.values), data.counts))
        first, second = Lognormal.of_logs(low), Lognormal.of_logs(high)
        return cls(first.mean, first.sd, second.mean, second.sd, weight)
