"""The Gantt chart itself: lanes of bars over a window of time."""

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QApplication, QToolTip

from queuewright.charts.time_ticks import time_ticks
from queuewright.control.trace.gantt import Bar, Gantt
from queuewright.control.trace.lanes import MIXED, Lane
from queuewright.kernel.calendar import Calendar
from queuewright_studio.panels.tracing.gantt_style import NAMES, paint_bar
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.controls import tooltip

_LABELS = 170
_AXIS = 20
_MARGIN = 12
_EMPTY = "Add a station or a resource to see what its servers do over time."
_KEYS = "Left and right pan. Plus and minus zoom."
_Align = Qt.AlignmentFlag


class GanttView(QAbstractScrollArea):
    panned = Signal(float)  # by so much time
    zoomed = Signal(float, float)  # the factor of the span, and the time that stays in place
    time_clicked = Signal(float)
    entity_chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.gantt: Gantt | None = None
        self.start, self.end, self.now, self.calendar = 0.0, 1.0, 0.0, Calendar()
        self._grip: QPointF | None = None
        self._is_dragging = False
        self.setFrameShape(QAbstractScrollArea.Shape.NoFrame)
        self.setAccessibleName("Gantt chart")
        self.setAccessibleDescription(_KEYS)
        self.verticalScrollBar().setSingleStep(16)

    def show_chart(self, gantt: Gantt | None, start: float, end: float, now: float) -> None:
        self.gantt, self.start, self.end, self.now = gantt, start, end, now
        self._fit_scroll_bar()
        self.viewport().update()

    def x_of(self, time: float) -> float:
        return _LABELS + (time - self.start) / (self.end - self.start) * self._width()

    def time_at(self, x: float) -> float:
        return self.start + (x - _LABELS) / self._width() * (self.end - self.start)

    def _width(self) -> int:
        return max(1, self.viewport().width() - _LABELS - _MARGIN)

    def _lanes(self) -> list[Lane]:
        return self.gantt.lanes if self.gantt else []

    def _pitch(self) -> int:
        room = (self.viewport().height() - _AXIS) // max(1, len(self._lanes()))
        return max(self.fontMetrics().height() + 2, min(32, room))

    def _fit_scroll_bar(self) -> None:
        room = self.viewport().height() - _AXIS
        self.verticalScrollBar().setPageStep(room)
        self.verticalScrollBar().setRange(0, max(0, len(self._lanes()) * self._pitch() - room))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_scroll_bar()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, whole = theme.current(), QRectF(self.viewport().rect())
        with QPainter(self.viewport()) as painter:
            painter.fillRect(whole, QColor(colours.surface))
            if not self._lanes():
                painter.setPen(QColor(colours.muted))
                painter.drawText(whole, _Align.AlignCenter, _EMPTY)
                return
            if self.hasFocus():
                painter.setPen(QColor(colours.accent))
                painter.drawRect(whole.adjusted(0, 0, -1, -1))
            self._paint_axis(painter)
            painter.setClipRect(whole.adjusted(0, _AXIS, 0, 0))
            pitch, scrolled = self._pitch(), self.verticalScrollBar().value()
            for index, lane in enumerate(self._lanes()):
                top = _AXIS + index * pitch - scrolled
                if -pitch < top < whole.height():
                    self._paint_lane(painter, lane, top + 2, pitch - 4)
            x = max(self.x_of(self.now), _LABELS)
            if x < whole.width():
                veil = QColor(colours.surface)
                veil.setAlpha(140)
                painter.fillRect(QRectF(x, 0, whole.width(), whole.height()), veil)
            if self.start <= self.now <= self.end:
                painter.setPen(QPen(QColor(colours.text), 2))
                painter.drawLine(QPointF(x, 0), QPointF(x, whole.height()))

    def _paint_axis(self, painter: QPainter) -> None:
        colours = theme.current()
        for time, text in time_ticks(self.calendar, self.start, self.end, self._width() / 100):
            x = self.x_of(time)
            painter.setPen(QColor(colours.grid))
            painter.drawLine(QPointF(x, _AXIS - 2), QPointF(x, self.viewport().height()))
            painter.setPen(QColor(colours.muted))
            if x + self.fontMetrics().horizontalAdvance(text) / 2 < self.viewport().width():
                painter.drawText(QRectF(x - 60, 0, 120, _AXIS), _Align.AlignCenter, text)
        words = "Time" if self.calendar.is_shown else f"Time in {self.calendar.unit_name}s"
        painter.drawText(QRectF(10, 0, _LABELS - 20, _AXIS), _Align.AlignVCenter, words)

    def _paint_lane(self, painter: QPainter, lane: Lane, top: int, height: int) -> None:
        assert self.gantt is not None
        colours, metrics = theme.current(), self.fontMetrics()
        painter.setPen(QColor(colours.text))
        label = metrics.elidedText(lane.label, Qt.TextElideMode.ElideMiddle, _LABELS - 18)
        painter.drawText(QRectF(10, top - 2, _LABELS, height + 4), _Align.AlignVCenter, label)
        painter.setPen(QColor(colours.on_accent))
        scale = self._width() / (self.end - self.start)
        for bar in self.gantt.bars(lane, self.start, self.end):
            left = round((max(bar.start, self.start) - self.start) * scale)
            width = round((min(bar.end, self.end) - self.start) * scale) - left
            if width == 0:
                continue
            gap = 1 if bar.entity > 0 and width > 4 else 0
            box = QRectF(_LABELS + left, top, width - gap, height)
            paint_bar(painter, box, bar.state)
            name = f"#{bar.entity}"
            if gap and bar.state == "busy" and metrics.horizontalAdvance(name) + 6 < width:
                painter.drawText(box.adjusted(0, -2, 0, 2), _Align.AlignCenter, name)

    def bar_at(self, point: QPointF) -> tuple[Lane, Bar] | None:
        index = int(point.y() - _AXIS + self.verticalScrollBar().value()) // self._pitch()
        is_inside = point.x() >= _LABELS and point.y() >= _AXIS and index < len(self._lanes())
        if self.gantt is None or not is_inside:
            return None
        lane, time = self.gantt.lanes[index], self.time_at(point.x())
        return next(((lane, bar) for bar in self.gantt.bars(lane, time, time)), None)

    def viewportEvent(self, event: QEvent) -> bool:
        if not (isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip):
            return super().viewportEvent(event)
        found = self.bar_at(QPointF(event.pos()))
        words = tooltip(_describe(*found, self.calendar)) if found else ""
        QToolTip.showText(event.globalPos(), words, self)
        return True

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        if event.position().x() < _LABELS:
            super().wheelEvent(event)
        elif abs(turn.x()) > abs(turn.y()):
            self.panned.emit(-turn.x() / 1200 * (self.end - self.start))
        else:
            self.zoomed.emit(0.8 ** (turn.y() / 120), self.time_at(event.position().x()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, span = event.key(), self.end - self.start
        if key in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            self.panned.emit(span / (-10 if key == Qt.Key.Key_Left else 10))
        elif key in (Qt.Key.Key_Plus, Qt.Key.Key_Equal, Qt.Key.Key_Minus):
            self.zoomed.emit(2.0 if key == Qt.Key.Key_Minus else 0.5, self.start + span / 2)
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and event.position().x() >= _LABELS:
            self._grip, self._is_dragging = event.position(), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grip is None:
            return
        before, x = self._grip.x(), event.position().x()
        if self._is_dragging or abs(x - before) >= QApplication.startDragDistance():
            self._grip, self._is_dragging = event.position(), True
            self.panned.emit(self.time_at(before) - self.time_at(x))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        grip, self._grip = self._grip, None
        if grip is not None and not self._is_dragging:
            self.time_clicked.emit(self.time_at(grip.x()))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if (found := self.bar_at(event.position())) and found[1].entity > 0:
            self.entity_chosen.emit(found[1].entity)


def _describe(lane: Lane, bar: Bar, calendar: Calendar) -> str:
    if bar.entity == MIXED:
        return f"{lane.label}: too much happens here to show. Zoom in."
    whose = f" with #{bar.entity}" if bar.entity else ""
    start, end = (
        calendar.precisely(t) if calendar.is_shown else f"{t:,.6g}" for t in (bar.start, bar.end)
    )
    since = f" from {start}" if bar.start > lane.start or bar.start == 0 else ""
    return f"{lane.label}: {NAMES[bar.state].lower()}{whose}{since} to {end}"
