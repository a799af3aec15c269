"""The Rayleigh distribution: a whole family in one file, which a test adds to the engine."""

import math
from typing import Self

import numpy as np

from queuewright.distributions.family import Family
from queuewright.distributions.fitted import Fitted
from queuewright.distributions.observations import Observations
from queuewright.kernel.vectors import Floats

RAYLEIGH = Family(
    "rayleigh(2)",
    "The distance from the centre of a round normal scatter.",
    lambda u, sigma: sigma * np.sqrt(-2 * np.log1p(-u)),
    lambda sigma: (sigma * math.sqrt(math.pi / 2), (2 - math.pi / 2) * sigma**2, 0.0, math.inf),
    label="Rayleigh",
    with_mean_one=(math.sqrt(2 / math.pi),),
)
RAYL = RAYLEIGH.in_arena("RAYL(2)")


class Rayleigh(Fitted, family=RAYLEIGH):
    sigma: float

    is_positive = excludes_zero = True

    @classmethod
    def fit(cls, data: Observations) -> Self:
        return cls(math.sqrt(data.average(data.values**2) / 2))

    def log_density(self, x: Floats) -> Floats:
        return np.log(x / self.sigma**2) - (x / self.sigma) ** 2 / 2

    def _cdf(self, x: Floats) -> Floats:
        return -np.expm1(-((x / self.sigma) ** 2) / 2)
