"""What the guide shows: a card with the step that is due, and a ring round the place for it."""

from PySide6.QtCore import QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from queuewright_studio.widgets import theme
from queuewright_studio.widgets.controls import Label, button
from queuewright_studio.widgets.layouts import SPACE, column, row
from queuewright_studio.workspaces.help.lesson import STEPS, LessonStep

_LONGEST_TEXT = 260  # it may quote a problem, which the list of problems has in full


class GuideCard(QFrame):
    accepted = Signal()  # the offer to do the step
    left = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "banner")
        self.setAccessibleName("Guided first model")
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 42)
        self.count, self.title, self.text = Label(role="muted"), Label(role="heading"), Label()
        self.text.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.text.setMinimumHeight(6 * self.fontMetrics().lineSpacing())
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.do_button = button("", self.accepted.emit)
        self.leave_button = button("", self.left.emit, "link")
        buttons = row(self.do_button, SPACE, self.leave_button, stretch=-1, spacing=6)
        parts = self.count, self.title, self.text, buttons
        column(self, margin=(16, 12, 16, 12), parts=parts, stretch=2)

    def show_step(self, step: LessonStep) -> None:
        count = f"step {step.number} of {STEPS}" if step.do else "done"
        self.count.setText(f"Guided first model: {count}")
        self.title.setText(step.title)
        self.text.setText(step.text[:_LONGEST_TEXT] + "…" * (len(step.text) > _LONGEST_TEXT))
        self.do_button.setText(step.offer)
        self.do_button.setAccessibleDescription(f"{step.title}. {step.text}")
        self.do_button.setVisible(step.do is not None)
        self.leave_button.setText("Leave the guide" if step.do else "Close the guide")


class GuideRing(QWidget):
    """Lies over the window, and lets the mouse through."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()

    def surround(self, place: QRect | None) -> None:
        if place is not None:
            self.setGeometry(place.adjusted(-4, -4, 4, 4))
        if (place is None) != self.isHidden():
            self.setVisible(place is not None)
            self.raise_()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor(theme.current().series[1]), 3))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(2, 2, -2, -2), 8, 8)
