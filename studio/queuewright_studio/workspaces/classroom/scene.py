"""The model at the moment of the step on show, and the export of its worksheet."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from queuewright.classroom.hand.sheet import export_worksheet
from queuewright.classroom.lab import Animated
from queuewright.control.controller import Controller
from queuewright.errors import QueuewrightError
from queuewright_studio.canvas.view import CanvasView
from queuewright_studio.core.document import Document
from queuewright_studio.core.examples import is_example
from queuewright_studio.core.wording import amount
from queuewright_studio.widgets.controls import Button, Label
from queuewright_studio.widgets.file_dialogs import ask_save_path
from queuewright_studio.widgets.layouts import grid_layout
from queuewright_studio.widgets.message_boxes import show_error

_TITLE = "Export a worksheet"
_KINDS = ("Page to print (*.html)", "Excel (*.xlsx)", "CSV (*.csv)")


class ModelScene(QWidget):
    """Its canvas only shows: the lab's model is a copy, which must not be edited."""

    def __init__(self) -> None:
        super().__init__()
        self.controller: Controller | None = None
        self._shown: Animated | None = None
        self._step = 0
        self._document = Document(self)
        self.canvas = CanvasView(self._document)
        self.canvas.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.canvas.setAcceptDrops(False)
        self.clock = Label(role="heading", wrap=False)
        self.clock.setContentsMargins(12, 8, 12, 8)
        self.setMinimumHeight(110)
        layers = grid_layout(self)
        layers.addWidget(self.canvas, 0, 0)
        layers.addWidget(self.clock, 0, 0, Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignLeft)

    def enact(self, shown: Animated) -> None:
        self._shown, self.controller, self._step = shown, shown.controller(), 0
        self.canvas.show_run(None, [], False)
        self._document.open(self.controller.model.with_value(("board",), None), None)

    def show_step(self, step: int) -> None:
        """Tokens glide when it is the next step."""
        controller = self.controller
        assert controller is not None and self._shown is not None
        moment = self._shown.moment(step)
        glides = step == self._step + 1 and moment.events >= controller.events
        controller.record_moves(glides)
        if glides:
            controller.advance(moment.time)
        else:
            controller.go_to(moment)
        self._step = step
        self.canvas.show_run(controller, controller.take_moves(), glides)
        self.clock.setText(f"Clock: {amount(round(moment.time, 4), controller.model.time_unit)}")


class WorksheetButton(Button):
    def __init__(self) -> None:
        super().__init__("printer-outline", "Export a worksheet", lambda: None, "link")
        self.shown: Animated | None = None
        menu = QMenu(self)
        menu.addAction("To fill in…", partial(self._export, False))
        menu.addAction("With the answers…", partial(self._export, True))
        self.setMenu(menu)
        self.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.setStyleSheet("QToolButton::menu-indicator { image: none; }")

    def _export(self, with_answers: bool) -> None:
        shown = self.shown
        assert shown is not None and shown.model is not None
        path = shown.model.path
        folder = path.parent if path and not is_example(path) else Path()
        name = f"{path.stem if path else 'model'}-{'answers' if with_answers else 'worksheet'}"
        try:
            if chosen := ask_save_path(self, _TITLE, folder / name, _KINDS):
                export_worksheet(shown, with_answers, chosen)
        except QueuewrightError as error:
            show_error(self.window(), _TITLE, str(error))
