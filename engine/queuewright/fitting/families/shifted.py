"""Families that start at zero, moved to start at a fitted `shift`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from queuewright.distributions.observations import Observations
from queuewright.fitting.families.base import Fitted, number
from queuewright.fitting.families.counts import Geometric, NegativeBinomial, Poisson
from queuewright.fitting.families.gamma_like import Erlang, Exponential, Gamma, Pearson5
from queuewright.fitting.families.log_scale import Loglogistic, Lognormal, Weibull
from queuewright.fitting.families.search import NoFitError, below_first, maximise_along, span_of
from queuewright.kernel.vectors import Floats

# In ranges of the data. Further off, a family has reached its limiting shape.
_FURTHEST = 100


@dataclass(frozen=True)
class Shifted(Fitted):
    unshifted: Fitted
    shift: float

    inner: ClassVar[type[Fitted]]
    needs_off_zero = True

    def __init_subclass__(cls) -> None:
        if hasattr(cls, "inner"):
            cls.family = f"shifted {cls.inner.family}"
            cls.moves = cls.moves or (cls.inner.moves or "*" * cls.inner.size()) + "+"

    @classmethod
    def size(cls) -> int:
        return cls.inner.size() + 1

    @classmethod
    def fit(cls, data: Observations) -> Self:
        clear = data.clearances[0]
        best = cls._searched(data, clear, _FURTHEST * span_of(data))
        if data.edges[0] < data.values[0] or data.values[0] - best.shift > 1.02 * clear:
            return best
        # Nearer than the clearance is safe as long as the density stays finite at the shift.
        nearer = cls._searched(data, clear / 1e4, clear)
        return nearer if np.isfinite(nearer.density(np.array([nearer.shift]))).all() else best

    @classmethod
    def _searched(cls, data: Observations, nearest: float, furthest: float) -> Self:
        few, least = data.condensed, 1e-12 * span_of(data)
        best = maximise_along(
            lambda gap: cls._at(few, below_first(data, math.exp(gap))).mean_log_density(few),
            math.log(max(nearest, least)),
            math.log(max(furthest, 2 * least)),
        )
        return cls._at(data, below_first(data, math.exp(best)))

    @classmethod
    def _at(cls, data: Observations, shift: float) -> Self:
        return cls(cls.inner.fit(Observations(data.values - shift, data.counts)), shift)

    @classmethod
    def fit_censored(cls, data: Observations) -> Self:
        first, span = float(data.values[0]), span_of(data.pooled)
        # Censored records taken as complete can suggest a symmetry that is not there.
        near = cls._at(data.pooled, first - max(data.clearances[0], span / 50))
        return near.improved(data)

    def allowed(self, data: Observations) -> bool:
        gap = float(data.values[0]) - self.shift
        return 0.999 * data.clearances[0] <= gap <= _FURTHEST * span_of(data.pooled)

    def objection(self, data: Observations) -> str:
        return "" if self.shift else "the values need no shift"

    def support(self) -> tuple[float, float]:
        return self.shift, math.inf

    def log_density(self, x: Floats) -> Floats:
        return self.unshifted.log_density(x - self.shift)

    def density(self, x: Floats) -> Floats:
        return self.unshifted.density(x - self.shift)

    def cdf(self, x: Floats) -> Floats:
        return self.unshifted.cdf(x - self.shift)

    def _cdf(self, x: Floats) -> Floats:
        return self.cdf(x)

    def _log_survival(self, x: Floats) -> Floats:
        return self.unshifted._log_survival(x - self.shift)

    def inverse(self, p: Floats) -> Floats:
        return self.shift + self.unshifted.inverse(p)

    def expectation(self) -> float:
        return self.shift + self.unshifted.expectation()

    def parameters(self) -> dict[str, float]:
        return {**self.unshifted.parameters(), "shift": self.shift}

    def with_numbers(self, numbers: Sequence[float]) -> Self:
        return type(self)(self.unshifted.with_numbers(numbers[:-1]), numbers[-1])

    def written(self) -> str:
        draw = self.unshifted.written()
        return f"{number(self.shift)} + {draw}" if self.shift else draw


class ShiftedExponential(Shifted):
    inner = Exponential
    needs_off_zero = False

    @classmethod
    def fit(cls, data: Observations) -> Self:
        return cls._at(data, data.edges[0])

    @classmethod
    def fit_censored(cls, data: Observations) -> Self:
        shift = data.edges[0]
        return cls(Exponential(data.exposure(shift) / data.n), shift)


class ShiftedGamma(Shifted):
    inner = Gamma


class ShiftedErlang(Shifted):
    inner = Erlang

    @classmethod
    def fit(cls, data: Observations) -> Self:
        # The profile over the shift has a peak for each k, so each likely k gets its own search.
        few, span = data.condensed, span_of(data)

        def member(k: int, gap: float) -> Any:
            shift = below_first(data, span * math.exp(gap))
            return cls(Erlang(k, data.mean - shift), shift)

        def best(k: int) -> Any:
            nearest = math.log(max(data.clearances[0] / span, 1e-12))
            gap = maximise_along(
                lambda gap: member(k, gap).mean_log_density(few), nearest, math.log(_FURTHEST)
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


class ShiftedWeibull(Shifted):
    inner = Weibull


class ShiftedLognormal(Shifted):
    inner = Lognormal


class ShiftedLoglogistic(Shifted):
    inner = Loglogistic


class ShiftedPearson5(Shifted):
    inner = Pearson5


class ShiftedCount(Shifted):
    """Counts that start at a whole number above zero, as the sizes of groups do."""

    is_discrete = positive = True
    needs_off_zero = False

    @classmethod
    def fit(cls, data: Observations) -> Self:
        first = round(float(data.values[0]))
        if first < 1:
            raise NoFitError("it needs counts that start above zero")
        # Every shift near the least count, and a thinning choice of the others.
        gaps = np.unique(np.rint(np.geomspace(1, first, 16))).tolist()
        members, reason = [], NoFitError()
        for gap in gaps:
            try:
                members.append(cls._at(data, first + 1 - round(gap)))
            except NoFitError as error:
                reason = error
        if not members:
            raise reason
        return max(members, key=lambda member: member.mean_log_density(data))

    @classmethod
    def fit_censored(cls, data: Observations) -> Self:
        return cls.fit(data.pooled).improved(data)

    def allowed(self, data: Observations) -> bool:
        return True


class ShiftedPoisson(ShiftedCount):
    inner = Poisson
    moves = "*="


class ShiftedGeometric(ShiftedCount):
    inner = Geometric
    moves = "%="


class ShiftedNegativeBinomial(ShiftedCount):
    inner = NegativeBinomial
    moves = "*%="
