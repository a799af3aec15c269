"""The geometric distribution, from 0."""

import math
from typing import Self

import numpy as np

from queuewright.distributions import conditions as must
from queuewright.distributions.family import Family, Numbers
from queuewright.distributions.fitted import Count
from queuewright.distributions.observations import Observations
from queuewright.distributions.shifted import ShiftedCount

GEOMETRIC = Family(
    "geometric(0.3)",
    "The failures before the first success.",
    lambda u, p: np.floor(np.log(1.0 - u) / math.log1p(-p)) if p < 1.0 else u * 0.0,
    lambda p: ((1 - p) / p, (1 - p) / p / p, 0.0, math.inf),
    conditions=(must.positive(), must.probability("p")),
    kind="discrete",
    mass_ratio=lambda k, p: np.full_like(k, 1 - p),
)


class Geometric(Count, family=GEOMETRIC):
    p: float

    moves = "%"

    @classmethod
    def fit(cls, data: Observations) -> Self:
        return cls(1 / (1 + data.mean))

    def log_density(self, x: Numbers) -> Numbers:
        return math.log(self.p) + x * math.log1p(-self.p)

    def _cdf(self, x: Numbers) -> Numbers:
        return -np.expm1(self._log_survival(x))

    def _log_survival(self, x: Numbers) -> Numbers:
        return (x + 1) * np.log1p(-self.p)


class ShiftedGeometric(ShiftedCount, inner=Geometric): ...
