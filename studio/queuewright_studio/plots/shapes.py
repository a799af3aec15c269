"""The geometry of a chart's series: gaps, thinning, the places of bars, and ranges."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from queuewright.experiments.findings import Chart, Series
from queuewright.kernel.vectors import Floats

Places = NDArray[np.intp]
_STRETCHES = 600
_MOST_POINTS = 4000


def floats(values: Sequence[float | None], count: int) -> Floats:
    """Exactly `count` numbers, with NaN for whatever is missing or infinite."""
    found = np.full(count, np.nan)
    found[: len(values)] = np.array(values[:count], dtype=float)
    found[~np.isfinite(found)] = np.nan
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
    shapes = [_shape(series) for series in chart.series]
    bars = [shape for shape in shapes if shape.series.style == "bars"]
    if bars:
        gaps = np.concatenate([np.diff(np.unique(bar.x[~np.isnan(bar.x)])) for bar in bars])
        slot = 0.7 if chart.categories else float(gaps.min()) if len(gaps) else 1.0
        is_grouped = any(_collide(*pair) for pair in combinations(bars, 2))
        for bar in bars:
            bar.width = slot
        if is_grouped:
            _spread(bars, slot if chart.categories else slot * 0.85)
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
    _, mine, theirs = np.intersect1d(one.x, other.x, return_indices=True)
    (a, b), (c, d) = one.bar_ends(), other.bar_ends()
    return bool((np.minimum(b[mine], d[theirs]) > np.maximum(a[mine], c[theirs])).any())


def thin_line(*columns: Floats) -> Places:
    """The places to draw of a long line: the ends, and each stretch's extremes and first gap."""
    count = len(columns[0])
    if count <= 2 * _STRETCHES:
        return np.arange(count)
    size = -(-count // _STRETCHES)
    starts = np.arange(0, count, size)
    kept = [np.array([0, count - 1])]
    for values in columns:
        rows = np.pad(values, (0, -count % size), mode="edge").reshape(-1, size)
        gaps = np.isnan(rows)
        kept.append(starts + np.where(gaps, np.inf, rows).argmin(axis=1))
        kept.append(starts + np.where(gaps, -np.inf, rows).argmax(axis=1))
        kept.append((starts + gaps.argmax(axis=1))[gaps.any(axis=1)])
    return np.unique(np.concatenate(kept))


def thin_points(x: Floats, y: Floats) -> Places:
    """The places to draw of a cloud: in a crowd, one of those that would cover each other."""
    known = np.flatnonzero(~np.isnan(x + y))
    if len(known) <= _MOST_POINTS:
        return known
    across, up = (
        np.round((values - values.min()) / (np.ptp(values) or 1) * cells)
        for values, cells in ((x[known], 300), (y[known], 120))
    )
    return known[np.unique(across * 1000 + up, return_index=True)[1]]


def ranges(chart: Chart, shapes: list[Shape]) -> tuple[tuple[float, float], tuple[float, float]]:
    """The ranges of x and y that show everything, with a margin. Bars stand on the axis."""
    xs, ys = (
        [np.array([mark.value for mark in chart.marks if mark.axis == axis], dtype=float)]
        for axis in "xy"
    )
    has_floor = False
    for shape in shapes:
        xs += [shape.x + shape.shift - shape.width / 2, shape.x + shape.shift + shape.width / 2]
        ys += [shape.y, shape.low, shape.high]
        if shape.series.style == "bars":
            ys += shape.bar_ends()
            has_floor |= not shape.has_ends.any()
    x = (-0.6, len(chart.categories) - 0.4) if chart.categories else _span(xs, 0.03, False)
    return x, _span(ys, 0.07, has_floor)


def _span(columns: list[Floats], margin: float, has_floor: bool) -> tuple[float, float]:
    values = np.concatenate(columns)
    values = values[np.isfinite(values)]
    if not len(values):
        return 0, 1
    low, high = float(values.min()), float(values.max())
    size = max(abs(low), abs(high))
    room = (high - low) * margin if high - low > size * 1e-10 else size * 0.1 or 1
    return 0 if has_floor and low == 0 else low - room, high + room
