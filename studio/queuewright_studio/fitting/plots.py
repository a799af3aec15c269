"""The plots that set fits against the data: histogram, distribution function, Q-Q and P-P."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSlider

from queuewright.fitting import pictures
from queuewright.fitting.pictures import Histogram, Steps
from queuewright.fitting.ranking import Fit
from queuewright.kernel.vectors import Floats
from queuewright_studio.fitting.candidates import title
from queuewright_studio.plots.plot_card import PlotCard, curve_pen, line_pen
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.cards import label

Compared = Sequence[tuple[Fit, str]]
"""Fits with their colours."""

_CLOSER = "The closer the points lie to the line, the better the fit."


class HistogramPlot(PlotCard):
    """The slider `bins` redraws it. Each sample starts with as many bins as suit it."""

    def __init__(self) -> None:
        super().__init__(legend=(-1, 1))
        self.bars: Histogram | None = None
        self._shown: tuple[Steps, Compared, Fit, str] | None = None
        self._asked = 0
        self.bins = QSlider(Qt.Orientation.Horizontal)
        self.bins.setAccessibleName("Number of bins")
        self.bins.setToolTip("Fewer or more bins. They change the picture, and not the fit.")
        self.bins.setFixedWidth(110)
        self.bins.valueChanged.connect(self._rebin)
        self._count = label(role="muted")
        self.top.addWidget(self._count)
        self.top.addWidget(self.bins)

    def draw(self, steps: Steps, compared: Compared, selected: Fit, unit: str) -> None:
        """Draw the bars, and for each fit the counts that it expects."""
        if self._shown is None or self._shown[0] is not steps:
            self._asked = 0
        self._shown = steps, compared, selected, unit
        self.bars = bars = pictures.bin_steps(steps, self._asked, selected.distribution.is_discrete)
        self._show_bins(steps, len(bars.counts))
        beyond = f" ({bars.outside:,} far out, not shown)" if bars.outside else ""
        name = "Histogram, by Kaplan-Meier" if steps.is_censored else "Histogram"
        self.start(name + beyond, unit, "estimated count" if steps.is_censored else "count")
        edges = bars.edges
        gap = 0.12 * (edges[1] - edges[0]) * selected.distribution.is_discrete
        self.add_bars(edges[:-1] + gap, edges[1:] - gap, bars.counts)
        margin = 0.04 * (edges[-1] - edges[0])
        x = np.linspace(edges[0] - margin, edges[-1] + margin, 400)
        tallest = top = float(bars.counts.max())
        for fit, colour in compared:
            if fit.distribution.is_discrete:
                y = steps.n * np.diff(fit.distribution.cdf(np.floor(edges)))
                curve = self._add_masses((edges[:-1] + edges[1:]) / 2, y, fit, colour, selected)
            else:
                # Some densities are infinite at an end, and must not flatten the bars.
                y = np.minimum(fit.distribution.density(x) * bars.area, 3 * tallest)
                pen = curve_pen(colour, 3 if fit is selected else 1.5)
                curve = self.plot.plot(x, y, pen=pen, antialias=True, name=title(fit))
            top = max(top, min(float(y.max()), 1.3 * tallest))
            curve.setZValue(2 if fit is selected else 1)
        if selected.distribution.is_discrete:
            self.tick_whole_numbers(edges[0] + 0.5, edges[-1] - 0.5)
        left, right = (part.max(initial=0) for part in np.array_split(bars.counts, 2))
        self.plot.legend.setOffset((-1, 1) if left >= right else (1, 1))
        self.plot.setRange(xRange=(x[0], x[-1]), yRange=(0, 1.12 * top), padding=0)

    def _add_masses(
        self, x: Floats, y: Floats, fit: Fit, colour: str, selected: Fit
    ) -> pg.PlotDataItem:
        return self.plot.plot(
            x,
            y,
            pen=curve_pen(colour, 1),
            symbol="o",
            symbolSize=9 if fit is selected else 6,
            symbolBrush=colour,
            symbolPen=None,
            antialias=True,
            name=title(fit),
        )

    def _show_bins(self, steps: Steps, count: int) -> None:
        self._count.setText(f"{count} bin{'s' * (count != 1)}")
        if not self._asked:
            low, high = steps.span()
            finest = round((high - low) / steps.step) if steps.step else pictures.MOST_BINS
            self.bins.blockSignals(True)
            self.bins.setRange(2, max(min(finest, 5 * count, pictures.MOST_BINS), count))
            self.bins.setValue(count)
            self.bins.blockSignals(False)

    def _rebin(self, bins: int) -> None:
        self._asked = bins
        if self._shown:
            self.draw(*self._shown)


class CumulativePlot(PlotCard):
    def __init__(self) -> None:
        super().__init__("The share of values at or below each size.", legend=(-1, -1))

    def draw(self, steps: Steps, compared: Compared, selected: Fit, unit: str) -> None:
        self.start("Distribution function", unit, "share at or below")
        low, high = steps.span()
        low, high = low - 0.04 * (high - low), high + 0.04 * (high - low)
        kept = steps.thinned()
        x, y = _staircase(steps.values[kept], steps.after[kept], low, high)
        name = "Kaplan-Meier" if steps.is_censored else "Recorded"
        self.plot.plot(x, y, pen=line_pen(theme.current().text), name=name).setZValue(3)
        top = float(steps.after[-1])
        for fit, colour in compared:
            x = np.linspace(low, high, 400)
            if fit.distribution.is_discrete:
                x = np.unique(np.floor(x))
                x, y = _staircase(x, fit.distribution.cdf(x), low, high)
            else:
                y = fit.distribution.cdf(x)
            top = max(top, float(y[-1]))
            pen = curve_pen(colour, 3 if fit is selected else 1.5)
            curve = self.plot.plot(x, y, pen=pen, antialias=True, name=title(fit))
            curve.setZValue(2 if fit is selected else 1)
        self.plot.setRange(xRange=(low, high), yRange=(-0.02 * top, 1.04 * top), padding=0)


def _staircase(x: Floats, after: Floats, low: float, high: float) -> tuple[Floats, Floats]:
    # Far-off corners are brought in, since Qt cannot draw lines of millions of pixels.
    margin = high - low
    corners = np.clip(np.concatenate(([low], x.repeat(2), [high])), low - margin, high + margin)
    corners[0], corners[-1] = min(low, corners[1]), max(high, corners[-2])
    return corners, np.concatenate(([0], after)).repeat(2)


class QuantilePlot(PlotCard):
    def __init__(self) -> None:
        super().__init__(f"{_CLOSER} This plot shows up faults in the tails.")

    def draw(self, steps: Steps, fit: Fit, colour: str, unit: str) -> None:
        self.start(f"Q-Q plot: {title(fit)}", f"fitted {unit}", f"recorded {unit}")
        fitted, recorded = pictures.quantile_pairs(steps, fit.distribution)
        finite = np.isfinite(fitted)
        both = np.concatenate((fitted[finite], recorded))
        self.add_diagonal((float(both.min()), float(both.max())))
        self.add_points(fitted[finite], recorded[finite], colour)


class ProbabilityPlot(PlotCard):
    def __init__(self) -> None:
        super().__init__(f"{_CLOSER} This plot shows up faults in the middle.")

    def draw(self, steps: Steps, fit: Fit, colour: str) -> None:
        self.start(f"P-P plot: {title(fit)}", "fitted share", "recorded share")
        distribution = fit.distribution
        fitted, recorded = pictures.probability_pairs(steps, distribution, distribution.is_discrete)
        self.add_diagonal((0, float(max(fitted[-1], recorded[-1])) if steps.is_censored else 1))
        self.add_points(fitted, recorded, colour)
