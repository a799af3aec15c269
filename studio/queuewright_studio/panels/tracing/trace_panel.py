"""The Trace tab."""

from functools import partial

from PySide6.QtCore import QModelIndex, QRegularExpression, Qt, QTimer
from PySide6.QtGui import QKeySequence, QRegularExpressionValidator, QShortcut
from PySide6.QtWidgets import QHeaderView, QTableView

from queuewright.blocks.registry import KINDS, blocks_where
from queuewright.control.controller import Controller
from queuewright.control.trace.notes import Filter
from queuewright.control.trace.rows import Trace
from queuewright_studio.core.player import Player
from queuewright_studio.core.slices import TimeSlicer
from queuewright_studio.panels.live import LivePanel
from queuewright_studio.panels.tracing.csv_export import export_csv
from queuewright_studio.panels.tracing.trace_table import MOST_ROWS, TraceTable
from queuewright_studio.widgets.controls import Choice, Label, button, filter_line
from queuewright_studio.widgets.layouts import column, row
from queuewright_studio.widgets.tables import table_view


class TracePanel(LivePanel):
    def __init__(self, player: Player) -> None:
        super().__init__(player, "Run or step the model to read what happens, event by event.")
        self.table = TraceTable()
        self.view = table_view(self.table, "Trace")
        self.block = Choice(lambda _: self.refresh())
        self.kind = Choice(lambda _: self.refresh())
        self.kind.offer([("", "All kinds"), *((kind, kind.capitalize()) for kind in KINDS)], "")
        self.entity = filter_line("Entity #", "Entity", 110, self.refresh)
        self.entity.setValidator(QRegularExpressionValidator(QRegularExpression("#?[0-9]{0,15}")))
        self.status = Label(role="muted")
        self.export_trace = button("Export trace…", partial(self._export, of_visits=False))
        self.export_visits = button("Export visits…", partial(self._export, of_visits=True))
        self.export_visits.setToolTip("A table with a row for each stay of an entity in a block")
        self._slicer = TimeSlicer(self, self.refresh)
        self._marked = -1
        self._lay_out()
        player.state_changed.connect(self._drop_old_run)

    def _lay_out(self) -> None:
        for widget, name, width in ((self.block, "Block", 170), (self.kind, "Kind", 130)):
            widget.setAccessibleName(name)
            widget.setFixedWidth(width)
        self.status.setIndent(8)
        filters = self.block, self.kind, self.entity
        exports = self.export_trace, self.export_visits
        bar = row(*filters, self.status, *exports, stretch=3, margin=(8, 6, 8, 2))
        view = self.view
        view.setAccessibleDescription("Enter goes to an event. Shift+Enter follows its entity.")
        follow = QShortcut(QKeySequence("Shift+Return"), view)
        follow.setContext(Qt.ShortcutContext.WidgetShortcut)
        follow.activated.connect(lambda: self._choose_entity(view.currentIndex()))
        view.setSelectionMode(QTableView.SelectionMode.NoSelection)
        view.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        view.horizontalHeader().setSectionsClickable(False)
        view.horizontalHeader().setSectionResizeMode(2, QHeaderView.ResizeMode.Stretch)
        for index, width in ((0, 100), (1, 104), (3, 380)):
            view.setColumnWidth(index, width)
        view.clicked.connect(self._go_to)
        view.activated.connect(self._go_to)
        view.doubleClicked.connect(self._choose_entity)
        column(self.body, 0, parts=[bar, view])

    def draw(self, controller: Controller) -> None:
        names = blocks_where(controller.model.blocks, lambda one: not one.is_group)
        block = self.block.currentData() if self.block.currentData() in names else ""
        self.block.offer([("", "All blocks"), *((name, name) for name in names)], block)
        wanted = block, int(self.entity.text().lstrip("#") or 0), self.kind.currentData()
        trace = self.table.trace
        if (
            trace is None
            or trace.timeline is not controller.timeline
            or (trace.filter.block, trace.filter.entity, trace.filter.kind) != wanted
        ):
            trace, self._marked = Trace(controller.timeline, Filter(*wanted)), -1
        is_done = self._slicer.work(trace.update)
        self.table.calendar = controller.run.scope.calendar
        width = self.table.time_width(self.fontMetrics(), controller.length or controller.now)
        self.view.setColumnWidth(1, max(self.view.columnWidth(1), width))
        self.table.show(trace, controller.events)
        self.status.setText(_summary(trace, controller.frontier.events, is_done))
        # Rows cost a replay each, so the view stays put until the search is over.
        if is_done and self.table.present != self._marked:
            self._marked = self.table.present
            self.view.setCurrentIndex(self.table.index(max(0, self._marked), 0))
            QTimer.singleShot(0, self, self._show_current)  # a new table has yet to be laid out
        self.view.viewport().update()

    def _show_current(self) -> None:
        self.view.scrollTo(self.view.currentIndex())

    def _drop_old_run(self) -> None:
        if self.player.controller is None:
            self.table.show(None, 0)

    def _go_to(self, index: QModelIndex) -> None:
        if self.table.trace is not None and (found := self.table.trace.row(index.row())):
            self.player.go_to_event(found.number)

    def _choose_entity(self, index: QModelIndex) -> None:
        found = None if self.table.trace is None else self.table.trace.row(index.row())
        if found and found.entity:
            self.entity_chosen.emit(found.entity)

    def _export(self, of_visits: bool) -> None:
        self.player.pause()
        if (trace := self.table.trace) is not None:
            export_csv(self, trace.timeline, trace.filter, of_visits)


def _summary(trace: Trace, events: int, is_done: bool) -> str:
    if not is_done:
        return f"Searching… {trace.searched / events:.0%}"
    count = f"{events:,} event{'' if events == 1 else 's'}"
    if len(trace) > MOST_ROWS:
        return f"The first {MOST_ROWS:,} rows of {count}. Filter or export to see the rest."
    if not events:
        return "Nothing has happened yet. Press Step."
    if not len(trace):
        return f"0 of {count}. Widen the filters on the left, or run on."
    share = "" if trace.filter.is_empty else f"{len(trace):,} of "
    return f"{share}{count}. Click one to go there, or double-click to follow its entity."
