"""What to tell the user about a sample's values, and about fits that could mislead a queue."""

import math

import numpy as np

from queuewright.distributions.fitted import Fitted
from queuewright.distributions.observations import Observations
from queuewright.fitting.diagnostics import FEW_VALUES


def sample_warnings(data: Observations, are_counts: bool) -> list[str]:
    warnings = []
    if data.n < FEW_VALUES:
        kind = "uncensored values" if data.censored else "values"
        warnings.append(f"With only {data.n} {kind}, the ranking is largely chance.")
    elif len(data.values) < 8 and not are_counts:
        warnings.append(
            f"There are only {len(data.values)} different values. "
            "The empirical distribution may serve better than any curve."
        )
    if data.values[0] < 0:
        warnings.append(
            f"Negative values ({data.counts[data.values < 0].sum():.0f} of {data.n}) "
            "rule out the families that start at zero."
        )
    elif data.values[0] == 0 and not are_counts:
        warnings.append(
            f"Zeros ({data.counts[0]:.0f} of {data.n}) are taken as too small to record. "
            "Families that allow no zero are fitted with "
            f"{data.zeros_replaced.values[0]:.3g} for each."
        )
    runner_up, most = np.sort(data.counts)[-2:]
    if not are_counts and most >= 0.1 * data.n and most >= 10 * runner_up:
        value = data.values[data.counts.argmax()]
        warnings.append(
            f"{most / data.n:.0%} of the values are exactly {value:g}, which no curve can follow. "
            "Use the empirical distribution, or fit the other values alone and write "
            f"mixture([{value:g}, the fit], [{most:.0f}, {data.n - most:.0f}])."
        )
    return warnings


def fit_cautions(distribution: Fitted, data: Observations) -> list[str]:
    cautions = []
    name = f"The {distribution.name} fit"
    negative = float(distribution.cdf(np.array([-1.0 if distribution.is_discrete else 0.0]))[0])
    if data.values[0] >= 0 and negative >= 0.001:
        cautions.append(f"{name} draws a negative value {negative:.1%} of the time.")
    mean = distribution.expectation()
    if math.isinf(mean):
        cautions.append(f"{name} has no finite mean, so a queue that it serves never settles.")
    elif data.censored:
        # The true mean is unknown, but it is above that of the records.
        least = (data.n * data.mean + data.censored.n * data.censored.mean) / (
            data.n + data.censored.n
        )
        if mean < least - 0.05 * abs(least):
            cautions.append(f"{name} has mean {mean:.4g}, and the data at least {least:.4g}.")
    elif abs(mean - data.mean) > 0.05 * (data.mean if data.values[0] >= 0 else _size(data)):
        cautions.append(f"{name} has mean {mean:.4g}, and the data {data.mean:.4g}.")
    return cautions


def _size(data: Observations) -> float:
    """Values of both signs can have a mean near zero, which is no scale for an error."""
    return max(abs(data.mean), data.sd)
