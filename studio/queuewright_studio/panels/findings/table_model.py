"""A table of findings for Qt's views, and how its cells are drawn."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from queuewright.charts.surface import blend
from queuewright.experiments.findings import Cell, Table
from queuewright.experiments.reports.tables import is_missing, shown
from queuewright.experiments.trials import Trial
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.controls import tooltip
from queuewright_studio.widgets.drawing import LEFT, RIGHT
from queuewright_studio.widgets.icons import symbol_icon
from queuewright_studio.widgets.tables import ROOT, FlatTable, Index, Role

PADDING = 8
_SAMPLE = 40
_STACKED_LETTERS = 6
_SPACE = "\N{NO-BREAK SPACE}"


def _fraction(text: str) -> str:
    """What follows a number's whole part."""
    return text.lstrip("-0123456789,–")


def _rank(cell: Cell) -> tuple[int, Any]:
    return (1, cell.casefold()) if isinstance(cell, str) else (0, cell)


def bold(font: QFont) -> QFont:
    heavy = QFont(font)
    heavy.setWeight(QFont.Weight.DemiBold)
    return heavy


@dataclass(frozen=True)
class ColumnMetrics:
    """A column's width in pixels, of which `fraction` lies after the whole numbers."""

    is_numeric: bool = False
    width: int = 0
    fraction: int = 0
    indent: int = 0  # keeps words apart from the numbers on their left
    heading: str = "Watch"  # padded to stand over the cells
    narrowest: int = 0  # the width at which its longest word still fits


class TableModel(FlatTable):
    """Column 0 holds the buttons that watch a trial, and the table's own columns follow."""

    def __init__(self) -> None:
        super().__init__()
        self.table = Table("", [], [])
        self.measures = [ColumnMetrics()]
        self.is_stacked = False
        self._order: Sequence[int] = ()
        self._highlighted: set[int] = set()
        self._sorting = 0, Qt.SortOrder.AscendingOrder

    def show_table(self, table: Table, font: QFont) -> None:
        """Keeps the selection and the scroll position, unless the columns change in number."""
        old, new = len(self._order), len(table.rows)
        if len(table.columns) != len(self.table.columns):
            self.beginResetModel()
            end = self.endResetModel
        elif new > old:
            self.beginInsertRows(ROOT, old, new - 1)
            end = self.endInsertRows
        elif new < old:
            self.beginRemoveRows(ROOT, new, old - 1)
            end = self.endRemoveRows
        else:
            end = None
        self.table, self._highlighted = table, set(table.highlighted)
        self._order = self._sorted()
        metrics = QFontMetrics(bold(font) if table.highlighted else font)
        self.measures = [ColumnMetrics()]
        for column in range(len(table.columns)):
            self.measures.append(self._measure(column, metrics, self.measures[-1]))
        if end:
            end()
        self._announce()

    def stack_headings(self, is_stacked: bool) -> None:
        """Break the headings into lines, for a table that is short of width."""
        if is_stacked != self.is_stacked:
            self.is_stacked = is_stacked
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(self.table.columns))

    def heading(self, column: int) -> str:
        measure = self.measures[column]
        if not (self.is_stacked and column):
            return measure.heading
        name = self.table.columns[column - 1]
        letters = max(_STACKED_LETTERS, len(name) // 3 + 3, measure.width // 9)
        indent = measure.heading.removesuffix(name) * (not measure.is_numeric)
        return "\n".join(
            indent + one for one in textwrap.wrap(name, letters, break_long_words=False)
        )

    def row_of(self, index: int) -> int:
        """Where a row of the table stands, once sorted."""
        return self._order.index(index) if index in self._order else 0

    def size(self) -> tuple[int, int]:
        return len(self._order), len(self.table.columns) + 1

    def cell(self, row: int, column: int) -> Cell:
        return self._cell(self._order[row], column - 1)

    def trial(self, row: int) -> Trial | None:
        trials, at = self.table.trials, self._order[row]
        return trials[at] if at < len(trials) else None

    def is_highlighted(self, row: int) -> bool:
        return self._order[row] in self._highlighted

    def data(self, index: Index, role: int = Role.DisplayRole) -> str | None:
        row, column = index.row(), index.column()
        if role == Role.DisplayRole and column:
            return shown(self.cell(row, column))
        if role == Role.ToolTipRole:
            if column:
                cell = self.cell(row, column)
                return tooltip(f"{cell:.12g}" if isinstance(cell, float) else shown(cell))
            if trial := self.trial(row):
                return tooltip(f"Watch {trial.describe()} in the animation")
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> object:
        if orientation == Qt.Orientation.Vertical or section >= len(self.measures):
            return None
        name = self.heading(section)
        if role == Role.TextAlignmentRole:
            return RIGHT if self.measures[section].is_numeric else LEFT
        if role == Role.ToolTipRole and section:
            return tooltip(f"{name.strip()}\nClick to sort")
        if role == Role.DisplayRole:
            arrow = " ↑" if self._sorting[1] == Qt.SortOrder.AscendingOrder else " ↓"
            return name.rstrip() + arrow if 0 < section == self._sorting[0] else name
        return None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = column, order
        self._order = self._sorted()
        self._announce()

    def excerpt(self, rows: Sequence[int], columns: Sequence[int]) -> Table:
        """These rows and columns of the view, in the order shown."""
        names = [self.table.columns[column - 1] for column in columns]
        return Table(self.table.title, names, [[self.cell(r, c) for c in columns] for r in rows])

    def _cell(self, row: int, column: int) -> Cell:
        cells = self.table.rows[row]
        return cells[column] if column < len(cells) else None

    def _sorted(self) -> Sequence[int]:
        rows, (column, order) = range(len(self.table.rows)), self._sorting
        if not 0 < column <= len(self.table.columns):
            return rows
        cells = [self._cell(row, column - 1) for row in rows]
        missing = [is_missing(cell) for cell in cells]
        known = [row for row in rows if not missing[row]]
        known.sort(key=lambda row: _rank(cells[row]), reverse=order == Qt.SortOrder.DescendingOrder)
        return known + [row for row in rows if missing[row]]

    def _measure(self, column: int, metrics: QFontMetrics, before: ColumnMetrics) -> ColumnMetrics:
        count = len(self.table.rows)
        rows = [*range(0, count, count // _SAMPLE + 1), count - 1] if count else []
        cells = [self._cell(row, column) for row in rows]
        numbers = {shown(cell) for cell in cells if not isinstance(cell, str | None)}
        words = {cell for cell in cells if isinstance(cell, str)}
        width = metrics.horizontalAdvance
        fraction = max((width(_fraction(text)) for text in numbers), default=0)
        wholes = [width(text.removesuffix(_fraction(text))) + fraction for text in numbers]
        widest = max([*wholes, *map(width, words)], default=0)
        name, space, full = self.table.columns[column], width(_SPACE) or 1, widest + 2 * PADDING + 2
        if numbers or not words:
            return ColumnMetrics(
                True,
                full,
                fraction,
                0,
                name + _SPACE * (max(widest - width(name), 0) // 2 // space),
            )
        spaces = 5 * before.is_numeric
        indent = spaces * space
        longest = max((width(word) for text in words for word in text.split()), default=0)
        narrowest = full + indent - widest + longest
        return ColumnMetrics(False, full + indent, 0, indent, _SPACE * spaces + name, narrowest)

    def _announce(self) -> None:
        last = len(self.table.columns)
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, last)
        if self._order:
            self.dataChanged.emit(self.index(0, 0), self.index(len(self._order) - 1, last))


class CellDelegate(QStyledItemDelegate):
    """Lines numbers up on their decimal points. A highlighted row is bold as well as tinted."""

    def __init__(self, model: TableModel) -> None:
        super().__init__(model)
        self._model = model
        self.wraps = False

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        model, colours, row, column = self._model, theme.current(), index.row(), index.column()
        rect, is_highlighted = option.rect, model.is_highlighted(row)
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(rect, QColor(colours.selection))
        elif is_highlighted:
            painter.fillRect(rect, QColor(blend(colours.surface, colours.good, 0.13)))
        if row:
            painter.setPen(QColor(blend(colours.surface, colours.grid, 0.6)))
            painter.drawLine(rect.topLeft(), rect.topRight())
        if column:
            painter.setFont(bold(option.font) if is_highlighted else option.font)
            painter.setPen(QColor(colours.text))
            inside = rect.adjusted(PADDING + model.measures[column].indent, 0, -PADDING, 0)
            self._write(painter, inside, model.cell(row, column), model.measures[column])
        elif model.trial(row):
            spot = QRect(0, 0, 18, 18)
            spot.moveCenter(rect.center())
            is_hot = option.state & QStyle.StateFlag.State_MouseOver
            symbol_icon("play-circle" + "-outline" * (not is_hot), colours.accent).paint(
                painter, spot
            )
        painter.restore()

    def _write(self, painter: QPainter, rect: QRect, cell: Cell, measure: ColumnMetrics) -> None:
        text, metrics = shown(cell), painter.fontMetrics()
        flags = (RIGHT if measure.is_numeric else LEFT).value
        if not isinstance(cell, str):
            gap = measure.fraction - metrics.horizontalAdvance(_fraction(text))
            spare = rect.width() - metrics.horizontalAdvance(text)
            rect.adjust(0, 0, -max(0, min(gap, spare)), 0)
        if isinstance(cell, str) and self.wraps:
            flags |= Qt.TextFlag.TextWordWrap.value
        else:
            text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, rect.width() + 2)
        painter.drawText(rect, flags, text)
