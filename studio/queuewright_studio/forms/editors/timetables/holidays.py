"""The dates on which a timetable is closed, marked on a calendar."""

from contextlib import suppress
from datetime import date, datetime, time
from functools import partial

from PySide6.QtCore import QDate, QLocale, QPoint, Qt
from PySide6.QtGui import QColor, QIcon, QTextCharFormat
from PySide6.QtWidgets import QCalendarWidget, QToolButton, QWidget, QWidgetAction

from queuewright.kernel.calendar import MONTHS, WEEKDAYS
from queuewright.kernel.week_text import read_date
from queuewright.model.values import as_list, text_of
from queuewright_studio.forms.editors.timetables.week_view import popup_menu
from queuewright_studio.forms.field import ProblemHolder
from queuewright_studio.forms.place import Place
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.controls import Button, Label, dispose
from queuewright_studio.widgets.layouts import column, row

_MOST_LISTED = 30


def _in_words(value: object) -> str:
    with suppress(ValueError):
        day = read_date(value)
        return f"{WEEKDAYS[day.weekday()]} {day.day} {MONTHS[day.month - 1]} {day.year}"
    return text_of(value)


class Holidays(ProblemHolder):
    """`place` is the timetable's `closed`."""

    def __init__(self, place: Place) -> None:
        super().__init__(place)
        self._place, self._shown = place, list[object]()
        self._list = QWidget()
        self._note = Label(role="muted")
        self._adder = Button("calendar", "Mark holidays…", self._open, "link")
        self._adder.setObjectName("Mark holidays")
        parts = [Label("Holidays", "heading"), self._note, self._list, self.message, self._adder]
        self._body = column(self, 4, parts=parts)
        self.focus_target = self._adder

    def refresh(self) -> None:
        dates, start = as_list(self._place.value), self._place.model.calendar.start
        note = "Nothing starts on these dates." if dates else "Dates on which nothing starts."
        if start:
            note += f" The run begins on {_in_words(start.date())}."
        elif not dates:
            note += " Marking one gives the run a starting date."
        self._note.setText(note)
        if dates == self._shown:
            return
        dispose(self._list)
        self._shown, self._list = dates, QWidget()
        lines = column(self._list, 0)
        for index, day in enumerate(dates[:_MOST_LISTED]):
            remover = Button("close", f"Open on {_in_words(day)}", partial(self._remove, index))
            remover.setObjectName(f"remove:closed {index + 1}")
            lines.addLayout(row(Label(_in_words(day)), remover))
        if len(dates) > _MOST_LISTED:
            lines.addWidget(Label(f"and {len(dates) - _MOST_LISTED:,} more", "muted"))
        self._body.insertWidget(2, self._list)

    def _remove(self, index: int) -> None:
        self._adder.setFocus()
        (self._place / index).write(None, label="Remove a holiday")

    def _dates(self) -> dict[object, object]:
        """As they are written, by the date that each means."""
        found: dict[object, object] = {}
        for value in as_list(self._place.value):
            try:
                found[read_date(value)] = value
            except ValueError:
                found[text_of(value)] = value
        return found

    def _open(self) -> None:
        menu, calendar = popup_menu(self), QCalendarWidget()
        calendar.setAccessibleName("Holidays")
        colours = theme.current()
        calendar.setStyleSheet(
            f"#qt_calendar_navigationbar {{ background: {colours.selection}; }}"
            f"QToolButton {{ color: {colours.text}; }}"
            "QToolButton::menu-indicator { image: none; }"
        )
        for name, arrow in (("prev", "\N{LEFTWARDS ARROW}"), ("next", "\N{RIGHTWARDS ARROW}")):
            if turner := calendar.findChild(QToolButton, f"qt_calendar_{name}month"):
                turner.setIcon(QIcon())  # Qt's is black, whatever the theme
                turner.setText(arrow)
        calendar.setLocale(QLocale(QLocale.Language.English, QLocale.Country.UnitedKingdom))
        calendar.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
        for day in (Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday):
            calendar.setWeekdayTextFormat(day, QTextCharFormat())
        if start := self._place.model.calendar.start:
            calendar.setSelectedDate(QDate(start.year, start.month, start.day))
        for signal in (calendar.clicked, calendar.activated):
            signal.connect(partial(self._toggle, calendar))
        self._mark(calendar)
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(calendar)
        menu.addAction(holder)
        menu.popup(self._adder.mapToGlobal(QPoint(0, self._adder.height())))
        calendar.setFocus()

    def _mark(self, calendar: QCalendarWidget) -> None:
        colours, look = theme.current(), QTextCharFormat()
        look.setBackground(QColor(colours.warning))
        look.setForeground(QColor(colours.surface))
        look.setFontStrikeOut(True)
        calendar.setDateTextFormat(QDate(), QTextCharFormat())
        for day in self._dates():
            if isinstance(day, date):
                calendar.setDateTextFormat(QDate(day.year, day.month, day.day), look)

    def _toggle(self, calendar: QCalendarWidget, picked: QDate) -> None:
        day, dates = date(picked.year(), picked.month(), picked.day()), self._dates()
        is_new = dates.pop(day, None) is None
        values = [*dates.values(), *[day] * is_new]
        model = self._place.model_with(sorted(values, key=str) or None)
        if is_new and model.calendar.start is None:
            # A Monday at 00:00, which is what the clock's 0 has meant so far.
            monday = date.fromordinal(day.toordinal() - day.weekday())
            model = model.with_value(("run", "start"), datetime.combine(monday, time()))
        self._place.document.edit("Mark a holiday" if is_new else "Remove a holiday", model)
        self._mark(calendar)
