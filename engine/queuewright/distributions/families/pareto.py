"""The Pareto distribution, which starts at its scale."""

import math
from typing import Self

import numpy as np

from queuewright.distributions.family import Family, Numbers, from_raw_moments
from queuewright.distributions.fitted import Fitted
from queuewright.distributions.observations import NoFitError, Observations

PARETO = Family(
    "pareto(3, 1)",
    "A very long tail. The scale is the least value.",
    lambda u, shape, scale: scale * np.power(1.0 - u, -1.0 / shape),
    lambda shape, scale: from_raw_moments(lambda n: shape * scale**n / (shape - n), shape, scale),
    with_mean_one=("5", 0.8),
)


class Pareto(Fitted, family=PARETO):
    shape: float
    scale: float

    moves = "*="
    is_positive = excludes_zero = True

    @classmethod
    def fit(cls, data: Observations) -> Self:
        scale = data.edges[0]
        if scale == 0:
            raise NoFitError("it has no values near zero")
        return cls(1 / (data.logs().mean - math.log(scale)), scale)

    @classmethod
    def fit_censored(cls, data: Observations) -> Self:
        return cls.fit(data).improved(data)

    def support(self) -> tuple[float, float]:
        return self.scale, math.inf

    def log_density(self, x: Numbers) -> Numbers:
        return math.log(self.shape / self.scale) - (self.shape + 1) * np.log(x / self.scale)

    def _cdf(self, x: Numbers) -> Numbers:
        return -np.expm1(-self.shape * np.log(x / self.scale))
