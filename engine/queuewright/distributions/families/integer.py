"""The discrete uniform distribution."""

import math
from typing import Self

import numpy as np

from queuewright.distributions import conditions as must
from queuewright.distributions.family import Family, Numbers
from queuewright.distributions.fitted import BoundedCount
from queuewright.distributions.observations import Observations

INTEGER = Family(
    "integer(1, 6)",
    "A whole number from low to high, both included.",
    lambda u, low, high: np.minimum(low + np.floor(u * (high - low + 1.0)), high),
    lambda low, high: ((low + high) / 2, (high - low) * (high - low + 2) / 12, low, high),
    conditions=(must.whole(), must.countable(), must.ordered),
    kind="discrete",
    mass_ratio=lambda k, low, high: np.ones_like(k),
)


class Integer(BoundedCount, family=INTEGER):
    low: int
    high: int

    is_positive = False

    @classmethod
    def fit(cls, data: Observations) -> Self:
        return cls(int(data.values[0]), int(data.values[-1]))

    def support(self) -> tuple[float, float]:
        return self.low, self.high

    def log_density(self, x: Numbers) -> Numbers:
        return np.full(np.shape(x), -math.log(self.high - self.low + 1))

    def _cdf(self, x: Numbers) -> Numbers:
        return (x - self.low + 1) / (self.high - self.low + 1)
