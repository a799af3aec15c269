"""What the families with two ends share: the search for those ends, and its limits."""

import math
from abc import abstractmethod
from collections.abc import Callable
from typing import Self, TypeVar

from queuewright.distributions.fitted import Fitted
from queuewright.distributions.observations import Observations
from queuewright.distributions.search import maximise, maximise_smooth
from queuewright.kernel.vectors import Floats

Member = TypeVar("Member", bound=Fitted)

# In ranges of the data. Further off, an end no longer changes the fit.
_FURTHEST = 1000


def best_ends(
    data: Observations,
    between: Callable[[Observations, float, float], Member],
    *,
    smooth: bool = True,
    spikes: bool = True,
) -> Member:
    """Search for the two ends; `between` gives the best member for a pair of them.

    The ends stay within `_FURTHEST` ranges of the data. They keep clear of tied values, and of any
    value if the family `spikes`, with a density that can be infinite at an end.
    """
    few, span = data.condensed, data.span()
    first, last = float(data.values[0]), float(data.values[-1])

    margins = data.margins if spikes else (first - data.edges[0], data.edges[1] - last)

    def member(seen: Observations, point: Floats) -> Member:
        below, above = span * math.exp(point[0]), span * math.exp(point[1])
        return between(seen, data.below_first(below), last + above)

    best = (maximise_smooth if smooth else maximise)(
        lambda point: member(few, point).mean_log_density(few),
        [(-4, -4), (-3, -0.5), (-0.5, -3), *([(-7, -7), (-7, 0), (0, 0)] if smooth else [])],
        [
            (math.log(max(clear / span, 1e-12 if spikes else 1e-9)), math.log(_FURTHEST))
            for clear in margins
        ],
    )
    return member(data, best)


class Bounded(Fitted):
    """Its ends are the fields `low` and `high`, unless it has a `support` of its own."""

    excludes_zero = True

    @classmethod
    def fit(cls, data: Observations) -> Self:
        return best_ends(data, cls._between)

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
        """Whether any mode lies between the ends, and they obey the limits of `best_ends`."""
        low, high = self.support()
        below, above = data.values[0] - low, high - data.values[-1]
        is_clear = below >= 0.999 * data.margins[0] and above >= 0.999 * data.margins[1]
        is_valid = is_clear and low <= self.parameters().get("mode", low) <= high
        return bool(is_valid and max(below, above) <= (_FURTHEST + 1) * data.pooled.span())
