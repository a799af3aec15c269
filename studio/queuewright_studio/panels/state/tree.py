"""Rows of names and values, redrawn in place, of which some can be edited."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QAbstractItemModel, Qt, Signal
from PySide6.QtGui import QBrush, QColor
from PySide6.QtWidgets import (
    QAbstractItemView,
    QFrame,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from queuewright.control.state import Row
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.controls import tooltip
from queuewright_studio.widgets.tables import Index


class RowItem(QTreeWidgetItem):
    row = Row("", "")


class RowTree(QTreeWidget):
    editing = Signal()  # an editor is about to open
    edited = Signal(object)  # the Change
    entity_chosen = Signal(int)

    def __init__(self, headings: Sequence[str], first_width: int) -> None:
        super().__init__()
        self.setHeaderLabels(headings)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setUniformRowHeights(True)
        self.setIndentation(14)
        self.setColumnWidth(0, first_width)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setItemDelegate(_ValueDelegate(self, self._row_at))
        self.setStyleSheet("QTreeView::item { height: 22px; } QLineEdit { padding: 0 2px; }")
        self.itemActivated.connect(self._edit)
        self.itemDoubleClicked.connect(self._edit)
        self.itemClicked.connect(self._choose)
        self.itemActivated.connect(self._choose)

    def fill(self, parent: QTreeWidgetItem, rows: Sequence[Row]) -> list[RowItem]:
        """Items are reused, which keeps what is open, selected and scrolled to."""
        while parent.childCount() > len(rows):
            parent.takeChild(parent.childCount() - 1)
        parent.addChildren([RowItem() for _ in range(parent.childCount(), len(rows))])
        items = [item for n in range(len(rows)) if isinstance(item := parent.child(n), RowItem)]
        colours = theme.current()
        for item, row in zip(items, rows, strict=True):
            item.row = row
            colour = colours.error if row.is_error else colours.accent if row.change else ""
            item.setForeground(1, QColor(colour) if colour else QBrush())
            item.setText(0, row.name)
            item.setText(1, row.value)
            item.setToolTip(0, tooltip(row.name))
            item.setToolTip(1, tooltip("Double-click to change it." if row.change else row.value))
        return items

    def _row_at(self, index: Index) -> Row:
        item = self.itemFromIndex(index)
        return item.row if isinstance(item, RowItem) else RowItem.row

    def _edit(self, item: RowItem) -> None:
        if item.row.change and self.state() is not QAbstractItemView.State.EditingState:
            self.editing.emit()
            item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
            self.editItem(item, 1)

    def _choose(self, item: RowItem) -> None:
        if item.row.entity is not None:
            self.entity_chosen.emit(item.row.entity)


class _ValueDelegate(QStyledItemDelegate):
    """Edits the exact value, and not the rounded one on show."""

    def __init__(self, tree: RowTree, row_at: Callable[[Index], Row]) -> None:
        super().__init__(tree)
        self._tree, self._row_at = tree, row_at
        self._row = RowItem.row

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        self._row = self._row_at(index)
        line = QLineEdit(parent)
        line.setAccessibleName(self._row.name)
        line.setMaxLength(2**30)
        line.setText(self._row.text)
        return line

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """A redraw leaves what is being typed alone."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        assert isinstance(editor, QLineEdit)
        row, text = self._row, editor.text().strip()
        self._row = RowItem.row  # Enter and the loss of focus may both end one edit
        if row.change and text and text != row.text:
            self._tree.edited.emit(row.change(text))
