"""A distribution function that is linear between given points."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from queuewright.distributions import conditions as must
from queuewright.distributions.distribution import distribution_of
from queuewright.distributions.families.uniform import UNIFORM
from queuewright.distributions.family import Components, Family


def components(values: Sequence[float], cumulative: Sequence[float]) -> Components:
    steps = zip(np.diff(cumulative).tolist(), pairwise(values), strict=True)
    pieces = [(share, distribution_of(UNIFORM, ends)) for share, ends in steps]
    return [(cumulative[0], values[0]), *pieces]


PIECEWISE = Family(
    "piecewise([1, 2, 5], [0, 0.6, 1])",
    "Straight lines between points of the distribution function, which ends at 1.",
    lambda u, values, cumulative: np.interp(u, cumulative, values),
    conditions=(must.paired, must.cumulative, lambda given: must.rise(given["values"], "values")),
    kind="table",
    components=components,
    takes_lists=True,
)
CONT = PIECEWISE.in_arena(
    "CONT(0, 1, 0.6, 2, 1, 5)", "A piecewise, from pairs of cumulative probability and value."
)
