"""The open model and its run on the whole screen, with nothing to edit."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QPushButton, QWidget

from queuewright.errors import Problem
from queuewright_studio.canvas.view import CanvasView
from queuewright_studio.core.player import Player, State
from queuewright_studio.core.wording import reading
from queuewright_studio.panels.charts.panel import ChartsPanel
from queuewright_studio.widgets.controls import set_role
from queuewright_studio.workspaces.stage.screen import AutoFit, StageWindow, one_line
from queuewright_studio.workspaces.stage.slides import Slides

_NEXT = "Next experiment"


class Presentation(StageWindow):
    """Borrows the editor's canvas, so that the board and its sliders come along."""

    ended = Signal()  # the canvas is to be taken back

    def __init__(self, title: str, player: Player, canvas: CanvasView, parent: QWidget) -> None:
        super().__init__(title, parent)
        self.setWindowModality(Qt.WindowModality.WindowModal)
        self._title = title
        self._player = player
        self._canvas = canvas
        self._edits = canvas.actions()
        for action in self._edits:
            canvas.removeAction(action)
        player.document.select(())
        canvas.set_read_only(True)
        self.charts = ChartsPanel(player)
        self.charts.hide()
        self.charts.setStyleSheet("ChartView, QComboBox { font-size: 16px; }")
        self.slides = Slides(player.document)
        self.slides.hide()
        self.words = one_line()
        self.words.setContentsMargins(24, 4, 24, 0)
        self.column.addWidget(canvas, 3)
        self.column.addWidget(self.charts, 2)
        self.column.addWidget(self.slides, 3)
        self.column.addWidget(self.words)
        self.bind(["0"], AutoFit(canvas, self).fill)
        self.add_transport(
            player.speed_setting,
            step=partial(self._on_the_model, player.step),
            back=partial(self._on_the_model, player.step_back),
            reset=partial(self._on_the_model, player.reset),
        )
        self.add_button("Charts", ["C"], self._switch_charts)
        if self.slides.names:
            self.next_slide = self.add_button("Experiments", ["E"], self._turn_slide)
            # As wide as its longest words, so that it stays under the pointer.
            self.next_slide.setMinimumWidth(QPushButton(_NEXT).sizeHint().width())
        self.add_last_buttons()
        player.advanced.connect(self._show_clock)
        player.state_changed.connect(self._follow_state)
        player.stepped.connect(self._say)
        player.failed.connect(self._show_failure)
        player.refused.connect(self._show_refusal)
        self._show_clock()

    @property
    def is_running(self) -> bool:
        return self._player.state is State.RUNNING

    def run_or_pause(self) -> None:
        self._on_the_model(self._player.pause if self.is_running else self._player.run)

    def leave(self) -> None:
        (self._show_model if self.slides.isVisible() else self.close)()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.slides.stop()
        self._canvas.show()
        self._canvas.set_read_only(False)
        self._canvas.addActions(self._edits)
        self.ended.emit()
        super().closeEvent(event)

    def _on_the_model(self, act: Callable[[], object]) -> None:
        self._show_model()
        act()

    def _switch_charts(self) -> None:
        self._on_the_model(partial(self.charts.setVisible, self.charts.isHidden()))

    def _turn_slide(self) -> None:
        """To each experiment in turn, and then back to the model."""
        if self.slides.is_last:
            self._show_model()
            return
        self._player.pause()
        for widget in (self._canvas, self.charts, self.words, self.status, self.clock):
            widget.hide()
        self.slides.show()
        self.slides.turn()
        self.title.setText(self.slides.name)
        self.next_slide.setText("Model" if self.slides.is_last else _NEXT)

    def _show_model(self) -> None:
        if self.slides.isHidden():
            return
        self.slides.stop()
        self.slides.hide()
        for widget in (self._canvas, self.words, self.status, self.clock):
            widget.show()
        self._canvas.setFocus()
        self.title.setText(self._title)
        self.next_slide.setText("Experiments")

    def _show_clock(self) -> None:
        player, run = self._player, self._player.controller
        now, length = (run.now, run.length) if run else (0.0, None)
        self.clock.setText(reading(now, length, player.document.model.calendar))
        self.status.setText("" if self.is_running else player.state.name.capitalize())
        self.play.setText("Pause" if self.is_running else "Run")

    def _follow_state(self) -> None:
        self._say("")
        self._show_clock()

    def _say(self, text: str, role: str = "") -> None:
        self.words.setText(text)
        self.words.setWordWrap(bool(role))
        set_role(self.words, role)

    def _show_failure(self, problem: Problem) -> None:
        self._say(f"The run has stopped. {problem}", "error")

    def _show_refusal(self, problems: list[Problem]) -> None:
        self._say(f"The model cannot run yet. {problems[0]}", "error")
