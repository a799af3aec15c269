"""A list of equally likely values."""

import numpy as np

from queuewright.distributions.families.integer import INTEGER
from queuewright.distributions.family import Family

EMPIRICAL = Family(
    "empirical([1.2, 1.9, 2.4, 4.1])",
    "One of the values, each equally likely.",
    lambda u, values: np.take(values, INTEGER.inverse(u, 0.0, len(values) - 1.0).astype(int)),
    conditions=(),
    kind="table",
    weights=lambda values: np.ones(len(values)),
    takes_lists=True,
    is_monotone=False,
)
