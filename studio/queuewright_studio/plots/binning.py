"""Turns a tally's narrow cells into the bars of a histogram."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from queuewright.kernel.collectors import Tally
from queuewright_studio.plots.plot import Numbers, Span

_FEWEST_BARS = 10
_MOST_BARS = 30
_MOST_SPANNING = 24  # bars from the least value to the greatest


def bars(cells: Sequence[tuple[float, float, int]]) -> tuple[float, NDArray[np.float64]]:
    """A round width, and the counts in bars of that width from 0, of the cells above zero.

    A cell that lies across an edge is shared out in proportion, since nothing finer is known.
    """
    above = np.array([cell for cell in cells if cell[1] > 0 and math.isfinite(cell[1])])
    if not len(above):
        return 1.0, np.zeros(0)
    lows, highs, counts = above.T
    top = float(highs.max())
    most = min(_FEWEST_BARS + math.sqrt(counts.sum()), _MOST_BARS)
    width = _round_up(max(top / most, 1e-300))
    edges = width * np.arange(math.ceil(top / width) + 1)
    spans = np.maximum(highs - lows, top * 1e-12)
    below = np.clip((edges[:, None] - (highs - spans)) / spans, 0, 1) @ counts
    return width, np.diff(np.round(below))


def bars_of(tally: Tally) -> tuple[Numbers, Numbers, bool]:
    """Edges and counts, and whether each bar stands for a whole number."""
    span = Span.of(tally.least, tally.most)
    lows, highs, counts = np.array(tally.cells(), dtype=float).T
    lows, highs = np.clip(lows, span.low, span.high), np.clip(highs, span.low, span.high)
    wholes = np.floor(highs)
    if span.width <= 40 and np.all(wholes >= lows) and np.all(highs - lows < 1):
        if tally.total % 1 == 0:
            gap: float = max(1, math.gcd(*np.diff(wholes).astype(int).tolist()))
            edges = np.arange(wholes.min() - gap / 2, wholes.max() + gap, gap)
            return edges, np.histogram(wholes, edges, weights=counts)[0].astype(float), True
    # Many values in a few cells, far apart, are taken to be the roundest number in each.
    if tally.count >= 2 * len(counts) and np.all(lows[1:] > highs[:-1]):
        lows = highs = np.array(list(map(_roundest, lows, highs)))
        gap = np.diff(lows).min() if len(lows) > 1 else span.width
        places = (lows - lows[0]) / gap
        if places[-1] <= _MOST_SPANNING and np.allclose(places, np.round(places)):
            edges = lows[0] + gap * (np.arange(round(places[-1]) + 2) - 0.5)
            return edges, np.histogram(lows, edges, weights=counts)[0].astype(float), False
    width = span.step(min(_MOST_SPANNING, 8 + math.sqrt(tally.count)))
    first, last = math.floor(span.low / width), math.floor(span.high / width) + 1
    edges = width * (first + np.arange(last - first + 1.0))
    # A cell that lies across an edge is shared out in proportion, since nothing finer is known.
    shares = (edges[:, None] - lows - width * 1e-9) / np.maximum(highs - lows, width * 1e-9)
    below = np.clip(shares, 0, 1) @ counts
    below[0], below[-1] = 0, counts.sum()
    return edges, np.diff(np.round(below)), False


def _roundest(low: float, high: float) -> float:
    """The number with the fewest digits from `low` to `high`."""
    middle = (low + high) / 2
    rounded = (float(f"{middle:.{digits}g}") for digits in range(1, 16))
    return next((number for number in rounded if low <= number <= high), middle)


def _round_up(width: float) -> float:
    power = 10.0 ** math.floor(math.log10(width))
    return next(step * power for step in (1, 2, 5, 10, 20) if step * power >= width)
