"""The timeline under the canvas: the whole run at a glance, and a handle to drag through it."""

import html
import math
from contextlib import suppress
from functools import partial

from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPolygonF,
    QWheelEvent,
)
from PySide6.QtWidgets import QMenu, QToolTip, QWidget

from queuewright.charts.surface import blend
from queuewright.charts.ticks import round_up
from queuewright.charts.time_ticks import round_time, time_ticks
from queuewright.control.breakpoints import Breakpoint
from queuewright.control.timeline import Moment, Placed
from queuewright.errors import ExpressionError
from queuewright.kernel.calendar import Calendar
from queuewright.model.building import number_of
from queuewright_studio.core.player import Player
from queuewright_studio.core.wording import amount, moment
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import faded, pen, plate, text_width, write

_MARGIN = 14
_TRACK = 18  # its height from the top; marks stand above it and numbers below
_REACH = 5  # pixels within which a click is on a mark
_TICK_GAP = 110
_MOST_HITS = 300  # of one breakpoint that are drawn
_DRAG_MS = 15
_INVITATION = "Drag along this timeline to go to any moment, forwards or back."
_KEYS = "Arrows and page keys move. Up and down go from mark to mark. Plus and minus zoom."
_KEY_STEPS = {  # as shares of what is in view
    Qt.Key.Key_Left: -0.01,
    Qt.Key.Key_Right: 0.01,
    Qt.Key.Key_PageUp: -0.1,
    Qt.Key.Key_PageDown: 0.1,
    Qt.Key.Key_Home: -math.inf,
    Qt.Key.Key_End: math.inf,
}

Mark = tuple[float, Placed | Breakpoint]


class TimelineBar(QWidget):
    def __init__(self, player: Player) -> None:
        super().__init__()
        self._player = player
        self._zoomed: tuple[float, float] | None = None
        self._held: tuple[float, float] | None = None  # the scale stays put under a drag
        self._wanted = 0.0
        self._look: object = None
        self._calendar = Calendar()
        self._settings: dict[str, float] = {}  # the values of those that are expressions
        self._timer = QTimer(self, singleShot=True, interval=_DRAG_MS)
        self._timer.timeout.connect(self._go)
        self.setFixedHeight(40)
        self.setAccessibleName("Timeline")
        self.setAccessibleDescription(_KEYS)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        player.advanced.connect(self._follow_run)
        for signal in (player.breakpoints.changed, player.document.changed):
            signal.connect(self._redraw)
        player.document.replaced.connect(self.show_all)
        self._redraw()

    def show_all(self) -> None:
        self._zoom(None)

    def _zoom(self, span: tuple[float, float] | None) -> None:
        self._zoomed, self._look = span, None
        self.update()

    def _redraw(self) -> None:
        self._look, self._settings = None, {}
        self._calendar = self._player.document.model.calendar
        self._follow_run()

    def _follow_run(self) -> None:
        controller = self._player.controller
        if controller is None:
            self._zoomed = None
        elif self._zoomed and not self._held:
            low, high = self._zoomed
            if not low <= controller.now <= high:
                self._zoomed = self._within(controller.now - (high - low) / 2, high - low)
        # In most frames of a long run, nothing here moves by as much as a quarter of a pixel.
        times = self._now(), self._furthest(), self._setting("warmup")
        marks = [(time, one, isinstance(one, Placed) and one.fault) for time, one in self.marks()]
        look = self.span, [round(4 * self.x_of(time)) for time in times], marks, not controller
        if look != self._look:
            self._look = look
            self.update()

    # The scale

    def _setting(self, key: str) -> float:
        """The run's length or warm-up, or 0 if it has none or it is not known yet."""
        controller = self._player.controller
        model = self._player.document.model
        value = getattr(controller.run, key) if controller else model.section("run").get(key)
        if isinstance(value, str):
            if value not in self._settings:
                self._settings[value] = 0.0
                with suppress(ExpressionError):
                    self._settings[value] = number_of(model, value)
            value = self._settings[value]
        return float(value) if isinstance(value, int | float) and 1e-300 < value < 1e300 else 0.0

    def _furthest(self) -> float:
        return self._player.controller.frontier.time if self._player.controller else 0.0

    def _whole(self) -> float:
        return self._setting("length") or round_up(min(max(self._furthest(), 1.0), 1e300))

    def _within(self, low: float, width: float) -> tuple[float, float]:
        low = max(0.0, min(low, self._whole() - width))
        return low, low + width

    @property
    def span(self) -> tuple[float, float]:
        return self._held or self._zoomed or (0.0, self._whole())

    def x_of(self, time: float) -> float:
        low, high = self.span
        share = min(max((time - low) / (high - low), 0.0), 1.0)
        return _MARGIN + share * (self.width() - 2 * _MARGIN)

    def time_at(self, x: float) -> float:
        """With no more digits than a pixel can tell apart."""
        (low, high), pixels = self.span, max(1, self.width() - 2 * _MARGIN)
        time = low + (x - _MARGIN) / pixels * (high - low)
        if self._calendar.is_shown and high < 1e15:
            return min(max(round_time(self._calendar, time, (high - low) / pixels), low), high)
        return min(max(round(time, -math.floor(math.log10((high - low) / pixels))), low), high)

    def marks(self) -> list[Mark]:
        """The breakpoints' hits and times, then the user's changes, that are in view."""
        controller, (low, high) = self._player.controller, self.span
        marks: list[Mark] = []
        for one in self._player.breakpoints.armed():
            times = [one.time] if one.kind == "time" else one.hit_times(_MOST_HITS)
            marks += [(time, one) for time in times]
        marks += [(one.time, one) for one in controller.timeline.changes] if controller else []
        return [mark for mark in marks if low <= mark[0] <= high]

    def _marks_at(self, place: QPointF) -> list[Mark]:
        """The changes first, and the nearest first."""
        if place.y() > _TRACK - 3:
            return []
        near = [(abs(self.x_of(mark[0]) - place.x()), mark) for mark in self.marks()]
        near.sort(key=lambda pair: (not isinstance(pair[1][1], Placed), pair[0]))
        return [mark for gap, mark in near if gap <= _REACH]

    # Painting

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, controller, now = theme.current(), self._player.controller, self._now()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._paint_scale(painter)
            for time, colour, height in (
                (math.inf, colours.border, 2),
                (self._furthest(), blend(colours.accent, colours.window, 0.6), 5),
                (now, colours.accent, 5),
            ):
                bar = QRectF(_MARGIN, _TRACK - height / 2, self.x_of(time) - _MARGIN, height)
                plate(painter, bar, height / 2, colour, None)
            marks = self.marks()
            for mark in marks:
                self._paint_mark(painter, *mark)
            if controller is None and not marks:
                write(painter, QRectF(0, 0, self.width(), 15), _INVITATION, colours.muted, 12)
            x = self.x_of(self._wanted if self._held else now)
            handle = QRectF(x - 7, _TRACK - 7, 14, 14)
            plate(painter, handle, 7, colours.accent, pen(colours.window, 1.5))
            if self.hasFocus():
                plate(painter, handle.adjusted(-2, -2, 2, 2), 9, None, pen(colours.text, 1.5))

    def _paint_scale(self, painter: QPainter) -> None:
        colours, (low, high) = theme.current(), self.span
        if (warmup := self._setting("warmup")) > low:
            band = QRectF(_MARGIN, 2, self.x_of(warmup) - _MARGIN, _TRACK + 3)
            plate(painter, band, 3, faded(colours.muted, 0.16), None)
            is_clear = all(time > warmup for time, _ in self.marks())
            if is_clear and band.width() > text_width("warm-up", 11) + 8:
                write(painter, band.adjusted(0, 0, 0, -8), "warm-up", colours.muted, 11)
        for time, text in time_ticks(self._calendar, low, high, self.width() / _TICK_GAP):
            x = self.x_of(time)
            painter.setPen(pen(colours.border, 1))
            painter.drawLine(QLineF(x, _TRACK, x, _TRACK + 6))
            width = text_width(text, 11) + 4
            left = min(max(x - width / 2, 0), self.width() - width)
            write(painter, QRectF(left, _TRACK + 7, width, 14), text, colours.muted, 11)

    def _paint_mark(self, painter: QPainter, time: float, owner: Placed | Breakpoint) -> None:
        colours, x = theme.current(), self.x_of(time)
        if isinstance(owner, Placed):
            painter.setPen(pen(colours.warning, 1.5))
            painter.setBrush(QColor(colours.window if owner.fault else colours.warning))
            painter.drawPolygon(QPolygonF([QPointF(x - 5, 3), QPointF(x + 5, 3), QPointF(x, 12)]))
        elif owner.kind == "time":
            plate(painter, QRectF(x - 4, 4, 8, 8), 4, colours.error, None)
        else:
            painter.setPen(pen(colours.error, 1.5))
            painter.drawLine(QLineF(x, 6, x, 12))

    # The mouse and the keys

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() is not Qt.MouseButton.LeftButton:
            return
        if marks := self._marks_at(event.position()):
            self._visit(*marks[0])
        else:
            self._held = self.span
            self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held:
            self._wanted = self.time_at(event.position().x())
            self.update()
            if not self._timer.isActive():
                self._timer.start()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._timer.isActive():
            self._timer.stop()
            self._go()
        self._held = None
        self.update()

    def _go(self) -> None:
        self._player.seek(self._wanted)

    def _visit(self, time: float, owner: Placed | Breakpoint) -> None:
        if isinstance(owner, Placed) and owner.events is not None:
            self._player.go_to(Moment(owner.events, time))
        else:
            self._player.seek(time)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        now, (low, high) = self._now(), self.span
        key, marks = Qt.Key(event.key()), sorted(self.marks(), key=lambda mark: mark[0])
        if key in _KEY_STEPS:
            time = min(max(now + _KEY_STEPS[key] * (high - low), 0.0), self._whole())
            self._player.seek(time)
        elif key in (Qt.Key.Key_Plus, Qt.Key.Key_Equal, Qt.Key.Key_Minus):
            self._zoom_about(now, -2 if key == Qt.Key.Key_Minus else 2)
        elif key == Qt.Key.Key_Up and (later := [one for one in marks if one[0] > now]):
            self._visit(*later[0])
        elif key == Qt.Key.Key_Down and (earlier := [one for one in marks if one[0] < now]):
            self._visit(*earlier[-1])
        else:
            event.ignore()

    def _now(self) -> float:
        return self._player.controller.now if self._player.controller else 0.0

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._zoom_about(self.time_at(event.position().x()), event.angleDelta().y() / 120)

    def _zoom_about(self, pivot: float, notches: float) -> None:
        (low, high), whole = self.span, self._whole()
        width = max((high - low) / 1.4**notches, whole * 1e-9)
        low = pivot - (pivot - low) * width / (high - low)
        self._zoom(self._within(low, width) if width < whole else None)

    def menu_at(self, place: QPointF) -> QMenu:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for _, owner in self._marks_at(QPointF(place.x(), 0)):
            if isinstance(owner, Placed):
                text = f"Take back: {owner.change.describe()}".replace("&", "&&")
                menu.addAction(text, partial(self._player.take_back, owner))
        menu.addSeparator()
        time, furthest = self.time_at(place.x()), self._furthest()
        if self._player.controller:
            add = partial(self._player.breakpoints.add, "time", time)
            menu.addAction(f"Set breakpoint at {self._time(time)}", add)
        so_far = menu.addAction("Zoom to the run so far", partial(self._zoom, (0.0, furthest)))
        so_far.setEnabled(furthest > 1e-300)
        menu.addAction("Show the whole run", self.show_all).setEnabled(self._zoomed is not None)
        return menu

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        is_by_key = event.reason() is QContextMenuEvent.Reason.Keyboard
        place = QPointF(self.x_of(self._now()), _TRACK) if is_by_key else QPointF(event.pos())
        self.menu_at(place).popup(self.mapToGlobal(place.toPoint()))

    def _time(self, time: float) -> str:
        if self._calendar.is_shown:
            return moment(time, self._calendar)
        return amount(float(f"{time:.8g}"), self._player.document.model.time_unit)

    def tip_at(self, place: QPointF) -> str:
        lines = []
        for time, owner in self._marks_at(place)[:4]:
            kind = "Your change" if isinstance(owner, Placed) else "Breakpoint"
            what = owner.change.describe() if isinstance(owner, Placed) else owner.describe()
            lines.append(f"{self._time(time)} · {kind}: {what}")
            if isinstance(owner, Placed) and owner.fault:
                lines.append(f"It no longer applies. {owner.fault}")
        lines = lines or [self._time(self.time_at(place.x())), "Drag to move. The wheel zooms."]
        return "<br>".join(f"<nobr>{html.escape(line)}</nobr>" for line in lines)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), self.tip_at(QPointF(event.pos())), self)
            return True
        return super().event(event)
