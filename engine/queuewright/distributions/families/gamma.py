"""The gamma distribution."""

import math
from typing import Self

import numpy as np

from queuewright.distributions.family import Family, Summary
from queuewright.distributions.fitted import Fitted, log_power
from queuewright.distributions.lazy_scipy import special
from queuewright.distributions.observations import Observations
from queuewright.distributions.search import MAX_SHAPE, NoFitError, root_of_rising
from queuewright.distributions.shifted import Shifted
from queuewright.kernel.vectors import Floats


def moments(shape: float, scale: float) -> Summary:
    return shape * scale, shape * scale * scale, 0.0, math.inf


GAMMA = Family(
    "gamma(2, 1.5)",
    "Task times, with mean shape * scale. Also takes rate=.",
    lambda u, shape, scale: scale * special.gammaincinv(shape, u),
    moments,
    with_mean_one=("2", 0.5),
    from_rate=lambda shape, rate: (shape, 1 / rate),
    has_slow_inverse=True,
    includes_exponential=True,
)
GAMM = GAMMA.in_arena(
    "GAMM(1.5, 2)", "A gamma, with the scale first.", convert=lambda scale, shape: (shape, scale)
)


def gamma_shape(data: Observations, x: Floats) -> float:
    """Solve log(shape) - digamma(shape) = log(mean of x) - mean of log(x)."""
    gap = -data.average(np.log(x / data.average(x)))
    if not gap > 0.5 / MAX_SHAPE:
        raise NoFitError("the values vary too little for their size")
    return root_of_rising(lambda a: gap - math.log(a) + float(special.digamma(a)), 0.6 / gap)


class Gamma(Fitted):
    shape: float
    scale: float

    family = GAMMA
    is_positive = excludes_zero = True

    @classmethod
    def fit(cls, data: Observations) -> Self:
        shape = gamma_shape(data, data.values)
        return cls(shape, data.mean / shape)

    def log_density(self, x: Floats) -> Floats:
        z = x / self.scale
        return log_power(z, self.shape - 1) - z - math.lgamma(self.shape) - math.log(self.scale)

    def _cdf(self, x: Floats) -> Floats:
        return np.asarray(special.gammainc(self.shape, x / self.scale), np.float64)

    def _log_survival(self, x: Floats) -> Floats:
        return np.log(np.asarray(special.gammaincc(self.shape, x / self.scale), np.float64))


class ShiftedGamma(Shifted):
    inner = Gamma
