"""The geometry of series: their numbers as arrays, the places of bars, thinning and clipping."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from queuewright.charts.description import Chart, Series
from queuewright.charts.ticks import LARGEST
from queuewright.geometry import Box
from queuewright.kernel.vectors import Floats

Places = NDArray[np.intp]
_GRAIN = 2  # pixels, within which points cannot be told apart
_MOST_ON_LINE = 600
_MOST_IN_CLOUD = 3000


def floats(values: Sequence[float | None], count: int) -> Floats:
    """Exactly `count` numbers, with NaN for whatever is missing or infinite."""
    found = np.full(count, np.nan)
    if values:
        found[: len(values)] = np.array(values[:count], dtype=float)
        found = np.where(np.isinf(found), np.nan, found.clip(-LARGEST, LARGEST))
    return found


@dataclass
class Shape:
    """A series as arrays. `shift` moves it aside from others, and `width` is that of its bars."""

    series: Series
    x: Floats
    y: Floats
    low: Floats
    high: Floats
    shift: float = 0
    width: float = 0

    @property
    def has_ends(self) -> NDArray[np.bool_]:
        found: NDArray[np.bool_] = ~np.isnan(self.x + self.low + self.high)
        return found

    def bar_ends(self) -> tuple[Floats, Floats]:
        """The lesser and the greater end of each bar."""
        has_ends = self.has_ends
        start, end = np.where(has_ends, self.low, 0), np.where(has_ends, self.high, self.y)
        return np.minimum(start, end), np.maximum(start, end)


def shapes_of(chart: Chart) -> list[Shape]:
    """Bars or whiskers that would hide each other stand side by side."""
    shapes = list(map(_shape, chart.series))
    bars = [shape for shape in shapes if shape.series.style in ("bars", "track")]
    if bars:
        slot = 0.65
        if not chart.categories:
            gaps = np.concatenate([np.diff(np.unique(bar.x[~np.isnan(bar.x)])) for bar in bars])
            slot = float(gaps.min()) if len(gaps) else 1.0
        for bar in bars:
            bar.width = bar.series.width or slot
        bars = [bar for bar in bars if bar.series.style == "bars"]
        if any(_collide(*pair) for pair in combinations(bars, 2)):
            _spread(bars, 0.75 if chart.categories else slot * 0.85)
    whiskered = [s for s in shapes if s.series.style == "points" and s.has_ends.any()]
    if chart.categories and any(np.isin(a.x, b.x).any() for a, b in combinations(whiskered, 2)):
        _spread(whiskered, 0.5)
    return shapes


def _shape(series: Series) -> Shape:
    columns = series.x, series.y, series.low, series.high
    x, y, low, high = (floats(values, len(series.x)) for values in columns)
    return Shape(series, x, y, low, high)


def _spread(shapes: list[Shape], slot: float) -> None:
    for place, shape in enumerate(shapes):
        shape.width = slot / len(shapes)
        shape.shift = (place + 0.5) * shape.width - slot / 2


def _collide(one: Shape, other: Shape) -> bool:
    """If not, they can share a slot, as the two halves of a tornado usually do."""
    if set(one.series.x).isdisjoint(other.series.x):
        return False
    _, mine, theirs = np.intersect1d(one.x, other.x, return_indices=True)
    (a, b), (c, d) = one.bar_ends(), other.bar_ends()
    return bool((np.minimum(b[mine], d[theirs]) > np.maximum(a[mine], c[theirs])).any())


def thin_line(pixels: Floats, *columns: Floats) -> Places:
    """The places to draw of a long line whose x is at these pixels.

    Each stretch that stays in one narrow strip keeps its ends, its extremes and its first gap.
    """
    places = np.arange(count := len(pixels))
    if count <= _MOST_ON_LINE:
        return places
    firsts = np.flatnonzero(np.diff(pixels // _GRAIN, prepend=np.inf))
    sizes = np.diff(firsts, append=count)
    is_kept = np.zeros(count + 1, dtype=bool)  # the last stands for "none in this stretch"
    is_kept[firsts] = is_kept[firsts + sizes - 1] = True
    for values in columns:
        lows, highs = (pick.reduceat(values, firsts).repeat(sizes) for pick in (np.fmin, np.fmax))
        for is_wanted in (values == lows, values == highs, np.isnan(values)):
            is_kept[np.minimum.reduceat(np.where(is_wanted, places, count), firsts)] = True
    return places[is_kept[:-1]]


def thin_points(points: Floats, area: Box) -> Floats:
    """Those in the area. In a crowd, only one of those that would cover each other."""
    found: Floats = points[_are_inside(points, area.grown(1))]
    if len(found) > _MOST_IN_CLOUD:
        found = found[np.unique(found // _GRAIN @ (1e6, 1), return_index=True)[1]]
    return found


def _are_inside(points: Floats, area: Box) -> NDArray[np.bool_]:
    return np.asarray(((points >= area[:2]) & (points <= area[2:])).all(axis=1))


def unbroken(rows: Floats) -> list[Floats]:
    """The stretches of two or more rows in which no number is missing."""
    is_whole = np.concatenate(([False], ~np.isnan(rows.sum(axis=1)), [False]))
    bounds = np.flatnonzero(is_whole[1:] != is_whole[:-1]).reshape(-1, 2).tolist()
    return [rows[start:end] for start, end in bounds if end - start > 1]


def clipped(line: Floats, area: Box) -> list[Floats]:
    """The pieces of an unbroken line that lie in the area, by Liang and Barsky's method."""
    if _are_inside(line, area).all():
        return [line]
    starts, moves = line[:-1], np.diff(line, axis=0)
    moves[moves == 0] = 1e-12
    # The shares of each segment at which it meets the area's four edges.
    near, far = ((corner - starts) / moves for corner in np.reshape(area, (2, 2)))
    enters = np.minimum(near, far).max(axis=1, initial=0)
    leaves = np.maximum(near, far).min(axis=1, initial=1)
    shares = np.column_stack((enters, leaves, np.full(len(starts), np.nan)))
    is_kept = np.column_stack((enters > 0, enters <= leaves, leaves < 1))
    is_kept[0, 0] = True
    is_kept &= is_kept[:, 1:2]
    return unbroken((starts[:, None] + shares[..., None] * moves[:, None])[is_kept])
