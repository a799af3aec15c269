"""What the plots of fits share: a still plot on a card, in the theme's colours."""

from collections.abc import Sequence
from html import escape

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPen
from PySide6.QtWidgets import QFrame, QHBoxLayout, QSizePolicy, QVBoxLayout

from queuewright.kernel.vectors import Floats
from queuewright_studio.plots.chart_export import offer_export
from queuewright_studio.plots.marks import line_width
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.cards import label

_PATTERNS = ((), (7, 3), (2, 2), (7, 2, 2, 2), (12, 3), (2, 5))  # in pixels


def faded(colour: str, alpha: int) -> QColor:
    result = QColor(colour)
    result.setAlpha(alpha)
    return result


def line_pen(colour: str | QColor, width: float = 1) -> QPen:
    return QPen(pg.mkPen(colour, width=line_width(width)))


def dashes() -> QPen:
    pen = line_pen(theme.current().muted)
    pen.setStyle(Qt.PenStyle.DashLine)
    return pen


def curve_pen(colour: str, width: float) -> QPen:
    """Each of the theme's colours has its own dashes, so that colour is not the only clue."""
    pen, series = line_pen(colour, width), theme.current().series
    if pattern := _PATTERNS[series.index(colour) % len(_PATTERNS) if colour in series else 0]:
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        pen.setDashPattern([length / width for length in pattern])
    return pen


class PlotCard(QFrame):
    """`top` is the heading's row, which has room for controls."""

    def __init__(self, tip: str = "", legend: tuple[int, int] | None = None) -> None:
        super().__init__()
        self.setObjectName("card")
        offer_export(self)
        self.heading = label(role="heading")
        self.heading.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.heading.setToolTip(tip)
        self._view = view = pg.PlotWidget(enableMenu=False)
        view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        view.setMinimumHeight(110)
        view.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.plot = view.getPlotItem()
        self.plot.setMouseEnabled(False, False)
        self.plot.hideButtons()
        self._legend = self.plot.addLegend(offset=legend, verSpacing=-4) if legend else None
        self.top = QHBoxLayout()
        self.top.addWidget(self.heading, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(12, 8, 12, 4)
        layout.setSpacing(4)
        layout.addLayout(self.top)
        layout.addWidget(view, 1)

    def start(self, heading: str, bottom: str, left: str) -> None:
        """Empty the plot and label it."""
        colours = theme.current()
        self.heading.setText(heading)
        self.setAccessibleName(heading)
        self._view.setBackground(colours.surface)
        self.plot.clear()
        for side, text in (("bottom", bottom), ("left", left)):
            axis = self.plot.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTickLevel=1, maxTextLevel=1, tickLength=4)
            axis.setTickDensity(0.7)
            axis.setTicks(None)
            axis.setPen(colours.border)
            axis.setTextPen(colours.muted)
            axis.setLabel(escape(text), color=colours.muted)
        if self._legend is not None:
            self._legend.setEnabled(False)
            self._legend.setLabelTextColor(colours.text)
            self._legend.setBrush(faded(colours.surface, 215))

    def add_bars(self, lefts: Floats, rights: Floats, heights: Floats, colour: str = "") -> None:
        colours = theme.current()
        brush = faded(colour, 170) if colour else faded(colours.muted, 70)
        pen = line_pen(colours.surface) if len(heights) <= 80 else faded(colours.surface, 0)
        self.plot.addItem(
            pg.BarGraphItem(x0=lefts, x1=rights, height=heights, brush=brush, pen=pen)
        )

    def add_points(self, x: Floats, y: Floats, colour: str, symbol: str = "o") -> None:
        size, alpha = (6, 190) if len(x) <= 500 else (4, 130)
        brush = faded(colour, alpha)
        self.plot.addItem(pg.ScatterPlotItem(x, y, size=size, pen=None, brush=brush, symbol=symbol))

    def add_diagonal(self, ends: Sequence[float]) -> None:
        self.plot.plot(ends, ends, pen=dashes(), antialias=True)
        self.plot.setRange(xRange=ends, yRange=ends, padding=0.04)

    def tick_whole_numbers(self, low: float, high: float) -> None:
        """Keep fractions off the bottom axis. Over a long range there are none anyway."""
        if high - low <= 16:
            ticks = [(tick, str(tick)) for tick in range(round(low), round(high) + 1)]
            self.plot.getAxis("bottom").setTicks([ticks])
