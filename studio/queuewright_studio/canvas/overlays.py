"""Small widgets that float over the canvas."""

from collections.abc import Callable

from PySide6.QtCore import QRect, Qt, QTimer
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QLabel, QLineEdit, QWidget

from queuewright.errors import ModelError
from queuewright_studio.canvas.accessibility import announce
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import font


class Toast(QLabel):
    """Says for a few seconds why something could not be done."""

    def __init__(self, canvas: QWidget) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._timer = QTimer(self, singleShot=True, interval=5000)
        self._timer.timeout.connect(self.hide)
        self.hide()

    def say(self, text: str) -> None:
        colours = theme.current()
        self.setStyleSheet(
            f"background: {colours.text}; color: {colours.surface};"
            "border-radius: 8px; padding: 8px 12px;"
        )
        self.setText(text)
        width = min(self.fontMetrics().horizontalAdvance(text) + 48, self._canvas.width() - 40)
        self.setGeometry((self._canvas.width() - width) // 2, 14, width, self.heightForWidth(width))
        self.show()
        self._timer.start()
        announce(self._canvas, text)


class NameField(QLineEdit):
    """Edits a name in place. Enter or a click elsewhere accepts it, and Escape gives up."""

    def __init__(self, canvas: QWidget, notice: Toast) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self._notice = notice
        self._rename: Callable[[str], None] | None = None
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setAccessibleName("Block name")
        self.hide()

    def open(self, name: str, place: QRect, zoom: float, rename: Callable[[str], None]) -> None:
        """`rename` gets the new name, and may refuse it with a ModelError."""
        colours = theme.current()
        self._rename = rename
        self.setStyleSheet(
            f"QLineEdit {{ background: {colours.surface}; color: {colours.text}; padding: 0;"
            f"border: 2px solid {colours.accent}; border-radius: 6px; }}"
        )
        self.setFont(font(max(13, round(17 * zoom)), bold=True))
        self.resize(max(140, place.width()), max(28, place.height()))
        self.move(place.center() - self.rect().center())
        self.setText(name)
        self.selectAll()
        self.show()
        self.setFocus()

    def accept(self, may_retry: bool = False) -> None:
        rename, self._rename = self._rename, None
        if rename is None:
            return
        try:
            rename(self.text().strip())
            self._notice.hide()
        except ModelError as error:
            self._notice.say(error.problems[0].message)
            if may_retry:
                self._rename = rename
                return
        self._put_away()

    def give_up(self) -> None:
        if self._rename is not None:
            self._rename = None
            self._put_away()

    def _put_away(self) -> None:
        if self.hasFocus():
            self._canvas.setFocus()
        self.hide()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._notice.hide()
            self.give_up()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.accept(may_retry=True)
        else:
            super().keyPressEvent(event)
        event.accept()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            self.accept()
