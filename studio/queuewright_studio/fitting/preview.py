"""Shows the table as it was understood, and the rows that were left out."""

from collections.abc import Sequence

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView, QTabWidget

from queuewright.fitting.reading.table import Skipped, Table
from queuewright_studio import theme

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

_ROOT = QModelIndex()
_ROWS_SHOWN = 10_000


class _Cells(QAbstractTableModel):
    """Rows of text under headings, numbered as in the file, with one column picked out."""

    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self._headings: Sequence[str] = ()
        self._rows: Sequence[Sequence[str]] = ()
        self._numbers: Sequence[int] = ()
        self._chosen = -1
        self._struck: frozenset[int] = frozenset()

    def fill(
        self, headings: Sequence[str], rows: Sequence[Sequence[str]], numbers: Sequence[int]
    ) -> None:
        self.beginResetModel()
        self._headings, self._rows, self._numbers = headings, rows[:_ROWS_SHOWN], numbers
        self._chosen = -1
        self.endResetModel()

    def mark(self, column: int, skipped: frozenset[int]) -> None:
        self._chosen, self._struck = column, skipped
        last = self.index(self.rowCount() - 1, self.columnCount() - 1)
        if last.isValid():
            self.dataChanged.emit(self.index(0, 0), last)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._headings)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> object:
        names = self._headings if orientation == Qt.Orientation.Horizontal else self._numbers
        return str(names[section]) if role == Role.DisplayRole and section < len(names) else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        row, chosen = self._rows[index.row()], index.column() == self._chosen
        if role == Role.DisplayRole:
            return row[index.column()][:200].strip() if index.column() < len(row) else ""
        if role == Role.BackgroundRole and chosen:
            return QColor(theme.current().selection)
        if role == Role.ForegroundRole and chosen and self._numbers[index.row()] in self._struck:
            return QColor(theme.current().warning)
        return None


class Preview(QTabWidget):
    """A click anywhere in a column asks for that column."""

    column_clicked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.setDocumentMode(True)
        self.tabBar().setDrawBase(False)
        self.cells, self._cells = self._add_view("Table")
        self.skipped, self._skipped = self._add_view("Skipped rows")
        self.cells.horizontalHeader().sectionClicked.connect(self.column_clicked)
        self.cells.clicked.connect(self._cell_clicked)
        self.show_table(None)

    def show_table(self, table: Table | None) -> None:
        if table is None:
            self._cells.fill((), (), ())
        else:
            labels = [table.label(index) for index in range(len(table.headers))]
            self._cells.fill(labels, table.rows, table.numbers)
            self.cells.resizeColumnsToContents()
            for index in range(len(labels) - 1):
                self.cells.setColumnWidth(index, self.cells.columnWidth(index) + 10)
        self.setCurrentIndex(0)
        self.show_column(-1, [])

    def show_column(self, column: int, skipped: Sequence[Skipped]) -> None:
        shown = skipped[:_ROWS_SHOWN]
        numbers = [skip.row for skip in shown]
        self._cells.mark(column, frozenset(numbers))
        if column >= 0:
            self.cells.scrollTo(self._cells.index(max(self.cells.rowAt(0), 0), column))
        self._skipped.fill(["Reason"], [[skip.reason] for skip in shown], numbers)
        self.setTabText(1, f"Skipped rows ({len(skipped):,})")

    def _add_view(self, title: str) -> tuple[QTableView, _Cells]:
        view = QTableView()
        view.setAccessibleName(title)
        model = _Cells(view)
        view.setModel(model)
        view.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        view.setTabKeyNavigation(False)
        view.setShowGrid(False)
        view.setWordWrap(False)
        view.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        view.verticalHeader().setDefaultAlignment(
            Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        )
        header = view.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setResizeContentsPrecision(20)
        header.setMaximumSectionSize(260)
        header.setStretchLastSection(True)
        self.addTab(view, title)
        return view, model

    def _cell_clicked(self, index: QModelIndex) -> None:
        self.column_clicked.emit(index.column())
