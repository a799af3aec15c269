"""The bars of a histogram, from a sample or from a tally."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from queuewright.charts.description import Axis, Chart, Series
from queuewright.charts.ticks import LARGEST, round_up, span_of
from queuewright.formatting import format_number
from queuewright.kernel.buckets import roundest
from queuewright.kernel.collectors import Tally
from queuewright.kernel.vectors import Floats

_MOST_BARS = 30  # of a tally
_MOST_WHOLE = 40  # numbers that get a bar each


@dataclass(frozen=True)
class Bins:
    """Equal bins. With `are_whole`, the values in them are whole numbers."""

    edges: Floats
    counts: Floats
    are_whole: bool = False

    @property
    def width(self) -> float:
        return float(self.edges[1] - self.edges[0])

    @property
    def middles(self) -> Floats:
        return self.edges[:-1] + self.width / 2

    def bars(self, label: str = "", **look: Any) -> Series:
        look = {"width": self.width} | look
        return Series(label, self.middles.tolist(), self.counts.tolist(), "bars", **look)

    def chart(self, title: str, x_label: str, caption: str) -> Chart:
        x = Axis(includes=self.edges[[0, -1]].tolist(), is_whole=self.are_whole)
        y = Axis(includes=[1], is_whole=True)
        return Chart(title, x_label, "", [self.bars()], x_axis=x, y_axis=y, caption=caption)


def bin_values(
    values: Floats, weights: Floats, span: tuple[float, float], count: int, step: float = 0
) -> Bins:
    """About `count` bins over the span. `step` is what the values were rounded to, if anything."""
    low, high = span
    if step:
        # Each bin takes the same number of rounding steps, or the bars would show a false comb.
        width, low = max(1, round((high - low) / count / step)) * step, low - step / 2
        edges = low + width * np.arange(math.floor((high - low) / width) + 2, dtype=np.float64)
    else:
        edges = np.linspace(low, high, count + 1)
    counts = np.histogram(values, edges, weights=weights)[0].round(6).astype(np.float64)
    return Bins(edges, counts, step >= 1 and not (values % 1).any())


def bin_tally(tally: Tally, is_above_zero: bool = False) -> Bins:
    """All of its values, or only those above zero."""
    cells = np.array(tally.cells(), dtype=float).reshape(-1, 3)
    cells[:, :2] = cells[:, :2].clip(tally.least, tally.most)
    kept = cells[cells[:, 1] > 0] if is_above_zero else cells
    return bin_cells(kept, tally.total % 1 == 0, is_above_zero)


def tally_chart(title: str, x_label: str, tally: Tally) -> Chart:
    mean = f"mean {format_number(tally.read('mean'))} of {tally.count:,}"
    return bin_tally(tally).chart(title, x_label, mean if tally.count else "None yet")


def bin_cells(cells: Floats, may_be_whole: bool, starts_at_zero: bool) -> Bins:
    """From narrow cells in rising order, each a row of low, high and count."""
    known = cells[np.abs(cells).max(axis=1) < LARGEST]
    if not len(known):
        return Bins(np.array([0.0, 1.0]), np.zeros(1))
    lows, highs, counts = known.T
    wholes, (least, most) = np.floor(highs), span_of(lows, highs)
    if (
        may_be_whole
        and most - least <= _MOST_WHOLE
        and np.all((lows <= wholes) & (highs < lows + 1))
    ):
        gap: float = 1 if starts_at_zero else math.gcd(*np.diff(wholes).astype(int).tolist()) or 1
        return bin_values(wholes, counts, (wholes[0], wholes[-1]), _MOST_WHOLE, gap)
    # Many values in a few cells, far apart, are taken to be the roundest number in each.
    if not starts_at_zero and counts.sum() >= 2 * len(counts) and np.all(lows[1:] > highs[:-1]):
        lows = highs = np.array(list(map(roundest, lows.tolist(), highs.tolist())))
        gap = np.diff(lows).min() if len(lows) > 1 else most - least
        places = (lows - lows[0]) / gap
        if places[-1] <= _MOST_BARS and np.allclose(places, np.round(places)):
            return bin_values(lows, counts, (lows[0], lows[-1]), _MOST_BARS, gap)
    least = 0 if starts_at_zero else least
    width = round_up((most - least) / min(_MOST_BARS, 10 + math.sqrt(counts.sum())))
    first, last = math.floor(least / width), math.floor(most / width) + 1
    edges = width * (first + np.arange(last - first + 1.0))
    # A cell that lies across an edge is shared out in proportion, since nothing finer is known.
    shares = (edges[:, None] - lows - width * 1e-9) / np.maximum(highs - lows, width * 1e-9)
    below = np.clip(shares, 0, 1) @ counts
    below[0], below[-1] = 0, counts.sum()
    return Bins(edges, np.diff(np.round(below)))
