"""The histogram with densities, and the Q-Q plot."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QFrame, QVBoxLayout

from queuewright.fitting.observations import Floats
from queuewright.fitting.pictures import Histogram, quantile_pairs
from queuewright.fitting.ranking import Fit
from queuewright_studio import theme
from queuewright_studio.fitting.candidates import title
from queuewright_studio.fitting.look import label


class _Plot(QFrame):
    """A still plot on a card, under a heading."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("card")
        self.heading = label(role="heading")
        self._view = view = pg.PlotWidget(enableMenu=False)
        view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        view.setMinimumHeight(150)
        self.plot = view.getPlotItem()
        self.plot.setMouseEnabled(False, False)
        self.plot.hideButtons()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(12, 10, 12, 6)
        layout.addWidget(self.heading)
        layout.addWidget(view)

    def _start(self, heading: str, bottom: str, left: str) -> None:
        colours = theme.current()
        self.heading.setText(heading)
        self._view.setBackground(colours.surface)
        self.plot.clear()
        for side, text in (("bottom", bottom), ("left", left)):
            axis = self.plot.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTickLevel=1, maxTextLevel=1, tickLength=4)
            axis.setTickDensity(0.7)
            axis.setPen(colours.border)
            axis.setTextPen(colours.muted)
            axis.setLabel(text, color=colours.muted)


class HistogramPlot(_Plot):
    def __init__(self) -> None:
        super().__init__()
        self._legend = self.plot.addLegend(offset=(-1, 1), verSpacing=-4)
        self._legend.setEnabled(False)

    def draw(
        self, bars: Histogram, compared: Sequence[tuple[Fit, str]], selected: Fit, unit: str
    ) -> None:
        """Draw the bars, and each density scaled to the counts that it expects."""
        colours = theme.current()
        beyond = f" ({bars.outside:,} far out, not shown)" if bars.outside else ""
        self._start(f"Histogram{beyond}", unit, "count")
        self._legend.setLabelTextColor(colours.text)
        backing = QColor(colours.surface)
        backing.setAlpha(215)
        self._legend.setBrush(backing)
        fill = QColor(colours.muted)
        fill.setAlpha(70)
        self.plot.addItem(
            pg.BarGraphItem(
                x0=bars.edges[:-1],
                x1=bars.edges[1:],
                height=bars.counts,
                brush=fill,
                pen=colours.surface,
            )
        )
        margin = 0.04 * (bars.edges[-1] - bars.edges[0])
        x = np.linspace(bars.edges[0] - margin, bars.edges[-1] + margin, 400)
        tallest = top = float(bars.counts.max())
        for fit, colour in compared:
            # Some densities are infinite at an end, and must not flatten the bars.
            y = np.minimum(fit.distribution.density(x) * bars.area, 3 * tallest)
            top = max(top, min(float(y.max()), 1.3 * tallest))
            pen = pg.mkPen(colour, width=3 if fit is selected else 1.5)
            curve = self.plot.plot(x, y, pen=pen, antialias=True, name=title(fit))
            curve.setZValue(2 if fit is selected else 1)
        self.plot.setRange(xRange=(x[0], x[-1]), yRange=(0, 1.05 * top), padding=0)


class QuantilePlot(_Plot):
    def __init__(self) -> None:
        super().__init__()
        self.setToolTip("The closer the points lie to the line, the better the fit.")

    def draw(self, ordered: Floats, fit: Fit, colour: str, unit: str) -> None:
        self._start(f"Q-Q plot: {title(fit)}", f"fitted {unit}", f"recorded {unit}")
        fitted, recorded = quantile_pairs(ordered, fit.distribution)
        ends = min(fitted[0], recorded[0]), max(fitted[-1], recorded[-1])
        line = pg.mkPen(theme.current().muted, style=Qt.PenStyle.DashLine)
        self.plot.plot(ends, ends, pen=line, antialias=True)
        fill = QColor(colour)
        fill.setAlpha(190)
        self.plot.addItem(pg.ScatterPlotItem(fitted, recorded, size=6, pen=None, brush=fill))
        self.plot.setRange(xRange=ends, yRange=ends, padding=0.04)
