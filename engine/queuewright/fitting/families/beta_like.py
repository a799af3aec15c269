"""The families with two ends, and Pearson's type 6, which is a beta distribution stretched out."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy import special

from queuewright.distributions.observations import Observations
from queuewright.fitting.families.base import Fitted, log_power, number
from queuewright.fitting.families.bounded import Bounded, best_ends
from queuewright.fitting.families.search import MAX_SHAPE, maximise_along
from queuewright.kernel.vectors import Floats


def _beta_shapes(data: Observations, z: Floats, rest: Floats) -> tuple[float, float]:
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


@dataclass(frozen=True)
class Uniform(Fitted):
    low: float
    high: float

    family = "uniform"
    moves = "=+"

    @classmethod
    def fit(cls, data: Observations) -> Self:
        return cls(*data.edges)

    @classmethod
    def fit_censored(cls, data: Observations) -> Self:
        low, last = data.edges[0], float(data.pooled.values[-1])
        return cls(low, max(data.edges[1], last + (last - low) / 10)).improved(data)

    def allowed(self, data: Observations) -> bool:
        return self.high >= data.edges[1]

    def support(self) -> tuple[float, float]:
        return self.low, self.high

    def log_density(self, x: Floats) -> Floats:
        return np.full_like(x, -math.log(self.high - self.low))

    def _cdf(self, x: Floats) -> Floats:
        return (x - self.low) / (self.high - self.low)

    def inverse(self, p: Floats) -> Floats:
        return self.low + p * (self.high - self.low)

    def expectation(self) -> float:
        return (self.low + self.high) / 2


@dataclass(frozen=True)
class Triangular(Bounded):
    low: float
    mode: float
    high: float

    family = "triangular"
    moves = "+++"

    @classmethod
    def fit(cls, data: Observations) -> Self:
        return best_ends(data, cls._between, smooth=False, spikes=False)

    @classmethod
    def _between(cls, data: Observations, low: float, high: float) -> Self:
        # The best mode is one of the values, so running sums can try them all at once.
        rise, fall = np.log(data.values - low), np.log(high - data.values)
        before = np.cumsum(data.counts)
        scores = np.cumsum(data.counts * (rise - fall)) - before * rise - (data.n - before) * fall
        return cls(low, float(data.values[np.argmax(scores)]), high)

    def support(self) -> tuple[float, float]:
        return self.low, self.high

    def log_density(self, x: Floats) -> Floats:
        rise = (x - self.low) / (self.mode - self.low)
        fall = (self.high - x) / (self.high - self.mode)
        height: Floats = np.fmin(rise, fall)
        return np.log(2 * height / (self.high - self.low))

    def _cdf(self, x: Floats) -> Floats:
        width = self.high - self.low
        rise = (x - self.low) ** 2 / (width * (self.mode - self.low))
        fall = 1 - (self.high - x) ** 2 / (width * (self.high - self.mode))
        return np.where(x < self.mode, rise, fall)

    def inverse(self, p: Floats) -> Floats:
        width = self.high - self.low
        rise = self.low + np.sqrt(p * width * (self.mode - self.low))
        fall = self.high - np.sqrt((1 - p) * width * (self.high - self.mode))
        return np.where(p * width < self.mode - self.low, rise, fall)

    def expectation(self) -> float:
        return (self.low + self.mode + self.high) / 3


@dataclass(frozen=True)
class Beta(Bounded):
    """Stretched from `low` to `high`."""

    a: float
    b: float
    low: float
    high: float

    family = "beta"
    moves = "**++"

    @classmethod
    def _between(cls, data: Observations, low: float, high: float) -> Self:
        width = high - low
        a, b = _beta_shapes(data, (data.values - low) / width, (high - data.values) / width)
        return cls(a, b, low, high)

    def support(self) -> tuple[float, float]:
        return self.low, self.high

    def log_density(self, x: Floats) -> Floats:
        width = self.high - self.low
        rise = log_power((x - self.low) / width, self.a - 1)
        fall = log_power((self.high - x) / width, self.b - 1)
        return rise + fall - float(special.betaln(self.a, self.b)) - math.log(width)

    def _cdf(self, x: Floats) -> Floats:
        return special.betainc(self.a, self.b, (x - self.low) / (self.high - self.low))

    def inverse(self, p: Floats) -> Floats:
        return self.low + (self.high - self.low) * special.betaincinv(self.a, self.b, p)

    def expectation(self) -> float:
        return self.low + (self.high - self.low) * self.a / (self.a + self.b)

    def written(self) -> str:
        width = float(f"{self.high - self.low:.10g}")
        stretched = f"{number(width)} * beta({number(self.a)}, {number(self.b)})"
        return f"{number(self.low)} + {stretched}" if self.low else stretched


@dataclass(frozen=True)
class Pert(Bounded):
    """The beta distribution whose mean is (low + 4 mode + high) / 6."""

    low: float
    mode: float
    high: float

    family = "pert"
    moves = "+++"

    @classmethod
    def _between(cls, data: Observations, low: float, high: float) -> Self:
        # The shapes sum to 6, and digamma(a) - digamma(b) must be the mean log-odds.
        odds = data.average(np.log((data.values - low) / (high - data.values)))
        a = float(np.interp(odds, _PERT_ODDS, _PERT_SHAPES))
        return cls(low, min(low + (high - low) * (a - 1) / 4, high), high)

    def support(self) -> tuple[float, float]:
        return self.low, self.high

    def log_density(self, x: Floats) -> Floats:
        return self._beta().log_density(x)

    def _cdf(self, x: Floats) -> Floats:
        return self._beta().cdf(x)

    def inverse(self, p: Floats) -> Floats:
        return self._beta().inverse(p)

    def expectation(self) -> float:
        return (self.low + 4 * self.mode + self.high) / 6

    def _beta(self) -> Beta:
        a = 1 + 4 * (self.mode - self.low) / ((self.high - self.low) or 1)
        return Beta(a, 6 - a, self.low, self.high)


_PERT_SHAPES = np.linspace(1, 5, 2001)
_PERT_ODDS = special.digamma(_PERT_SHAPES) - special.digamma(6 - _PERT_SHAPES)


@dataclass(frozen=True)
class Pearson6(Fitted):
    """The variable x for which x / (x + scale) is beta(shape1, shape2)."""

    shape1: float
    shape2: float
    scale: float

    family = "pearson6"
    positive = needs_off_zero = True

    @classmethod
    def fit(cls, data: Observations) -> Self:
        few = data.condensed
        centre = math.exp(few.average(np.log(few.values)))

        def member(seen: Observations, at: float) -> Any:
            x, scale = seen.values, centre * math.exp(at)
            return cls(*_beta_shapes(seen, x / (x + scale), scale / (x + scale)), scale)

        # At the bounds it has become the Pearson 5 or the gamma, which have a parameter fewer.
        best = maximise_along(lambda at: member(few, at).mean_log_density(few), -13, 13)
        fitted: Self = member(data, best)
        return fitted

    def log_density(self, x: Floats) -> Floats:
        z = x / self.scale
        constant = float(special.betaln(self.shape1, self.shape2)) + math.log(self.scale)
        tail = (self.shape1 + self.shape2) * np.log1p(z)
        return log_power(z, self.shape1 - 1) - tail - constant

    def _cdf(self, x: Floats) -> Floats:
        return special.betainc(self.shape1, self.shape2, 1 / (1 + self.scale / x))

    def inverse(self, p: Floats) -> Floats:
        z = special.betaincinv(self.shape1, self.shape2, p)
        return self.scale * z / special.betaincinv(self.shape2, self.shape1, 1 - p)

    def expectation(self) -> float:
        return self.scale * self.shape1 / (self.shape2 - 1) if self.shape2 > 1 else math.inf
