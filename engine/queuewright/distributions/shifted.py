"""Families that start at zero, moved to start at a fitted `shift`."""

import math
from collections.abc import Sequence
from typing import ClassVar, Self

import numpy as np

from queuewright.distributions.fitted import Fitted, literal
from queuewright.distributions.observations import NoFitError, Observations
from queuewright.distributions.search import maximise_along
from queuewright.kernel.vectors import Floats

# In ranges of the data. Further off, a family has reached its limiting shape.
FURTHEST_SHIFT = 100


class Shifted(Fitted):
    """A subclass names the `inner` fit that it shifts."""

    unshifted: Fitted
    shift: float

    inner: ClassVar[type[Fitted]]
    excludes_zero = True

    def __init_subclass__(cls, inner: type[Fitted] | None = None) -> None:
        if inner:
            cls.inner, cls.family, cls.name = inner, inner.family, f"shifted {inner.name}"
            cls.moves = (inner.moves or "*" * inner.size()) + ("=" if cls.is_discrete else "+")

    @classmethod
    def size(cls) -> int:
        return cls.inner.size() + 1

    @classmethod
    def fit(cls, data: Observations) -> Self:
        clear = data.margins[0]
        best = cls._best_shift(data, clear, FURTHEST_SHIFT * data.span())
        if data.edges[0] < data.values[0] or data.values[0] - best.shift > 1.02 * clear:
            return best
        # Nearer than the margin is safe as long as the density stays finite at the shift.
        nearer = cls._best_shift(data, clear / 1e4, clear)
        return nearer if np.isfinite(nearer.density(np.array([nearer.shift]))).all() else best

    @classmethod
    def _best_shift(cls, data: Observations, nearest: float, furthest: float) -> Self:
        few, least = data.condensed, 1e-12 * data.span()
        best = maximise_along(
            lambda gap: cls._fit_at(few, data.below_first(math.exp(gap))).mean_log_density(few),
            math.log(max(nearest, least)),
            math.log(max(furthest, 2 * least)),
        )
        return cls._fit_at(data, data.below_first(math.exp(best)))

    @classmethod
    def _fit_at(cls, data: Observations, shift: float) -> Self:
        return cls(cls.inner.fit(Observations(data.values - shift, data.counts)), shift)

    @classmethod
    def fit_censored(cls, data: Observations) -> Self:
        first, span = float(data.values[0]), data.pooled.span()
        # Censored records taken as complete can suggest a symmetry that is not there.
        near = cls._fit_at(data.pooled, first - max(data.margins[0], span / 50))
        return near.improved(data)

    def is_allowed(self, data: Observations) -> bool:
        gap = float(data.values[0]) - self.shift
        return 0.999 * data.margins[0] <= gap <= FURTHEST_SHIFT * data.pooled.span()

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
        return f"{literal(self.shift)} + {draw}" if self.shift else draw


class ShiftedCount(Shifted):
    """Counts that start at a whole number above zero, as the sizes of groups do."""

    is_discrete = is_positive = True
    excludes_zero = False

    @classmethod
    def fit(cls, data: Observations) -> Self:
        first = round(float(data.values[0]))
        if first < 1:
            raise NoFitError("it needs counts that start above zero")
        # Every shift near the least count, and fewer and fewer of those further off.
        gaps = np.unique(np.rint(np.geomspace(1, first, 16))).tolist()
        members, reason = [], NoFitError()
        for gap in gaps:
            try:
                members.append(cls._fit_at(data, first + 1 - round(gap)))
            except NoFitError as error:
                reason = error
        if not members:
            raise reason
        return max(members, key=lambda member: member.mean_log_density(data))

    @classmethod
    def fit_censored(cls, data: Observations) -> Self:
        return cls.fit(data.pooled).improved(data)

    def is_allowed(self, data: Observations) -> bool:
        return True
