"""The bar that moves through a lab's steps."""

from collections.abc import Callable
from functools import partial
from time import perf_counter

from PySide6.QtCore import QSignalBlocker, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QLabel, QSlider, QToolButton, QWidget

from queuewright_studio.widgets.command import Command
from queuewright_studio.widgets.controls import Choice, set_role
from queuewright_studio.widgets.layouts import row

SPEEDS = (0.5, 1, 2, 5, 10, 20, 50, 200, 1000, 10_000)  # steps a second
_LONGEST_PLAY = 60  # seconds, at the speed that a lab starts with
_FRAME_MS = 40
_LONGEST_GAP = 0.5  # after a stall it carries on, rather than leaping ahead


class Transport(QWidget):
    """Its keys work anywhere in `owner`, unless a field needs them for typing."""

    moved = Signal()
    wanted = Signal()  # comes before the user's command is carried out

    def __init__(self, owner: QWidget) -> None:
        super().__init__()
        self.step = self.steps = 0
        self.speed: float = 1
        self._owner, self._step_name = owner, "step"
        self._is_speed_chosen = False
        self._ticked = self._steps_due = 0.0
        self._timer = QTimer(self, interval=_FRAME_MS)
        self._timer.timeout.connect(self._tick)
        add = self._command
        self.reset = add("Reset", "skip-backward", lambda: self._jump(0), "Home")
        self.back = add("Back", "step-backward", partial(self._step_by, -1), "Left", "PgUp")
        self.play = add("Run", "play", self._toggle, "Space", ink="surface")
        self.forward = add("Step", "step-forward", partial(self._step_by, 1), "Right", "PgDown")
        self.end = add("To the end", "skip-forward", lambda: self._jump(self.steps), "End")
        self.slower = add("Slower", "", partial(self._shift_speed, -1), "-")
        self.faster = add("Faster", "", partial(self._shift_speed, 1), "+", "=")
        buttons = map(self._button, (self.reset, self.back, self.play, self.forward, self.end))
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Step")
        self.slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.slider.valueChanged.connect(self._jump)
        self.place = QLabel()
        self.speeds = Choice(self._choose_speed)
        self.speeds.setAccessibleName("Speed")
        self.speeds.setToolTip("Speed (+ and -)")
        self.speeds.setFixedWidth(self.fontMetrics().horizontalAdvance("10,000 a second") + 44)
        parts = *buttons, self.slider, self.place, self.speeds
        row(*parts, owner=self, stretch=5, spacing=6, margin=(10, 6, 10, 6))

    @property
    def is_playing(self) -> bool:
        return self._timer.isActive()

    def set_steps(self, steps: int, step_name: str, step: int) -> None:
        """Emits no signal, since the caller is about to draw."""
        self.steps, self._step_name, self.step = steps, step_name, min(step, steps)
        if not self._is_speed_chosen:
            self.speed = next((s for s in SPEEDS[1:] if steps <= s * _LONGEST_PLAY), SPEEDS[-1])
        self.place.setMinimumWidth(self.fontMetrics().horizontalAdvance(self._words(steps)) + 6)
        self.pause()

    def go_to(self, step: int) -> None:
        step = max(0, min(step, self.steps))
        if step != self.step:
            self.step = step
            self._show()
            self.moved.emit()

    def pause(self) -> None:
        self._timer.stop()
        self._show()

    def hideEvent(self, event: QHideEvent) -> None:
        self.pause()
        super().hideEvent(event)

    def _command(
        self, text: str, symbol: str, act: Callable[[], object], *keys: str, ink: str = "text"
    ) -> Command:
        def carry_out() -> None:
            self.wanted.emit()
            act()

        return Command(self._owner, text, carry_out, *keys, icon=symbol, inks=(ink, "faint"))

    def _button(self, action: Command) -> QToolButton:
        button = QToolButton()
        button.setDefaultAction(action)
        button.setIconSize(QSize(20, 20))
        button.setAutoRaise(True)
        # A click takes the focus from a field, so that the keys then move through the steps.
        button.pressed.connect(self._owner.setFocus)
        if action not in (self.reset, self.end):
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        if action is self.play:
            set_role(button, "primary")
            button.setFixedWidth(button.fontMetrics().horizontalAdvance("Pause") + 46)
        return button

    def _jump(self, step: int) -> None:
        self.pause()
        self.go_to(step)

    def _step_by(self, count: int) -> None:
        self._jump(self.step + count)

    def _toggle(self) -> None:
        if self.is_playing:
            self.pause()
            return
        self._ticked, self._steps_due = perf_counter(), 0.0
        self._timer.start()
        self._show()
        self._advance(0 if self.step == self.steps else self.step + 1)

    def _tick(self) -> None:
        now = perf_counter()
        self._steps_due += min(now - self._ticked, _LONGEST_GAP) * self.speed
        self._ticked = now
        count, self._steps_due = divmod(self._steps_due, 1)
        self._advance(self.step + int(count))

    def _advance(self, step: int) -> None:
        self.go_to(step)
        if self.step == self.steps:
            self.pause()

    def _choose_speed(self, text: str) -> None:
        self.speed, self._is_speed_chosen = float(text), True
        self._show()

    def _shift_speed(self, by: int) -> None:
        at = max(0, min(SPEEDS.index(self.speed) + by, len(SPEEDS) - 1))
        self._choose_speed(str(SPEEDS[at]))

    def _words(self, step: int) -> str:
        return f"{self._step_name.capitalize()} {step:,} of {self.steps:,}"

    def _show(self) -> None:
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, self.steps)
            self.slider.setPageStep(max(1, self.steps // 10))
            self.slider.setValue(self.step)
        self.place.setText(self._words(self.step))
        self.speeds.offer([(f"{s:g}", f"{s:,g} a second") for s in SPEEDS], f"{self.speed:g}")
        for action in (self.reset, self.back):
            action.setEnabled(self.step > 0)
        for action in (self.forward, self.end):
            action.setEnabled(self.step < self.steps)
        self.play.setEnabled(self.steps > 0)
        self.play.setText("Pause" if self.is_playing else "Run")
        self.play.set_icon("pause" if self.is_playing else "play")
