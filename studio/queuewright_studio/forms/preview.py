"""The small picture of a distribution, with its mean."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from queuewright_studio.core.values import rounded, with_unit
from queuewright_studio.widgets import theme

Floats = NDArray[np.float64]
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
    step = 10.0 ** (np.floor(np.log10(high - low)) - 1)
    low, high = np.floor(low / step + 1e-9) * step, np.ceil(high / step - 1e-9) * step
    cells = _BARS if len(distinct) > 10 * _BARS else _BARS // 3
    counts, edges = np.histogram(values, cells, (low, high))
    return np.asarray(edges, float), counts.astype(float), False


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
                self._paint_bars(painter, QRectF(1, 2, line.width(), line.top() - 4), *self._bars)

    def _paint_bars(
        self, painter: QPainter, area: QRectF, places: Floats, heights: Floats, is_separate: bool
    ) -> None:
        colours = theme.current()
        painter.setPen(colours.border)
        painter.drawLine(area.bottomLeft(), area.bottomRight())
        area = area.adjusted(3, 0, -3, 0) if is_separate else area
        scale = area.width() / ((places[-1] - places[0]) or 1)
        fill = QColor(colours.accent)
        fill.setAlphaF(0.6)
        width = min(6, area.width() / len(heights)) if is_separate else area.width() / len(heights)
        for place, height in zip(places, heights * area.height() / heights.max(), strict=False):
            left = area.left() + (place - places[0]) * scale - (width / 2 if is_separate else 0)
            room = max(1, round(left + width) - round(left) - 1)
            painter.fillRect(QRectF(round(left), area.bottom() - height, room, height), fill)
        if self.mean is not None and places[0] <= self.mean <= places[-1]:
            x = area.left() + (self.mean - places[0]) * scale
            painter.setPen(QPen(QColor(colours.text), 1, Qt.PenStyle.DotLine))
            painter.drawLine(QPointF(x, area.top() - 2), QPointF(x, area.bottom() + 2))
