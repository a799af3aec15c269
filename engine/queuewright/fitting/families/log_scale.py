"""The normal distribution, and the families that are simplest in the logarithm of the value."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from queuewright.distributions.observations import Observations
from queuewright.fitting.families.base import Fitted, log_power
from queuewright.fitting.families.search import MAX_SHAPE, NoFitError, root_of_rising
from queuewright.kernel.vectors import Floats


def _logs(data: Observations) -> Observations:
    logs = Observations(np.log(data.values), data.counts)
    if logs.sd < 1 / MAX_SHAPE:
        raise NoFitError("the values vary too little for their size")
    return logs


@dataclass(frozen=True)
class Normal(Fitted):
    mean: float
    sd: float

    family = "normal"
    moves = "+*"

    @classmethod
    def fit(cls, data: Observations) -> Self:
        return cls(data.mean, data.sd)

    def log_density(self, x: Floats) -> Floats:
        return -0.5 * ((x - self.mean) / self.sd) ** 2 - math.log(self.sd * math.sqrt(math.tau))

    def _cdf(self, x: Floats) -> Floats:
        return special.ndtr((x - self.mean) / self.sd)

    def _log_survival(self, x: Floats) -> Floats:
        return special.log_ndtr((self.mean - x) / self.sd)

    def inverse(self, p: Floats) -> Floats:
        return self.mean + self.sd * special.ndtri(p)

    def expectation(self) -> float:
        return self.mean


@dataclass(frozen=True)
class Lognormal(Fitted):
    """Given by the mean and standard deviation of the variable itself, not of its logarithm."""

    mean: float
    sd: float

    family = "lognormal"
    positive = needs_off_zero = True

    @classmethod
    def fit(cls, data: Observations) -> Self:
        return cls.of_logs(Normal.fit(_logs(data)))

    @classmethod
    def of_logs(cls, logs: Normal) -> Self:
        mean = math.exp(logs.mean + logs.sd**2 / 2)
        return cls(mean, mean * math.sqrt(math.expm1(logs.sd**2)))

    def log_density(self, x: Floats) -> Floats:
        logs = np.log(x)
        return self._normal().log_density(logs) - logs

    def _cdf(self, x: Floats) -> Floats:
        return self._normal().cdf(np.log(x))

    def _log_survival(self, x: Floats) -> Floats:
        return self._normal()._log_survival(np.log(x))

    def inverse(self, p: Floats) -> Floats:
        return np.exp(self._normal().inverse(p))

    def expectation(self) -> float:
        return self.mean

    def _normal(self) -> Normal:
        variance = math.log1p((self.sd / self.mean) ** 2)
        return Normal(math.log(self.mean) - variance / 2, math.sqrt(variance))


@dataclass(frozen=True)
class Weibull(Fitted):
    shape: float
    scale: float

    family = "weibull"
    positive = needs_off_zero = True

    @classmethod
    def fit(cls, data: Observations) -> Self:
        logs = _logs(data)
        top = float(logs.values[-1])
        below = logs.values - top  # Powers of values divided by the largest cannot overflow.

        def slope(shape: float) -> float:
            powers = np.exp(shape * below)
            return data.average(powers * below) / data.average(powers) - 1 / shape + top - logs.mean

        shape = root_of_rising(slope, math.pi / math.sqrt(6) / logs.sd)
        return cls(shape, math.exp(top + math.log(data.average(np.exp(shape * below))) / shape))

    def log_density(self, x: Floats) -> Floats:
        z = x / self.scale
        return log_power(z, self.shape - 1) - z**self.shape + math.log(self.shape / self.scale)

    def _cdf(self, x: Floats) -> Floats:
        return -np.expm1(-((x / self.scale) ** self.shape))

    def _log_survival(self, x: Floats) -> Floats:
        return -((x / self.scale) ** self.shape)

    def inverse(self, p: Floats) -> Floats:
        return self.scale * (-np.log1p(-p)) ** (1 / self.shape)

    def expectation(self) -> float:
        return self.scale * float(special.gamma(1 + 1 / self.shape))


@dataclass(frozen=True)
class Loglogistic(Fitted):
    shape: float
    scale: float

    family = "loglogistic"
    positive = needs_off_zero = True

    @classmethod
    def fit(cls, data: Observations) -> Self:
        # The log-likelihood is concave in the line that maps logs to log-odds, so Newton's method
        # finds it, with each step cut to a length that cannot overshoot far.
        logs = _logs(data)
        u = (logs.values - logs.mean) / logs.sd
        slope, offset = math.pi / math.sqrt(3), 0.0
        for _ in range(100):
            lean = np.tanh((slope * u + offset) / 2)
            bend = (1 - lean * lean) / 2
            by_slope, by_offset = 1 / slope - data.average(lean * u), -data.average(lean)
            both = bend * u
            a, b, c = 1 / slope**2 + data.average(both * u), data.average(both), data.average(bend)
            steps = np.array([c * by_slope - b * by_offset, a * by_offset - b * by_slope])
            steps /= a * c - b * b
            length = float(np.abs(steps).max()) / slope
            slope, offset = ((slope, offset) + steps / max(1, 2 * length)).tolist()
            if length < 1e-6:
                break
        return cls(slope / logs.sd, math.exp(logs.mean - offset * logs.sd / slope))

    def log_density(self, x: Floats) -> Floats:
        z = x / self.scale
        tail: Floats = np.logaddexp(0, self.shape * np.log(z))
        return log_power(z, self.shape - 1) - 2 * tail + math.log(self.shape / self.scale)

    def _cdf(self, x: Floats) -> Floats:
        return special.expit(self.shape * np.log(x / self.scale))

    def inverse(self, p: Floats) -> Floats:
        return self.scale * np.exp(special.logit(p) / self.shape)

    def expectation(self) -> float:
        angle = math.pi / self.shape
        return self.scale * angle / math.sin(angle) if self.shape > 1 else math.inf


@dataclass(frozen=True)
class Pareto(Fitted):
    """Starts at `scale`."""

    shape: float
    scale: float

    family = "pareto"
    moves = "*="
    positive = needs_off_zero = True

    @classmethod
    def fit(cls, data: Observations) -> Self:
        scale = data.edges[0]
        if scale == 0:
            raise NoFitError("it has no values near zero")
        return cls(1 / (_logs(data).mean - math.log(scale)), scale)

    @classmethod
    def fit_censored(cls, data: Observations) -> Self:
        return cls.fit(data).improved(data)

    def support(self) -> tuple[float, float]:
        return self.scale, math.inf

    def log_density(self, x: Floats) -> Floats:
        return math.log(self.shape / self.scale) - (self.shape + 1) * np.log(x / self.scale)

    def _cdf(self, x: Floats) -> Floats:
        return -np.expm1(-self.shape * np.log(x / self.scale))

    def inverse(self, p: Floats) -> Floats:
        return self.scale * np.exp(-np.log1p(-p) / self.shape)

    def expectation(self) -> float:
        return self.scale * self.shape / (self.shape - 1) if self.shape > 1 else math.inf
