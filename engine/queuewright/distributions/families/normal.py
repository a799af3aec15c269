"""The normal distribution."""

import math
from typing import Self

from queuewright.distributions import conditions as must
from queuewright.distributions.family import Family, Numbers
from queuewright.distributions.fitted import Fitted
from queuewright.distributions.observations import Observations
from queuewright.lazy_scipy import special

NORMAL = Family(
    "normal(5, 1)",
    "The bell curve. It can be negative.",
    lambda u, mean, sd: mean + sd * special.ndtri(u),
    lambda mean, sd: (mean, sd * sd, mean - 8.3 * sd, mean + 8.3 * sd),  # no draw lies further out
    conditions=(must.not_negative("sd"),),
    with_mean_one=(1.0, 0.25),
    is_location_scale=True,
)
NORM = NORMAL.in_arena("NORM(5, 1)")


class Normal(Fitted, family=NORMAL):
    mean: float
    sd: float

    moves = "+*"

    @classmethod
    def fit(cls, data: Observations) -> Self:
        return cls(data.mean, data.sd)

    def log_density(self, x: Numbers) -> Numbers:
        return -0.5 * ((x - self.mean) / self.sd) ** 2 - math.log(self.sd * math.sqrt(math.tau))

    def _cdf(self, x: Numbers) -> Numbers:
        return special.ndtr((x - self.mean) / self.sd)

    def _log_survival(self, x: Numbers) -> Numbers:
        return special.log_ndtr((self.mean - x) / self.sd)
