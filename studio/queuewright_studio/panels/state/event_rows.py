"""What the tables of past and future events share."""

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt

from queuewright_studio.panels.statistics.table import Index, Role

_ROOT = QModelIndex()


class EventRows(QAbstractTableModel):
    """Two columns of numbers, then columns of words."""

    def __init__(self, *headings: str) -> None:
        super().__init__()
        self._headings = headings
        self._count = 0

    def set_count(self, count: int) -> None:
        """Unlike a reset, this keeps the place to which the user has scrolled."""
        if count > self._count:
            self.beginInsertRows(_ROOT, self._count, count - 1)
            self._count = count
            self.endInsertRows()
        elif count < self._count:
            self.beginRemoveRows(_ROOT, count, self._count - 1)
            self._count = count
            self.endRemoveRows()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._count

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> object:
        if orientation is Qt.Orientation.Vertical:
            return None
        if role == Role.TextAlignmentRole:
            return self.alignment(section)
        return self._headings[section] if role == Role.DisplayRole else None

    def alignment(self, column: int) -> Qt.AlignmentFlag:
        side = Qt.AlignmentFlag.AlignRight if column < 2 else Qt.AlignmentFlag.AlignLeft
        return side | Qt.AlignmentFlag.AlignVCenter
