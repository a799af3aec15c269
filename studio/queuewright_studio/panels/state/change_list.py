"""The changes that the user has made to the run, each of which can be taken back."""

from functools import partial
from typing import cast

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from queuewright.control.controller import Controller
from queuewright.control.timeline import Placed
from queuewright_studio.core.player import Player
from queuewright_studio.widgets.controls import Button, Label, dispose
from queuewright_studio.widgets.layouts import SPACE, column, grid_layout, scroller


class ChangeList(QWidget):
    def __init__(self, player: Player) -> None:
        super().__init__()
        self._player = player
        self._shown: list[tuple[Placed, str, bool]] = []
        self._widgets: list[QWidget] = []
        self.buttons: list[Button] = []
        self._hint = Label(
            "None yet. Double-click a parameter, variable or stock to change it. "
            "Click an entity to send it elsewhere or remove it.",
            "muted",
        )
        self._grid = grid_layout(spacing=(8, 2))
        self._grid.setColumnStretch(1, 1)
        area = scroller(column(spacing=0, parts=[self._hint, self._grid, SPACE]))
        area.setAccessibleName("Your changes")
        for widget in (cast(QWidget, area.widget()), area.viewport()):
            widget.setAutoFillBackground(False)
        column(self, 8, margin=(8, 4, 4, 0), parts=[Label("Your changes", "muted"), area])

    def draw(self, controller: Controller) -> None:
        made = controller.timeline.present.applied
        state = [(one, one.fault, n < made) for n, one in enumerate(controller.timeline.changes)]
        if state == self._shown:
            return
        self._shown = state
        self._hint.setVisible(not state)
        for widget in self._widgets:
            dispose(widget)
        self._widgets, self.buttons = [], []
        for line, (placed, fault, is_made) in enumerate(state):
            text, role = placed.change.describe()[:200], ""
            if fault:
                text, role = f"{text}: not made. {fault}", "warning"
            elif not is_made:
                text, role = f"{text} (still to come)", "muted"
            time = Label(f"at {controller.run.clock.describe(placed.time)}", "muted", wrap=False)
            button = Button("undo", "Take back", partial(self._player.take_back, placed), "link")
            button.setAccessibleName(f"Take back: {text}")
            self.buttons.append(button)
            for place, widget in enumerate((time, Label(text, role), button)):
                widget.setMinimumHeight(button.sizeHint().height())
                self._grid.addWidget(widget, line, place, Qt.AlignmentFlag.AlignTop)
                self._widgets.append(widget)
