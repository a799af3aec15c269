"""Turns a tally's narrow cells into the bars of a histogram."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

_FEWEST_BARS = 10
_MOST_BARS = 30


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


def _round_up(width: float) -> float:
    power = 10.0 ** math.floor(math.log10(width))
    return next(step * power for step in (1, 2, 5, 10, 20) if step * power >= width)
