"""The Bernoulli distribution."""

from typing import Self

import numpy as np

from queuewright.distributions import conditions as must
from queuewright.distributions.family import Family, Numbers
from queuewright.distributions.fitted import BoundedCount
from queuewright.distributions.observations import NoFitError, Observations

BERNOULLI = Family(
    "bernoulli(0.3)",
    "1 with probability p, otherwise 0.",
    lambda u, p: (u > 1.0 - p) * 1.0,
    lambda p: (p, p * (1 - p), 0.0, 1.0),
    conditions=(must.probability("p"),),
    kind="discrete",
    label="Bernoulli",
    mass_ratio=lambda k, p: np.full_like(k, p / (1 - p)),
)


class Bernoulli(BoundedCount, family=BERNOULLI):
    p: float

    @classmethod
    def fit(cls, data: Observations) -> Self:
        if data.values[-1] > 1:
            raise NoFitError("it has no values but 0 and 1")
        return cls(data.mean)

    def support(self) -> tuple[float, float]:
        return 0, 1

    def log_density(self, x: Numbers) -> Numbers:
        return np.log(np.where(x > 0, self.p, 1 - self.p))

    def _cdf(self, x: Numbers) -> Numbers:
        return np.where(x < 1, 1 - self.p, 1.0)
