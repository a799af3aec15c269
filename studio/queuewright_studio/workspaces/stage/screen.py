"""The base of windows for a projector: large type, a clicker's keys, key hints and blanking."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

from PySide6.QtCore import QEvent, QObject, QPropertyAnimation, QRectF, Qt, QTimer
from PySide6.QtGui import QKeySequence, QResizeEvent, QShortcut
from PySide6.QtWidgets import (
    QFrame,
    QGraphicsOpacityEffect,
    QLabel,
    QPushButton,
    QSizePolicy,
    QWidget,
)

from queuewright_studio.canvas.view import CanvasView
from queuewright_studio.core.speeds import SpeedSetting
from queuewright_studio.panels.playback.controls import SpeedControl
from queuewright_studio.widgets.controls import Label, button, set_role
from queuewright_studio.widgets.layouts import column, row

_SHEET = """
QLabel { font-size: 14pt; }
QLabel#small { font-size: 10pt; }
QLabel#large { font-size: 24pt; font-weight: 600; }
QLabel#hint { background: palette(text); color: palette(base); border-radius: 10px;
    padding: 10px 18px; font-size: 13pt; }
QFrame#blank { background: black; }
"""
_MOST_ZOOM = 2.6
_HINT_MS = 6000
_NO_BREAK = "\u00a0"


class AutoFit(QObject):
    """Keeps a diagram as large as its canvas allows, which is larger than the editor would."""

    def __init__(self, canvas: CanvasView, parent: QObject) -> None:
        super().__init__(parent)
        self._canvas = canvas
        canvas.viewport().installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            QTimer.singleShot(0, self, self.fill)
        return False

    def fill(self) -> None:
        if box := self._canvas.diagram.extent():
            room = QRectF(self._canvas.viewport().rect()).adjusted(20, 10, -20, -24)
            across = room.width() / (box.right - box.left)
            down = room.height() / (box.bottom - box.top)
            self._canvas.anchor(box.centre, room.center(), min(across, down, _MOST_ZOOM))


def one_line(text: str = "", role: str = "") -> Label:
    """Plain text that is cut off sooner than widen the window."""
    label = Label(text, role, wrap=False)
    label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    return label


class StageWindow(QWidget):
    """Subclasses fill `column` under the title and the clock, and end it with `add_transport`."""

    def __init__(self, title: str, parent: QWidget | None) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(title.replace("[*]", "[*][*]"))
        self.setStyleSheet(_SHEET)
        self.title = one_line(title)
        self.status = Label(role="muted", wrap=False)
        self.clock = QLabel()
        self.clock.setAccessibleName("Clock")
        self.title.setObjectName("large")
        self.clock.setObjectName("large")
        top = row(self.title, self.status, self.clock, spacing=20, margin=(24, 10, 24, 10))
        self.column = column(self, 0, parts=[top])
        self.foot = row(spacing=8, margin=(24, 8, 24, 8))
        self.blank = QFrame(self)
        self.blank.setObjectName("blank")
        self.blank.setCursor(Qt.CursorShape.BlankCursor)
        self.blank.hide()
        self.hint = QLabel(self, wordWrap=True)
        self.hint.setObjectName("hint")
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.hint.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        opacity = QGraphicsOpacityEffect(self.hint)
        self.hint.setGraphicsEffect(opacity)
        self.fading = QPropertyAnimation(opacity, b"opacity", self)
        self.fading.setDuration(_HINT_MS)
        self.fading.setKeyValues([(0.0, 1.0), (0.85, 1.0), (1.0, 0.0)])
        self.fading.finished.connect(self.hint.hide)
        self._hints: list[str] = []
        self._was_running = False

    @property
    def is_running(self) -> bool:
        raise NotImplementedError

    def run_or_pause(self) -> None:
        raise NotImplementedError

    def bind(self, keys: Iterable[str], act: Callable[[], object], hint: str = "") -> None:
        for key in keys:
            QShortcut(QKeySequence(key), self).activated.connect(partial(self._press, act))
        if hint:
            self._hints.append(hint.replace(" ", _NO_BREAK))

    def add_button(
        self, text: str, keys: Sequence[str], act: Callable[[], object], hint: str = ""
    ) -> QPushButton:
        """A button in the foot, with keys that do the same. The first key is the one named."""
        made = button(text, partial(self._press, act))
        made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        made.setToolTip(f"{text} ({keys[0]})")
        self.foot.addWidget(made)
        self.bind(keys, act, hint or f"{keys[0]}: {text.lower()}")
        return made

    def add_transport(
        self,
        setting: SpeedSetting,
        *,
        step: Callable[[], object],
        back: Callable[[], object],
        reset: Callable[[], object],
    ) -> None:
        self.speed = speed = SpeedControl(setting)
        self.column.addLayout(self.foot)
        self.add_button("Reset", ["Home"], reset)
        self.add_button("Back", ["Left", "PgUp"], back, "← or Page Up: back")
        # A clicker's "start the show" button sends F5 or Shift+F5.
        keys = ["Space", "F5", "Shift+F5"]
        self.play = self.add_button("Run", keys, self.run_or_pause, "Space: run or pause")
        self.play.setMinimumWidth(80)
        set_role(self.play, "primary")
        self.add_button("Step", ["Right", "PgDown"], step, "→ or Page Down: step")
        speed.label.setObjectName("small")
        self.foot.addWidget(speed)
        self.foot.addStretch()
        self.bind(["Up"], speed.faster, "↑ ↓: speed")
        self.bind(["Down"], speed.slower)
        self.bind(["B", "."], self._go_blank, "B: blank")

    def add_last_buttons(self) -> None:
        self.add_button("Keys", ["H", "?", "F1"], self.show_hint)
        self.leave_button = self.add_button("Leave", ["Esc"], self.leave)
        # Escape may only leave the slides or the full screen. The button always closes.
        self.leave_button.clicked.disconnect()
        self.leave_button.clicked.connect(self.close)

    def leave(self) -> None:
        self.close()

    def show_hint(self) -> None:
        self.hint.setText("      ".join(self._hints))
        self._place_overlays()
        self.hint.show()
        self.hint.raise_()
        self.fading.stop()
        self.fading.start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._place_overlays()

    def _place_overlays(self) -> None:
        self.blank.setGeometry(self.rect())
        width = min(900, self.width() - 40)
        height = self.hint.heightForWidth(width)
        self.hint.setGeometry(
            (self.width() - width) // 2, self.height() - height - 52, width, height
        )

    def _go_blank(self) -> None:
        self._was_running = self.is_running
        if self._was_running:
            self.run_or_pause()
        self.blank.show()
        self.blank.raise_()

    def _press(self, act: Callable[[], object]) -> None:
        """On a blank screen, a key only brings the picture back."""
        if self.blank.isHidden():
            self.hint.hide()
            act()
            return
        self.blank.hide()
        if self._was_running:
            self.run_or_pause()
