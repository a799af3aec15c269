"""The exponential distribution."""

import math
from typing import Self

import numpy as np

from queuewright.distributions.family import Family, Numbers
from queuewright.distributions.fitted import Fitted
from queuewright.distributions.observations import Observations
from queuewright.distributions.shifted import Shifted

EXPONENTIAL = Family(
    "exponential(2)",
    "Gaps between arrivals at random. Also takes rate=.",
    lambda u, mean: np.log(1.0 - u) * -mean,  # a stream's 1 - u is exact, and log1p is slower
    lambda mean: (mean, mean * mean, 0.0, math.inf),
    with_mean_one=(1.0,),
    from_rate=lambda rate: (1 / rate,),
    is_location_scale=True,
    includes_exponential=True,
)
EXPO = EXPONENTIAL.in_arena("EXPO(2)")


class Exponential(Fitted, family=EXPONENTIAL):
    mean: float

    is_positive = True

    @classmethod
    def fit(cls, data: Observations) -> Self:
        return cls(data.mean)

    @classmethod
    def fit_censored(cls, data: Observations) -> Self:
        return cls(data.exposure(0) / data.n)

    def _log_survival(self, x: Numbers) -> Numbers:
        return -x / self.mean

    def log_density(self, x: Numbers) -> Numbers:
        return -x / self.mean - math.log(self.mean)

    def _cdf(self, x: Numbers) -> Numbers:
        return -np.expm1(-x / self.mean)

    def inverse(self, p: Numbers) -> Numbers:
        return -self.mean * np.log1p(-p)


class ShiftedExponential(Shifted, inner=Exponential):
    excludes_zero = False

    @classmethod
    def fit(cls, data: Observations) -> Self:
        return cls._fit_at(data, data.edges[0])

    @classmethod
    def fit_censored(cls, data: Observations) -> Self:
        shift = data.edges[0]
        return cls(Exponential(data.exposure(shift) / data.n), shift)
