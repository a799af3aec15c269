"""A table of values and their probabilities."""

from collections.abc import Sequence

import numpy as np

from queuewright.distributions import conditions as must
from queuewright.distributions.family import Family, Numbers


def cumulative_shares(weights: Sequence[float]) -> Numbers:
    sums = np.cumsum(weights)
    return sums / sums[-1]


def _from_cumulative(u: Numbers, values: Sequence[float], cumulative: Sequence[float]) -> Numbers:
    return np.asarray(values)[np.searchsorted(np.divide(cumulative, cumulative[-1]), u)]


DISCRETE = Family(
    "discrete([1, 2, 3], [0.5, 0.3, 0.2])",
    "One of the values, which can be texts. The probabilities sum to 1.",
    lambda u, values, probabilities: _from_cumulative(u, values, cumulative_shares(probabilities)),
    conditions=(must.paired, must.not_negative("probabilities"), must.sums_to_one),
    kind="table",
    weights=lambda values, probabilities: probabilities,
    takes_lists=True,
    is_monotone=False,
)
DISC = DISCRETE.in_arena(
    "DISC(0.5, 1, 0.8, 2, 1, 3)",
    "A discrete, from pairs of cumulative probability and value.",
    inverse=_from_cumulative,
    conditions=(must.paired, must.cumulative),
    weights=lambda values, cumulative: np.diff(cumulative, prepend=0.0),
)
