"""The negative binomial distribution, from 0. Its n need not be whole."""

import math
from typing import Any, Self

import numpy as np

from queuewright.distributions import conditions as must
from queuewright.distributions.family import Family, Numbers
from queuewright.distributions.fitted import Count
from queuewright.distributions.inversion import count_inverse
from queuewright.distributions.observations import MAX_SHAPE, NoFitError, Observations
from queuewright.distributions.search import maximise_along
from queuewright.distributions.shifted import ShiftedCount
from queuewright.lazy_scipy import special


def _countable_mean(given: must.Arguments) -> str:
    too_many = given["n"] * (1 - given["p"]) > must.LARGEST_COUNT * given["p"]
    return "has a mean above 1e12" if too_many else ""


NEGATIVE_BINOMIAL = Family(
    "negative_binomial(3, 0.4)",
    "The failures before the n-th success.",
    lambda u, n, p: count_inverse(u, lambda k: special.betainc(n, k + 1.0, p), n * (1.0 - p) / p),
    lambda n, p: (n * (1 - p) / p, n * (1 - p) / p / p, 0.0, math.inf),
    conditions=(must.positive(), must.probability("p"), must.countable("n"), _countable_mean),
    kind="discrete",
    mass_ratio=lambda k, n, p: (n + k) / (k + 1) * (1 - p),
)


class NegativeBinomial(Count, family=NEGATIVE_BINOMIAL):
    n: float
    p: float

    moves = "*%"

    @classmethod
    def fit(cls, data: Observations) -> Self:
        if data.sd**2 <= data.mean * (1 + 1e-6):
            raise NoFitError("it needs a variance above the mean")

        # At the maximum the mean is the sample's, which leaves n to search for.
        def member(log_n: float) -> Any:
            n = math.exp(log_n)
            return cls(n, n / (n + data.mean))

        guess = math.log(min(data.mean**2 / (data.sd**2 - data.mean), MAX_SHAPE / 100))
        few = data.condensed
        fitted: Self = member(
            maximise_along(lambda at: member(at).mean_log_density(few), guess - 4, guess + 8)
        )
        return fitted

    @classmethod
    def fit_censored(cls, data: Observations) -> Self:
        return cls(1.0, 1 / (1 + data.pooled.mean)).improved(data)

    def log_density(self, x: Numbers) -> Numbers:
        ways = -special.betaln(self.n, x + 1) - np.log(self.n + x)
        return ways + self.n * math.log(self.p) + x * math.log1p(-self.p)

    def _cdf(self, x: Numbers) -> Numbers:
        return special.betainc(self.n, x + 1, self.p)


class ShiftedNegativeBinomial(ShiftedCount, inner=NegativeBinomial): ...
