"""The binomial distribution."""

import math
from typing import Self

from queuewright.distributions import conditions as must
from queuewright.distributions.family import Family, Numbers
from queuewright.distributions.fitted import BoundedCount
from queuewright.distributions.inversion import count_inverse
from queuewright.distributions.observations import NoFitError, Observations
from queuewright.lazy_scipy import special


def inverse(u: Numbers, n: float, p: float) -> Numbers:
    if p in (0.0, 1.0) or n == 0.0:
        return u * 0.0 + n * p
    return count_inverse(u, lambda k: special.betainc(n - k, k + 1.0, 1.0 - p), n * p, int(n))


_TRIALS = (must.not_negative("n"), must.whole("n"), must.countable("n"))
BINOMIAL = Family(
    "binomial(10, 0.3)",
    "The successes in n trials.",
    inverse,
    lambda n, p: (n * p, n * p * (1 - p), 0.0, n),
    conditions=(*_TRIALS, must.probability("p")),
    kind="discrete",
    mass_ratio=lambda k, n, p: (n - k) / (k + 1) * p / (1 - p),
)


class Binomial(BoundedCount, family=BINOMIAL):
    n: int
    p: float

    @classmethod
    def fit(cls, data: Observations) -> Self:
        if data.sd**2 >= data.mean:
            raise NoFitError("it needs a variance below the mean")

        def score(n: int) -> float:
            return cls(n, data.mean / n).mean_log_density(data)

        # The profile likelihood has one peak, so thirds of the range can be ruled out in turn.
        low = int(data.values[-1])
        high = 1000 * low
        while high - low > 2:
            left, right = low + (high - low) // 3, high - (high - low) // 3
            low, high = (left + 1, high) if score(left) < score(right) else (low, right - 1)
        n = max(range(low, high + 1), key=score)
        return cls(n, data.mean / n)

    def support(self) -> tuple[float, float]:
        return 0, self.n

    def log_density(self, x: Numbers) -> Numbers:
        ways = -special.betaln(x + 1, self.n - x + 1) - math.log(self.n + 1)
        return ways + special.xlogy(x, self.p) + special.xlog1py(self.n - x, -self.p)

    def _cdf(self, x: Numbers) -> Numbers:
        return special.betaincc(x + 1, self.n - x, self.p)
