"""The families of whole numbers. Their `density` is a probability mass."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy import special

from queuewright.distributions import inverses
from queuewright.distributions.observations import Observations
from queuewright.fitting.families.base import Fitted
from queuewright.fitting.families.search import MAX_SHAPE, NoFitError, maximise_along
from queuewright.kernel.vectors import Floats


def _floats(numbers: object) -> Floats:
    return np.asarray(numbers, np.float64)


@dataclass(frozen=True)
class Count(Fitted):
    is_discrete = positive = True

    def density(self, x: Floats) -> Floats:
        return np.where(x == np.floor(x), super().density(x), 0.0)

    def cdf(self, x: Floats) -> Floats:
        low, high = self.support()
        return np.where(x < low, 0.0, np.where(x >= high, 1.0, super().cdf(np.floor(x))))


@dataclass(frozen=True)
class BoundedCount(Count):
    @classmethod
    def fit_censored(cls, data: Observations) -> Self:
        raise NoFitError("censored values hide its upper end")


@dataclass(frozen=True)
class Integer(BoundedCount):
    low: int
    high: int

    family = "integer"
    positive = False

    @classmethod
    def fit(cls, data: Observations) -> Self:
        return cls(int(data.values[0]), int(data.values[-1]))

    def support(self) -> tuple[float, float]:
        return self.low, self.high

    def log_density(self, x: Floats) -> Floats:
        return np.full(np.shape(x), -math.log(self.high - self.low + 1))

    def _cdf(self, x: Floats) -> Floats:
        return (x - self.low + 1) / (self.high - self.low + 1)

    def inverse(self, p: Floats) -> Floats:
        return _floats(inverses.integer(p, self.low, self.high))

    def expectation(self) -> float:
        return (self.low + self.high) / 2


@dataclass(frozen=True)
class Bernoulli(BoundedCount):
    p: float

    family = "bernoulli"

    @classmethod
    def fit(cls, data: Observations) -> Self:
        if data.values[-1] > 1:
            raise NoFitError("it has no values but 0 and 1")
        return cls(data.mean)

    def support(self) -> tuple[float, float]:
        return 0, 1

    def log_density(self, x: Floats) -> Floats:
        return np.log(np.where(x > 0, self.p, 1 - self.p))

    def _cdf(self, x: Floats) -> Floats:
        return np.where(x < 1, 1 - self.p, 1.0)

    def inverse(self, p: Floats) -> Floats:
        return _floats(inverses.bernoulli(p, self.p))

    def expectation(self) -> float:
        return self.p


@dataclass(frozen=True)
class Binomial(BoundedCount):
    n: int
    p: float

    family = "binomial"

    @classmethod
    def fit(cls, data: Observations) -> Self:
        if data.sd**2 >= data.mean:
            raise NoFitError("it needs a variance below the mean")

        def score(n: int) -> float:
            return cls(n, data.mean / n).mean_log_density(data)

        # The profile likelihood has one peak, so thirds of the range can be ruled out in turn.
        low = int(data.values[-1])
        high = 1000 * low
        while high - low > 2:
            left, right = low + (high - low) // 3, high - (high - low) // 3
            low, high = (left + 1, high) if score(left) < score(right) else (low, right - 1)
        n = max(range(low, high + 1), key=score)
        return cls(n, data.mean / n)

    def support(self) -> tuple[float, float]:
        return 0, self.n

    def log_density(self, x: Floats) -> Floats:
        ways = -special.betaln(x + 1, self.n - x + 1) - math.log(self.n + 1)
        return _floats(ways + special.xlogy(x, self.p) + special.xlog1py(self.n - x, -self.p))

    def _cdf(self, x: Floats) -> Floats:
        return _floats(special.betaincc(x + 1, self.n - x, self.p))

    def inverse(self, p: Floats) -> Floats:
        return _floats(inverses.binomial(p, self.n, self.p))

    def expectation(self) -> float:
        return self.n * self.p


@dataclass(frozen=True)
class Poisson(Count):
    mean: float

    family = "poisson"

    @classmethod
    def fit(cls, data: Observations) -> Self:
        return cls(data.mean)

    def log_density(self, x: Floats) -> Floats:
        return _floats(special.xlogy(x, self.mean) - self.mean - special.gammaln(x + 1))

    def _cdf(self, x: Floats) -> Floats:
        return _floats(special.gammaincc(x + 1, self.mean))

    def _log_survival(self, x: Floats) -> Floats:
        return _floats(np.log(special.gammainc(x + 1, self.mean)))

    def inverse(self, p: Floats) -> Floats:
        return _floats(inverses.poisson(p, self.mean))

    def expectation(self) -> float:
        return self.mean


@dataclass(frozen=True)
class Geometric(Count):
    p: float

    family = "geometric"
    moves = "%"

    @classmethod
    def fit(cls, data: Observations) -> Self:
        return cls(1 / (1 + data.mean))

    def log_density(self, x: Floats) -> Floats:
        return math.log(self.p) + x * math.log1p(-self.p)

    def _cdf(self, x: Floats) -> Floats:
        return -np.expm1(self._log_survival(x))

    def _log_survival(self, x: Floats) -> Floats:
        return _floats((x + 1) * np.log1p(-self.p))

    def inverse(self, p: Floats) -> Floats:
        return _floats(inverses.geometric(p, self.p))

    def expectation(self) -> float:
        return (1 - self.p) / self.p


@dataclass(frozen=True)
class NegativeBinomial(Count):
    n: float
    p: float

    family = "negative_binomial"
    moves = "*%"

    @classmethod
    def fit(cls, data: Observations) -> Self:
        if data.sd**2 <= data.mean * (1 + 1e-6):
            raise NoFitError("it needs a variance above the mean")

        # At the maximum the mean is the sample's, which leaves n to search for.
        def member(log_n: float) -> Any:
            n = math.exp(log_n)
            return cls(n, n / (n + data.mean))

        guess = math.log(min(data.mean**2 / (data.sd**2 - data.mean), MAX_SHAPE / 100))
        few = data.condensed
        fitted: Self = member(
            maximise_along(lambda at: member(at).mean_log_density(few), guess - 4, guess + 8)
        )
        return fitted

    @classmethod
    def fit_censored(cls, data: Observations) -> Self:
        return cls(1.0, Geometric.fit(data.pooled).p).improved(data)

    def log_density(self, x: Floats) -> Floats:
        ways = -special.betaln(self.n, x + 1) - np.log(self.n + x)
        return _floats(ways + self.n * math.log(self.p) + x * math.log1p(-self.p))

    def _cdf(self, x: Floats) -> Floats:
        return _floats(special.betainc(self.n, x + 1, self.p))

    def inverse(self, p: Floats) -> Floats:
        return _floats(inverses.negative_binomial(p, self.n, self.p))

    def expectation(self) -> float:
        return self.n * (1 - self.p) / self.p
