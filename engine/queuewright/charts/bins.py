"""The bars of a histogram, from a sample or from a tally."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from queuewright.charts.description import Axis, Chart, Series
from queuewright.charts.ticks import LARGEST, exact_labels, round_up, span_of
from queuewright.formatting import format_number
from queuewright.kernel.collectors import Tally
from queuewright.kernel.vectors import Floats

_MOST_BARS = 30  # of a tally
_FEW_VALUES = 4  # that get a bar each, even if none has come twice
_MOST_PLACES = 40  # for bars along an axis, with values at their true distances
_ALIKE = 1e-9  # of the largest value; a smaller gap is rounding error
_COUNTS = Axis(includes=[1], is_whole=True)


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

    def chart(self, title: str, x_label: str, caption: str, colour: int | None = None) -> Chart:
        x = Axis(includes=self.edges[[0, -1]].tolist(), is_whole=self.are_whole)
        bars = self.bars(colour=colour)
        return Chart(title, x_label, "", [bars], x_axis=x, y_axis=_COUNTS, caption=caption)


@dataclass(frozen=True)
class Frequencies:
    """A bar for each of a few distinct values, with the value written under it."""

    values: Floats
    counts: Floats

    @classmethod
    def of(cls, values: Floats, counts: Floats) -> "Frequencies":
        """From values in rising order."""
        least = _ALIKE * np.abs(values).max()
        firsts = np.flatnonzero(np.diff(values, prepend=-np.inf) > least)
        values = np.where(np.abs(values) <= least, 0.0, values)
        return cls(values[firsts], np.add.reduceat(counts, firsts))

    @property
    def are_discrete(self) -> bool:
        """Rather than the first few draws from a continuous distribution."""
        values, kinds = self.values, len(self.values)
        are_small_wholes = not (values % 1).any() and np.ptp(values) <= _MOST_PLACES
        return bool(kinds <= _FEW_VALUES or are_small_wholes or self.counts.sum() >= 1.5 * kinds)

    def chart(self, title: str, x_label: str, caption: str, colour: int | None = None) -> Chart:
        """Values whose bars would be too thin at their true distances stand evenly spaced."""
        values, names = self.values.tolist(), []
        gap = float(np.diff(values).min()) if len(values) > 1 else abs(values[0]) / 4 or 1.0
        x = Axis(includes=[values[0] - gap / 2, values[-1] + gap / 2], ticks=values)
        if len(values) == 1:
            x = Axis(includes=[values[0] - 2 * gap, values[0] + 2 * gap], ticks=values)
        elif values[-1] - values[0] > (_MOST_PLACES + 0.5) * gap:
            values, names, gap, x = [*range(len(values))], exact_labels(values), 1, Axis()
        bars = Series("", values, self.counts.tolist(), "bars", colour=colour, width=0.8 * gap)
        return Chart(title, x_label, "", [bars], [], names, False, x, _COUNTS, caption)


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


def bin_tally(tally: Tally, is_above_zero: bool = False) -> Bins | Frequencies:
    """All of its values, or only those above zero."""
    exact = tally.frequencies()
    rows = tally.cells() if exact is None else [(value, value, count) for value, count in exact]
    cells = np.array(rows, dtype=float).reshape(-1, 3)
    cells[:, :2] = cells[:, :2].clip(tally.least, tally.most)
    cells = cells[(np.abs(cells).max(axis=1) < LARGEST) & ((cells[:, 1] > 0) | (not is_above_zero))]
    if exact is not None and len(cells):
        found = Frequencies.of(cells[:, 0], cells[:, 2])
        if found.are_discrete:
            return found
    return bin_cells(cells, is_above_zero)


def tally_chart(title: str, x_label: str, tally: Tally, colour: int | None = None) -> Chart:
    mean = f"mean {format_number(tally.read('mean'))} of {tally.count:,}"
    return bin_tally(tally).chart(title, x_label, mean if tally.count else "None yet", colour)


def bin_cells(cells: Floats, starts_at_zero: bool) -> Bins:
    """From narrow cells in rising order, each a row of low, high and count."""
    if not len(cells):
        return Bins(np.array([0.0, 1.0]), np.zeros(1))
    lows, highs, counts = cells.T
    least, most = span_of(lows, highs)
    least = 0 if starts_at_zero else least
    width = round_up((most - least) / min(_MOST_BARS, 10 + math.sqrt(counts.sum())))
    first, last = math.floor(least / width), math.floor(most / width) + 1
    edges = width * (first + np.arange(last - first + 1.0))
    # A cell that lies across an edge is shared out in proportion, since nothing finer is known.
    shares = (edges[:, None] - lows - width * 1e-9) / np.maximum(highs - lows, width * 1e-9)
    below = np.clip(shares, 0, 1) @ counts
    below[0], below[-1] = 0, counts.sum()
    return Bins(edges, np.diff(np.round(below)))
