"""The renderer of charts with Qt: in widgets, on the canvas and in exported pictures."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontInfo,
    QFontMetricsF,
    QPaintEngine,
    QPainter,
    QPen,
    QPolygonF,
)
from shiboken6 import VoidPtr

from queuewright.charts.surface import SYMBOLS, Dashes, Points, Style, blend
from queuewright.geometry import Box, Point
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import faded, pen, rect_of

_MOST_TRAVEL = 1500  # pixels up and down, of a line that is stroked in one piece
_Cap = Qt.PenCapStyle


def chart_style(font: QFont) -> Style:
    """In the present theme."""
    return _style(theme.current(), font)


@lru_cache(maxsize=16)
def _style(t: theme.Theme, font: QFont) -> Style:
    measure = lru_cache(maxsize=2048)(QFontMetricsF(font).horizontalAdvance)
    grid, size = blend(t.surface, t.border, 0.4), QFontInfo(font).pixelSize()
    return Style(t.text, t.muted, t.border, grid, t.surface, t.series, size, measure)


def _polygon(points: Points) -> QPolygonF:
    """Filled in place, since making a QPointF of each point costs more than drawing it."""
    polygon = QPolygonF()
    if count := len(points):
        polygon.resize(count)
        memory: Any = VoidPtr(polygon.data(), 16 * count, True)  # type: ignore[call-arg, arg-type]
        np.frombuffer(memory).reshape(count, 2)[:] = points
    return polygon


def _is_intricate(points: Points) -> bool:
    if len(points) < 20:
        return False
    return len(points) > 500 or np.abs(np.diff(np.asarray(points)[:, 1])).sum() > _MOST_TRAVEL


class QtSurface:
    def __init__(self, painter: QPainter, font: QFont) -> None:
        self._painter, self._font, self._style = painter, font, chart_style(font)
        self._is_bitmap = painter.paintEngine().type() == QPaintEngine.Type.Raster
        self._density = painter.deviceTransform().m11()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def line(self, points: Points, colour: str, width: float = 1, dashes: Dashes = ()) -> None:
        painter, stroke, corners = self._painter, pen(colour, width), _polygon(points)
        stroke.setCapStyle(_Cap.FlatCap)
        if dashes:
            stroke.setDashPattern([length / width for length in dashes])
        elif self._is_bitmap and width * self._density > 1 and _is_intricate(points):
            # Qt takes up to 50 times as long over such a wide line as over its separate segments.
            stroke.setCapStyle(_Cap.SquareCap)
            painter.setPen(stroke)
            ends = corners.toList()
            painter.drawLines(ends)
            painter.drawLines(ends[1:])
            return
        painter.setPen(stroke)
        painter.drawPolyline(corners)

    def polygon(self, points: Points, colour: str, opacity: float) -> None:
        self._fill(colour, opacity)
        self._painter.drawPolygon(_polygon(points))

    def boxes(
        self, boxes: Iterable[Box], colour: str, opacity: float = 1, has_edge: bool = False
    ) -> None:
        self._fill(colour, opacity)
        if has_edge:
            self._painter.setPen(QColor(colour))
        for box in boxes:
            self._painter.drawRect(rect_of(box.grown(-0.5) if has_edge else box))

    def dots(
        self, points: Points, symbol: str, size: float, colour: str, opacity: float = 1
    ) -> None:
        painter, outline = self._painter, _polygon(size * np.array(SYMBOLS[symbol]))
        if self._is_bitmap and symbol in ("circle", "square"):
            # The end of a wide pen is by far the quickest.
            cap, width = (
                (_Cap.RoundCap, size) if symbol == "circle" else (_Cap.SquareCap, 0.9 * size)
            )
            painter.setPen(QPen(faded(colour, opacity), width, Qt.PenStyle.SolidLine, cap))
            painter.drawPoints(_polygon(points))
            return
        self._fill(colour, opacity)
        for centre in _polygon(points).toList():
            if outline.isEmpty():
                painter.drawEllipse(centre, size / 2, size / 2)
            else:
                painter.drawPolygon(outline.translated(centre))

    def text(
        self, at: Point, text: str, colour: str, anchor: str, scale: float = 1, style: str = ""
    ) -> None:
        painter, font, size = self._painter, self._font, int(self._style.size * scale)
        width = self._style.measure(text)
        if scale != 1 or style == "bold":
            font = QFont(font)
            font.setPixelSize(size)
            font.setBold(style == "bold")
            width = QFontMetricsF(font).horizontalAdvance(text)
        painter.save()
        painter.setFont(font)
        painter.setPen(QColor(colour))
        painter.translate(*at)
        if style == "upright":
            painter.rotate(-90)
        start = -width * {"start": 0, "middle": 0.5, "end": 1}[anchor]
        painter.drawText(QPointF(start, 0.35 * size), text)
        painter.restore()

    def _fill(self, colour: str, opacity: float) -> None:
        self._painter.setPen(Qt.PenStyle.NoPen)
        self._painter.setBrush(faded(colour, opacity))
