"""The lognormal distribution, by the mean and sd of the value itself and not of its logarithm."""

import math
from typing import Self

import numpy as np

from queuewright.distributions import conditions as must
from queuewright.distributions.families.normal import NORMAL, Normal
from queuewright.distributions.family import Family, Numbers
from queuewright.distributions.fitted import Fitted
from queuewright.distributions.observations import Observations
from queuewright.distributions.shifted import Shifted


def inverse(u: Numbers, mean: float, sd: float) -> Numbers:
    variance = math.log1p((sd / mean) * (sd / mean))
    return mean * np.exp(NORMAL.inverse(u, -variance / 2.0, math.sqrt(variance)))


LOGNORMAL = Family(
    "lognormal(3, 1)",
    "Skewed to the right. Mean and sd are of the value itself.",
    inverse,
    lambda mean, sd: (mean, sd * sd, 0.0, math.inf),
    conditions=(must.positive("mean"), must.not_negative("sd")),
    with_mean_one=(1.0, 0.5),
)
LOGN = LOGNORMAL.in_arena("LOGN(3, 1)")


class Lognormal(Fitted, family=LOGNORMAL):
    mean: float
    sd: float

    is_positive = excludes_zero = True

    @classmethod
    def fit(cls, data: Observations) -> Self:
        return cls.of_logs(Normal.fit(data.logs()))

    @classmethod
    def of_logs(cls, logs: Normal) -> Self:
        mean = math.exp(logs.mean + logs.sd**2 / 2)
        return cls(mean, mean * math.sqrt(math.expm1(logs.sd**2)))

    def log_density(self, x: Numbers) -> Numbers:
        logs = np.log(x)
        return self._normal().log_density(logs) - logs

    def _cdf(self, x: Numbers) -> Numbers:
        return self._normal().cdf(np.log(x))

    def _log_survival(self, x: Numbers) -> Numbers:
        return self._normal()._log_survival(np.log(x))

    def _normal(self) -> Normal:
        variance = math.log1p((self.sd / self.mean) ** 2)
        return Normal(math.log(self.mean) - variance / 2, math.sqrt(variance))


class ShiftedLognormal(Shifted, inner=Lognormal): ...
