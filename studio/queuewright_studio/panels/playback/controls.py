"""The speed slider and the clock."""

import re

from PySide6.QtCore import QRectF, QSignalBlocker, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QLabel, QPushButton, QSizePolicy, QSlider, QStyle, QWidget

from queuewright_studio.core.player import Player, State
from queuewright_studio.core.speeds import SpeedSetting
from queuewright_studio.core.wording import moment, reading, short_reading
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.controls import Label
from queuewright_studio.widgets.drawing import plate
from queuewright_studio.widgets.layouts import SPACE, column, row

_HANDLE = 14  # its width in the style sheet
_LONGEST_SPEED = "0.003 seconds a second"
_ADVICE = {
    State.READY: "Run plays the model. Step makes one event happen.",
    State.RUNNING: "Click an entity to follow it.",
    State.PAUSED: "Step, or drag the timeline. Click an entity to see what it carries.",
    State.FINISHED: "The run has ended. Its results are under Statistics.",
    State.FAILED: "The run cannot go on. Step back to see what led here, or mend the model.",
}


class _JumpingSlider(QSlider):
    """A click takes the handle straight there, ready to be dragged on."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() is Qt.MouseButton.LeftButton:
            along, span = round(event.position().x()) - _HANDLE // 2, self.width() - _HANDLE
            self.setValue(QStyle.sliderValueFromPosition(0, self.maximum(), along, span))
        super().mousePressEvent(event)


class SpeedControl(QWidget):
    def __init__(self, speed_setting: SpeedSetting) -> None:
        super().__init__()
        self._setting = speed_setting
        self.slider = _JumpingSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Speed")
        self.slider.setPageStep(2)
        self.slider.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.label = QLabel()
        row(self.slider, self.label, owner=self, stretch=-1, spacing=8, margin=(6, 0, 0, 0))
        self.slider.valueChanged.connect(self._choose)
        speed_setting.changed.connect(self._follow)
        self._follow()
        self.show_words(True)

    def show_words(self, are_shown: bool) -> None:
        """Without them it is narrow, and only its tooltip names the speed."""
        self.slider.setFixedSize(110 if are_shown else 80, 20)
        self.label.setFixedWidth(self.label.fontMetrics().horizontalAdvance(_LONGEST_SPEED) + 2)
        self.label.setVisible(are_shown)
        self.updateGeometry()

    def faster(self) -> None:
        self.slider.triggerAction(QSlider.SliderAction.SliderSingleStepAdd)

    def slower(self) -> None:
        self.slider.triggerAction(QSlider.SliderAction.SliderSingleStepSub)

    def _choose(self, index: int) -> None:
        self._setting.choose(self._setting.speeds[index])

    def _follow(self) -> None:
        with QSignalBlocker(self.slider):
            self.slider.setMaximum(len(self._setting.speeds) - 1)
            self.slider.setValue(self._setting.speeds.index(self._setting.speed))
        words = self._setting.speed.label
        self.label.setText(words)
        self.slider.setAccessibleDescription(words)
        self.slider.setToolTip(f"Speed of simulated time: {words.lower()}. Far right is flat out.")


class _Progress(QWidget):
    """A thin bar. QProgressBar would repaint the window in the middle of a frame's changes."""

    def __init__(self) -> None:
        super().__init__()
        self.share = 0.0
        self.setFixedHeight(4)

    def show_share(self, share: float) -> None:
        self.share = min(share, 1.0)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.current()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for colour, share in ((colours.grid, 1.0), (colours.accent, self.share)):
                plate(painter, QRectF(0, 0, share * self.width(), self.height()), 2, colour, None)


class ClockDisplay(QWidget):
    """The time, over a bar that shows how far the run has come.

    It says as much as fits the width that it is given.
    """

    def __init__(self, player: Player) -> None:
        super().__init__()
        self._player = player
        self.state = Label(role="muted", wrap=False)
        self.time = Label(role="heading", wrap=False)
        self.time.setAccessibleName("Clock")
        self.progress = _Progress()
        words = row(self.state, SPACE, self.time, stretch=-1, spacing=3)
        column(self, 3, margin=(6, 2, 6, 3), parts=[words, self.progress])
        player.advanced.connect(self._follow)
        player.state_changed.connect(self._follow)
        player.document.changed.connect(self._follow)
        self._follow()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._follow()

    def _follow(self) -> None:
        controller, model = self._player.controller, self._player.document.model
        now = controller.now if controller else 0.0
        length = controller.length if controller else None
        calendar = model.calendar
        # Judged by the last reading, so that the wording stays the same throughout a run.
        last = length or max(now, 1e5 * (not calendar.is_shown))
        widest = re.sub(r"\d", "0", reading(last, length, calendar))
        widest = re.sub(r"^[A-Z]\w+ 0+ ", "Wed 00 ", widest)
        spare = self.width() - 12 - self.time.fontMetrics().horizontalAdvance(widest)
        self.state.setVisible(spare >= self.state.fontMetrics().horizontalAdvance("Warming up  "))
        whole = reading(now, length, calendar)
        self.time.setText(whole if spare >= 0 else short_reading(now, length, calendar))
        self.setToolTip(whole)
        state = self._player.state
        warming = state is State.RUNNING and controller and now < controller.run.warmup
        words = "Warming up" if warming else state.name.capitalize()
        self.state.setText("Seeking" if self._player.task else words)
        share = 1.0 if state is State.FINISHED else now / length if length else 0.0
        self.progress.show_share(share)


class Narration(Label):
    """One line on what has just happened in the run."""

    def __init__(self, player: Player) -> None:
        super().__init__(wrap=False)
        self._player = player
        self.setIndent(8)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        player.state_changed.connect(self._tell_state)
        player.advanced.connect(self._tell_seeking)
        player.stepped.connect(self._tell_step)
        self._tell_state()

    def _tell_state(self) -> None:
        self.setText(_ADVICE[self._player.state])
        self._tell_seeking()

    def _tell_seeking(self) -> None:
        if task := self._player.task:
            done = "" if task.share is None else f" {task.share:.0%}"
            self.setText(f"{task.label}…{done}")

    def _tell_step(self, sentence: str) -> None:
        controller, calendar = self._player.controller, self._player.document.model.calendar
        assert controller is not None
        self.setText(f"At {moment(controller.now, calendar)} · {sentence}")


class CancelButton(QPushButton):
    """On show while the player has a task that can be cancelled."""

    def __init__(self, player: Player) -> None:
        super().__init__("Cancel")
        self._player = player
        self.setProperty("role", "link")
        self.setStyleSheet("padding: 0 8px")  # or the status bar would grow as it appears
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the keyboard has Pause
        self.clicked.connect(player.pause)
        player.state_changed.connect(self._follow)
        self.hide()

    def _follow(self) -> None:
        self.setVisible(self._player.task is not None)
