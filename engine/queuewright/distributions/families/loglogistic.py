"""The log-logistic distribution."""

import math
from typing import Self

import numpy as np

from queuewright.distributions.family import Family, Numbers, from_raw_moments
from queuewright.distributions.fitted import Fitted, log_power
from queuewright.distributions.observations import Observations
from queuewright.distributions.shifted import Shifted
from queuewright.lazy_scipy import special

LOGLOGISTIC = Family(
    "loglogistic(4, 2)",
    "Task times with a long tail. The scale is the median.",
    lambda u, shape, scale: scale * np.power(u / (1.0 - u), 1.0 / shape),
    lambda shape, scale: from_raw_moments(lambda n: scale**n / float(np.sinc(n / shape)), shape),
    label="log-logistic",
    with_mean_one=("4", 0.900316),  # sin(π/4) / (π/4)
)


class Loglogistic(Fitted, family=LOGLOGISTIC):
    shape: float
    scale: float

    is_positive = excludes_zero = True

    @classmethod
    def fit(cls, data: Observations) -> Self:
        # The log-likelihood is concave in the line that maps logs to log-odds, so Newton's method
        # finds it, with each step cut to a length that cannot overshoot far.
        logs = data.logs()
        u = (logs.values - logs.mean) / logs.sd
        slope, offset = math.pi / math.sqrt(3), 0.0
        for _ in range(100):
            tanh = np.tanh((slope * u + offset) / 2)
            curvature = (1 - tanh * tanh) / 2
            by_slope, by_offset = 1 / slope - data.average(tanh * u), -data.average(tanh)
            a = 1 / slope**2 + data.average(curvature * u * u)
            b, c = data.average(curvature * u), data.average(curvature)
            steps = np.array([c * by_slope - b * by_offset, a * by_offset - b * by_slope])
            steps /= a * c - b * b
            length = float(np.abs(steps).max()) / slope
            slope, offset = ((slope, offset) + steps / max(1, 2 * length)).tolist()
            if length < 1e-6:
                break
        return cls(slope / logs.sd, math.exp(logs.mean - offset * logs.sd / slope))

    def log_density(self, x: Numbers) -> Numbers:
        z = x / self.scale
        tail = np.logaddexp(0, self.shape * np.log(z))
        return log_power(z, self.shape - 1) - 2 * tail + math.log(self.shape / self.scale)

    def _cdf(self, x: Numbers) -> Numbers:
        return special.expit(self.shape * np.log(x / self.scale))

    def expectation(self) -> float:
        angle = math.pi / self.shape
        return self.scale * angle / math.sin(angle) if self.shape > 1 else math.inf


class ShiftedLoglogistic(Shifted, inner=Loglogistic): ...
