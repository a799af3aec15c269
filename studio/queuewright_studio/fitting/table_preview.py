"""Shows the table as it was understood, the values taken from it, and the rows left out."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView, QTabWidget

from queuewright.tables.sample import Sample
from queuewright.tables.table import Skipped, Table
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import LEFT, RIGHT
from queuewright_studio.widgets.tables import FlatTable, Index, Role

_ROWS_SHOWN = 10_000
_ROLES = frozenset({Role.DisplayRole, Role.BackgroundRole, Role.ForegroundRole})


class _LazyColumn(Sequence[Any]):
    """One part of each skipped row, looked up as it is shown, since there may be a million."""

    def __init__(self, skipped: Sequence[Skipped], part: Callable[[Skipped], object]) -> None:
        self._skipped, self._part = skipped, part

    def __len__(self) -> int:
        return len(self._skipped)

    def __getitem__(self, index: Any) -> Any:
        return self._part(self._skipped[index])


def _headings(table: Table, kinds: Sequence[str]) -> list[str]:
    return [f"{table.label(index)}\n{kind}" for index, kind in enumerate(kinds)]


class _CellModel(FlatTable):
    """Rows of text under headings, numbered as in the file, with some columns picked out."""

    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self._headings: Sequence[str] = ()
        self._rows: Sequence[Sequence[str]] = ()
        self._numbers: Sequence[int] = ()
        self._chosen: Sequence[int] = ()
        self._skipped: frozenset[int] = frozenset()

    def fill(
        self, headings: Sequence[str], rows: Sequence[Sequence[str]], numbers: Sequence[int]
    ) -> None:
        self.beginResetModel()
        self._headings, self._rows, self._numbers = headings, rows, numbers
        self._chosen = ()
        self.endResetModel()

    def set_headings(self, headings: Sequence[str]) -> None:
        self._headings = headings
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(headings) - 1)

    def mark(self, columns: Sequence[int], skipped: frozenset[int]) -> None:
        self._chosen, self._skipped = columns, skipped
        last = self.index(self.rowCount() - 1, self.columnCount() - 1)
        if last.isValid():
            self.dataChanged.emit(self.index(0, 0), last)

    def size(self) -> tuple[int, int]:
        return len(self._rows), len(self._headings)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> object:
        names = self._headings if orientation == Qt.Orientation.Horizontal else self._numbers
        return str(names[section]) if role == Role.DisplayRole and section < len(names) else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        if role not in _ROLES:
            return None
        row, chosen = self._rows[index.row()], index.column() in self._chosen
        if role == Role.DisplayRole:
            return row[index.column()][:200].strip() if index.column() < len(row) else ""
        if role == Role.BackgroundRole and chosen:
            return QColor(theme.current().selection)
        if role == Role.ForegroundRole and chosen and self._numbers[index.row()] in self._skipped:
            return QColor(theme.current().warning)
        return None


class TablePreview(QTabWidget):
    """A click anywhere in a column asks for that column."""

    column_clicked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.setDocumentMode(True)
        self.tabBar().setDrawBase(False)
        self.cells, self._cells = self._add_view("Table")
        self.cells.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerItem)
        self.values, self._values = self._add_view("Values")
        self.skipped, self._skipped = self._add_view("Skipped rows")
        self._columns: Sequence[int] = ()
        self.cells.horizontalHeader().sectionClicked.connect(self.column_clicked)
        self.cells.clicked.connect(self._cell_clicked)
        self.show_table(None)

    def show_table(self, table: Table | None, kinds: Sequence[str] = ()) -> None:
        if table is None:
            self._cells.fill((), (), ())
        else:
            self._cells.fill(_headings(table, kinds), table.rows[:_ROWS_SHOWN], table.numbers)
            self.cells.resizeColumnsToContents()
            for index in range(len(kinds) - 1):
                self.cells.setColumnWidth(index, self.cells.columnWidth(index) + 10)
        self.setCurrentIndex(0)
        self.show_columns(())
        self.show_sample(None, [])

    def show_kinds(self, table: Table, kinds: Sequence[str]) -> None:
        self._cells.set_headings(_headings(table, kinds))

    def show_columns(self, columns: Sequence[int]) -> None:
        """Pick out the columns that are in use."""
        self._columns = columns
        for column in reversed(columns):
            self.cells.scrollTo(self._cells.index(max(self.cells.rowAt(0), 0), column))

    def show_sample(
        self, sample: Sample | None, skipped: Sequence[Skipped], unit: str = ""
    ) -> None:
        skipped_rows = frozenset(skip.row for skip in skipped[:_ROWS_SHOWN])
        self._cells.mark(self._columns, skipped_rows)
        reasons = _LazyColumn(skipped, lambda skip: (skip.reason,))
        self._skipped.fill(["Reason"], reasons, _LazyColumn(skipped, lambda skip: skip.row))
        self.setTabText(2, f"Skipped ({len(skipped):,})")
        values = sample.values[:_ROWS_SHOWN].tolist() if sample else []
        rows = [[f"{value:.8g}"] for value in values]
        if sample and sample.censored is not None:
            for row, is_censored in zip(rows, sample.censored, strict=False):
                row[0] += " or more" if is_censored else ""
        heading = f"In {unit}" if unit else "Value"
        if sample and len(sample.values) > len(rows):
            heading += f" (the first {len(rows):,})"
        self._values.fill([heading], rows, range(1, len(rows) + 1))

    def _add_view(self, title: str) -> tuple[QTableView, _CellModel]:
        view = QTableView()
        view.setAccessibleName(title)
        model = _CellModel(view)
        view.setModel(model)
        view.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        view.setTabKeyNavigation(False)
        view.setShowGrid(False)
        view.setWordWrap(False)
        view.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        view.verticalHeader().setDefaultAlignment(RIGHT)
        header = view.horizontalHeader()
        header.setDefaultAlignment(LEFT)
        header.setResizeContentsPrecision(20)
        header.setMaximumSectionSize(260)
        header.setStretchLastSection(True)
        self.addTab(view, title)
        return view, model

    def _cell_clicked(self, index: QModelIndex) -> None:
        self.column_clicked.emit(index.column())
