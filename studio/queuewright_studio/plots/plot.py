"""A small plot painted directly: a frame with round ticks, and marks in the data's units."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPolygonF, QTransform

from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import RIGHT, faded, pen, text_width, write

Numbers = NDArray[np.float64]
TYPE_SIZE = 14
_LARGEST = 1e150
_STROKE = 12  # points; Qt takes far longer over one wide line than over its pieces


@dataclass(frozen=True)
class Span:
    low: float
    high: float

    @classmethod
    def of(cls, *values: Numbers | float) -> "Span":
        """From the least to the greatest, and never empty."""
        known = np.hstack(values)
        known = np.clip(known[np.isfinite(known)], -_LARGEST, _LARGEST)
        low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 1.0)
        if high - low <= max(1e-9 * abs(high), 1 / _LARGEST):
            pad = abs(high) / 10 if abs(high) > 1e-100 else 0
            return cls(low - pad, high + pad) if pad else cls(0, 1)
        return cls(low, high)

    @property
    def width(self) -> float:
        return self.high - self.low

    def step(self, most: float) -> float:
        """The round gap that cuts it into at most so many parts."""
        least = self.width / max(most, 2)
        power = 10.0 ** math.floor(math.log10(least))
        return next(n * power for n in (1, 2, 5, 10, 20) if n * power >= least * (1 - 1e-9))

    def rounded(self) -> "Span":
        step = self.step(8)
        low, high = math.floor(self.low / step + 1e-9), math.ceil(self.high / step - 1e-9)
        return Span(low * step, high * step)

    def ticks(self, most: float, are_whole: bool) -> list[tuple[float, str]]:
        step = max(self.step(most), are_whole)
        first, last = math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9)
        return [(n * step, _label(n * step, step)) for n in range(first, last + 1)]


def _label(value: float, step: float) -> str:
    if value and 1e3 <= step < 1e9:
        return f"{value / 1e6:g}M" if abs(value) >= 1e6 and step >= 1e5 else f"{value / 1e3:g}k"
    return f"{value:.8g}"


def spans_of_pairs(xs: Numbers, ys: Numbers) -> tuple[Span, Span]:
    """Two ranges that are nearly the same become the same, so that a circle looks round."""
    across, up, both = Span.of(xs), Span.of(ys), Span.of(xs, ys)
    if both.low >= 0 and 0.3 < both.high <= 1 and min(across.high, up.high) > 0.3:
        return Span(0, 1), Span(0, 1)
    if both.width <= 1.3 * min(across.width, up.width):
        return both.rounded(), both.rounded()
    return across.rounded(), up.rounded()


def paint_symbol(painter: QPainter, centre: QPointF, colour: str, symbol: str) -> None:
    painter.setPen(pen(theme.current().surface, 1))
    painter.setBrush(QColor(colour))
    size = 10 if symbol in ("o", "s") else 13
    painter.drawPath(QTransform(size, 0, 0, size, centre.x(), centre.y()).map(Symbols[symbol]))


class Plot:
    """Draws its frame in `room` when it is made. `whole` names the axes that count things."""

    def __init__(
        self,
        painter: QPainter,
        room: QRectF,
        across: Span,
        up: Span,
        whole: str = "",
        is_square: bool = False,
    ) -> None:
        self.painter, self.across, self.up = painter, across, up
        colours = theme.current()
        area = room.adjusted(0, 8, -10, -TYPE_SIZE - 8)
        rows = up.ticks(area.height() / 28, "y" in whole)
        margin = max((text_width(text, TYPE_SIZE) for _, text in rows), default=0) + 8
        area.setLeft(min(area.left() + margin, area.center().x()))
        if is_square:
            middle, side = area.center(), min(area.width(), area.height())
            area = QRectF(middle.x() - side / 2, middle.y() - side / 2, side, side)
            rows = up.ticks(side / 44, False)
        self.area = area
        for value, text in rows:
            y = self.point(across.low, value).y()
            painter.setPen(pen(colours.grid, 1))
            painter.drawLine(QLineF(area.left(), y, area.right(), y))
            label = QRectF(area.left() - margin - 6, y - 9, margin, 18)
            write(painter, label, text, colours.muted, TYPE_SIZE, align=RIGHT)
        for value, text in across.ticks(area.width() / (44 if is_square else 52), "x" in whole):
            x = self.point(value, up.low).x()
            painter.setPen(pen(colours.grid, 1))
            painter.drawLine(QLineF(x, area.top(), x, area.bottom()))
            label = QRectF(x - 40, area.bottom() + 4, 80, 18)
            write(painter, label, text, colours.muted, TYPE_SIZE)
        painter.setPen(pen(colours.muted, 1))
        painter.drawPolyline([area.topLeft(), area.bottomLeft(), area.bottomRight()])

    def _placed(self, xs: Numbers, ys: Numbers) -> tuple[Numbers, Numbers]:
        """What lies beyond the frame is drawn on its edge."""
        area, across, up = self.area, self.across, self.up
        right = (np.clip(xs, across.low, across.high) - across.low) / across.width
        above = (np.clip(ys, up.low, up.high) - up.low) / up.width
        return area.left() + area.width() * right, area.bottom() - area.height() * above

    def point(self, x: float, y: float) -> QPointF:
        return self._points(np.array([x]), np.array([y]))[0]

    def _points(self, xs: Numbers, ys: Numbers) -> list[QPointF]:
        xs, ys = self._placed(xs, ys)
        return list(map(QPointF, xs.tolist(), ys.tolist()))

    def line(self, xs: Numbers, ys: Numbers, colour: str) -> None:
        points = self._points(xs, ys)
        self.painter.setPen(pen(colour, 2.4 if len(points) < 600 else 1.5))
        for start in range(0, len(points) - 1, _STROKE):
            self.painter.drawPolyline(points[start : start + _STROKE + 1])

    def history(self, times: Numbers, values: Numbers, colour: str) -> None:
        """A line through time. A crowded one keeps the ends and extremes of each narrow column."""
        if len(times) > 2 * self.area.width():
            columns = self._placed(times, values)[0] // 2
            firsts = np.flatnonzero(np.diff(columns, prepend=-math.inf))
            lasts = np.append(firsts[1:], len(times)) - 1
            ranked = np.lexsort((values, columns))
            kept = np.unique([firsts, lasts, ranked[firsts], ranked[lasts]])
            times, values = times[kept], values[kept]
        self.line(times, values, colour)

    def dots(self, xs: Numbers, ys: Numbers, colour: str, size: float, is_round: bool) -> None:
        dot = pen(colour, size if is_round else 0.88 * size)
        dot.setCapStyle(Qt.PenCapStyle.RoundCap if is_round else Qt.PenCapStyle.SquareCap)
        self.painter.setPen(dot)
        self.painter.drawPoints(QPolygonF(self._points(xs, ys)))

    def symbols(self, xs: Numbers, ys: Numbers, colour: str, symbol: str) -> None:
        for point in self._points(xs, ys):
            paint_symbol(self.painter, point, colour, symbol)

    def band(self, xs: Numbers, lows: Numbers, highs: Numbers, colour: str) -> None:
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(faded(colour, 0.25))
        outline = self._points(np.append(xs, xs[::-1]), np.append(lows, highs[::-1]))
        self.painter.drawPolygon(QPolygonF(outline))

    def rule(self, y: float, colour: str) -> None:
        self.painter.setPen(pen(colour, 2, dashed=True))
        self.painter.drawLine(self.point(self.across.low, y), self.point(self.across.high, y))

    def bars(self, edges: Numbers, heights: Numbers, colour: str) -> None:
        self.painter.setPen(pen(theme.current().surface, 1))
        self.painter.setBrush(QColor(colour))
        tops, feet = self._points(edges[:-1], heights), self._points(edges[1:], 0 * heights)
        for top, foot, height in zip(tops, feet, heights, strict=True):
            if height:
                self.painter.drawRect(QRectF(top, foot))
