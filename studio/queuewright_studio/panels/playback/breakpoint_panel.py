"""The Breakpoints tab."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QScrollArea, QSizePolicy, QSpinBox, QWidget

from queuewright.control.breakpoints import Breakpoint
from queuewright.model.debugging import MOST_HITS
from queuewright_studio.core.player import Player
from queuewright_studio.panels.playback.stop_dialog import StopDialog
from queuewright_studio.widgets.controls import Label, button, dispose
from queuewright_studio.widgets.layouts import column, grid_layout

_EMPTY = (
    "A breakpoint pauses the run at a block, an entity, a time, a condition or a changed value. "
    "Add one here, or right-click a block or an entity on the canvas."
)


class BreakpointRow:
    def __init__(self, player: Player, breakpoint: Breakpoint) -> None:
        self._player, self._breakpoint = player, breakpoint
        self.enabled = QCheckBox()
        self.enabled.setMaximumWidth(480)
        self.hits = Label(wrap=False)
        self.hits.setMinimumWidth(70)
        self.from_hit = QSpinBox(minimum=1, maximum=MOST_HITS)
        self.from_hit.setKeyboardTracking(False)
        self.from_hit.setAccessibleName("Stop from hit")
        self.from_hit.setValue(breakpoint.from_hit)
        self.from_hit.setEnabled(breakpoint.kind != "time")
        is_condition = breakpoint.kind == "condition"
        back = "When did it last hold?" if is_condition else "Back to the last hit"
        self.back = button(back, partial(player.search_back, [breakpoint]), "link")
        self.remove = button("Remove", partial(player.breakpoints.remove, breakpoint), "link")
        self.note = Label(role="error", wrap=False)
        self.note.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.widgets = (self.enabled, self.hits, self.from_hit, self.back, self.remove, self.note)
        self.enabled.clicked.connect(lambda wanted: player.breakpoints.enable(breakpoint, wanted))
        self.from_hit.valueChanged.connect(partial(player.breakpoints.stop_from, breakpoint))

    def refresh(self) -> None:
        one, controller = self._breakpoint, self._player.controller
        fault = self._player.breakpoints.faults.get(one, "")
        self.enabled.setText(one.describe().replace("&", "&&"))
        self.enabled.setChecked(one.is_enabled)
        self.from_hit.setAccessibleDescription(one.describe())
        for link in (self.back, self.remove):
            link.setAccessibleName(f"{link.text()}: {one.describe()}")
        self.hits.setText(f"{one.hits_until(controller.moment) if controller else 0:,}")
        self.back.setEnabled(controller is not None and one.is_enabled and not fault)
        is_hit = controller is not None and controller.hit is one
        self.note.setText(f"Dormant. {fault}" if fault else "● Stopped here" if is_hit else "")


class BreakpointsPanel(QScrollArea):
    def __init__(self, player: Player) -> None:
        super().__init__()
        self._player = player
        self.setAccessibleName("Breakpoints")
        self.rows: dict[Breakpoint, BreakpointRow] = {}
        self.add_button = button("Add breakpoint…", self.ask)
        self._empty = Label(_EMPTY, "muted")
        self._grid = grid_layout(spacing=(20, 3))
        self._grid.setColumnStretch(5, 1)
        self._heads = [
            Label(text, "muted", wrap=False) for text in ("Breakpoint", "Hits", "Stop from hit")
        ]
        for index, head in enumerate(self._heads):
            self._grid.addWidget(head, 0, index)
        page = QWidget()
        layout = column(page, margin=(14, 8, 14, 8), parts=[self._empty, self._grid])
        layout.addWidget(self.add_button, alignment=Qt.AlignmentFlag.AlignLeft)
        layout.addStretch()
        self.setWidget(page)
        self.setWidgetResizable(True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        player.breakpoints.changed.connect(self._list)
        player.advanced.connect(self._refresh)
        self._list()

    def ask(self) -> None:
        player = self._player
        StopDialog(self, player.document.model, "Add breakpoint", player.breakpoints.add).ask()

    def _list(self) -> None:
        present = list(self._player.breakpoints)
        for gone in [one for one in self.rows if one not in present]:
            for widget in self.rows.pop(gone).widgets:
                self._grid.removeWidget(widget)
                dispose(widget)
        for one in present:
            if one not in self.rows:
                self.rows[one], line = BreakpointRow(self._player, one), self._grid.rowCount()
                for index, cell in enumerate(self.rows[one].widgets):
                    self._grid.addWidget(cell, line, index)
        self._empty.setVisible(not present)
        for head in self._heads:
            head.setVisible(bool(present))
        self._refresh()

    def _refresh(self) -> None:
        for row in self.rows.values() if self.isVisible() else ():
            row.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()
