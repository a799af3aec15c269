"""What the families with two ends share: the search for those ends, and its limits."""

import math
from abc import abstractmethod
from typing import Any, Self

from queuewright.distributions.fitted import Fitted
from queuewright.distributions.observations import Observations
from queuewright.distributions.search import maximise, maximise_smooth
from queuewright.kernel.vectors import Floats

# In ranges of the data. Further off, an end no longer changes the fit.
_FURTHEST = 1000


class Bounded(Fitted):
    """Its ends are the fields `low` and `high`, unless it has a `support` of its own."""

    excludes_zero = True
    # If not, its density has a corner, and in return is never infinite at an end.
    is_smooth = True

    @classmethod
    def fit(cls, data: Observations) -> Self:
        """Search for the two ends, within `_FURTHEST` ranges of the data.

        They keep clear of tied values, and of any value if the density can be infinite at an end.
        """
        few, span = data.condensed, data.span()
        first, last = float(data.values[0]), float(data.values[-1])
        starts = [(-4.0, -4.0), (-3, -0.5), (-0.5, -3)]
        search, margins, least = maximise, (first - data.edges[0], data.edges[1] - last), 1e-9
        if cls.is_smooth:
            search, margins, least = maximise_smooth, data.margins, 1e-12
            starts += [(-7, -7), (-7, 0), (0, 0)]

        def member(seen: Observations, point: Floats) -> Any:
            below, above = span * math.exp(point[0]), span * math.exp(point[1])
            return cls._between(seen, data.below_first(below), last + above)

        bounds = [(math.log(max(clear / span, least)), math.log(_FURTHEST)) for clear in margins]
        best = search(lambda point: member(few, point).mean_log_density(few), starts, bounds)
        fitted: Self = member(data, best)
        return fitted

    @classmethod
    def fit_censored(cls, data: Observations) -> Self:
        # The start must reach past the censored records, and clear the complete values' own ends.
        pooled = data.pooled
        room = max(*data.margins, pooled.span() / 20)
        return cls._between(pooled, pooled.values[0] - room, pooled.values[-1] + room).improved(
            data
        )

    @classmethod
    @abstractmethod
    def _between(cls, data: Observations, low: float, high: float) -> Self:
        """Return the best member with these ends."""

    def support(self) -> tuple[float, float]:
        return vars(self)["low"], vars(self)["high"]

    def is_allowed(self, data: Observations) -> bool:
        """Whether any mode lies between the ends, and they obey the limits of `fit`."""
        low, high = self.support()
        below, above = data.values[0] - low, high - data.values[-1]
        is_clear = below >= 0.999 * data.margins[0] and above >= 0.999 * data.margins[1]
        is_valid = is_clear and low <= self.parameters().get("mode", low) <= high
        return bool(is_valid and max(below, above) <= (_FURTHEST + 1) * data.pooled.span())
