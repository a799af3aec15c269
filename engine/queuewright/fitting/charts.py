"""The charts of a fit, for the dialog and for reports. `unit` labels the axis of the values."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from queuewright.charts.description import Axis, Chart, Mark, Series
from queuewright.distributions.fitted import Fitted
from queuewright.fitting import pictures
from queuewright.fitting.pictures import Course, Histogram, Steps
from queuewright.fitting.rates import RateTable
from queuewright.kernel.vectors import Floats
from queuewright.kernel.week_text import days_text

_ALONG = 400  # points on a curve
_MOST_PAIRS = 1500


class Curve(NamedTuple):
    """A fit as it is drawn. `colour` is a place in the theme's list."""

    label: str
    distribution: Fitted
    colour: int = 0
    is_selected: bool = True

    def series(self, x: Floats, y: Floats, style: str = "curve") -> Series:
        weight = (1.5 if style == "curve" else 1) if self.is_selected else 0.75
        return _series(self.label, x, y, style, colour=self.colour, weight=weight)


def _series(label: str, x: Floats, y: Floats, style: str, **look: Any) -> Series:
    return Series(label, x.tolist(), y.tolist(), style, **look)


def are_counts(curves: Sequence[Curve]) -> bool:
    """Whether the selected fit is of whole numbers."""
    return any(curve.is_selected and curve.distribution.is_discrete for curve in curves)


def histogram(steps: Steps, bars: Histogram, curves: Sequence[Curve], unit: str) -> Chart:
    """The bars, and for each fit the counts that it expects."""
    edges, tallest = bars.edges, float(bars.counts.max())
    is_discrete = are_counts(curves)
    width = bars.width * (0.76 if is_discrete else 1)
    series, top = [bars.bars(colour="muted", weight=0.3, width=width)], tallest
    margin = 0.04 * (edges[-1] - edges[0])
    x = np.linspace(edges[0] - margin, edges[-1] + margin, _ALONG)
    for curve in curves:
        if curve.distribution.is_discrete:
            y = steps.n * np.diff(curve.distribution.cdf(np.floor(edges)))
            series.append(replace(curve.series(bars.middles, y), weight=0.5))
            series.append(curve.series(bars.middles, y, "points"))
        else:
            # Some densities are infinite at an end, and must not flatten the bars.
            y = np.minimum(curve.distribution.density(x) * bars.area, 3 * tallest)
            series.append(curve.series(x, y))
        top = max(top, min(float(y.max()), 1.3 * tallest))
    title = "Histogram, by Kaplan-Meier" if steps.is_censored else "Histogram"
    title += f" ({bars.outside:,} far out, not shown)" if bars.outside else ""
    count = "estimated count" if steps.is_censored else "count"
    across, up = Axis(x[0], x[-1], is_whole=is_discrete), Axis(0, 1.05 * top, is_whole=top >= 2)
    return Chart(title, unit, count, series, x_axis=across, y_axis=up)


def distribution_function(steps: Steps, curves: Sequence[Curve], unit: str) -> Chart:
    low, high = steps.span()
    low, high = low - 0.04 * (high - low), high + 0.04 * (high - low)
    series = []
    for curve in curves:
        x = np.linspace(low, high, _ALONG)
        if curve.distribution.is_discrete:
            x = np.unique(np.floor(x))
            series.append(curve.series(*_staircase(x, curve.distribution.cdf(x), low, high)))
        else:
            series.append(curve.series(x, curve.distribution.cdf(x)))
    kept, name = steps.thinned(), "Kaplan-Meier" if steps.is_censored else "Recorded"
    recorded = _staircase(steps.values[kept], steps.after[kept], low, high)
    series.append(_series(name, *recorded, "path", colour="text", weight=0.5))
    return Chart("Distribution function", unit, "share at or below", series, x_axis=Axis(low, high))


def _staircase(x: Floats, after: Floats, low: float, high: float) -> tuple[Floats, Floats]:
    corners = np.concatenate(([min(low, x[0])], x.repeat(2), [max(high, x[-1])]))
    return corners, np.concatenate(([0], after)).repeat(2)


def quantile_plot(steps: Steps, curve: Curve, unit: str) -> Chart:
    fitted, recorded = pictures.quantile_pairs(steps, curve.distribution)
    both = np.concatenate((fitted[np.isfinite(fitted)], recorded))
    return _against_diagonal("Q-Q", curve, unit, fitted, recorded, (both.min(), both.max()))


def probability_plot(steps: Steps, curve: Curve) -> Chart:
    distribution = curve.distribution
    fitted, recorded = pictures.probability_pairs(steps, distribution, distribution.is_discrete)
    top = max(fitted[-1], recorded[-1]) if steps.is_censored else 1
    return _against_diagonal("P-P", curve, "share", fitted, recorded, (0, top))


def _against_diagonal(
    name: str, curve: Curve, unit: str, fitted: Floats, recorded: Floats, ends: Sequence[float]
) -> Chart:
    series = [
        _series("", fitted, recorded, "points", colour=curve.colour),
        Series("", [*ends], [*ends], "curve", colour="muted", weight=0.5),
    ]
    return Chart(f"{name} plot: {curve.label}", f"fitted {unit}", f"recorded {unit}", series)


def time_order(course: Course, censored: NDArray[np.bool_] | None, unit: str) -> Chart:
    x, y, n = course.places.astype(np.float64), course.values, int(course.places[-1])
    if censored is None:
        series = [
            _series("", x, y, "points", colour="muted"),
            _series("Local mean", course.middles, course.means, "path", colour=0, weight=1.25),
        ]
    else:
        cut = censored[course.places - 1]
        series = [
            _series("Ended", x[~cut], y[~cut], "points"),
            _series("Censored", x[cut], y[cut], "points", colour="muted"),
        ]
    thinned = f" ({len(x):,} of {n:,}, with the peaks)" if len(x) < n else ""
    title = f"Values in time order{thinned}"
    return Chart(title, "observation", unit, series, x_axis=Axis(is_whole=True))


def correlogram(correlations: Floats, n: int) -> Chart:
    """Of `n` values. Bars beyond the 95% band are coloured."""
    band, lags = 1.96 / math.sqrt(n), np.arange(1.0, len(correlations) + 1)
    beyond, reach = np.abs(correlations) > band, max(1.5 * band, 0.2)
    series = [
        _series("", lags[which], correlations[which], "bars", colour=colour, width=0.9, weight=0.8)
        for which, colour in ((~beyond, "muted"), (beyond, 0))
    ]
    marks, up = [Mark("y", -band), Mark("y", band)], Axis(includes=[-reach, reach])
    return Chart("Autocorrelation", "lag", "correlation", series, marks, y_axis=up)


def arrival_rates(table: RateTable, mean_gap: float) -> Chart:
    """`mean_gap` is in the table's unit. Times of day are shown in hours.

    One rate is drawn with the rates that were recorded, which differ from it by chance.
    """
    hour, words = 1.0, ("Arrival rate over time", "time", "arrivals per unit of time")
    if table.period:
        hour, words = table.period / 24, ("Arrival rate over the day", "hour", "arrivals an hour")
    edges, rates = table.edges / hour, table.rates * hour
    if table.week and table.week.differ:
        lines = [
            _series(days_text(days), edges, np.append(own, own[-1]), "steps")
            for days, own in table.hourly_rates().items()
        ]
        return Chart(*words, lines, y_axis=Axis(0))
    texts = [f"{rate:.0f}" if rate >= 100 else f"{rate:.3g}" if rate else "" for rate in rates]
    middles, widths = (edges[:-1] + edges[1:]) / 2, np.round(np.diff(edges), 9)
    bars = []
    for width in np.unique(widths).tolist():
        at = np.flatnonzero(widths == width)
        look = {"colour": 0, "weight": 0.75, "width": width, "texts": [texts[i] for i in at]}
        bars.append(_series("", middles[at], rates[at], "bars", **look))
    if not table.varies:
        seen = (table.rates > 0) & (table.watched > 0)
        recorded = hour * table.counts[seen] / table.watched[seen]
        bars = [replace(one, texts=[]) for one in bars]
        bars.append(_series("Recorded", middles[seen], recorded, "points", colour="text"))
    marks = [Mark("y", hour / mean_gap, "by the mean gap", "limit")] if mean_gap > 0 else []
    return Chart(*words, bars, marks, y_axis=Axis(includes=[1.1 * float(rates.max())]))


def row_by_row(x: Floats, y: Floats, x_label: str, y_label: str) -> Chart:
    every = len(x) // _MOST_PAIRS + 1
    return Chart("Row by row", x_label, y_label, [_series("", x[::every], y[::every], "points")])


def opinions(shapes: dict[int, Fitted], chosen: int, given: Sequence[float], unit: str) -> Chart:
    """Densities by their colours, for the low, likely and high values that are `given`."""
    series, across = [], Axis(is_hidden=True)
    for colour, shape in shapes.items():
        low, _, high = given
        x = np.linspace(low - 0.05 * (high - low), high + 0.15 * (high - low), _ALONG)
        x, mean = np.union1d(x, given), np.full(2, shape.expectation())
        line = _series("", x, shape.density(x), "curve", colour=colour, weight=0.75)
        if colour == chosen:
            line = replace(line, low=[0] * len(x), high=line.y, weight=1.5)
        upright = shape.density(mean) * [0, 1]
        series += [line, _series("", mean, upright, "curve", colour=colour, weight=0.75)]
        across = Axis(x[0], x[-1])
    title, up = "Shapes, with an upright line at each mean", Axis(0, is_hidden=True)
    return Chart(title, unit, "", series, x_axis=across, y_axis=up)
