"""The findings about a run, one sentence or two to a row."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QFrame, QHeaderView, QTableWidget, QTableWidgetItem

from queuewright.control.controller import Controller
from queuewright.theory.health import Finding, Grade, diagnose
from queuewright_studio.core.player import Player, State
from queuewright_studio.core.theory_cache import solution_of
from queuewright_studio.panels.live import LivePanel
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.layouts import column

_MARKS = {Grade.WARNING: "▲", Grade.NOTE: "•", Grade.FINE: "✓"}
_WORDS = {Grade.WARNING: "Warning", Grade.NOTE: "Note", Grade.FINE: "Fine"}


class HealthPanel(LivePanel):
    def __init__(self, player: Player) -> None:
        super().__init__(player, "Press Run to have the run explained, and checked against theory.")
        self.findings: list[Finding] = []
        self._shown: object = None
        view = self.view = QTableWidget(0, 3)
        view.setAccessibleName("Health")
        view.setFrameShape(QFrame.Shape.NoFrame)
        view.setShowGrid(False)
        view.setTabKeyNavigation(False)
        view.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        view.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        view.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        view.setVerticalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        view.verticalHeader().hide()
        header = view.horizontalHeader()
        header.hide()
        header.resizeSection(0, 30)
        header.resizeSection(1, self.fontMetrics().horizontalAdvance("Flow balance") + 36)
        header.setSectionResizeMode(2, QHeaderView.ResizeMode.Stretch)
        # Queued, because a stretched column has its new width only afterwards.
        header.sectionResized.connect(self._fit_rows, Qt.ConnectionType.QueuedConnection)
        view.cellClicked.connect(self._choose)
        view.cellActivated.connect(self._choose)
        column(self.body, margin=(8, 6, 4, 0), parts=[view])

    def draw(self, controller: Controller) -> None:
        is_still, colours = self.player.state is not State.RUNNING, theme.current()
        showing = (controller, controller.moment, controller.timeline.revision, is_still, colours)
        if showing == self._shown:
            return
        self._shown = showing
        self.findings = diagnose(controller, solution_of(controller.model), is_still)
        inks = {Grade.WARNING: colours.warning, Grade.NOTE: colours.muted, Grade.FINE: colours.good}
        self.view.clearSelection()
        self.view.setRowCount(len(self.findings))
        for row, finding in enumerate(self.findings):
            cells = map(QTableWidgetItem, (_MARKS[finding.grade], finding.topic, finding.text))
            mark, topic, text = cells
            mark.setForeground(QColor(inks[finding.grade]))
            mark.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
            mark.setToolTip(_WORDS[finding.grade])
            mark.setData(Qt.ItemDataRole.AccessibleTextRole, _WORDS[finding.grade])
            font = self.font()
            font.setWeight(font.Weight.DemiBold)
            topic.setFont(font)
            if finding.entity:
                text.setText(f"{finding.text}  Follow #{finding.entity} →")
                text.setToolTip("Click to follow the entity")
                text.setForeground(QColor(colours.accent))
            elif finding.blocks:
                text.setToolTip("Click to select the block")
            for place, cell in enumerate((mark, topic, text)):
                self.view.setItem(row, place, cell)
        self._fit_rows()

    def _fit_rows(self) -> None:
        metrics, width = self.fontMetrics(), self.view.columnWidth(2) - 24
        for row in range(self.view.rowCount()):
            text = self.view.model().index(row, 2).data() or ""
            box = metrics.boundingRect(0, 0, width, 0, Qt.TextFlag.TextWordWrap, text)
            self.view.setRowHeight(row, box.height() + 10)

    def _choose(self, row: int) -> None:
        finding = self.findings[row]
        if finding.entity is not None:
            self.entity_chosen.emit(finding.entity)
        elif finding.blocks:
            self.player.document.select(finding.blocks)
