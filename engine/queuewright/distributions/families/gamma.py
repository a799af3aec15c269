"""The gamma distribution."""

import math
from typing import Self

import numpy as np

from queuewright.distributions.family import Family, Numbers
from queuewright.distributions.fitted import Fitted, log_power
from queuewright.distributions.observations import MAX_SHAPE, NoFitError, Observations
from queuewright.distributions.search import root_of_rising
from queuewright.distributions.shifted import Shifted
from queuewright.lazy_scipy import special

GAMMA = Family(
    "gamma(2, 1.5)",
    "Task times, with mean shape * scale. Also takes rate=.",
    lambda u, shape, scale: scale * special.gammaincinv(shape, u),
    lambda shape, scale: (shape * scale, shape * scale * scale, 0.0, math.inf),
    with_mean_one=("2", 0.5),
    from_rate=lambda shape, rate: (shape, 1 / rate),
    has_slow_inverse=True,
    includes_exponential=True,
)
GAMM = GAMMA.in_arena(
    "GAMM(1.5, 2)", "A gamma, with the scale first.", convert=lambda scale, shape: (shape, scale)
)


def gamma_shape(data: Observations, x: Numbers) -> float:
    """Solve log(shape) - digamma(shape) = log(mean of x) - mean of log(x)."""
    gap = -data.average(np.log(x / data.average(x)))
    if not gap > 0.5 / MAX_SHAPE:
        raise NoFitError("the values vary too little for their size")
    return root_of_rising(lambda a: gap - math.log(a) + float(special.digamma(a)), 0.6 / gap)


class Gamma(Fitted, family=GAMMA):
    shape: float
    scale: float

    is_positive = excludes_zero = True

    @classmethod
    def fit(cls, data: Observations) -> Self:
        shape = gamma_shape(data, data.values)
        return cls(shape, data.mean / shape)

    def log_density(self, x: Numbers) -> Numbers:
        z = x / self.scale
        return log_power(z, self.shape - 1) - z - math.lgamma(self.shape) - math.log(self.scale)

    def _cdf(self, x: Numbers) -> Numbers:
        return special.gammainc(self.shape, x / self.scale)

    def _log_survival(self, x: Numbers) -> Numbers:
        return np.log(special.gammaincc(self.shape, x / self.scale))


class ShiftedGamma(Shifted, inner=Gamma): ...
