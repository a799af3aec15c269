"""The triangular distribution."""

from typing import Self

import numpy as np

from queuewright.distributions import conditions as must
from queuewright.distributions.bounded import Bounded
from queuewright.distributions.family import Family, Numbers, Summary
from queuewright.distributions.observations import Observations


def inverse(u: Numbers, low: float, mode: float, high: float) -> Numbers:
    width = high - low
    peak = (mode - low) / width if width else 0.0
    rising = low + width * np.sqrt(u * peak)
    falling = high - width * np.sqrt((1.0 - u) * (1.0 - peak))
    return np.where(u < peak, rising, falling)


def moments(low: float, mode: float, high: float) -> Summary:
    rise, width = mode - low, high - low
    return (low + mode + high) / 3, (rise * rise + width * width - rise * width) / 18, low, high


TRIANGULAR = Family(
    "triangular(1, 2, 5)",
    "From the least, the likeliest and the greatest value.",
    inverse,
    moments,
    conditions=(must.ordered,),
    with_mean_one=(0.5, 0.75, 1.75),
)
TRIA = TRIANGULAR.in_arena("TRIA(1, 2, 5)")


class Triangular(Bounded, family=TRIANGULAR):
    low: float
    mode: float
    high: float

    moves = "+++"
    is_smooth = False

    @classmethod
    def _between(cls, data: Observations, low: float, high: float) -> Self:
        # The best mode is one of the values, so running sums can try them all at once.
        rise, fall = np.log(data.values - low), np.log(high - data.values)
        before = np.cumsum(data.counts)
        scores = np.cumsum(data.counts * (rise - fall)) - before * rise - (data.n - before) * fall
        return cls(low, float(data.values[np.argmax(scores)]), high)

    def log_density(self, x: Numbers) -> Numbers:
        rise = (x - self.low) / (self.mode - self.low)
        fall = (self.high - x) / (self.high - self.mode)
        height = np.fmin(rise, fall)
        return np.log(2 * height / (self.high - self.low))

    def _cdf(self, x: Numbers) -> Numbers:
        width = self.high - self.low
        rise = (x - self.low) ** 2 / (width * (self.mode - self.low))
        fall = 1 - (self.high - x) ** 2 / (width * (self.high - self.mode))
        return np.where(x < self.mode, rise, fall)
