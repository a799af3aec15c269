"""The point, bar or cell under the pointer, with its values in words."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from queuewright.charts.heat_map import HeatPlot
from queuewright.charts.plot import Plot
from queuewright.charts.shapes import Shape
from queuewright.formatting import format_number
from queuewright.geometry import Box, Point

_REACH = 24  # pixels from the pointer
_HANDICAPS = {"faint": _REACH / 2, "bars": 4}  # in pixels, so that a point on them wins


@dataclass(frozen=True)
class Spot:
    at: Point
    text: str
    trial: Any = None
    cell: Box | None = None


def spot_at(plot: Plot | HeatPlot, pointer: Point) -> Spot | None:
    if not plot.axes.area.grown(1).meets(Box(*pointer, *pointer)):
        return None
    if isinstance(plot, HeatPlot):
        i, j = map(round, plot.axes.values_at(pointer))
        return _cell(plot, i, j) if 0 <= i < plot.z.shape[1] and 0 <= j < len(plot.z) else None
    nearest, found = float(_REACH), None
    for shape in plot.shapes:
        style, x = shape.series.style, shape.x + shape.shift
        away = np.hypot(*(plot.points(x, shape.y) - pointer).T)
        if style == "bars":
            boxes = plot.bar_boxes(shape, np.arange(len(x)))
            away = np.hypot(*(np.clip(pointer, boxes[:, :2], boxes[:, 2:]) - pointer).T)
        elif style != "faint":
            # Anywhere on a whisker or in a band will do, though a point itself is nearer.
            one, other = plot.points(x, shape.low), plot.points(x, shape.high)
            closest = np.clip(pointer, np.minimum(one, other), np.maximum(one, other))
            away = np.fmin(away, np.hypot(np.hypot(*(closest - pointer).T), _REACH / 2))
        away = np.nan_to_num(away, nan=np.inf) + _HANDICAPS.get(style, 0)
        if len(away) and away.min() < nearest:
            nearest, found = away.min(), (shape, int(away.argmin()))
    return _point(plot, *found) if found else None


def spot_of(plot: Plot | HeatPlot, old: Spot) -> Spot | None:
    """Where the trial of an earlier spot is now, since points move as results arrive."""
    if isinstance(plot, HeatPlot):
        rows = enumerate(plot.chart.trials)
        spots = [_cell(plot, row.index(old.trial), j) for j, row in rows if old.trial in row]
    else:
        spots = [
            _point(plot, shape, shape.series.trials.index(old.trial))
            for shape in plot.shapes
            if old.trial in shape.series.trials[: len(shape.x)]
        ]
    drawn = [spot for spot in spots if math.isfinite(sum(spot.at))]
    return min(drawn, key=lambda spot: math.dist(spot.at, old.at), default=None)


def _point(plot: Plot, shape: Shape, at: int) -> Spot:
    chart, series = plot.chart, shape.series
    x, y, low, high = (float(values[at]) for values in (shape.x, shape.y, shape.low, shape.high))
    is_named = x.is_integer() and 0 <= x < len(chart.categories)
    value = "" if math.isnan(y) else format_number(y)
    if not math.isnan(low + high) and series.style != "curve":
        ends = f"{format_number(low)} to {format_number(high)}"
        value = f"{value} ({ends})" if value and series.style != "bars" else ends
    across = calendar.describe(x) if (calendar := chart.x_axis.calendar) else format_number(x)
    text = _lines(
        ("", series.label if len(chart.series) > 1 else ""),
        (chart.x_label, chart.categories[int(x)] if is_named else across),
        (chart.y_label, value),
    )
    place = plot.point(x + shape.shift, (low + high) / 2 if math.isnan(y) else y)
    return Spot(place, text, series.trials[at] if at < len(series.trials) else None)


def _cell(plot: HeatPlot, i: int, j: int) -> Spot:
    chart, box = plot.chart, plot.cell(i, j)
    values = map(format_number, (chart.x[i], chart.y[j], float(plot.z[j, i])))
    text = _lines(*zip((chart.x_label, chart.y_label, chart.z_label), values, strict=True))
    trials = chart.trials[j] if j < len(chart.trials) else []
    return Spot(box.centre, text, trials[i] if i < len(trials) else None, box)


def _lines(*pairs: tuple[str, str]) -> str:
    return "\n".join(f"{name}: {words}" if name else words for name, words in pairs if words)
