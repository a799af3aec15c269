"""A family as `fit` needs it: its density, distribution function and estimator."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, fields
from inspect import get_annotations
from typing import Any, ClassVar, Self, dataclass_transform

import numpy as np

from queuewright.distributions.family import Family
from queuewright.distributions.observations import MAX_SHAPE, NoFitError, Observations
from queuewright.distributions.search import maximise
from queuewright.kernel.vectors import Floats
from queuewright.lazy_scipy import special

_SHAPES = ("shape", "shape1", "shape2", "a", "b", "n")


@dataclass_transform()
class Fitted(ABC):
    """A subclass becomes a dataclass, whose fields are the parameters in the order of a call."""

    __dataclass_fields__: ClassVar[dict[str, Any]]
    family: ClassVar[Family]
    name: ClassVar[str]
    """In a ranking. It is the family's, unless a further subclass gives its own."""
    is_discrete: ClassVar[bool] = False
    """Whether it draws whole numbers. Its `density` is then a probability mass."""
    is_positive: ClassVar[bool] = False
    """Whether the family has no negative values."""
    excludes_zero: ClassVar[bool] = False
    """Whether an exact zero would make the likelihood zero or unbounded."""
    moves: ClassVar[str] = ""
    """How a search on censored data changes each parameter, as one character for each.

    * by a factor (the default), + in steps of the data's sd, ~ in steps of 1, % in odds, = never.
    """

    def __init_subclass__(cls, family: Family | None = None) -> None:
        if get_annotations(cls):
            dataclass(cls)  # freezing it would double the time that importing a family takes
        if family:
            cls.family, cls.name = family, family.name

    @classmethod
    def size(cls) -> int:
        """Return the number of parameters."""
        return len(fields(cls))

    @classmethod
    def estimate(cls, data: Observations) -> Self:
        """Return the likeliest member, allowing for zeros and censoring, or raise NoFitError."""
        if len(data.values) < 2:
            raise NoFitError("it needs two different values")
        if cls.is_positive and data.values[0] < 0:
            raise NoFitError("it has no negative values")
        if cls.is_discrete and not data.is_whole:
            raise NoFitError("it needs whole numbers")
        seen = data.zeros_replaced if cls.excludes_zero else data
        try:
            with np.errstate(all="ignore"):
                member = cls.fit(seen) if seen.censored is None else cls.fit_censored(seen)
        except (ArithmeticError, ValueError):
            raise NoFitError("the values span too wide a range") from None
        if not all(map(math.isfinite, member.parameters().values())):
            raise NoFitError("the values span too wide a range")
        return member

    @classmethod
    @abstractmethod
    def fit(cls, data: Observations) -> Self:
        """Return the likeliest member for complete values that suit the family."""

    @classmethod
    def fit_censored(cls, data: Observations) -> Self:
        return cls.fit(data.pooled).improved(data)

    def improved(self, data: Observations) -> Self:
        """Return the likeliest member that a search from this one finds."""
        few, spread = data.condensed, data.pooled.sd
        moves = self.moves or "*" * self.size()
        free = [index for index, move in enumerate(moves) if move != "="]
        start = list(self.parameters().values())
        shapes = [name for name in self.parameters() if name in _SHAPES]

        def member(point: Floats) -> Any:
            numbers = start.copy()
            for index, by in zip(free, point.tolist(), strict=True):
                numbers[index] = _moved(start[index], moves[index], by, spread)
            return self.with_numbers(numbers)

        def score(point: Floats) -> float:
            candidate: Fitted = member(point)
            is_huge = any(candidate.parameters()[name] > MAX_SHAPE for name in shapes)
            if is_huge or not candidate.is_allowed(data):
                return -math.inf
            return candidate._log_likelihood(few) / few.n

        bounds = [(-60, 60) if moves[index] == "+" else (-12, 12) for index in free]
        best = maximise(score, [[0.0] * len(free)], bounds)
        # A simplex can flatten on a ridge or against a limit, and a fresh one gets further.
        fitted: Self = member(maximise(score, [best.tolist()], bounds) if len(free) > 2 else best)
        return fitted

    def is_allowed(self, data: Observations) -> bool:
        """Whether a search may stop here: the parameters are valid and the density is bounded."""
        return True

    def objection(self, data: Observations) -> str:
        """Return why this fit should be left out unless it is asked for, or nothing."""
        return ""

    def mean_log_density(self, data: Observations) -> float:
        """Return the score that a search on complete values maximises."""
        return data.average(self.log_density(data.values))

    def log_likelihood(self, data: Observations) -> float:
        """Return the log-likelihood, with the rules for zeros, ties and censoring."""
        seen = data.zeros_replaced if self.excludes_zero else data
        with np.errstate(all="ignore"):
            return self._log_likelihood(seen, data.step)

    def _log_likelihood(self, data: Observations, step: float = 0.0) -> float:
        terms = self.log_density(data.values)
        if step and not self.is_discrete:
            # A rounded value has probability 1 at most, so a spike on it earns no more than that.
            terms = np.where(data.counts > 1, np.minimum(terms, -math.log(step)), terms)
        total = data.n * data.average(terms)
        if beyond := data.censored:
            low, high = self.support()
            clipped = np.clip(beyond.values, low - self.is_discrete, high)
            total += beyond.n * beyond.average(self._log_survival(clipped))
        return total

    @abstractmethod
    def log_density(self, x: Floats) -> Floats:
        """Defined within the support; `density` is defined everywhere."""

    @abstractmethod
    def _cdf(self, x: Floats) -> Floats:
        """Defined within the support."""

    def _log_survival(self, x: Floats) -> Floats:
        """Defined within the support. A family with a thin tail needs a more exact form."""
        return np.log1p(-self.cdf(x))

    def inverse(self, p: Floats) -> Floats:
        """Return the quantiles for probabilities strictly between 0 and 1.

        The family's inverse is written for speed and for a stream's uniforms, so some classes
        have a form of their own that rounds differently.
        """
        return np.asarray(self.family.inverse(p, *self._arguments()), np.float64)

    def expectation(self) -> float:
        """Return the mean, which may be infinite."""
        assert self.family.moments, "a family without moments needs a method of its own"
        return self.family.moments(*self._arguments())[0]

    def _arguments(self) -> Sequence[float]:
        return self.family.converted(list(self.parameters().values()))

    def support(self) -> tuple[float, float]:
        return (0.0 if self.is_positive else -np.inf), np.inf

    def density(self, x: Floats) -> Floats:
        low, high = self.support()
        with np.errstate(all="ignore"):
            inside = np.exp(self.log_density(np.clip(x, low, high)))
        return np.where((x >= low) & (x <= high) & ~np.isnan(inside), inside, 0.0)

    def cdf(self, x: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return self._cdf(np.clip(x, *self.support()))

    def parameters(self) -> dict[str, float]:
        return dict(vars(self))

    def with_numbers(self, numbers: Sequence[float]) -> Self:
        """Return the member of this family with these parameters, in the order of `parameters`."""
        return type(self)(*numbers)

    def expression(self) -> str:
        """Return a draw in the model language, with no more digits than it takes."""
        probes = np.array([0.01, 0.25, 0.5, 0.75, 0.99])
        with np.errstate(all="ignore"):
            exact = self.inverse(probes)
            shares, mean = self.cdf(exact), self.expectation()
            for digits in range(4, 17):
                numbers = [_round(value, digits) for value in self.parameters().values()]
                rounded = self.with_numbers(numbers)
                if not rounded._is_proper():
                    continue
                drift = abs(rounded.expectation() - mean) if math.isfinite(mean) else 0
                is_close = np.all(np.abs(rounded.cdf(exact) - shares) <= 0.001)
                if is_close and drift <= 0.002 * abs(mean) + 1e-4 * (exact[-1] - exact[0]):
                    return rounded.written()
        return self.written()

    def _is_proper(self) -> bool:
        """Whether rounding has left the ends apart and every probability short of certainty."""
        low, high = self.support()
        numbers = zip(self.moves, self.parameters().values(), strict=False)
        return low < high and all(0 < value < 1 for move, value in numbers if move == "%")

    def written(self) -> str:
        """Return a draw in the model language, with every digit."""
        return f"{self.name}({', '.join(map(literal, self.parameters().values()))})"


class Count(Fitted):
    """A family of whole numbers."""

    is_discrete = is_positive = True

    def density(self, x: Floats) -> Floats:
        return np.where(x == np.floor(x), super().density(x), 0.0)

    def cdf(self, x: Floats) -> Floats:
        low, high = self.support()
        return np.where(x < low, 0.0, np.where(x >= high, 1.0, super().cdf(np.floor(x))))


class BoundedCount(Count):
    @classmethod
    def fit_censored(cls, data: Observations) -> Self:
        raise NoFitError("censored values hide its upper end")


def log_power(x: Floats, power: float) -> Floats:
    """Return log(x ** power), with 0 ** 0 as 1. It is several times faster than scipy's xlogy."""
    return power * np.log(x) if power else np.zeros(np.shape(x))


def _moved(value: float, move: str, by: float, spread: float) -> float:
    if move in "+~":
        return value + by * (spread if move == "+" else 1)
    return value * math.exp(by) if move == "*" else float(special.expit(special.logit(value) + by))


def _round(value: float, digits: int) -> float:
    return value if isinstance(value, int) else float(f"{value:.{digits}g}")


def literal(value: float) -> str:
    """Write a number for the model language, without the noise of binary fractions."""
    return f"{value + 0.0:.15g}"
