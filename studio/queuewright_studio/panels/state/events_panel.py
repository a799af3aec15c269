"""The Events tab: the future event list, in the order of happening."""

from PySide6.QtCore import QModelIndex
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QAbstractItemView

from queuewright.control.agenda import Agenda, Due
from queuewright.control.controller import Controller
from queuewright.control.state import label, shown
from queuewright_studio.core.player import Player
from queuewright_studio.core.wording import time_cell
from queuewright_studio.panels.live import LivePanel
from queuewright_studio.panels.state.event_rows import EventRows
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.controls import Label
from queuewright_studio.widgets.layouts import column
from queuewright_studio.widgets.tables import Index, Role, table_view

_WIDTHS = (140, 130, 220, 260)
_FEW = {0: "No event is due. Go back along the timeline to see some.", 1: "One event is due."}


class EventTable(EventRows):
    """Only the rows that are looked at are found."""

    def __init__(self, player: Player) -> None:
        super().__init__("Time", "From now", "Block", "Event", "Entity")
        self._player = player
        self._rows: dict[int, Due] = {}
        self._agenda: tuple[object, Agenda] | None = None
        self._now, self._end = 0.0, 0.0

    def show(self, controller: Controller) -> None:
        self._rows, self._agenda, self.calendar = {}, None, controller.run.scope.calendar
        self._now, self._end = controller.now, controller.run.length
        self.set_count(int(controller.run.clock.size))

    def due(self, row: int) -> Due | None:
        controller = self._player.controller
        if row not in self._rows and controller:
            # A running model moves on between `show` and the painting.
            state = id(controller.run), controller.events, controller.timeline.revision
            if self._agenda is None or self._agenda[0] != state:
                self._agenda = state, Agenda(controller.run)
            if row < len(self._agenda[1]):
                self._rows[row] = self._agenda[1][row]
        return self._rows.get(row)

    def data(self, index: Index, role: int = 0) -> object:
        if role == Role.TextAlignmentRole:
            return self.alignment(index.column())
        due = self.due(index.row()) if role in (Role.DisplayRole, Role.ForegroundRole) else None
        if due is None:
            return None
        is_late = due.time > self._end
        if role == Role.ForegroundRole:
            return QColor(theme.current().muted) if is_late else None
        kind = due.kind if due.units is None else f"{due.kind} of {shown(due.units)}"
        return (
            time_cell(due.time, self.calendar),
            f"{due.time - self._now:,.4f}" if due.time > self._now else "now",
            due.block,
            f"{kind} (after the end)" if is_late else kind,
            label(due.entity) if due.entity else "",
        )[index.column()]


class EventsPanel(LivePanel):
    def __init__(self, player: Player) -> None:
        super().__init__(player, "Run or step the model to see which events are due.")
        self.table = EventTable(player)
        self.count = Label(role="muted")
        self.count.setContentsMargins(6, 3, 6, 3)
        view = self.view = table_view(self.table, "Events")
        view.setStyleSheet("QTableView::item, QHeaderView::section { padding: 3px 12px; }")
        view.setAlternatingRowColors(True)
        view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        view.horizontalHeader().setStretchLastSection(True)
        for section, width in enumerate(_WIDTHS):
            view.setColumnWidth(section, width)
        view.clicked.connect(self._choose)
        view.activated.connect(self._choose)
        column(self.body, 0, parts=[view, self.count])

    def draw(self, controller: Controller) -> None:
        self.table.show(controller)
        width = self.table.time_width(self.fontMetrics(), controller.length or controller.now)
        self.view.setColumnWidth(0, max(self.view.columnWidth(0), width + 8))
        self.view.viewport().update()
        count = self.table.rowCount()
        self.count.setText(_FEW.get(count, f"{count:,} events are due, and happen in this order."))

    def _choose(self, index: QModelIndex) -> None:
        if (due := self.table.due(index.row())) and due.entity:
            self.entity_chosen.emit(due.entity.id)
