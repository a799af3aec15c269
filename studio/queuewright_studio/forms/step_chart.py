"""A timetable drawn as steps that can be dragged, added and removed."""

import math
from bisect import bisect_right

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QMenu, QWidget

from queuewright_studio.widgets import theme

_REACH = 5  # pixels within which an edge is caught
_Align = Qt.AlignmentFlag


def _round_step(span: float, count: float) -> float:
    """The least 1, 2 or 5 times a power of ten that cuts `span` into at most `count` parts."""
    least = max(span / max(count, 1), 1e-300)
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor >= least)


def _snapped(number: float, step: float) -> float:
    return float(f"{round(number / step) * step:.12g}")


class StepChart(QWidget):
    """Reports each gesture when it ends. The scales hold still during a drag."""

    dragged = Signal(int, int, float)  # row, column and the new number
    added = Signal(int, float)  # the new row's index, and its time
    removed = Signal(int)

    def __init__(self, is_whole: bool) -> None:
        super().__init__()
        self._is_whole = is_whole
        self._rows: list[list[float]] = []
        self._period: float | None = None
        self._unit = ""
        self._span = self._top = 1.0
        self._held: tuple[int, int] | None = None
        self._pressed: QPointF | None = None  # until the mouse has moved enough for a drag
        self._hovered = -1
        self.setMinimumHeight(150)
        self.setMouseTracking(True)

    def show_steps(self, rows: list[list[float]], period: float | None, unit: str) -> None:
        """`rows` are in order, and none is negative. With none, the chart says so."""
        self._rows, self._unit, self._held = rows, unit, None
        last = rows[-1][0] if rows else 0.0
        self._period = period if period and period > last else None
        self._span = self._period * 1.12 if self._period else last * 1.4 or 100.0
        most = max((value for _, value in rows), default=0.0)
        self._top = max(most * 1.3, most + 2) if self._is_whole else most * 1.4 or 1.0
        self.update()

    def point(self, time: float, value: float) -> QPointF:
        plot = self._plot()
        return QPointF(
            plot.left() + plot.width() * time / self._span,
            plot.bottom() - plot.height() * value / self._top,
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, plot = theme.current(), self._plot()
        with QPainter(self) as painter:
            font = painter.font()
            font.setPixelSize(11)
            painter.setFont(font)
            painter.fillRect(plot, QColor(colours.surface))
            if not self._rows:
                painter.setPen(colours.muted)
                painter.drawText(plot, _Align.AlignCenter, "Mend the rows to see the chart.")
                return
            self._paint_axes(painter)
            painter.setClipRect(plot.adjusted(-4, -4, 0, 4))
            self._paint_steps(painter, 0.0)
            if self._period:
                painter.setOpacity(0.35)
                self._paint_steps(painter, self._period)
                painter.setOpacity(1)
                painter.setPen(QPen(QColor(colours.muted), 1, Qt.PenStyle.DashLine))
                painter.drawLine(self.point(self._period, 0), self.point(self._period, self._top))
            painter.setClipping(False)
            painter.setPen(colours.muted)
            heading = QRectF(0, 0, plot.right(), 16)
            painter.drawText(heading, _Align.AlignRight, self._caption())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._held, self._pressed = self._cell_at(event.position()), event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = event.position()
        if self._held is None:
            cell = self._cell_at(at)
            self._hovered = cell[0] if cell else -1
            shapes = (Qt.CursorShape.SizeHorCursor, Qt.CursorShape.SizeVerCursor)
            self.setCursor(shapes[cell[1]] if cell else Qt.CursorShape.ArrowCursor)
        elif self._pressed is None or (at - self._pressed).manhattanLength() > 3:
            self._pressed = None
            self._drag(*self._held, at)
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        held, self._held = self._held, None
        if held and self._pressed is None:
            self.dragged.emit(*held, self._rows[held[0]][held[1]])

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._add(self._time_at(event.position()))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        at = QPointF(event.pos())
        cell, time = self._cell_at(at), self._time_at(at)
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Add a step here", lambda: self._add(time))
        if cell and len(self._rows) > 1:
            menu.addAction("Remove this step", lambda: self.removed.emit(cell[0]))
        menu.popup(event.globalPos())

    def leaveEvent(self, event: object) -> None:
        self._hovered = -1
        self.update()

    def _plot(self) -> QRectF:
        return QRectF(self.rect()).adjusted(34, 18, -4, -18)

    def _caption(self) -> str:
        if 0 <= self._hovered < len(self._rows):
            time, value = self._rows[self._hovered]
            return f"{value:g} from {self._unit} {time:g}"
        if self._period:
            return f"repeats every {self._period:g} {self._unit}{'s' * (self._period != 1)}"
        return f"{self._unit}s; the last step lasts"

    def _paint_axes(self, painter: QPainter) -> None:
        colours, plot = theme.current(), self._plot()
        step = max(_round_step(self._top, plot.height() / 22), float(self._is_whole))
        for index in range(int(self._top / step) + 1):
            y = self.point(0, index * step).y()
            painter.setPen(colours.grid)
            painter.drawLine(QPointF(plot.left(), y), QPointF(plot.right(), y))
            painter.setPen(colours.muted)
            right = _Align.AlignRight | _Align.AlignVCenter
            painter.drawText(QRectF(0, y - 8, 30, 16), right, f"{index * step:g}")
        step = _round_step(self._span, plot.width() / 40)
        for index in range(int(self._span * 0.96 / step) + 1):
            box = QRectF(self.point(index * step, 0).x() - 30, plot.bottom() + 2, 60, 16)
            painter.drawText(box, _Align.AlignCenter, f"{index * step:g}")

    def _paint_steps(self, painter: QPainter, offset: float) -> None:
        accent = QColor(theme.current().accent)
        ends = [time for time, _ in self._rows[1:]] + [self._period or self._span]
        outline = []
        for index, ((time, value), end) in enumerate(zip(self._rows, ends, strict=True)):
            corner = self.point(offset + time, value)
            fill = QColor(accent)
            fill.setAlpha(90 if index == self._hovered else 45)
            painter.fillRect(QRectF(corner, self.point(offset + end, 0)), fill)
            outline += [corner, self.point(offset + end, value)]
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(accent, 2))
        painter.drawPolyline(outline)
        painter.setBrush(QColor(theme.current().surface))
        if not offset and len(self._rows) * 10 < self.width():
            for corner in outline[::2]:
                painter.drawEllipse(corner, 3, 3)

    def _time_at(self, at: QPointF) -> float:
        plot = self._plot()
        time = max(0.0, (at.x() - plot.left()) / plot.width() * self._span)
        return _snapped(time, _round_step(self._span, 60))

    def _cell_at(self, at: QPointF) -> tuple[int, int] | None:
        """The row under the mouse, and column 0 on its left edge or 1 elsewhere."""
        edges = [self.point(time, 0).x() for time, _ in self._rows]
        index = bisect_right(edges, at.x() + _REACH) - 1
        if index < 0 or at.x() > self.point(self._period or self._span, 0).x():
            return None
        return index, int(at.x() > edges[index] + _REACH)

    def _drag(self, index: int, column: int, at: QPointF) -> None:
        rows, plot = self._rows, self._plot()
        self._hovered = index
        if column:
            value = max(0.0, (plot.bottom() - at.y()) / plot.height() * self._top)
            rows[index][1] = _snapped(value, 1 if self._is_whole else _round_step(self._top, 50))
            return
        time = self._time_at(at)
        end = rows[index + 1][0] if index + 1 < len(rows) else self._period or math.inf
        if time < end and (index == 0 or time > rows[index - 1][0]):
            rows[index][0] = time

    def _add(self, time: float) -> None:
        times = [start for start, _ in self._rows]
        if times and time not in times and time < (self._period or math.inf):
            self.added.emit(bisect_right(times, time), time)
