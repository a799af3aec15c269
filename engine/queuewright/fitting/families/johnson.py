"""Johnson's two families: gamma + delta * f((x - location) / scale) is a standard normal."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy import special

from queuewright.distributions.observations import Observations
from queuewright.fitting.families.base import Fitted, number
from queuewright.fitting.families.bounded import Bounded
from queuewright.fitting.families.search import climb, span_of
from queuewright.kernel.vectors import Floats


@dataclass(frozen=True)
class Johnson(Fitted):
    gamma: float
    delta: float
    location: float
    scale: float

    moves = "~*+*"

    @staticmethod
    @abstractmethod
    def _straightened(z: Floats) -> Floats:
        """The function f."""

    @classmethod
    def _placed(cls, data: Observations, location: float, scale: float) -> Self:
        line = Observations(cls._straightened((data.values - location) / scale), data.counts)
        return cls(-line.mean / line.sd, 1 / line.sd, location, scale)

    def _normal_score(self, x: Floats) -> Floats:
        return self.gamma + self.delta * self._straightened((x - self.location) / self.scale)

    def _log_bell(self, x: Floats) -> Floats:
        height = math.log(self.delta / self.scale / math.sqrt(math.tau))
        return height - self._normal_score(x) ** 2 / 2

    def _cdf(self, x: Floats) -> Floats:
        return special.ndtr(self._normal_score(x))

    def written(self) -> str:
        # Single quotes, so that it can be pasted between the double quotes of a model file.
        numbers = ", ".join(map(number, self.parameters().values()))
        return f"johnson({numbers}, '{self.family[-2:].upper()}')"


@dataclass(frozen=True)
class JohnsonSB(Johnson, Bounded):
    family = "johnson sb"

    @classmethod
    def _between(cls, data: Observations, low: float, high: float) -> Self:
        return cls._placed(data, low, high - low)

    @staticmethod
    def _straightened(z: Floats) -> Floats:
        return np.log(z / np.maximum(1 - z, 0))

    def support(self) -> tuple[float, float]:
        return self.location, self.location + self.scale

    def log_density(self, x: Floats) -> Floats:
        z = (x - self.location) / self.scale
        return self._log_bell(x) - np.log(z * (1 - z))

    def inverse(self, p: Floats) -> Floats:
        z = (special.ndtri(p) - self.gamma) / self.delta
        return self.location + self.scale * special.expit(z)

    def expectation(self) -> float:
        # There is no closed form, and the trapezoid rule is very exact under a bell curve.
        z = np.linspace(-8, 8, 1601)
        share = np.average(special.expit((z - self.gamma) / self.delta), weights=np.exp(-z * z / 2))
        return self.location + self.scale * float(share)


@dataclass(frozen=True)
class JohnsonSU(Johnson):
    family = "johnson su"

    @classmethod
    def fit(cls, data: Observations) -> Self:
        few, middle, width = data.condensed, data.quantile(0.5), _width(data)
        span_of(data)

        def member(seen: Observations, point: Floats) -> Any:
            return cls._placed(seen, middle + width * point[0], width * math.exp(point[1]))

        below = (float(data.values[0]) - middle) / width
        least = math.log(_least_scale(data) / width)
        best = climb(
            lambda point: member(few, point).mean_log_density(few),
            starts=[(0, 0), (-1, 0), (1, 0), (0, 2), (below - 0.1, -3), (below - 1, -1)],
            bounds=[(-100, 100), (least, max(least + 1, 6))],
        )
        fitted: Self = member(data, best)
        return fitted

    @staticmethod
    def _straightened(z: Floats) -> Floats:
        return np.arcsinh(z)

    def allowed(self, data: Observations) -> bool:
        return self.scale >= 0.999 * _least_scale(data.pooled)

    def objection(self, data: Observations) -> str:
        near = np.abs(data.values - self.location) <= self.scale
        is_narrow = self.scale < max(_width(data) / 100, 1.01 * data.step / 2)
        return "it makes a spike on one value" if is_narrow and near.any() else ""

    def log_density(self, x: Floats) -> Floats:
        return self._log_bell(x) - np.log1p(((x - self.location) / self.scale) ** 2) / 2

    def inverse(self, p: Floats) -> Floats:
        return self.location + self.scale * np.sinh((special.ndtri(p) - self.gamma) / self.delta)

    def expectation(self) -> float:
        lean = np.exp(0.5 / self.delta**2) * np.sinh(self.gamma / self.delta)
        return self.location - self.scale * float(lean)


def _width(data: Observations) -> float:
    return data.quantile(0.75) - data.quantile(0.25) or data.sd


def _least_scale(data: Observations) -> float:
    """The likelihood is unbounded as the scale shrinks around one of the values."""
    return max(_width(data) / 1000, data.step / 2)
