"""Johnson's two families: gamma + delta * f((x - location) / scale) is a standard normal."""

import math
from abc import abstractmethod
from typing import Any, ClassVar, Self

import numpy as np

from queuewright.distributions import conditions as must
from queuewright.distributions.bounded import Bounded
from queuewright.distributions.family import Family, Numbers
from queuewright.distributions.fitted import Fitted, literal
from queuewright.distributions.observations import Observations
from queuewright.distributions.search import maximise_smooth
from queuewright.lazy_scipy import special


def inverse(
    u: Numbers, gamma: float, delta: float, location: float, scale: float, kind: str = "SB"
) -> Numbers:
    z = (special.ndtri(u) - gamma) / delta
    return location + scale * (special.expit(z) if kind == "SB" else np.sinh(z))


def _known_kind(given: must.Arguments) -> str:
    return "" if given["kind"] in ("SB", "SU") else 'needs its kind to be "SB" or "SU"'


JOHNSON = Family(
    'johnson(1, 1.5, 0, 10, "SB")',
    'Kind "SB" (the default) lies between location and location + scale; "SU" has no bounds.',
    inverse,
    conditions=(must.positive("delta", "scale"), _known_kind),
    label="Johnson",
)


class Johnson(Fitted, family=JOHNSON):
    gamma: float
    delta: float
    location: float
    scale: float

    kind: ClassVar[str]
    moves = "~*+*"

    @staticmethod
    @abstractmethod
    def _transform(z: Numbers) -> Numbers:
        """The function f."""

    @classmethod
    def _fit_at(cls, data: Observations, location: float, scale: float) -> Self:
        scores = Observations(cls._transform((data.values - location) / scale), data.counts)
        return cls(-scores.mean / scores.sd, 1 / scores.sd, location, scale)

    def _normal_score(self, x: Numbers) -> Numbers:
        return self.gamma + self.delta * self._transform((x - self.location) / self.scale)

    def _log_normal_density(self, x: Numbers) -> Numbers:
        height = math.log(self.delta / self.scale / math.sqrt(math.tau))
        return height - self._normal_score(x) ** 2 / 2

    def _cdf(self, x: Numbers) -> Numbers:
        return special.ndtr(self._normal_score(x))

    def inverse(self, p: Numbers) -> Numbers:
        return inverse(p, self.gamma, self.delta, self.location, self.scale, self.kind)

    def written(self) -> str:
        # Single quotes, so that it can be pasted between the double quotes of a model file.
        numbers = ", ".join(map(literal, self.parameters().values()))
        return f"johnson({numbers}, '{self.kind}')"


class JohnsonSB(Johnson, Bounded):
    name, kind = "johnson sb", "SB"

    @classmethod
    def _between(cls, data: Observations, low: float, high: float) -> Self:
        return cls._fit_at(data, low, high - low)

    @staticmethod
    def _transform(z: Numbers) -> Numbers:
        return np.log(z / np.maximum(1 - z, 0))

    def support(self) -> tuple[float, float]:
        return self.location, self.location + self.scale

    def log_density(self, x: Numbers) -> Numbers:
        z = (x - self.location) / self.scale
        return self._log_normal_density(x) - np.log(z * (1 - z))

    def expectation(self) -> float:
        # There is no closed form, and the trapezoid rule is very exact for a normal density.
        z = np.linspace(-8, 8, 1601)
        share = np.average(special.expit((z - self.gamma) / self.delta), weights=np.exp(-z * z / 2))
        return self.location + self.scale * float(share)


class JohnsonSU(Johnson):
    name, kind = "johnson su", "SU"

    @classmethod
    def fit(cls, data: Observations) -> Self:
        few, middle, width = data.condensed, data.quantile(0.5), _width(data)
        data.span()  # refuses values that hardly vary

        def member(seen: Observations, point: Numbers) -> Any:
            return cls._fit_at(seen, middle + width * point[0], width * math.exp(point[1]))

        below = (float(data.values[0]) - middle) / width
        least = math.log(_least_scale(data) / width)
        best = maximise_smooth(
            lambda point: member(few, point).mean_log_density(few),
            starts=[(0, 0), (-1, 0), (1, 0), (0, 2), (below - 0.1, -3), (below - 1, -1)],
            bounds=[(-100, 100), (least, max(least + 1, 6))],
        )
        fitted: Self = member(data, best)
        return fitted

    @staticmethod
    def _transform(z: Numbers) -> Numbers:
        return np.arcsinh(z)

    def is_allowed(self, data: Observations) -> bool:
        return self.scale >= 0.999 * _least_scale(data.pooled)

    def objection(self, data: Observations) -> str:
        near = np.abs(data.values - self.location) <= self.scale
        is_narrow = self.scale < max(_width(data) / 100, 1.01 * data.step / 2)
        return "it makes a spike on one value" if is_narrow and near.any() else ""

    def log_density(self, x: Numbers) -> Numbers:
        return self._log_normal_density(x) - np.log1p(((x - self.location) / self.scale) ** 2) / 2

    def expectation(self) -> float:
        offset = np.exp(0.5 / self.delta**2) * np.sinh(self.gamma / self.delta)
        return self.location - self.scale * float(offset)


def _width(data: Observations) -> float:
    return data.quantile(0.75) - data.quantile(0.25) or data.sd


def _least_scale(data: Observations) -> float:
    """The likelihood is unbounded as the scale shrinks around one of the values."""
    return max(_width(data) / 1000, data.step / 2)
