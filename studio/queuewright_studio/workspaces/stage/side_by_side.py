"""The window in which two scenarios run next to each other."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, QTimer
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from queuewright.model.reading import load
from queuewright_studio.canvas.input import add_input
from queuewright_studio.canvas.view import CanvasView
from queuewright_studio.core import examples
from queuewright_studio.core.document import Document
from queuewright_studio.core.wording import reading
from queuewright_studio.widgets.layouts import grid_layout
from queuewright_studio.workspaces.stage.paired_runs import JUMP, PairedRuns, Side, SideMoves
from queuewright_studio.workspaces.stage.scoreboard import Scoreboard
from queuewright_studio.workspaces.stage.screen import AutoFit, StageWindow, one_line

_SCORES_MS = 250
_CANVASES = (1300, 440)  # about the room that the two share on a small projector


class SideBySide(StageWindow):
    def __init__(
        self, pair: PairedRuns, parent: QWidget | None = None, statistics: Sequence[str] = ()
    ) -> None:
        super().__init__("Side by side", parent)
        self.pair = pair
        pair.setParent(self)
        self.canvases = [self._canvas(side) for side in pair.sides]
        self.scores = Scoreboard(pair, list(statistics))
        self.fault = one_line(role="error")
        self.fault.setWordWrap(True)
        self.fault.setContentsMargins(24, 4, 24, 4)
        self.column.addLayout(self._arranged(), 1)
        self.column.addWidget(self.fault)
        self.column.addWidget(self.scores)

        self.add_transport(
            pair.speed_setting, step=pair.step, back=pair.step_back, reset=pair.reset
        )
        self.add_button("Other random numbers", ["N"], pair.draw_again)
        self.add_button("Full screen", ["F"], self._switch_full_screen)
        self.add_last_buttons()
        self._scoring = QTimer(self, singleShot=True, interval=_SCORES_MS)
        self._scoring.timeout.connect(self.scores.refresh)
        pair.advanced.connect(self._show_runs)
        self._show_runs(JUMP)
        self.resize(QSize(1440, 900).boundedTo(self.screen().availableSize() - QSize(8, 40)))

    @property
    def is_running(self) -> bool:
        return self.pair.is_running

    def run_or_pause(self) -> None:
        self.pair.run_or_pause()

    def leave(self) -> None:
        (self.showNormal if self.isFullScreen() else self.close)()

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.is_running:
            self.run_or_pause()
        super().closeEvent(event)

    def _canvas(self, side: Side) -> CanvasView:
        document = Document(self)
        # A slider would move one side only, and the two would no longer be what their names say.
        board = side.model.section("board")
        kept = {name: one for name, one in board.items() if one.get("type") != "slider"}
        document.open(side.model.with_value(("board",), kept or None), None)
        canvas = CanvasView(document)
        canvas.board.share_colours(one.model for one in self.pair.sides)
        add_input(canvas)
        canvas.set_read_only(True)
        canvas.setAccessibleName(side.name)
        AutoFit(canvas, self)
        return canvas

    def _arranged(self) -> QGridLayout:
        """One over the other if that shows the diagrams larger."""
        boxes = [box for canvas in self.canvases if (box := canvas.diagram.extent())]
        wide = max((box.right - box.left for box in boxes), default=1)
        tall = max((box.bottom - box.top for box in boxes), default=1)
        width, height = _CANVASES
        is_stacked = min(width / wide, height / 2 / tall) > min(width / 2 / wide, height / tall)
        grid = grid_layout(spacing=(3, 0))
        for index, (side, canvas) in enumerate(zip(self.pair.sides, self.canvases, strict=True)):
            row, column = (2 * index, 0) if is_stacked else (0, index)
            name = one_line(side.name, "heading")
            name.setContentsMargins(24, 2, 0, 4)
            grid.addWidget(name, row, column)
            grid.addWidget(canvas, row + 1, column)
            grid.setRowStretch(row + 1, 1)
            grid.setColumnStretch(column, 1)
        return grid

    def _switch_full_screen(self) -> None:
        (self.showNormal if self.isFullScreen() else self.showFullScreen)()

    def _show_runs(self, moves: SideMoves) -> None:
        pair = self.pair
        for canvas, run, own in zip(self.canvases, pair.runs, moves, strict=True):
            canvas.show_run(run, *own)
        self.clock.setText(reading(pair.now, pair.length, pair.sides[0].model.calendar))
        self.status.setText(f"Same random numbers · replication {pair.replication + 1}")
        self.play.setText("Pause" if pair.is_running else "Run")
        self.fault.show_text(pair.fault)
        if not pair.is_running:
            self.scores.refresh()
        elif not self._scoring.isActive():
            self._scoring.start()


def lines_at_the_tills(parent: QWidget | None = None) -> SideBySide:
    """The pair of examples: one shared line against a line per till."""
    models = [load(examples.folder() / f"{name}.qwm") for name in ("one-line", "line-per-till")]
    first, second = (Side(model.title, model) for model in models)
    statistics = ["Waited.value.mean", "Waited.value.p95", "Waited.value.max", "Exit.count"]
    return SideBySide(PairedRuns(first, second), parent, statistics)
