"""Samples from a fitted distribution, recorded the way the real one was."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from queuewright.distributions.fitted import Fitted
from queuewright.distributions.observations import Observations
from queuewright.fitting.goodness import count_from, kaplan_meier
from queuewright.kernel.vectors import Floats


@dataclass(frozen=True)
class Resampler:
    """Rounds and censors as `data` is. `is_gaps` says that time stamps were rounded, not values."""

    data: Observations
    step: float = 0.0
    is_gaps: bool = False

    def sample(self, distribution: Fitted, random: np.random.Generator) -> Observations:
        data = self.data
        size = data.n + (data.censored.n if data.censored else 0)
        values = distribution.inverse(np.maximum(random.random(size), 1e-17))
        if self.step and not distribution.is_discrete:
            values = self._rounded(values, random, distribution.support()[0] >= 0)
        if data.censored is None:
            return Observations.of(values, step=self.step)
        limits = self._limits(data.censored, random)
        return Observations.of(np.minimum(values, limits), values > limits, self.step)

    def _rounded(self, values: Floats, random: np.random.Generator, is_positive: bool) -> Floats:
        origin = float(self.data.values[0]) % self.step
        if min(origin, self.step - origin) < 1e-3 * self.step:
            origin = 0.0
        # A gap starts anywhere within a tick of the clock, so it can round either way.
        phase = random.random(len(values)) if self.is_gaps else 0.5
        steps = np.floor((values - origin) / self.step + phase)
        return origin + self.step * (np.maximum(steps, 0) if is_positive else steps)

    def _limits(self, censored: Observations, random: np.random.Generator) -> Floats:
        """Return each record's censoring time.

        A censored record keeps its own time. Any other was observed for at least its value, and
        draws a time beyond that from the Kaplan-Meier estimate of the censoring times.
        """
        seen = np.repeat(self.data.values, self.data.counts.astype(np.intp))
        ended = self._censoring_cdf
        start = np.concatenate(([0], ended))[np.searchsorted(censored.values, seen)]
        drawn = np.searchsorted(ended, start + (1 - start) * random.random(len(seen)), "right")
        own = np.repeat(censored.values, censored.counts.astype(np.intp))
        return np.concatenate((np.append(censored.values, np.inf)[drawn], own))

    @cached_property
    def _censoring_cdf(self) -> Floats:
        censored = self.data.censored
        assert censored is not None
        # A value that ties with a censoring time came first.
        return kaplan_meier(censored, count_from(self.data, np.nextafter(censored.values, np.inf)))
