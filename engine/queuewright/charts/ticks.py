"""Round numbers, the range of an axis, and its ticks."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from queuewright.kernel.vectors import Floats

Span = tuple[float, float]
Ticks = list[tuple[float, str]]
LARGEST = 1e300  # that is drawn, so that the distance between two values is finite
_SLACK = 1e-9
_REACH = 0.25  # of the range of the data


def round_numbers(size: float) -> list[float]:
    """1, 2, 5 and 10 times the power of ten at or below `size`."""
    power = math.floor(math.log10(max(size, 1 / LARGEST)))
    return [float(f"{factor}e{power}") for factor in (1, 2, 5, 10)]


def round_up(size: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    return next(number for number in round_numbers(size) if number >= size * (1 - _SLACK))


def span_of(*values: ArrayLike) -> Span:
    """From the least to the greatest of those that are finite, and never empty."""
    known = np.hstack([np.asarray(some, dtype=float) for some in values])
    known = known[np.isfinite(known)].clip(-LARGEST, LARGEST)
    low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 1.0)
    if high - low > max(_SLACK * abs(high), 1e10 / LARGEST):
        return low, high
    return (low - abs(low) / 10, high + abs(high) / 10) if abs(high) > 1e-100 else (0.0, 1.0)


def round_span(*values: ArrayLike, parts: int = 8) -> Span:
    """With round ends, so that a growing chart's axis seldom moves. More `parts` fit closer."""
    low, high = span_of(*values)
    step = round_up((high - low) / parts)
    return math.floor(low / step + _SLACK) * step, math.ceil(high / step - _SLACK) * step


def number_ticks(low: float, high: float, most: float, is_whole: bool = False) -> Ticks:
    """Round numbers that cut the range into at most so many parts, all written alike."""
    step = max(round_up((high - low) / max(most, 1)), is_whole)
    first, last = math.ceil(low / step - _SLACK), math.floor(high / step + _SLACK)
    places = [float(count * step) for count in range(first, last + 1)]
    size, decimals = max(-low, high), max(0, -math.floor(math.log10(step) + _SLACK))
    if size >= 1e12 or (decimals > 6 and size < 1e-3):
        return [(place, f"{place:.12g}") for place in places]
    if size >= 1e6 and step >= 1e5:
        return [(place, f"{place / 1e6:,.12g}M" if place else "0") for place in places]
    return [(place, f"{place:,.{decimals}f}") for place in places]


def exact_labels(values: Sequence[float]) -> list[str]:
    """Short numbers in full, and others with four digits, or as many as tell them apart."""

    def label(value: float, digits: int) -> str:
        is_short = math.isclose(float(f"{value:.8g}"), value, rel_tol=1e-11)
        rounded = float(f"{value:.{max(8, digits) if is_short else digits}g}")
        return f"{rounded:,.15g}"

    for digits in range(4, 16):
        labels = [label(value, digits) for value in values]
        if len(set(labels)) == len(labels):
            break
    return labels


def within_reach(values: ArrayLike, *data: ArrayLike) -> Floats:
    """Those of the values that an axis can take in, and still be mostly filled by the data."""
    values, known = np.asarray(values, dtype=float), np.hstack([np.ravel(one) for one in data])
    if not np.isfinite(known).any():
        return values
    low, high = span_of(known)
    room = _REACH * (high - low)
    return values[(low - room <= values) & (values <= high + room)]
