"""The beta distribution."""

import math
from typing import Self

import numpy as np

from queuewright.distributions import conditions as must
from queuewright.distributions.bounded import Bounded
from queuewright.distributions.family import Family, Numbers, Summary
from queuewright.distributions.fitted import literal, log_power
from queuewright.distributions.observations import MAX_SHAPE, Observations
from queuewright.lazy_scipy import special


def moments(a: float, b: float, low: float = 0.0, high: float = 1.0) -> Summary:
    share, width = a / (a + b), high - low
    return low + width * share, width * width * share * (1 - share) / (a + b + 1), low, high


BETA = Family(
    "beta(2, 5)",
    "A share between 0 and 1, with mean a / (a + b).",
    lambda u, a, b: special.betaincinv(a, b, u),
    moments,
    conditions=(must.positive(), must.countable()),
    has_slow_inverse=True,
)
ARENA_BETA = BETA.in_arena("BETA(2, 5)")


def beta_shapes(data: Observations, z: Numbers, rest: Numbers) -> tuple[float, float]:
    """Solve the beta's likelihood equations by Newton's method. `rest` is 1 - z."""
    log_z, log_rest = data.average(np.log(z)), data.average(np.log(rest))
    geometric, geometric_rest = math.exp(log_z), math.exp(log_rest)
    size = 0.5 / max(1 - geometric - geometric_rest, 1 / MAX_SHAPE)
    a, b = 0.5 + geometric * size, 0.5 + geometric_rest * size
    for _ in range(40):
        psi_a, psi_b, psi_sum = special.digamma([a, b, a + b]).tolist()
        tri_a, tri_b, tri_sum = special.zeta(2, [a, b, a + b]).tolist()
        miss_a, miss_b = psi_a - psi_sum - log_z, psi_b - psi_sum - log_rest
        determinant = tri_a * tri_b - tri_sum * (tri_a + tri_b)
        if not determinant > 0:
            break
        step_a = ((tri_b - tri_sum) * miss_a + tri_sum * miss_b) / determinant
        step_b = ((tri_a - tri_sum) * miss_b + tri_sum * miss_a) / determinant
        a, b = (min(max(old - by, old / 4), MAX_SHAPE) for old, by in ((a, step_a), (b, step_b)))
        if abs(step_a) < 1e-5 * a and abs(step_b) < 1e-5 * b:
            break
    return a, b


class Beta(Bounded, family=BETA):
    """Stretched from `low` to `high`."""

    a: float
    b: float
    low: float
    high: float

    moves = "**++"

    @classmethod
    def _between(cls, data: Observations, low: float, high: float) -> Self:
        width = high - low
        a, b = beta_shapes(data, (data.values - low) / width, (high - data.values) / width)
        return cls(a, b, low, high)

    def log_density(self, x: Numbers) -> Numbers:
        width = self.high - self.low
        rise = log_power((x - self.low) / width, self.a - 1)
        fall = log_power((self.high - x) / width, self.b - 1)
        return rise + fall - float(special.betaln(self.a, self.b)) - math.log(width)

    def _cdf(self, x: Numbers) -> Numbers:
        return special.betainc(self.a, self.b, (x - self.low) / (self.high - self.low))

    def inverse(self, p: Numbers) -> Numbers:
        return self.low + (self.high - self.low) * special.betaincinv(self.a, self.b, p)

    def expectation(self) -> float:
        return self.low + (self.high - self.low) * self.a / (self.a + self.b)

    def written(self) -> str:
        width = float(f"{self.high - self.low:.10g}")
        stretched = f"{literal(width)} * beta({literal(self.a)}, {literal(self.b)})"
        return f"{literal(self.low)} + {stretched}" if self.low else stretched
