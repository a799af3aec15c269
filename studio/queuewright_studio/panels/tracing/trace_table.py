"""The trace as a table model, which asks only for the rows that are on show."""

from PySide6.QtGui import QColor

from queuewright.control.trace.rows import Trace
from queuewright_studio.core.wording import time_cell
from queuewright_studio.panels.state.event_rows import EventRows
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.controls import tooltip
from queuewright_studio.widgets.tables import Index, Role

MOST_ROWS = 50_000_000  # Qt counts a table's height in 32 bits


class TraceTable(EventRows):
    def __init__(self) -> None:
        super().__init__("Event", "Time", "What happened", "State after")
        self.trace: Trace | None = None
        self.present = -1  # the last row that has happened

    def show(self, trace: Trace | None, events: int) -> None:
        rows = 0 if trace is None else min(len(trace), MOST_ROWS)
        if trace is not self.trace or rows < self._count:
            self.beginResetModel()
            self.trace, self._count = trace, rows
            self.endResetModel()
        self.set_count(rows)
        self.present = -1 if trace is None else trace.count_to(events) - 1

    def data(self, index: Index, role: int = 0) -> object:
        place, column = index.row(), index.column()
        if role == Role.TextAlignmentRole:
            return self.alignment(column)
        if role == Role.BackgroundRole and place == self.present:
            return QColor(theme.current().selection)
        if role == Role.ForegroundRole and place > self.present:
            return QColor(theme.current().muted)
        if role not in (Role.DisplayRole, Role.ToolTipRole) or self.trace is None:
            return None
        row = self.trace.row(place)
        if row is None:
            return None
        if role == Role.ToolTipRole:
            return tooltip(f"{row.text}\n\n{row.state}")
        mark = "▶ " if place == self.present else ""
        time = time_cell(row.time, self.calendar)
        return (f"{mark}{row.number:,}", time, row.text, row.state)[column]
