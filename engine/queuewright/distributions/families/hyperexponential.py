"""The hyperexponential distribution: a mixture of exponentials."""

import math
from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from queuewright.distributions import conditions as must
from queuewright.distributions.distribution import distribution_of
from queuewright.distributions.families.discrete import DISCRETE, cumulative_shares
from queuewright.distributions.families.exponential import EXPONENTIAL, Exponential
from queuewright.distributions.family import Components, Family, Numbers
from queuewright.distributions.fitted import Fitted, literal
from queuewright.distributions.observations import NoFitError, Observations
from queuewright.distributions.search import maximise
from queuewright.lazy_scipy import special


def inverse(u: Numbers, means: Sequence[float], probabilities: Sequence[float]) -> Numbers:
    """The uniform picks a phase, and its place within that phase's share gives the time."""
    edges = np.concatenate(([0.0], cumulative_shares(probabilities)))
    phase = np.searchsorted(edges, u, side="right") - 1
    left = (edges[phase + 1] - u) / (edges[phase + 1] - edges[phase])
    return np.log(left) * -np.asarray(means)[phase]


def components(means: Sequence[float], probabilities: Sequence[float]) -> Components:
    phases = [distribution_of(EXPONENTIAL, (mean,)) for mean in means]
    return list(zip(probabilities, phases, strict=True))


HYPEREXPONENTIAL = Family(
    "hyperexponential([1, 5], [0.8, 0.2])",
    "An exponential whose mean is picked at random.",
    inverse,
    conditions=(must.positive("means"), *DISCRETE.conditions),
    components=components,
    takes_lists=True,
    is_monotone=False,
)


class Hyperexponential(Fitted, family=HYPEREXPONENTIAL):
    """One of two exponentials, the first with the given probability."""

    mean1: float
    mean2: float
    probability: float

    moves = "**%"
    is_positive = excludes_zero = True

    @classmethod
    def fit(cls, data: Observations) -> Self:
        if data.sd <= data.mean:
            raise NoFitError("it needs a standard deviation above the mean")
        few = data.condensed

        # At the maximum the mean is the sample's, which leaves two numbers to search for.
        def member(point: Numbers) -> Any:
            fraction, weight = (float(special.expit(x)) for x in point)
            other = (1 - weight * fraction) / (1 - weight)
            return cls(fraction * data.mean, other * data.mean, weight)

        best = maximise(
            lambda point: few.average(member(point).log_density(few.values)),
            starts=[(0, 2), (-2, -1)],
            bounds=[(-20, 8), (-8, 8)],
        )
        fitted: Self = member(best)
        return fitted

    @classmethod
    def fit_censored(cls, data: Observations) -> Self:
        mean = Exponential.fit_censored(data).mean
        return cls(mean / 3, mean * 2, 0.5).improved(data)

    def objection(self, data: Observations) -> str:
        # The value that replaces recorded zeros would otherwise get a part of its own.
        least = float(data.zeros_replaced.values[0])
        is_spike = data.counts[0] > 1 and min(self.mean1, self.mean2) < 1.05 * least
        return "it makes a spike on one value" if is_spike else ""

    def log_density(self, x: Numbers) -> Numbers:
        return np.logaddexp(
            math.log(self.probability / self.mean1) - x / self.mean1,
            math.log((1 - self.probability) / self.mean2) - x / self.mean2,
        )

    def _cdf(self, x: Numbers) -> Numbers:
        first, second = np.expm1(-x / self.mean1), np.expm1(-x / self.mean2)
        return -self.probability * first - (1 - self.probability) * second

    def inverse(self, p: Numbers) -> Numbers:
        # The quantile lies between those of the two parts.
        low, high = -self.mean1 * np.log1p(-p), -self.mean2 * np.log1p(-p)
        for _ in range(48):
            middle = np.sqrt(low) * np.sqrt(high)
            short = self._cdf(middle) < p
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return low

    def expectation(self) -> float:
        return self.probability * self.mean1 + (1 - self.probability) * self.mean2

    def written(self) -> str:
        means = f"{literal(self.mean1)}, {literal(self.mean2)}"
        weights = f"{literal(self.probability)}, {literal(round(1 - self.probability, 14))}"
        return f"hyperexponential([{means}], [{weights}])"
