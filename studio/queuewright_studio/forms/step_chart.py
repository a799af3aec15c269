"""A timetable drawn as steps that can be dragged, added and removed."""

import math
from bisect import bisect_right

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QMenu, QWidget

from queuewright.charts.description import Axis, Chart, Mark, Series
from queuewright.charts.plot import Plot
from queuewright.charts.ticks import round_up
from queuewright.geometry import Box
from queuewright_studio.plots.surface import QtSurface, chart_style
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import font, rect_of

_REACH = 5  # pixels within which an edge is caught
_TYPE_SIZE = 11
_Align = Qt.AlignmentFlag


def _snapped(number: float, step: float) -> float:
    return float(f"{round(number / step) * step:.12g}")


def _steps(edges: list[float], values: list[float], colour: int | str) -> Series:
    """Filled down to 0. There is one more edge than values."""
    heights: list[float | None] = [*values, values[-1]]
    return Series("", edges, heights, "steps", [0] * len(edges), heights, colour=colour)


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
        return QPointF(*self._plot().point(time, value))

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, plot = theme.current(), self._plot()
        with QPainter(self) as painter:
            painter.fillRect(rect_of(plot.axes.area), QColor(colours.surface))
            painter.setFont(font(_TYPE_SIZE))
            painter.setPen(colours.muted)
            if not self._rows:
                words = "Mend the rows to see the chart."
                painter.drawText(rect_of(plot.axes.area), _Align.AlignCenter, words)
                return
            painter.drawText(
                QRectF(0, 0, plot.axes.area.right, 16), _Align.AlignRight, self._caption()
            )
            plot.draw(QtSurface(painter, font(_TYPE_SIZE)))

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

    def _plot(self) -> Plot:
        times, values = [row[0] for row in self._rows], [row[1] for row in self._rows]
        edges, series = [*times, self._period or self._span], []
        if self._rows:
            series = [_steps(edges, values, 0)]
            if self._period:
                series.append(_steps([self._period + time for time in edges], values, "muted"))
            if 0 <= (at := self._hovered) < len(times):
                series.append(_steps(edges[at : at + 2], [values[at]], 0))
            if len(times) * 10 < self.width():
                series.append(Series("", times, [*values], "points", colour=0, weight=0.85))
        marks = [Mark("x", self._period)] if self._period else []
        across, up = Axis(0, self._span), Axis(0, self._top, is_whole=self._is_whole)
        chart = Chart("", "", "", series, marks, x_axis=across, y_axis=up)
        return Plot(chart, chart_style(font(_TYPE_SIZE)), Box(0, 10, self.width(), self.height()))

    def _caption(self) -> str:
        if 0 <= self._hovered < len(self._rows):
            time, value = self._rows[self._hovered]
            return f"{value:g} from {self._unit} {time:g}"
        if self._period:
            return f"repeats every {self._period:g} {self._unit}{'s' * (self._period != 1)}"
        return f"{self._unit}s; the last step lasts"

    def _time_at(self, at: QPointF) -> float:
        time, _ = self._plot().axes.values_at((at.x(), at.y()))
        return _snapped(max(0.0, time), round_up(self._span / 60))

    def _cell_at(self, at: QPointF) -> tuple[int, int] | None:
        """The row under the mouse, and column 0 on its left edge or 1 elsewhere."""
        times = [*(time for time, _ in self._rows), self._period or self._span]
        *edges, end = self._plot().points(times, 0)[:, 0].tolist()
        index = bisect_right(edges, at.x() + _REACH) - 1
        if index < 0 or at.x() > end:
            return None
        return index, int(at.x() > edges[index] + _REACH)

    def _drag(self, index: int, column: int, at: QPointF) -> None:
        rows, self._hovered = self._rows, index
        if column:
            value = max(0.0, self._plot().axes.values_at((at.x(), at.y()))[1])
            rows[index][1] = _snapped(value, 1 if self._is_whole else round_up(self._top / 50))
            return
        time = self._time_at(at)
        end = rows[index + 1][0] if index + 1 < len(rows) else self._period or math.inf
        if time < end and (index == 0 or time > rows[index - 1][0]):
            rows[index][0] = time

    def _add(self, time: float) -> None:
        times = [start for start, _ in self._rows]
        if times and time not in times and time < (self._period or math.inf):
            self.added.emit(bisect_right(times, time), time)
