"""A week of shifts that is edited with the mouse or the keyboard."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
)
from PySide6.QtWidgets import QMenu, QToolTip, QWidget

from queuewright.kernel.calendar import DAY, HOUR
from queuewright.kernel.week import Shift
from queuewright.kernel.week_text import DAY_NAMES, days_text, span_text
from queuewright_studio.forms.drafts import finish_drafts
from queuewright_studio.forms.editors.timetables import shifts, week_painting
from queuewright_studio.forms.editors.timetables.roster import Roster
from queuewright_studio.forms.editors.timetables.week_drags import ChangeShift, Drag, DrawShift
from queuewright_studio.forms.editors.timetables.week_layout import (
    LABELS,
    Hit,
    WeekLayout,
    least_height,
)
from queuewright_studio.forms.editors.timetables.week_painting import DASH
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.controls import tooltip
from queuewright_studio.widgets.drawing import pen, plate, text_width, write

Key, Modifier, Cursor = Qt.Key, Qt.KeyboardModifier, Qt.CursorShape
KEYS = (
    "Up and Down choose a shift. Left and Right move it, with Shift its end, and with Ctrl its "
    "start. Digits, + and - set the head count, B adds a break, N adds a shift, and Delete "
    "removes one."
)


def popup_menu(owner: QWidget) -> QMenu:
    menu = QMenu(owner)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return menu


def offer_days(menu: QMenu, day: int, copy: Callable[[int, list[int]], object]) -> None:
    """The days to which `day` can be copied."""
    groups = {"Monday to Friday": [0, 1, 2, 3, 4], "The weekend": [5, 6], "Every day": [*range(7)]}
    for text, days in groups.items():
        menu.addAction(text, partial(copy, day, days))
    menu.addSeparator()
    for other, name in enumerate(DAY_NAMES):
        if other != day:
            menu.addAction(name, partial(copy, day, [other]))


class WeekView(QWidget):
    chosen_changed = Signal()
    count_typed = Signal(str)  # the first digit of a head count for the chosen shift
    previewed = Signal()  # `shown` has changed in the middle of a drag

    def __init__(self, roster: Roster) -> None:
        super().__init__()
        self._roster = roster
        self.chosen: int | None = None  # a row of the timetable
        self._gaps: Sequence[tuple[float, float]] = ()
        self._drag: Drag | None = None
        self._preview: Shift | None = None
        self._pointer: QPointF | None = None
        self.setObjectName("week")
        self.setAccessibleName("Week of shifts")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        theme.changes.changed.connect(self.update)

    @property
    def shown(self) -> dict[int, Shift]:
        if self._drag is None or self._preview is None:
            return self._roster.shifts
        return self._roster.shifts | {self._drag.index: self._preview}

    @property
    def week(self) -> WeekLayout:
        return WeekLayout(self.shown, self.width(), self.height())

    def refresh(self) -> None:
        self._drag = self._preview = None
        self.setMinimumHeight(least_height(self._roster.shifts))
        is_gone = self.chosen is not None and self.chosen >= len(self._roster.rows)
        self.choose(None if is_gone else self.chosen)

    def choose(self, index: int | None) -> None:
        is_other, self.chosen = index != self.chosen, index
        said = self._words(index).replace("\n", ". ") if index in self._roster.shifts else ""
        self.setAccessibleDescription(f"{said}. {KEYS}" if said else KEYS)
        self.update()
        if is_other:
            self.chosen_changed.emit()

    def show_gaps(self, gaps: Sequence[tuple[float, float]]) -> None:
        self._gaps = gaps
        self.update()

    def add_shift(self, shift: Shift | None = None) -> None:
        """By default a working day, on the days that already have shifts."""
        finish_drafts(self.window())
        if shift is None:
            days = sorted({day for one in self._roster.shifts.values() for day in one.days})
            shift = replace(shifts.WORKING_DAY, days=tuple(days) or shifts.WORKING_DAY.days)
        self.choose(self._roster.add(shift))
        self.setFocus()

    def _words(self, index: int | None) -> str:
        assert index is not None
        shift = self._roster.shifts[index]
        lines = [f"{days_text(shift.days)}, {span_text(shift.start, shift.end, DASH)}"]
        lines += [f"{self._roster.count_text(index)} on shift"]
        lines += [f"Break {span_text(*pause, DASH)}" for pause in shift.breaks]
        return "\n".join(lines + ["It has a mistake"] * (index in self._roster.faulty))

    def paintEvent(self, event: QPaintEvent) -> None:
        week, colours, roster = self.week, theme.current(), self._roster
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor(colours.surface))
            week_painting.paint_days(painter, week, self._named_day(self._pointer))
            week_painting.paint_gaps(painter, week, self._gaps)
            chosen = self._drag.index if self._drag and self._preview else self.chosen
            for bar in sorted(week.bars, key=lambda bar: bar.index == chosen):
                count = roster.count_text(bar.index) if bar.index in roster.shifts else "1"
                is_faulty = bar.index in roster.faulty
                week_painting.paint_bar(painter, week, bar, count, bar.index == chosen, is_faulty)
            if not week.bars:
                words = "Drag across a day to make a shift"
                write(painter, week.area, words, colours.muted, 15)
            self._paint_readout(painter)
            if self.hasFocus() and self.chosen is None:
                plate(
                    painter,
                    QRectF(self.rect()).adjusted(1, 1, -1, -1),
                    3,
                    None,
                    pen(colours.accent, 1),
                )

    def _paint_readout(self, painter: QPainter) -> None:
        """The times of what is being dragged, which a short bar has no room for."""
        if not (self._drag and self._preview and self._pointer):
            return
        shift, pause, colours = self._preview, self._drag.pause, theme.current()
        start, end = (shift.start, shift.end) if pause is None else shift.breaks[pause]
        text = f"{span_text(start, end, DASH)}, {(end - start) / HOUR:.4g} h"
        width = text_width(text, 12, True) + 16
        left = min(max(self._pointer.x() - width / 2, 2), self.width() - width - 2)
        box = QRectF(left, max(self._pointer.y() - 36, 1), width, 22)
        plate(painter, box, 5, colours.text, None)
        write(painter, box, text, colours.surface, 12, True)

    def _named_day(self, point: QPointF | None) -> int | None:
        """The day whose name is at that point."""
        if point is None or self._drag or point.x() >= LABELS - 4:
            return None
        week = self.week
        return week.day_at(point) if point.y() >= week.area.top() else None

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            point = QPointF(event.pos())
            hit, text = self.week.hit(point, self.chosen), ""
            if self._named_day(point) is not None:
                text = "The paid hours of the shifts that start on this day. Click to copy the day."
            elif hit and not self._drag:
                text = self._words(hit.bar.index)
            elif not self._drag:
                moment = self.week.day_at(point) * DAY + self.week.seconds_at(point)
                is_short = any(start <= moment < end for start, end in self._gaps)
                text = "More work comes at this time than there are staff." * is_short
            QToolTip.showText(event.globalPos(), tooltip(text), self)
            return True
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        finish_drafts(self.window())
        point, week = event.position(), self.week
        if (day := self._named_day(point)) is not None:
            self._day_menu(day).popup(event.globalPosition().toPoint())
        elif hit := week.hit(point, self.chosen):
            self.choose(hit.bar.index)
            self._drag = ChangeShift(week, point, hit)
        elif point.y() >= week.area.top():
            self.choose(None)
            self._drag = DrawShift(week, point, len(self._roster.rows))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = self._pointer = event.position()
        if self._drag is None:
            self.setCursor(self._cursor_at(point))
        elif self._preview or (point - self._drag.pressed).manhattanLength() > 3:
            before, self._preview = self._preview, self._drag.shift_at(point)
            if self._preview != before:
                self.previewed.emit()
        self.update()

    def _cursor_at(self, point: QPointF) -> Qt.CursorShape:
        if self._named_day(point) is not None:
            return Cursor.PointingHandCursor
        hit = self.week.hit(point, self.chosen)
        if hit is None:
            return Cursor.CrossCursor if self.week.area.contains(point) else Cursor.ArrowCursor
        return Cursor.OpenHandCursor if hit.part == "body" else Cursor.SizeHorCursor

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag, shift = self._drag, self._preview
        if event.button() != Qt.MouseButton.LeftButton or drag is None:
            return
        self._drag = self._preview = None
        if shift and isinstance(drag, DrawShift):
            self.add_shift(shift)
        elif shift:
            self._roster.change(drag.index, shift, drag.label)
        self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        hit = self.week.hit(event.position(), self.chosen)
        if hit and event.button() == Qt.MouseButton.LeftButton:
            self._toggle_break(hit, event.position())

    def _toggle_break(self, hit: Hit, point: QPointF) -> None:
        index, shift = hit.bar.index, self._roster.shifts[hit.bar.index]
        if hit.pause is None:
            at = self.week.seconds_at(point) + hit.bar.offset
            self._roster.change(index, shifts.with_break(shift, at), "Add a break")
        else:
            self._roster.change(index, shifts.without_break(shift, hit.pause), "Remove a break")

    def leaveEvent(self, event: QEvent) -> None:
        self._pointer = None
        self.update()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        finish_drafts(self.window())
        week, point = self.week, QPointF(event.pos())
        hit = week.hit(point, self.chosen)
        if event.reason() == QContextMenuEvent.Reason.Keyboard:
            bar = next((bar for bar in week.bars if bar.index == self.chosen), None)
            hit, point = (Hit(bar, "body"), bar.rect.center()) if bar else (None, week.point(0, 0))
        menu = self._shift_menu(hit, point) if hit else self._day_menu(week.day_at(point))
        menu.popup(self.mapToGlobal(QPoint(point.toPoint())))

    def _shift_menu(self, hit: Hit, point: QPointF) -> QMenu:
        roster, menu, index, day = self._roster, popup_menu(self), hit.bar.index, hit.bar.day
        self.choose(index)
        text = "Add a break here" if hit.pause is None else "Remove this break"
        menu.addAction(text, partial(self._toggle_break, hit, point))
        menu.addAction("Duplicate the shift", lambda: self.choose(roster.duplicate(index)))
        menu.addSeparator()
        if len(roster.shifts[index].days) > 1:
            name = DAY_NAMES[day]
            menu.addAction(f"Edit {name} by itself", lambda: self.choose(roster.detach(index, day)))
            menu.addAction(f"Delete on {name} only", partial(roster.remove, index, day))
        menu.addAction("Delete the shift", self.remove_chosen)
        return menu

    def _day_menu(self, day: int) -> QMenu:
        menu, name = popup_menu(self), DAY_NAMES[day]
        self.choose(None)
        menu.addAction(f"Copy {name} to").setEnabled(False)
        offer_days(menu, day, self._roster.copy_day)
        menu.addSeparator()
        menu.addAction(f"Clear {name}", partial(self._roster.clear_day, day))
        return menu

    def remove_chosen(self) -> None:
        finish_drafts(self.window())
        if (index := self.chosen) is not None:
            self.choose(None)
            self._roster.remove(index)
            self.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, count = event.key(), len(self._roster.rows)
        if self._drag:
            if key == Key.Key_Escape:
                self.refresh()
                self.previewed.emit()
        elif key in (Key.Key_Up, Key.Key_Down) and count:
            way = 1 if key == Key.Key_Down else -1
            self.choose((min(way, 0) if self.chosen is None else self.chosen + way) % count)
        elif key in (Key.Key_N, Key.Key_Insert):
            self.add_shift()
        elif key in (Key.Key_Delete, Key.Key_Backspace):
            self.remove_chosen()
        elif self.chosen not in self._roster.shifts or not self._edit_by_key(event):
            super().keyPressEvent(event)

    def _edit_by_key(self, event: QKeyEvent) -> bool:
        roster, index, key = self._roster, self.chosen, event.key()
        assert index is not None
        shift = roster.shifts[index]
        if key in (Key.Key_Left, Key.Key_Right):
            by = shifts.SNAP if key == Key.Key_Right else -shifts.SNAP
            if event.modifiers() & Modifier.ShiftModifier:
                label, shift = "Resize a shift", shifts.with_end(shift, shift.end + by)
            elif event.modifiers() & Modifier.ControlModifier:
                label, shift = "Resize a shift", shifts.with_start(shift, shift.start + by)
            else:
                label, shift = "Move a shift", shifts.moved(shift, by)
            roster.change(index, shift, label, f"{label} {roster.name} {index}")
        elif key in (Key.Key_Plus, Key.Key_Equal, Key.Key_Minus):
            roster.set_count(index, int(shift.value) + (-1 if key == Key.Key_Minus else 1))
        elif event.text().isdecimal():
            self.count_typed.emit(event.text())
        elif key == Key.Key_B:
            roster.change(index, shifts.with_break(shift), "Add a break")
        else:
            return False
        return True
