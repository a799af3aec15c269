"""The Erlang distribution: a gamma with a whole shape."""

import math
from typing import Any, Self

from queuewright.distributions import conditions as must
from queuewright.distributions.families.gamma import GAMMA, Gamma, ShiftedGamma, gamma_shape
from queuewright.distributions.family import Family, Numbers
from queuewright.distributions.fitted import Fitted
from queuewright.distributions.observations import Observations
from queuewright.distributions.search import maximise_along
from queuewright.distributions.shifted import FURTHEST_SHIFT, Shifted

ERLANG = Family(
    "erlang(3, 2)",
    "The sum of k exponential phases. The mean is of the sum.",
    GAMMA.inverse,
    GAMMA.moments,
    conditions=(must.positive(), must.whole("k")),
    label="Erlang",
    with_mean_one=("3", 1.0),
    convert=lambda k, mean: (k, mean / k),
    has_slow_inverse=True,
    includes_exponential=True,
)
ERLA = ERLANG.in_arena(
    "ERLA(0.5, 3)",
    "An erlang, from the mean of one phase.",
    convert=lambda phase_mean, k: (k, phase_mean),
)


class Erlang(Fitted, family=ERLANG):
    k: int
    mean: float

    moves = "=*"
    is_positive = excludes_zero = True

    @classmethod
    def fit(cls, data: Observations) -> Self:
        # The profile likelihood is concave in the shape, so the best k is next to the gamma's.
        below = max(1, math.floor(gamma_shape(data, data.values)))
        pair = cls(below, data.mean), cls(below + 1, data.mean)
        return max(pair, key=lambda erlang: erlang.mean_log_density(data))

    @classmethod
    def fit_censored(cls, data: Observations) -> Self:
        gamma = Gamma.fit_censored(data)
        below = max(1, math.floor(gamma.shape))
        pair = [cls(k, gamma.expectation()).improved(data) for k in (below, below + 1)]
        return max(pair, key=lambda erlang: erlang.log_likelihood(data))

    def _log_survival(self, x: Numbers) -> Numbers:
        return self._gamma()._log_survival(x)

    def log_density(self, x: Numbers) -> Numbers:
        return self._gamma().log_density(x)

    def _cdf(self, x: Numbers) -> Numbers:
        return self._gamma().cdf(x)

    def expectation(self) -> float:
        return self.mean

    def _gamma(self) -> Gamma:
        return Gamma(self.k, self.mean / self.k)


class ShiftedErlang(Shifted, inner=Erlang):
    @classmethod
    def fit(cls, data: Observations) -> Self:
        # The profile over the shift has a peak for each k, so each likely k gets its own search.
        few, span = data.condensed, data.span()

        def member(k: int, gap: float) -> Any:
            shift = data.below_first(span * math.exp(gap))
            return cls(Erlang(k, data.mean - shift), shift)

        def best(k: int) -> Any:
            nearest = math.log(max(data.margins[0] / span, 1e-12))
            gap = maximise_along(
                lambda gap: member(k, gap).mean_log_density(few), nearest, math.log(FURTHEST_SHIFT)
            )
            return member(k, gap)

        below = max(1, math.floor(ShiftedGamma.fit(data).parameters()["shape"]))
        fitted: Self = max(best(below), best(below + 1), key=lambda fit: fit.mean_log_density(data))
        return fitted

    @classmethod
    def fit_censored(cls, data: Observations) -> Self:
        shape, scale, shift = ShiftedGamma.fit_censored(data).parameters().values()
        below = max(1, math.floor(shape))
        pair = [cls(Erlang(k, shape * scale), shift).improved(data) for k in (below, below + 1)]
        return max(pair, key=lambda fit: fit.log_likelihood(data))
