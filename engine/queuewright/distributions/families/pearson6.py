"""Pearson's type 6: the variable x for which x / (x + scale) is beta(shape1, shape2)."""

import math
from typing import Any, Self

import numpy as np

from queuewright.distributions import conditions as must
from queuewright.distributions.families.beta import BETA, beta_shapes
from queuewright.distributions.family import Family, Numbers, Summary, from_raw_moments
from queuewright.distributions.fitted import Fitted, log_power
from queuewright.distributions.observations import Observations
from queuewright.distributions.search import maximise_along
from queuewright.lazy_scipy import special


def inverse(u: Numbers, shape1: float, shape2: float, scale: float) -> Numbers:
    # The divisor is 1 minus the dividend, computed so that the long tail keeps its digits.
    return scale * BETA.inverse(u, shape1, shape2) / BETA.inverse(1.0 - u, shape2, shape1)


def moments(a: float, b: float, scale: float) -> Summary:
    return from_raw_moments(lambda n: math.prod(scale * (a + i) / (b - 1 - i) for i in range(n)), b)


PEARSON6 = Family(
    "pearson6(3, 5, 2)",
    "The beta prime, times scale.",
    inverse,
    moments,
    conditions=(must.positive(), must.countable("shape1", "shape2")),
    label="Pearson 6",
    with_mean_one=("3", "7", 2.0),
    has_slow_inverse=True,
)


class Pearson6(Fitted, family=PEARSON6):
    shape1: float
    shape2: float
    scale: float

    is_positive = excludes_zero = True

    @classmethod
    def fit(cls, data: Observations) -> Self:
        few = data.condensed
        centre = math.exp(few.average(np.log(few.values)))

        def member(seen: Observations, at: float) -> Any:
            x, scale = seen.values, centre * math.exp(at)
            return cls(*beta_shapes(seen, x / (x + scale), scale / (x + scale)), scale)

        # At the bounds it has become the Pearson 5 or the gamma, which have a parameter fewer.
        best = maximise_along(lambda at: member(few, at).mean_log_density(few), -13, 13)
        fitted: Self = member(data, best)
        return fitted

    def log_density(self, x: Numbers) -> Numbers:
        z = x / self.scale
        constant = float(special.betaln(self.shape1, self.shape2)) + math.log(self.scale)
        tail = (self.shape1 + self.shape2) * np.log1p(z)
        return log_power(z, self.shape1 - 1) - tail - constant

    def _cdf(self, x: Numbers) -> Numbers:
        return special.betainc(self.shape1, self.shape2, 1 / (1 + self.scale / x))
