"""What every family provides, and the numerical search that several share."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import asdict, astuple, dataclass
from typing import ClassVar, Self

import numpy as np
from scipy import optimize

from queuewright.fitting.observations import Floats, Observations

# Past this, a log-density is a small difference of huge terms, and rounding picks the winner.
MAX_SHAPE = 1e7


class NoFitError(Exception):
    """A family cannot describe these values. The text says why."""


@dataclass(frozen=True)
class Distribution(ABC):
    """A family is a subclass, and its fields are the parameters in the model language's order."""

    family: ClassVar[str]
    positive: ClassVar[bool] = False
    """Whether the family has no negative values."""
    needs_off_zero: ClassVar[bool] = False
    """Whether an exact zero would make the likelihood zero or unbounded."""

    @classmethod
    @abstractmethod
    def fit(cls, data: Observations) -> Self:
        """Return the member with the greatest likelihood, or raise NoFitError."""

    @abstractmethod
    def log_density(self, x: Floats) -> Floats:
        """Defined within the support; `density` is defined everywhere."""

    @abstractmethod
    def _cdf(self, x: Floats) -> Floats:
        """Defined within the support."""

    @abstractmethod
    def inverse(self, p: Floats) -> Floats:
        """Return the quantiles for probabilities strictly between 0 and 1."""

    @abstractmethod
    def expectation(self) -> float:
        """Return the mean, which may be infinite."""

    def support(self) -> tuple[float, float]:
        return (0.0 if self.positive else -np.inf), np.inf

    def density(self, x: Floats) -> Floats:
        low, high = self.support()
        with np.errstate(all="ignore"):
            inside = np.exp(self.log_density(np.clip(x, low, high)))
        return np.where((x >= low) & (x <= high) & ~np.isnan(inside), inside, 0.0)

    def cdf(self, x: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return self._cdf(np.clip(x, *self.support()))

    def parameters(self) -> dict[str, float]:
        return asdict(self)

    def expression(self) -> str:
        """Return a draw in the model language, with no more digits than it takes."""
        probes = np.array([0.01, 0.25, 0.5, 0.75, 0.99])
        exact = self.inverse(probes)
        allowed = 0.002 * np.maximum(exact[3] - exact[1], np.abs(exact - exact[2]))
        for digits in range(4, 17):
            rounded = type(self)(*(_round(value, digits) for value in astuple(self)))
            with np.errstate(all="ignore"):
                if np.all(np.abs(rounded.inverse(probes) - exact) <= allowed):
                    return rounded._written()
        return self._written()

    def _written(self) -> str:
        return f"{self.family}({', '.join(map(number, astuple(self)))})"


def _round(value: float, digits: int) -> float:
    return value if isinstance(value, int) else float(f"{value:.{digits}g}")


def number(value: float) -> str:
    """Write a number for the model language, without the noise of binary fractions."""
    return f"{value + 0.0:.15g}"


def maximise(
    score: Callable[[Floats], float],
    starts: Sequence[Sequence[float]],
    bounds: Sequence[tuple[float, float]],
) -> Floats:
    """Return the best point that a simplex search finds from any start. Steps of 1 should suit."""
    lows, highs = np.array(bounds).T

    def cost(point: Floats) -> float:
        # Clipping with a penalty, because a simplex that is itself clipped collapses on the bound.
        inside = np.minimum(np.maximum(point, lows), highs)
        value = float(np.abs(point - inside).sum()) * 1e-3 - score(inside)
        return value if np.isfinite(value) else 1e300

    results = []
    for start in starts:
        first = np.clip(start, lows, highs)
        simplex = np.vstack([first, first + 0.5 * np.eye(len(first))])
        results.append(
            optimize.minimize(
                cost,
                first,
                method="Nelder-Mead",
                options={"initial_simplex": simplex, "xatol": 1e-4, "fatol": 1e-10},
            )
        )
    best: Floats = np.clip(min(results, key=lambda result: result.fun).x, lows, highs)
    return best


def root_of_rising(function: Callable[[float], float], guess: float) -> float:
    """Return the shape at which a rising function is zero."""
    low, high = guess / 2, guess * 2
    while function(low) > 0 and low > 1 / MAX_SHAPE:
        low /= 4
    while function(high) < 0 and high < MAX_SHAPE:
        high *= 4
    if not function(low) <= 0 <= function(high) or low > MAX_SHAPE:
        raise NoFitError("the values vary too little for their size")
    return float(optimize.brentq(function, low, high, rtol=1e-12))
