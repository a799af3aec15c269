"""The table of cells behind a chi-square statistic."""

import math
from collections.abc import Sequence

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from queuewright.fitting.goodness import Cell
from queuewright.fitting.ranking import Fit
from queuewright_studio.fitting.candidates import title
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import RIGHT

# A count two standard deviations from what is expected.
_LARGE_TERM = 4


class CellTable(QTreeWidget):
    """The first row holds the totals, where a long table cannot hide them."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Chi-square cells")
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setSelectionMode(QTreeWidget.SelectionMode.NoSelection)
        self.setHeaderLabels(["Cell", "Observed", "Expected", "Adds to χ²"])
        self.headerItem().setToolTip(3, "(observed - expected)² / expected. Large ones are marked.")
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.header().setSectionsMovable(False)
        for column in (1, 2, 3):
            self.headerItem().setTextAlignment(column, RIGHT)

    def show_cells(self, cells: Sequence[Cell], fit: Fit, unit: str) -> None:
        self.clear()
        self.headerItem().setText(0, f"Cell ({unit})")
        self.headerItem().setText(2, f"Expected by {title(fit)}")
        n, total = sum(cell.observed for cell in cells), sum(cell.contribution for cell in cells)
        totals = self._add(f"All {len(cells)} cells", n, n, total)
        font = self.font()
        font.setBold(True)
        for column in range(4):
            totals.setFont(column, font)
        bounds = {cell.high for cell in cells}
        digits = next(
            (d for d in range(4, 17) if len({f"{x:.{d}g}" for x in bounds}) == len(bounds)), 17
        )
        for cell in cells:
            name = _counts(cell) if fit.distribution.is_discrete else _interval(cell, digits)
            item = self._add(name, cell.observed, cell.expected, cell.contribution)
            if cell.contribution >= _LARGE_TERM:
                item.setForeground(3, QColor(theme.current().warning))

    def _add(self, name: str, observed: int, expected: float, term: float) -> QTreeWidgetItem:
        item = QTreeWidgetItem(self, [name, f"{observed:,}", f"{expected:,.1f}", f"{term:,.2f}"])
        for column in (1, 2, 3):
            item.setTextAlignment(column, RIGHT)
        return item


def _interval(cell: Cell, digits: int) -> str:
    low, high = (f"{float(f'{bound:.{digits}g}'):.15g}" for bound in (cell.low, cell.high))
    if math.isinf(cell.low):
        return "any value" if math.isinf(cell.high) else f"up to {high}"
    return f"above {low}" if math.isinf(cell.high) else f"{low} to {high}"


def _counts(cell: Cell) -> str:
    if math.isinf(cell.low):
        return _interval(cell, 15)
    first = math.floor(cell.low) + 1
    if math.isinf(cell.high):
        return f"{first} or more"
    last = math.floor(cell.high)
    return f"{first} to {last}" if last > first else str(first)
