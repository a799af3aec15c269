"""A table on a card, which folds, sorts, copies and opens its rows in the animation."""

from PySide6.QtCore import QEvent, QItemSelectionModel, QModelIndex, Qt, QTimer, Signal
from PySide6.QtGui import QFontMetrics, QGuiApplication, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QFrame, QHeaderView, QSizePolicy, QTableView

from queuewright.experiments.findings import Table
from queuewright.experiments.reports.tables import as_tsv
from queuewright_studio.panels.findings.table_model import PADDING, CellDelegate, TableModel, bold
from queuewright_studio.widgets.controls import Button, Label, button_text
from queuewright_studio.widgets.layouts import column, row

_MOST_ROWS_UNSCROLLED = 20
_ROWS_WHEN_SCROLLED = 12
_MOST_ROWS_WRAPPED = 250
_NARROWEST_WORDS = 130
_MOST_SPARE = 160
_WRAP = Qt.TextFlag.TextWordWrap.value


class TableGrid(QTableView):
    """As tall as its rows, up to a limit, so that short tables scroll with the page."""

    watch_requested = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.tallest = 0  # pixels; with 0, the count of rows decides
        self._fitted_width = 0
        self.cells = TableModel()
        self.cells.setParent(self)
        self._delegate = CellDelegate(self.cells)
        self.setModel(self.cells)
        self.setItemDelegate(self._delegate)
        self.setShowGrid(False)
        self.setMouseTracking(True)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.verticalHeader().hide()
        header = self.horizontalHeader()
        # Sharing the selection, a header asks about every selected row each time it is drawn.
        header.setSelectionModel(QItemSelectionModel(self.cells, self))
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        self.setSortingEnabled(True)
        header.setSortIndicatorShown(False)
        header.sortIndicatorChanged.connect(self.clearSelection)
        self.clicked.connect(self._click)
        self.doubleClicked.connect(self._double_click)

    def show_table(self, table: Table) -> None:
        before = self.cells.table.highlighted
        self.cells.show_table(table, self.font())
        self.setAccessibleName(table.title)
        self.setColumnHidden(0, not any(table.trials))
        self._fit()
        if table.highlighted and table.highlighted != before:
            # The card has its final size only once the page has been laid out.
            QTimer.singleShot(0, self, self._reveal)

    def _reveal(self) -> None:
        across = self.horizontalScrollBar().value()
        for index in self.cells.table.highlighted[-1:]:
            self.scrollTo(self.cells.index(self.cells.row_of(index), 1))
        self.horizontalScrollBar().setValue(across)

    def copy(self, is_whole: bool = False) -> None:
        """Copy the selection, or else everything. Headings go only with whole columns."""
        selection = self.selectionModel().selection()
        spans = [] if is_whole else [selection.at(at) for at in range(selection.count())]
        rows = sorted({r for span in spans for r in range(span.top(), span.bottom() + 1)})
        columns = sorted({c for s in spans for c in range(s.left(), s.right() + 1)} - {0})
        count = self.cells.rowCount()
        text = as_tsv(
            self.cells.excerpt(rows or range(count), columns or range(1, self.cells.columnCount()))
        )
        if 0 < len(rows) < count or (len(rows), len(columns)) == (1, 1):
            text = text.partition("\n")[2]
        QGuiApplication.clipboard().setText(text)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._watch(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        # The window has the same keys for copying and selecting blocks.
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            keys = QKeySequence.StandardKey
            if event.matches(keys.Copy) or event.matches(keys.SelectAll):
                event.accept()
                return True
        return super().event(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        # The event is the viewport's, and comes again whenever fitting shows a scroll bar.
        if self.width() != self._fitted_width:
            self._fit()

    def _click(self, index: QModelIndex) -> None:
        if index.column() == 0:
            self._watch(index)

    def _double_click(self, index: QModelIndex) -> None:
        if index.column():
            self._watch(index)

    def _watch(self, index: QModelIndex) -> None:
        if index.isValid() and (trial := self.cells.trial(index.row())):
            self.watch_requested.emit(trial)

    def _fit(self) -> None:
        self._fitted_width = self.width()
        count = self.cells.rowCount()
        line = self.fontMetrics().height() + 9
        most = _MOST_ROWS_WRAPPED if self.tallest else _MOST_ROWS_UNSCROLLED
        is_short = self._delegate.wraps = count <= most
        scrolled = self.verticalScrollBar().value()
        height = self._lay_out(line, is_short, not is_short)
        if 0 < self.tallest < height:
            height = min(self._lay_out(line, is_short, True), self.tallest)
        self.setFixedHeight(height)
        self.updateGeometries()
        self.verticalScrollBar().setValue(scrolled)

    def _lay_out(self, line: int, is_short: bool, scrolls: bool) -> int:
        """Size the rows and columns, and return the height that they want."""
        count = self.cells.rowCount()
        policy = Qt.ScrollBarPolicy
        off, on = policy.ScrollBarAlwaysOff, policy.ScrollBarAlwaysOn
        self.setVerticalScrollBarPolicy(on if scrolls else off)
        room = self.width() - scrolls * self.verticalScrollBar().sizeHint().width()
        self.cells.stack_headings(False)
        if self._wanted_width() > room:
            self.cells.stack_headings(True)
        widths = self._widths(room)
        for index, width in enumerate(widths):
            self.setColumnWidth(index, width)
        is_wide = sum(widths) > room
        self.setHorizontalScrollBarPolicy(on if is_wide else off)
        self.verticalHeader().setDefaultSectionSize(line)
        for at in range(count if is_short else min(count, _MOST_ROWS_WRAPPED)):
            self.setRowHeight(at, max(line, self._wrapped(at, widths) + 9) if is_short else line)
        rows = self.verticalHeader().length() if is_short else line * _ROWS_WHEN_SCROLLED
        bar = self.horizontalScrollBar().sizeHint().height() * is_wide
        header = self.horizontalHeader()
        lines = max((self.cells.heading(at).count("\n") for at in range(len(widths))), default=0)
        header.setFixedHeight(line + 2 + lines * self.fontMetrics().lineSpacing())
        return header.height() + rows + bar

    def _heading_widths(self) -> list[int]:
        width = self.fontMetrics().horizontalAdvance
        headings = [self.cells.heading(at) for at in range(1, self.cells.columnCount())]
        arrow = "" if self.cells.is_stacked else " ↑"
        return [max(width(part + arrow) for part in one.split("\n")) + 14 for one in headings]

    def _wanted_width(self) -> int:
        pairs = zip(self.cells.measures[1:], self._heading_widths(), strict=True)
        return sum(max(one.width, head) for one, head in pairs)

    def _widths(self, room: int) -> list[int]:
        measures, metrics = self.cells.measures[1:], self.fontMetrics()
        first = 0 if self.isColumnHidden(0) else metrics.horizontalAdvance("Watch") + 2 * PADDING
        least = self._heading_widths()
        widths = [max(one.width, head) for one, head in zip(measures, least, strict=True)]
        spare = room - first - sum(widths)
        if spare >= 0:
            return [first, *(width + min(spare // len(widths), _MOST_SPARE) for width in widths)]
        slack = [
            0 if one.is_numeric else max(0, width - max(head, _NARROWEST_WORDS, one.narrowest))
            for one, width, head in zip(measures, widths, least, strict=True)
        ]
        share = min(1, -spare / max(sum(slack), 1))
        return [first, *(int(w - give * share) for w, give in zip(widths, slack, strict=True))]

    def _wrapped(self, at: int, widths: list[int]) -> int:
        font = bold(self.font()) if self.cells.is_highlighted(at) else self.font()
        metrics = QFontMetrics(font)
        heights = [
            metrics.boundingRect(0, 0, width - 2 * PADDING - one.indent, 0, _WRAP, cell).height()
            for column, (width, one) in enumerate(zip(widths, self.cells.measures, strict=True))
            if column and isinstance(cell := self.cells.cell(at, column), str)
        ]
        return max(heights, default=0)


class TableCard(QFrame):
    watch_requested = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("card")
        self.fold = Button("chevron-down", "", self._toggle, "fold")
        self.fold.setMinimumWidth(60)
        self.count = Label(role="muted", wrap=False)
        self.copy_button = Button("content-copy", "Copy", self._copy, "link")
        self.copy_button.setToolTip("Copy the whole table, to paste into a spreadsheet")
        self.grid = TableGrid()
        self.grid.watch_requested.connect(self.watch_requested)
        self._is_folded: bool | None = None
        heading = row(self.fold, self.count, self.copy_button, stretch=1)
        column(self, 2, margin=(8, 5, 8, 5), parts=[heading, self.grid])

    def show_part(self, table: Table) -> None:
        self.fold.setText(button_text(table.title))
        count = len(table.rows)
        is_counted = table.is_folded or not 0 < count <= _MOST_ROWS_UNSCROLLED
        self.count.setText(f"{count:,} row{'s' * (count != 1)}" if is_counted else "")
        if table.is_folded != self._is_folded:
            self._is_folded = table.is_folded
            self._open(not table.is_folded)
        self.grid.show_table(table)

    def _open(self, is_open: bool) -> None:
        self.grid.setVisible(is_open)
        self.fold.setAccessibleDescription("Open" if is_open else "Closed")
        self.fold.set_symbol("chevron-down" if is_open else "chevron-right")

    def _toggle(self) -> None:
        self._open(self.grid.isHidden())

    def _copy(self) -> None:
        self.grid.copy(is_whole=True)
        self.copy_button.setText("Copied")
        QTimer.singleShot(1500, self, self._offer_copy)

    def _offer_copy(self) -> None:
        self.copy_button.setText("Copy")
