"""The Weibull distribution."""

import math
from typing import Self

import numpy as np

from queuewright.distributions.family import Family, Numbers, from_raw_moments
from queuewright.distributions.fitted import Fitted, log_power
from queuewright.distributions.observations import Observations
from queuewright.distributions.search import root_of_rising
from queuewright.distributions.shifted import Shifted
from queuewright.lazy_scipy import special

WEIBULL = Family(
    "weibull(1.5, 3)",
    "Lifetimes. A shape above 1 means wearing out.",
    lambda u, shape, scale: scale * np.power(-np.log(1.0 - u), 1.0 / shape),
    lambda shape, scale: from_raw_moments(lambda n: scale**n * math.gamma(1 + n / shape)),
    label="Weibull",
    with_mean_one=("2", 1.12838),  # 1 / Γ(3/2)
    includes_exponential=True,
)
WEIB = WEIBULL.in_arena(
    "WEIB(3, 1.5)", "A weibull, with the scale first.", convert=lambda scale, shape: (shape, scale)
)


class Weibull(Fitted, family=WEIBULL):
    shape: float
    scale: float

    is_positive = excludes_zero = True

    @classmethod
    def fit(cls, data: Observations) -> Self:
        logs = data.logs()
        top = float(logs.values[-1])
        below = logs.values - top  # Powers of values divided by the largest cannot overflow.

        def slope(shape: float) -> float:
            powers = np.exp(shape * below)
            return data.average(powers * below) / data.average(powers) - 1 / shape + top - logs.mean

        shape = root_of_rising(slope, math.pi / math.sqrt(6) / logs.sd)
        return cls(shape, math.exp(top + math.log(data.average(np.exp(shape * below))) / shape))

    def log_density(self, x: Numbers) -> Numbers:
        z = x / self.scale
        return log_power(z, self.shape - 1) - z**self.shape + math.log(self.shape / self.scale)

    def _cdf(self, x: Numbers) -> Numbers:
        return -np.expm1(-((x / self.scale) ** self.shape))

    def _log_survival(self, x: Numbers) -> Numbers:
        return -((x / self.scale) ** self.shape)

    def inverse(self, p: Numbers) -> Numbers:
        return self.scale * (-np.log1p(-p)) ** (1 / self.shape)

    def expectation(self) -> float:
        return self.scale * float(special.gamma(1 + 1 / self.shape))


class ShiftedWeibull(Shifted, inner=Weibull): ...
