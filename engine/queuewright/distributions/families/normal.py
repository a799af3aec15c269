"""The normal distribution."""

import math
from typing import Self

from queuewright.distributions import conditions as must
from queuewright.distributions.family import Family
from queuewright.distributions.fitted import Fitted
from queuewright.distributions.lazy_scipy import special
from queuewright.distributions.observations import Observations
from queuewright.kernel.vectors import Floats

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


class Normal(Fitted):
    mean: float
    sd: float

    family = NORMAL
    moves = "+*"

    @classmethod
    def fit(cls, data: Observations) -> Self:
        return cls(data.mean, data.sd)

    def log_density(self, x: Floats) -> Floats:
        return -0.5 * ((x - self.mean) / self.sd) ** 2 - math.log(self.sd * math.sqrt(math.tau))

    def _cdf(self, x: Floats) -> Floats:
        return special.ndtr((x - self.mean) / self.sd)

    def _log_survival(self, x: Floats) -> Floats:
        return special.log_ndtr((self.mean - x) / self.sd)
