"""The editor of a date and time, which may be left unset."""

from datetime import date, datetime, time, timedelta

from PySide6.QtCore import QDate, QDateTime, QLocale, Qt, QTime, QTimeZone
from PySide6.QtGui import QTextCharFormat, QWheelEvent
from PySide6.QtWidgets import QDateTimeEdit

from queuewright_studio.forms.drafts import finish_drafts
from queuewright_studio.forms.editor import Editor
from queuewright_studio.widgets.controls import Button
from queuewright_studio.widgets.layouts import row

_ZONE = QTimeZone(QTimeZone.Initialization.UTC)  # in which no hour is skipped for daylight saving


class _Box(QDateTimeEdit):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # so that it scrolls the form


class DateTimeEditor(Editor):
    def build(self) -> None:
        self.control = self._box = _Box()
        self._box.setLocale(QLocale(QLocale.Language.English, QLocale.Country.UnitedKingdom))
        self._box.setTimeZone(_ZONE)
        self._box.setMinimumDate(QDate(100, 1, 1))
        self._box.setCalendarPopup(True)
        self._box.setKeyboardTracking(False)
        self._box.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._box.setMinimumWidth(1)
        self._box.dateTimeChanged.connect(self._pick)
        for day in (Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday):
            self._box.calendarWidget().setWeekdayTextFormat(day, QTextCharFormat())
        self._add = Button("calendar", "Set a date…", self._begin, "link")
        self._add.setObjectName(f"add:{self.place.key}")
        self._clear = Button("close", "", lambda: self.place.write(None), "link")
        self._clear.setObjectName(f"clear:{self.place.key}")
        self._clear.setAccessibleName(f"Remove the {self.key.label.lower()}")
        self._clear.setToolTip(self._clear.accessibleName())
        line = row(self._box, self._clear, self._add, stretch=0)
        line.setAlignment(self._add, Qt.AlignmentFlag.AlignLeft)
        self.setLayout(line)

    def refresh(self) -> None:
        value = self.place.value
        is_set = isinstance(value, date)
        self._box.setVisible(is_set)
        self._clear.setVisible(is_set)
        self._add.setVisible(not is_set)
        if is_set:
            when = value if isinstance(value, datetime) else datetime.combine(value, time())
            day, hour = QDate(*when.timetuple()[:3]), QTime(*when.timetuple()[3:6])
            self._box.blockSignals(True)
            self._box.setDisplayFormat("d MMM yyyy HH:mm" + ":ss" * bool(when.second))
            self._box.setDateTime(QDateTime(day, hour, _ZONE))
            self._box.blockSignals(False)
            self._box.setToolTip(self._box.locale().toString(day, "dddd"))

    def can_show(self, value: object) -> bool:
        return isinstance(value, date)

    def _begin(self) -> None:
        """A Monday at 00:00, which is what the clock's 0 has meant so far."""
        finish_drafts(self.window())
        today = date.today()
        self.place.write(datetime.combine(today + timedelta(days=-today.weekday() % 7), time()))
        self._box.setFocus()

    def _pick(self) -> None:
        day, hour = self._box.date(), self._box.time()
        when = datetime(day.year(), day.month(), day.day(), hour.hour(), hour.minute())
        self.place.write(when.replace(second=hour.second()), f"date of {self.place.key}")
