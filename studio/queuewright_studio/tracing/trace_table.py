"""The trace as a table model, which asks only for the rows that are on show."""

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor

from queuewright.control.trace import Trace
from queuewright_studio import theme
from queuewright_studio.inspector.widgets import tooltip

HEADINGS = ("Event", "Time", "What happened", "State after")
MOST_ROWS = 50_000_000  # Qt counts a table's height in 32 bits
_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()


def _alignment(column: int) -> Qt.AlignmentFlag:
    side = Qt.AlignmentFlag.AlignRight if column < 2 else Qt.AlignmentFlag.AlignLeft
    return side | Qt.AlignmentFlag.AlignVCenter


class TraceTable(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.trace: Trace | None = None
        self.present = -1  # the last row that has happened
        self._rows = 0

    def show(self, trace: Trace | None, events: int) -> None:
        rows = 0 if trace is None else min(len(trace), MOST_ROWS)
        if trace is not self.trace or rows < self._rows:
            self.beginResetModel()
            self.trace, self._rows = trace, rows
            self.endResetModel()
        elif rows > self._rows:
            self.beginInsertRows(_ROOT, self._rows, rows - 1)
            self._rows = rows
            self.endInsertRows()
        self.present = -1 if trace is None else trace.count_to(events) - 1

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._rows

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> object:
        if orientation != Qt.Orientation.Horizontal:
            return None
        if role == _Role.TextAlignmentRole:
            return _alignment(section)
        return HEADINGS[section] if role == _Role.DisplayRole else None

    def data(self, index: _Index, role: int = 0) -> object:
        place, column = index.row(), index.column()
        if role == _Role.TextAlignmentRole:
            return _alignment(column)
        if role == _Role.BackgroundRole and place == self.present:
            return QColor(theme.current().selection)
        if role == _Role.ForegroundRole and place > self.present:
            return QColor(theme.current().muted)
        if role not in (_Role.DisplayRole, _Role.ToolTipRole) or self.trace is None:
            return None
        row = self.trace.row(place)
        if row is None:
            return None
        if role == _Role.ToolTipRole:
            return tooltip(f"{row.text}\n\n{row.state}")
        mark = "▶ " if place == self.present else ""
        return (f"{mark}{row.number:,}", f"{row.time:,.4f}", row.text, row.state)[column]
