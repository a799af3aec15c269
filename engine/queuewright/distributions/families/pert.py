"""The PERT distribution: the beta from low to high whose mean is (low + 4 mode + high) / 6."""

from functools import cache
from typing import Self

import numpy as np

from queuewright.distributions import conditions as must
from queuewright.distributions.bounded import Bounded
from queuewright.distributions.families.beta import BETA, Beta
from queuewright.distributions.family import Family, Numbers
from queuewright.distributions.observations import Observations
from queuewright.lazy_scipy import special


def _as_beta(low: float, mode: float, high: float) -> tuple[float, float, float, float]:
    peak = (mode - low) / (high - low) if high > low else 0.0
    return 1.0 + 4.0 * peak, 5.0 - 4.0 * peak, low, high


PERT = Family(
    "pert(1, 2, 5)",
    "A smooth triangular, with mean (low + 4 * mode + high) / 6.",
    lambda u, a, b, low, high: low + (high - low) * BETA.inverse(u, a, b),
    BETA.moments,
    conditions=(must.ordered,),
    label="PERT",
    with_mean_one=(0.5, 0.875, 2.0),
    convert=_as_beta,
    has_slow_inverse=True,
)


class Pert(Bounded, family=PERT):
    low: float
    mode: float
    high: float

    moves = "+++"

    @classmethod
    def _between(cls, data: Observations, low: float, high: float) -> Self:
        # The shapes sum to 6, and digamma(a) - digamma(b) must be the mean log-odds.
        odds = data.average(np.log((data.values - low) / (high - data.values)))
        a = float(np.interp(odds, *_log_odds_by_shape()))
        return cls(low, min(low + (high - low) * (a - 1) / 4, high), high)

    def log_density(self, x: Numbers) -> Numbers:
        return self._beta().log_density(x)

    def _cdf(self, x: Numbers) -> Numbers:
        return self._beta().cdf(x)

    def expectation(self) -> float:
        return (self.low + 4 * self.mode + self.high) / 6

    def _beta(self) -> Beta:
        a = 1 + 4 * (self.mode - self.low) / ((self.high - self.low) or 1)
        return Beta(a, 6 - a, self.low, self.high)


@cache
def _log_odds_by_shape() -> tuple[Numbers, Numbers]:
    shapes = np.linspace(1, 5, 2001)
    return special.digamma(shapes) - special.digamma(6 - shapes), shapes
