"""The status bar's note on an engine that is not compiled yet."""

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QWidget

from queuewright import engine_kind
from queuewright.installation import interpreted_note
from queuewright_studio.widgets.controls import Label, tooltip

_POLL_MS = 2000


class EngineNote(Label):
    """It has no text if the engine is compiled."""

    changed = Signal()

    def __init__(self, window: QWidget) -> None:
        super().__init__(role="muted", wrap=False)
        self.setParent(window)
        self.setContentsMargins(8, 0, 8, 0)
        self.setMinimumWidth(1)  # it never makes the window wider
        if engine_kind() == "interpreted":
            self.timer = QTimer(self, interval=_POLL_MS)
            self.timer.timeout.connect(self._refresh)
            self.timer.start()
            self._refresh()

    def _refresh(self) -> None:
        state, detail = interpreted_note()
        self.setToolTip(tooltip(detail))
        self.setAccessibleDescription(detail)
        if state != self.text():
            self.setText(state)
            self.changed.emit()
