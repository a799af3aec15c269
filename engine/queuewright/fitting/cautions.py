"""What to tell the user about a sample's values, and about fits that could mislead a queue."""

import math

import numpy as np

from queuewright.distributions.fitted import Fitted
from queuewright.distributions.observations import Observations

FEW_VALUES = 30
_NEVER = 1e-6  # a share of negative draws that no run is likely to notice
_MISS, _WIDE_MISS = 0.05, 0.1


def sample_warnings(data: Observations, are_counts: bool) -> list[str]:
    warnings = []
    if data.n < FEW_VALUES:
        kind = "uncensored values" if data.censored else "values"
        warnings.append(f"With only {data.n} {kind}, the ranking is largely chance.")
    elif len(data.values) < 8 and not are_counts:
        warnings.append(
            f"There are only {len(data.values)} different values, and a curve draws all between."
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
            f"{most / data.n:.0%} of the values are exactly {value:g}, which no curve can follow."
        )
    return warnings


def fit_cautions(distribution: Fitted, data: Observations, is_time: bool) -> tuple[list[str], str]:
    """Return how a fit could mislead, and the first of those ways that rules it out, if any."""
    found = [_negatives(distribution, data, is_time), _mean(distribution, data)]
    cautions = [f"The {distribution.name} fit {text}." for text, _ in found if text]
    return cautions, next((text for text, is_grave in found if is_grave), "")


def are_slips(negatives: float, n: int, is_time: bool) -> bool:
    """Whether a sample's negative values are mistakes among durations, and not early arrivals."""
    return not negatives or (is_time and negatives <= max(1, 0.05 * n))


def _negatives(distribution: Fitted, data: Observations, is_time: bool) -> tuple[str, bool]:
    share = float(distribution.cdf(np.array([-1.0 if distribution.is_discrete else 0.0]))[0])
    if share < _NEVER or not are_slips(data.counts[data.values < 0].sum(), data.n, is_time):
        return "", False
    often = (
        f"{share:.1%} of the time"
        if share >= 0.001
        else f"once in {float(f'{1 / share:.1g}'):,.0f}"
    )
    return f"draws a negative value {often}", True


def _mean(distribution: Fitted, data: Observations) -> tuple[str, bool]:
    mean = distribution.expectation()
    if not math.isfinite(mean):
        return "has no finite mean, so a queue that it serves never settles", True
    if data.censored:
        # The true mean is unknown, but it is above that of the records.
        total = data.n * data.mean + data.censored.n * data.censored.mean
        least = total / (data.n + data.censored.n)
        if mean < least - _MISS * abs(least):
            return f"has mean {mean:.4g}, and the data at least {least:.4g}", True
        return "", False
    miss, size = abs(mean - data.mean), data.mean if data.values[0] >= 0 else _size(data)
    # The sample's own mean is uncertain, which excuses a little more.
    allowed = min(max(_MISS * size, 2 * data.sd / math.sqrt(data.n)), _WIDE_MISS * size)
    text = f"has mean {mean:.4g}, and the data {data.mean:.4g}"
    return text if miss > _MISS * size else "", miss > allowed


def _size(data: Observations) -> float:
    """Values of both signs can have a mean near zero, which is no scale for an error."""
    return max(abs(data.mean), data.sd)
