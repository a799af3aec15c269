"""The model page's toolbar, which drops its labels to fit a narrow window or a large font."""

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QToolBar, QToolButton

from queuewright_studio.panels.playback.controls import ClockDisplay, SpeedControl
from queuewright_studio.widgets.command import Command

# From the roomiest to the tightest: whether Back and Step, the speed and Run have their words,
# and the width of the clock in digits. None depends on the run, so nothing moves as it goes on.
_FITS = (
    (True, True, True, 42),
    (True, True, True, 34),
    (False, True, True, 34),
    (False, True, True, 22),
    (False, False, True, 22),
    (False, False, False, 22),
    (False, False, False, 15),
)


class RunToolbar(QToolBar):
    def __init__(
        self, run: QAction, steps: list[Command], speed: SpeedControl, clock: ClockDisplay
    ) -> None:
        super().__init__("Tools")
        self._run, self._steps, self._speed, self._clock = run, steps, speed, clock

    def fit(self) -> None:
        for steps_have_words, speed_has_words, run_has_words, digits in _FITS:
            for action in self._steps:
                self._word(action, steps_have_words)
            run = self._word(self._run, run_has_words)
            run.setFixedWidth(46 + run_has_words * run.fontMetrics().horizontalAdvance("Pause"))
            self._speed.show_words(speed_has_words)
            self._clock.setFixedWidth(self._clock.fontMetrics().horizontalAdvance("0") * digits)
            if layout := self.layout():
                layout.invalidate()
            if self.sizeHint().width() <= self.width():
                return

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.fit()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() in (QEvent.Type.FontChange, QEvent.Type.StyleChange):
            QTimer.singleShot(0, self, self.fit)  # once the buttons have heard of it too

    def _word(self, action: QAction, has_words: bool) -> QToolButton:
        button, style = self.widgetForAction(action), Qt.ToolButtonStyle
        assert isinstance(button, QToolButton)
        button.setToolButtonStyle(
            style.ToolButtonTextBesideIcon if has_words else style.ToolButtonIconOnly
        )
        return button
