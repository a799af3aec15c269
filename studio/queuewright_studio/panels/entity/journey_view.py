"""An entity's journey as a timeline, whose steps can be clicked."""

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from queuewright.control.timeline import Moment
from queuewright.control.trace.journey import Step
from queuewright.kernel.calendar import Calendar
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.controls import Button, Label, set_role
from queuewright_studio.widgets.layouts import column, row

MOST_SHOWN = 60
_TIME_WIDTH = 64


class StepRow(QWidget):
    chosen = Signal(object)  # the Moment

    def __init__(self) -> None:
        super().__init__()
        self.moment = Moment(0, 0.0)
        self._is_past = self._is_latest = False
        self.time, self.text = Label(role="muted"), Label()
        for label in (self.time, self.text):
            label.setAlignment(Qt.AlignmentFlag.AlignTop)
        row(self.time, self.text, owner=self, stretch=1).setContentsMargins(20, 3, 0, 3)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setToolTip("Go to this moment")

    def fill(self, step: Step, time: str, is_past: bool, is_latest: bool) -> None:
        self.moment, self._is_past, self._is_latest = step.moment, is_past, is_latest
        self.time.setText(time)
        self.text.setText(step.text)
        self.setAccessibleName(f"{self.time.text()}: {step.text}")
        set_role(self.text, "" if is_past else "muted")
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.current()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self._is_latest or self.underMouse() or self.hasFocus():
                shade = colours.selection if self._is_latest else colours.grid
                painter.fillRect(self.rect(), QColor(shade))
            if self.hasFocus():
                painter.setPen(QColor(colours.text))
                painter.drawRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5))
            painter.fillRect(QRectF(8, 0, 2, self.height()), QColor(colours.border))
            painter.setPen(QPen(QColor(colours.accent), 1.5))
            painter.setBrush(QColor(colours.accent if self._is_past else colours.window))
            painter.drawEllipse(QPointF(9, 3 + self.fontMetrics().height() / 2), 3.5, 3.5)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.chosen.emit(self.moment)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.chosen.emit(self.moment)
        else:
            super().keyPressEvent(event)


def _times(times: list[float], calendar: Calendar) -> list[str]:
    """On the calendar, a step has its day if the one before was on another day."""
    if not calendar.is_shown or max(times, default=0) * calendar.unit > 1e15:
        return [f"{time:,.{3 if time < 1000 else 1 if time < 100_000 else 0}f}" for time in times]
    words, last = [], -1
    for time in times:
        day, hour = calendar.day_and_hour(time, calendar.decimals)
        words.append(hour if day == last else f"{calendar.day_name(day)}\n{hour}")
        last = day
    return words


class JourneyView(QWidget):
    chosen = Signal(object)  # the Moment

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[StepRow] = []
        self._first = Moment(0, 0.0)
        self.earlier = Button("page-first", "", lambda: self.chosen.emit(self._first), "link")
        self.earlier.setToolTip("Go back to them")
        self._column = column(self, 0, parts=[self.earlier])

    def fill(self, steps: list[Step], omitted: int, now: Moment, calendar: Calendar) -> None:
        past = sum(step.moment <= now for step in steps)
        first = max(0, min(len(steps) - MOST_SHOWN, past - MOST_SHOWN // 2))
        shown = steps[first : first + MOST_SHOWN]
        if steps:
            self._first = steps[0].moment
        self.earlier.setText(f"Earlier steps: {omitted + first:,}")
        self.earlier.setVisible(omitted + first > 0)
        while len(self.rows) < len(shown):
            self.rows.append(StepRow())
            self.rows[-1].chosen.connect(self.chosen)
            self._column.addWidget(self.rows[-1])
        times = _times([step.moment.time for step in shown], calendar)
        lines = [line for time in times for line in time.split("\n")]
        width = max(map(self.fontMetrics().horizontalAdvance, lines), default=0) + 4
        for index, one in enumerate(self.rows):
            one.time.setFixedWidth(max(_TIME_WIDTH, width))
            one.setVisible(index < len(shown))
            if index < len(shown):
                one.fill(
                    shown[index], times[index], first + index < past, first + index == past - 1
                )
