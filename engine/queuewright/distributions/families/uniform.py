"""The continuous uniform distribution."""

import math
from typing import Self

import numpy as np

from queuewright.distributions import conditions as must
from queuewright.distributions.family import Family, Numbers
from queuewright.distributions.fitted import Fitted
from queuewright.distributions.observations import Observations

UNIFORM = Family(
    "uniform(1, 3)",
    "Any value between low and high is equally likely.",
    lambda u, low, high: low + (high - low) * u,
    lambda low, high: (low + (high - low) / 2, (high - low) * (high - low) / 12, low, high),
    conditions=(must.ordered,),
    with_mean_one=(0.5, 1.5),
    is_location_scale=True,
)
UNIF = UNIFORM.in_arena("UNIF(1, 3)")


class Uniform(Fitted, family=UNIFORM):
    low: float
    high: float

    moves = "=+"

    @classmethod
    def fit(cls, data: Observations) -> Self:
        return cls(*data.edges)

    @classmethod
    def fit_censored(cls, data: Observations) -> Self:
        low, last = data.edges[0], float(data.pooled.values[-1])
        return cls(low, max(data.edges[1], last + (last - low) / 10)).improved(data)

    def is_allowed(self, data: Observations) -> bool:
        return self.high >= data.edges[1]

    def support(self) -> tuple[float, float]:
        return self.low, self.high

    def log_density(self, x: Numbers) -> Numbers:
        return np.full_like(x, -math.log(self.high - self.low))

    def _cdf(self, x: Numbers) -> Numbers:
        return (x - self.low) / (self.high - self.low)

    def expectation(self) -> float:
        return (self.low + self.high) / 2
