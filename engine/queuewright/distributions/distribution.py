"""A distribution with all its parameters known."""

import math
from functools import lru_cache

import numpy as np

from queuewright.distributions.family import Family
from queuewright.distributions.inversion import InterpolatedInverse
from queuewright.errors import ExpressionError
from queuewright.kernel.uniforms import SMALLEST
from queuewright.kernel.vectors import Floats


class Distribution:
    """It never changes, so replications share it. `distribution_of` checks and makes one."""

    def __init__(self, family: Family, arguments: tuple[object, ...]) -> None:
        self.family = family
        self.arguments = arguments
        given = family.converted(arguments)
        self._prepared = [np.array(a) if isinstance(a, tuple) else a for a in given]

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        return Distribution, (self.family, self.arguments)

    def __str__(self) -> str:
        return self.family.describe(self.arguments)

    def quantiles(self, uniforms: Floats) -> Floats:
        """A variate for each uniform; inf or nan where it is too large for a float."""
        with np.errstate(all="ignore"):
            if self.family.has_slow_inverse:
                return _interpolated(self.family, self.arguments).quantiles(uniforms)
            return self.exact(uniforms)

    def exact(self, uniforms: Floats) -> Floats:
        return np.asarray(self.family.inverse(uniforms, *self._prepared), dtype=np.float64)


@lru_cache(maxsize=2048)
def _interpolated(family: Family, arguments: tuple[object, ...]) -> InterpolatedInverse:
    return InterpolatedInverse(Distribution(family, arguments).exact)


class Truncated(Distribution):
    """A monotone distribution, given that it lies within bounds. A draw still takes one uniform."""

    def __init__(self, whole: Distribution, low: float, high: float) -> None:
        super().__init__(whole.family, whole.arguments)
        self.whole, self.low, self.high = whole, low, high
        self.first = _share_below(whole, low)
        self.last = _share_below(whole, math.nextafter(high, math.inf))
        if self.last - self.first < 1e-12:
            raise ExpressionError(f"{whole} is never, or almost never, within the bounds given.")

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        return truncated_to, (self.whole, self.low, self.high)

    def quantiles(self, uniforms: Floats) -> Floats:
        squeezed = self.first + (self.last - self.first) * uniforms
        return np.clip(self.whole.quantiles(squeezed), self.low, self.high)


def _share_below(whole: Distribution, bound: float) -> float:
    """P(X < bound), by bisecting the inverse, so that no family needs a distribution function."""
    below, above = SMALLEST, 1.0 - SMALLEST
    for _ in range(54):
        middle = (below + above) / 2.0
        if whole.quantiles(np.array([middle]))[0] < bound:
            below = middle
        else:
            above = middle
    return above


@lru_cache(maxsize=2048)
def distribution_of(family: Family, arguments: tuple[object, ...]) -> Distribution:
    """Raises ExpressionError for impossible parameters."""
    family.check(arguments)
    return Distribution(family, arguments)


@lru_cache(maxsize=2048)
def truncated_to(whole: Distribution, low: float, high: float) -> Distribution:
    """Raises ExpressionError if the bounds leave nothing to draw."""
    return Truncated(whole, low, high)


def quantile(family: Family, arguments: list[object], uniform: float) -> float:
    """One variate, for parameters that change from draw to draw. Raises ExpressionError."""
    family.check(arguments)
    with np.errstate(all="ignore"):
        return float(family.inverse(uniform, *family.converted(arguments)))
