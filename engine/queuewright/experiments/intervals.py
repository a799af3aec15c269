"""Confidence intervals. Student's t is computed here, so that a run need not import scipy."""

import math
from collections.abc import Sequence
from functools import cache
from statistics import NormalDist


def mean_and_half_width(
    values: Sequence[float], confidence: float = 0.95
) -> tuple[float | None, float | None]:
    count = len(values)
    if count == 0:
        return None, None
    if min(values) == max(values):
        return values[0], 0.0 if count > 1 else None
    mean = math.fsum(value / count for value in values)
    error = math.hypot(*(value - mean for value in values)) / math.sqrt(count * (count - 1))
    half_width = student_t(confidence, count - 1) * error
    return mean, half_width if math.isfinite(half_width) else None


@cache
def student_t(confidence: float, freedom: int) -> float:
    """The t that has `confidence` between -t and t."""
    if freedom > 1000:  # Abramowitz and Stegun 26.7.5
        z = NormalDist().inv_cdf((1 + confidence) / 2)
        first, second = (z**3 + z) / 4, (5 * z**5 + 16 * z**3 + 3 * z) / 96
        third = (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384
        return z + first / freedom + second / freedom**2 + third / freedom**3
    low, high = 0.0, math.pi / 2
    for _ in range(55):
        angle = (low + high) / 2
        low, high = (angle, high) if _central_mass(angle, freedom) < confidence else (low, angle)
    return math.sqrt(freedom) * math.tan(low)


def _central_mass(angle: float, freedom: int) -> float:
    """The chance that |t| < sqrt(freedom) tan(angle). Abramowitz and Stegun 26.7.3 and 26.7.4."""
    cosine, is_odd = math.cos(angle), freedom % 2
    term, total = cosine if is_odd else 1.0, 0.0
    for power in range(is_odd, freedom - 1, 2):
        total += term
        term *= cosine * cosine * (power + 1) / (power + 2)
    total *= math.sin(angle)
    return (angle + total) * 2 / math.pi if is_odd else total
