"""The sample itself as a distribution, for when no family will do."""

import numpy as np

from queuewright.distributions.fitted import literal
from queuewright.distributions.observations import Observations
from queuewright.kernel.vectors import Floats

MAX_LISTED = 500
_POINTS = 201


def empirical_expression(values: Floats) -> str:
    """Return a draw from the values. A large sample is summarised to keep the model readable."""
    data = Observations.of(values)
    if data.n <= MAX_LISTED:
        return f"empirical({_listed(np.sort(values), data)})"
    if len(data.values) <= MAX_LISTED / 2:
        # Differences of rounded running totals, so that they sum to 1.
        shares = np.diff(np.round(np.cumsum(data.counts) / data.n, 8), prepend=0)
        return f"discrete({_listed(data.values, data)}, {_probabilities(shares)})"
    # Points crowd towards the ends, where a long straight piece would distort the mean.
    cumulative = np.round((1 - np.cos(np.linspace(0, np.pi, _POINTS))) / 2, 5)
    quantiles = np.quantile(values, cumulative, method="hazen")
    return f"piecewise({_listed(quantiles, data)}, {_probabilities(cumulative)})"


def _listed(values: Floats, data: Observations) -> str:
    offset = abs(data.mean) / data.sd if data.sd else 1
    digits = 6 + int(np.log10(max(offset, 1)))
    return f"[{', '.join(literal(float(f'{value:.{digits}g}')) for value in values)}]"


def _probabilities(values: Floats) -> str:
    return f"[{', '.join(literal(round(value, 8)) for value in values.tolist())}]"
