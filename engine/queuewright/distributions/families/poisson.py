"""The Poisson distribution."""

import math
from typing import Self

import numpy as np

from queuewright.distributions import conditions as must
from queuewright.distributions.family import Family, Numbers
from queuewright.distributions.fitted import Count
from queuewright.distributions.inversion import count_inverse
from queuewright.distributions.observations import Observations
from queuewright.distributions.shifted import ShiftedCount
from queuewright.lazy_scipy import special

POISSON = Family(
    "poisson(4)",
    "A count of events that happen at random.",
    lambda u, mean: count_inverse(u, lambda k: special.pdtr(k, mean), mean),
    lambda mean: (mean, mean, 0.0, math.inf),
    conditions=(must.not_negative(), must.countable()),
    kind="discrete",
    label="Poisson",
    with_mean_one=(1.0,),
    mass_ratio=lambda k, mean: mean / (k + 1),
)
POIS = POISSON.in_arena("POIS(4)")


class Poisson(Count, family=POISSON):
    mean: float

    @classmethod
    def fit(cls, data: Observations) -> Self:
        return cls(data.mean)

    def log_density(self, x: Numbers) -> Numbers:
        return special.xlogy(x, self.mean) - self.mean - special.gammaln(x + 1)

    def _cdf(self, x: Numbers) -> Numbers:
        return special.gammaincc(x + 1, self.mean)

    def _log_survival(self, x: Numbers) -> Numbers:
        return np.log(special.gammainc(x + 1, self.mean))


class ShiftedPoisson(ShiftedCount, inner=Poisson): ...
