"""The plots of the values in their recorded order, which no choice of fit changes."""

import math

import numpy as np
from numpy.typing import NDArray

from queuewright.fitting.pictures import Course
from queuewright.kernel.vectors import Floats
from queuewright_studio.plots.plot_card import PlotCard, dashes, line_pen
from queuewright_studio.widgets import theme


class OrderPlot(PlotCard):
    def __init__(self) -> None:
        super().__init__(
            "The line is the mean of each stretch. If it climbs, falls or swings, "
            "one distribution does not describe the whole time.",
            legend=(-1, 1),
        )

    def draw(self, course: Course, censored: NDArray[np.bool_] | None, unit: str) -> None:
        colours, n = theme.current(), int(course.places[-1])
        thinned = (
            f" ({len(course.places):,} of {n:,}, with the peaks)" if len(course.places) < n else ""
        )
        self.start(f"Values in time order{thinned}", "observation", unit)
        x = course.places.astype(np.float64)
        if censored is None:
            self.add_points(x, course.values, colours.muted)
            pen = line_pen(colours.series[0], 2.5)
            self.plot.plot(course.middles, course.means, pen=pen, antialias=True, name="Local mean")
        else:
            cut = censored[course.places - 1]
            for which, colour, symbol, name in (
                (~cut, colours.series[0], "o", "Ended"),
                (cut, colours.muted, "t1", "Censored"),
            ):
                look = {"symbol": symbol, "symbolSize": 7, "symbolBrush": colour, "symbolPen": None}
                self.plot.plot(x[which], course.values[which], pen=None, name=name, **look)
        self.tick_whole_numbers(1, n)
        span = float(course.values.min()), float(course.values.max())
        self.plot.setRange(xRange=(1, n), yRange=span, padding=0.04)


class CorrelationPlot(PlotCard):
    def __init__(self) -> None:
        super().__init__(
            "How much each value resembles the one so many places later. "
            "For independent values, 19 bars in 20 stay between the dashed lines."
        )

    def draw(self, correlations: Floats, n: int) -> None:
        colours = theme.current()
        self.start("Autocorrelation", "lag", "correlation")
        band = 1.96 / math.sqrt(n)
        lags = np.arange(1.0, len(correlations) + 1)
        beyond = np.abs(correlations) > band
        for which, colour in ((~beyond, colours.muted), (beyond, colours.series[0])):
            if which.any():
                self.add_bars(lags[which] - 0.4, lags[which] + 0.4, correlations[which], colour)
        for level in (-band, band):
            self.plot.addLine(y=level, pen=dashes())
        self.plot.addLine(y=0, pen=line_pen(colours.border))
        self.tick_whole_numbers(1, len(lags))
        reach = max(1.5 * band, 0.2)
        span = min(-reach, float(correlations.min())), max(reach, float(correlations.max()))
        self.plot.setRange(xRange=(0.5, len(lags) + 0.5), yRange=span, padding=0.03)
