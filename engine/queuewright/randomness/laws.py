"""A distribution with all its parameters known."""

import math
from functools import lru_cache

import numpy as np

from queuewright.errors import ExpressionError
from queuewright.randomness.families import Family
from queuewright.randomness.tables import Table
from queuewright.randomness.uniforms import SMALLEST, Floats

# Their inverses are found by iteration, at about a microsecond each.
_SLOW = frozenset(
    {"gamma", "erlang", "beta", "pert", "pearson5", "pearson6", "GAMM", "ERLA", "BETA"}
)


class Law:
    """It never changes, so replications share it. Get one from `law`, which checks it."""

    def __init__(self, family: Family, arguments: tuple[object, ...]) -> None:
        self.family = family
        self.arguments = arguments
        self._prepared = [np.array(a) if isinstance(a, tuple) else a for a in arguments]

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        return Law, (self.family, self.arguments)

    def __str__(self) -> str:
        return self.family.describe(self.arguments)

    def quantiles(self, uniforms: Floats) -> Floats:
        """A variate for each uniform; inf or nan where it is too large for a float."""
        with np.errstate(all="ignore"):
            if self.family.key.partition("/")[0] in _SLOW:
                return _table(self.family, self.arguments).quantiles(uniforms)
            return self.exact(uniforms)

    def exact(self, uniforms: Floats) -> Floats:
        return np.asarray(self.family.inverse(uniforms, *self._prepared), dtype=np.float64)


@lru_cache(maxsize=2048)
def _table(family: Family, arguments: tuple[object, ...]) -> Table:
    return Table(Law(family, arguments).exact)


class TruncatedLaw(Law):
    """A monotone law, given that it falls between two bounds. A draw still takes one uniform."""

    def __init__(self, whole: Law, low: float, high: float) -> None:
        super().__init__(whole.family, whole.arguments)
        self.whole, self.low, self.high = whole, low, high
        self.first = _share_below(whole, low)
        self.last = _share_below(whole, math.nextafter(high, math.inf))
        if self.last - self.first < 1e-12:
            raise ExpressionError(f"{whole} is never, or almost never, within the bounds given.")

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        return truncated_law, (self.whole, self.low, self.high)

    def quantiles(self, uniforms: Floats) -> Floats:
        squeezed = self.first + (self.last - self.first) * uniforms
        return np.clip(self.whole.quantiles(squeezed), self.low, self.high)


def _share_below(whole: Law, bound: float) -> float:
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
def law(family: Family, arguments: tuple[object, ...]) -> Law:
    """Raises ExpressionError for impossible parameters."""
    family.check(arguments)
    return Law(family, arguments)


@lru_cache(maxsize=2048)
def truncated_law(whole: Law, low: float, high: float) -> Law:
    """Raises ExpressionError if the bounds leave nothing to draw."""
    return TruncatedLaw(whole, low, high)


def quantile(family: Family, arguments: list[object], uniform: float) -> float:
    """One variate, for parameters that change from draw to draw. Checks them as `law` does."""
    family.check(arguments)
    with np.errstate(all="ignore"):
        return float(family.inverse(uniform, *arguments))
