"""The small picture of a distribution, with its mean."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from queuewright.charts.bins import bin_values
from queuewright.charts.description import Axis, Chart, Mark, Series
from queuewright.charts.plot import Plot
from queuewright.charts.ticks import round_span
from queuewright.geometry import Box
from queuewright.kernel.vectors import Floats
from queuewright_studio.core.values import rounded, with_unit
from queuewright_studio.plots.surface import QtSurface, chart_style
from queuewright_studio.widgets import theme

_BARS = 40
_LARGEST = 1e150  # far below where a sum of draws would overflow


def bars(values: Floats) -> tuple[Floats, Floats, bool]:
    """Positions and heights, and whether they are separate values and not a histogram's cells."""
    distinct, counts = np.unique(values, return_counts=True)
    is_whole = bool(np.all(distinct == np.round(distinct))) and len(distinct) <= 100
    if is_whole or len(distinct) <= _BARS // 2:
        return distinct, counts.astype(float), True
    # A long tail would squeeze everything else into the first bar.
    low, high = np.quantile(values, (0.005, 0.99))
    reach = 0.12 * (high - low)
    low = distinct[0] if low - distinct[0] <= reach else low
    high = distinct[-1] if distinct[-1] - high <= reach else high
    if high - low <= 1e-9 * abs(high) + 1e-200:
        return np.array([low]), np.ones(1), True
    cells = _BARS if len(distinct) > 10 * _BARS else _BARS // 3
    bins = bin_values(distinct, counts.astype(float), round_span(low, high, parts=100), cells)
    return bins.edges, bins.counts, False


class Preview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.mean: float | None = None
        self.caption = ""
        self._bars: tuple[Floats, Floats, bool] | None = None
        theme.changes.changed.connect(self.update)

    def show_sample(self, values: Floats | None, unit: str) -> None:
        """Draw `values`, or take no room if there are none."""
        self.mean, self._bars, self.caption = None, None, ""
        if values is not None and np.all(np.abs(values) < _LARGEST):
            if values.min() == values.max():
                self.mean = float(values[0])
                self.caption = f"always {with_unit(rounded(self.mean, 6), unit)}"
            else:
                # Rounding against the spread keeps a mean of 0 from showing as 1e-17.
                digits = 2 - int(np.floor(np.log10(np.abs(values).mean() + 1e-300)))
                self.mean = round(float(values.mean()), digits) + 0.0
                self.caption = f"mean ≈ {with_unit(rounded(self.mean), unit)}"
                self._bars = bars(values)
        self.setAccessibleName(self.caption)
        self.setFixedHeight(self.fontMetrics().height() + (40 if self._bars else 2))
        self.setVisible(self.mean is not None)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, align = theme.current(), Qt.AlignmentFlag
        line = QRectF(self.rect()).adjusted(1, self.height() - self.fontMetrics().height(), -1, 0)
        with QPainter(self) as painter:
            painter.setPen(colours.text)
            painter.drawText(line, align.AlignCenter, self.caption)
            if self._bars:
                places = self._bars[0]
                painter.setPen(colours.muted)
                for side, end in ((align.AlignLeft, places[0]), (align.AlignRight, places[-1])):
                    small = abs(end) < 1e-3 * (places[-1] - places[0])
                    painter.drawText(
                        line, side | align.AlignVCenter, rounded(0 if small else end, 5)
                    )
                box = Box(1, 0, line.right(), line.top() - 1)
                plot = Plot(self._chart(*self._bars), chart_style(self.font()), box)
                plot.draw(QtSurface(painter, self.font()))

    def _chart(self, places: Floats, heights: Floats, is_separate: bool) -> Chart:
        span = places[-1] - places[0] or 1
        width = span / max(len(heights), _BARS) if is_separate else span / len(heights)
        middles = places if is_separate else places[:-1] + width / 2
        series = Series("", middles.tolist(), heights.tolist(), "bars", weight=0.65, width=width)
        across = Axis(middles[0] - width / 2, middles[-1] + width / 2, is_hidden=True)
        marks = [Mark("x", self.mean or 0)]
        return Chart("", "", "", [series], marks, x_axis=across, y_axis=Axis(is_hidden=True))
