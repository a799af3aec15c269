"""Pearson's type 5: the reciprocal of a gamma variable."""

import math
from typing import Self

import numpy as np

from queuewright.distributions.families.gamma import gamma_shape
from queuewright.distributions.family import Family, Numbers, Summary, from_raw_moments
from queuewright.distributions.fitted import Fitted
from queuewright.distributions.observations import Observations
from queuewright.distributions.shifted import Shifted
from queuewright.lazy_scipy import special


def moments(shape: float, scale: float) -> Summary:
    return from_raw_moments(lambda n: math.prod(scale / (shape - 1 - i) for i in range(n)), shape)


PEARSON5 = Family(
    "pearson5(4, 6)",
    "The inverse gamma, with mean scale / (shape - 1).",
    lambda u, shape, scale: scale / special.gammainccinv(shape, u),
    moments,
    label="Pearson 5",
    with_mean_one=("4", 3.0),
    has_slow_inverse=True,
)


class Pearson5(Fitted, family=PEARSON5):
    shape: float
    scale: float

    is_positive = excludes_zero = True

    @classmethod
    def fit(cls, data: Observations) -> Self:
        shape = gamma_shape(data, 1 / data.values)
        return cls(shape, shape / data.average(1 / data.values))

    def log_density(self, x: Numbers) -> Numbers:
        z = self.scale / x
        return (self.shape + 1) * np.log(z) - z - math.lgamma(self.shape) - math.log(self.scale)

    def _cdf(self, x: Numbers) -> Numbers:
        return special.gammaincc(self.shape, self.scale / x)


class ShiftedPearson5(Shifted, inner=Pearson5): ...
