"""What the tables of past and future events share."""

import re

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics

from queuewright.kernel.calendar import Calendar
from queuewright_studio.widgets.drawing import LEFT, RIGHT
from queuewright_studio.widgets.tables import ROOT, FlatTable, Role


class EventRows(FlatTable):
    """Two columns of numbers, then columns of words."""

    def __init__(self, *headings: str) -> None:
        super().__init__()
        self._headings = headings
        self._count = 0
        self.calendar = Calendar()

    def time_width(self, metrics: QFontMetrics, last: float) -> int:
        """The room that times up to `last` need on the calendar, or 0 if they are numbers."""
        widest = re.sub(r"\d", "0", self.calendar.precisely(last))
        return (metrics.horizontalAdvance(f"{widest}00") + 20) * self.calendar.is_shown

    def set_count(self, count: int) -> None:
        """Unlike a reset, this keeps the place to which the user has scrolled."""
        if count > self._count:
            self.beginInsertRows(ROOT, self._count, count - 1)
            self._count = count
            self.endInsertRows()
        elif count < self._count:
            self.beginRemoveRows(ROOT, count, self._count - 1)
            self._count = count
            self.endRemoveRows()

    def size(self) -> tuple[int, int]:
        return self._count, len(self._headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> object:
        if orientation is Qt.Orientation.Vertical:
            return None
        if role == Role.TextAlignmentRole:
            return self.alignment(section)
        return self._headings[section] if role == Role.DisplayRole else None

    def alignment(self, column: int) -> Qt.AlignmentFlag:
        return RIGHT if column < 2 else LEFT
