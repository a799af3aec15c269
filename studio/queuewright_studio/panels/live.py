"""What the live panels share: they redraw at a modest rate, and only while they are on show."""

from time import perf_counter

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QWidget

from queuewright.control.controller import Controller
from queuewright_studio.core.player import Player
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.controls import Label
from queuewright_studio.widgets.layouts import column

_INTERVAL_MS = 250
_REST = 10  # a panel waits at least this many times as long as its last refresh took
_FLAT_OUT_REST = 4  # times longer, which leaves most of the drawing time to the canvas


class LivePanel(QFrame):
    """Shows `body` while there is a run, and otherwise a hint. Subclasses fill in `draw`."""

    entity_chosen = Signal(int)

    def __init__(self, player: Player, hint: str) -> None:
        super().__init__()
        self.player = player
        self.body = QWidget()
        self.hint = Label(hint, "muted")
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setProperty("role", "sheet")
        column(self, parts=[self.hint, self.body])
        self.body.hide()
        self._timer = QTimer(self, singleShot=True)
        self._wait_ms = _INTERVAL_MS
        self._timer.timeout.connect(self.refresh)
        player.advanced.connect(self.refresh_soon)
        player.state_changed.connect(self.refresh)
        player.document.changed.connect(self.refresh_soon)
        theme.changes.changed.connect(self.refresh)

    def draw(self, controller: Controller) -> None:
        raise NotImplementedError

    def can_draw(self, controller: Controller) -> bool:
        """If not, the hint stays."""
        return True

    def refresh_soon(self) -> None:
        if self.isVisible() and not self._timer.isActive():
            self._timer.start(self._wait_ms * (_FLAT_OUT_REST if self.player.is_flat_out else 1))

    def refresh(self) -> None:
        self._timer.stop()
        if self.isVisible():
            self._redraw()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._redraw()

    def _redraw(self) -> None:
        controller = self.player.controller
        controller = controller if controller and self.can_draw(controller) else None
        self.hint.setVisible(controller is None)
        self.body.setVisible(controller is not None)
        if controller:
            started = perf_counter()
            self.draw(controller)
            cost_ms = (perf_counter() - started) * 1000
            self._wait_ms = max(_INTERVAL_MS, min(round(cost_ms * _REST), 2000))
