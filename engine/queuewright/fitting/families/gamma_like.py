"""The exponential distribution and the families built from it and from the gamma."""

import math
from dataclasses import astuple, dataclass
from typing import Self

import numpy as np
from scipy import special

from queuewright.distributions.observations import Observations
from queuewright.fitting.families.base import Fitted, log_power, number
from queuewright.fitting.families.search import MAX_SHAPE, NoFitError, maximise, root_of_rising
from queuewright.kernel.vectors import Floats


def _gamma_shape(data: Observations, x: Floats) -> float:
    """Solve log(shape) - digamma(shape) = log(mean of x) - mean of log(x)."""
    gap = -data.average(np.log(x / data.average(x)))
    if not gap > 0.5 / MAX_SHAPE:
        raise NoFitError("the values vary too little for their size")
    return root_of_rising(lambda a: gap - math.log(a) + float(special.digamma(a)), 0.6 / gap)


@dataclass(frozen=True)
class Exponential(Fitted):
    mean: float

    family = "exponential"
    positive = True

    @classmethod
    def fit(cls, data: Observations) -> Self:
        return cls(data.mean)

    @classmethod
    def fit_censored(cls, data: Observations) -> Self:
        return cls(data.exposure(0) / data.n)

    def _log_survival(self, x: Floats) -> Floats:
        return -x / self.mean

    def log_density(self, x: Floats) -> Floats:
        return -x / self.mean - math.log(self.mean)

    def _cdf(self, x: Floats) -> Floats:
        return -np.expm1(-x / self.mean)

    def inverse(self, p: Floats) -> Floats:
        return -self.mean * np.log1p(-p)

    def expectation(self) -> float:
        return self.mean


@dataclass(frozen=True)
class Gamma(Fitted):
    shape: float
    scale: float

    family = "gamma"
    positive = needs_off_zero = True

    @classmethod
    def fit(cls, data: Observations) -> Self:
        shape = _gamma_shape(data, data.values)
        return cls(shape, data.mean / shape)

    def log_density(self, x: Floats) -> Floats:
        z = x / self.scale
        return log_power(z, self.shape - 1) - z - math.lgamma(self.shape) - math.log(self.scale)

    def _cdf(self, x: Floats) -> Floats:
        return np.asarray(special.gammainc(self.shape, x / self.scale), np.float64)

    def _log_survival(self, x: Floats) -> Floats:
        return np.log(np.asarray(special.gammaincc(self.shape, x / self.scale), np.float64))

    def inverse(self, p: Floats) -> Floats:
        return np.asarray(self.scale * special.gammaincinv(self.shape, p), np.float64)

    def expectation(self) -> float:
        return self.shape * self.scale


@dataclass(frozen=True)
class Erlang(Fitted):
    k: int
    mean: float

    family = "erlang"
    moves = "=*"
    positive = needs_off_zero = True

    @classmethod
    def fit(cls, data: Observations) -> Self:
        # The profile likelihood is concave in the shape, so the best k is next to the gamma's.
        below = max(1, math.floor(_gamma_shape(data, data.values)))
        pair = cls(below, data.mean), cls(below + 1, data.mean)
        return max(pair, key=lambda erlang: erlang.mean_log_density(data))

    @classmethod
    def fit_censored(cls, data: Observations) -> Self:
        gamma = Gamma.fit_censored(data)
        below = max(1, math.floor(gamma.shape))
        pair = [cls(k, gamma.expectation()).improved(data) for k in (below, below + 1)]
        return max(pair, key=lambda erlang: erlang.log_likelihood(data))

    def _log_survival(self, x: Floats) -> Floats:
        return self._gamma()._log_survival(x)

    def log_density(self, x: Floats) -> Floats:
        return self._gamma().log_density(x)

    def _cdf(self, x: Floats) -> Floats:
        return self._gamma().cdf(x)

    def inverse(self, p: Floats) -> Floats:
        return self._gamma().inverse(p)

    def expectation(self) -> float:
        return self.mean

    def _gamma(self) -> Gamma:
        return Gamma(self.k, self.mean / self.k)


@dataclass(frozen=True)
class Pearson5(Fitted):
    """The reciprocal of a gamma variable."""

    shape: float
    scale: float

    family = "pearson5"
    positive = needs_off_zero = True

    @classmethod
    def fit(cls, data: Observations) -> Self:
        shape = _gamma_shape(data, 1 / data.values)
        return cls(shape, shape / data.average(1 / data.values))

    def log_density(self, x: Floats) -> Floats:
        z = self.scale / x
        return (self.shape + 1) * np.log(z) - z - math.lgamma(self.shape) - math.log(self.scale)

    def _cdf(self, x: Floats) -> Floats:
        return np.asarray(special.gammaincc(self.shape, self.scale / x), np.float64)

    def inverse(self, p: Floats) -> Floats:
        return np.asarray(self.scale / special.gammainccinv(self.shape, p), np.float64)

    def expectation(self) -> float:
        return self.scale / (self.shape - 1) if self.shape > 1 else math.inf


@dataclass(frozen=True)
class Hyperexponential(Fitted):
    """One of two exponentials, the first with the given probability."""

    mean1: float
    mean2: float
    probability: float

    family = "hyperexponential"
    moves = "**%"
    positive = needs_off_zero = True

    @classmethod
    def fit(cls, data: Observations) -> Self:
        if data.sd <= data.mean:
            raise NoFitError("it needs a standard deviation above the mean")
        few = data.condensed

        # At the maximum the mean is the sample's, which leaves two numbers to search for.
        def member(point: Floats) -> "Hyperexponential":
            fraction, weight = map(float, special.expit(point))
            other = (1 - weight * fraction) / (1 - weight)
            return cls(fraction * data.mean, other * data.mean, weight)

        best = maximise(
            lambda point: few.average(member(point).log_density(few.values)),
            starts=[(0, 2), (-2, -1)],
            bounds=[(-20, 8), (-8, 8)],
        )
        return cls(*astuple(member(best)))

    @classmethod
    def fit_censored(cls, data: Observations) -> Self:
        mean = Exponential.fit_censored(data).mean
        return cls(mean / 3, mean * 2, 0.5).improved(data)

    def objection(self, data: Observations) -> str:
        # Zeros that were moved off zero would otherwise get a part of their own.
        least = float(data.off_zero.values[0])
        is_spike = data.counts[0] > 1 and min(self.mean1, self.mean2) < 1.05 * least
        return "it makes a spike on one value" if is_spike else ""

    def log_density(self, x: Floats) -> Floats:
        return np.logaddexp(
            math.log(self.probability / self.mean1) - x / self.mean1,
            math.log((1 - self.probability) / self.mean2) - x / self.mean2,
        )

    def _cdf(self, x: Floats) -> Floats:
        first, second = np.expm1(-x / self.mean1), np.expm1(-x / self.mean2)
        return -self.probability * first - (1 - self.probability) * second

    def inverse(self, p: Floats) -> Floats:
        # The quantile lies between those of the two parts.
        low, high = -self.mean1 * np.log1p(-p), -self.mean2 * np.log1p(-p)
        for _ in range(48):
            middle = np.sqrt(low) * np.sqrt(high)
            short = self._cdf(middle) < p
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return low

    def expectation(self) -> float:
        return self.probability * self.mean1 + (1 - self.probability) * self.mean2

    def written(self) -> str:
        means = f"{number(self.mean1)}, {number(self.mean2)}"
        weights = f"{number(self.probability)}, {number(round(1 - self.probability, 14))}"
        return f"hyperexponential([{means}], [{weights}])"
