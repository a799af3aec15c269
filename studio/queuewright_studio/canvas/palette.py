"""The list of block types, from which blocks are dragged onto the canvas."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QMimeData, QPoint, QSize, Qt, Signal
from PySide6.QtGui import QColor, QDrag, QFont, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QFrame,
    QListWidget,
    QListWidgetItem,
    QStyle,
    QWidget,
)

from queuewright.blocks.registry import DECLARATIONS
from queuewright.runtime.declaration import Declaration
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import tooltip
from queuewright_studio.widgets.icons import block_icon

_MIME_TYPE = "application/x-queuewright-block-type"
_TYPE = Qt.ItemDataRole.UserRole
_ICON = 20
_PADDING = 4
_MOST_SQUEEZE = 5  # pixels from each row


def by_category() -> dict[str, list[Declaration]]:
    categories: dict[str, list[Declaration]] = {}
    for declaration in DECLARATIONS.values():
        categories.setdefault(declaration.category, []).append(declaration)
    return categories


def dragged_type(data: QMimeData) -> str | None:
    """The block type that a drag from the palette carries."""
    block_type = bytes(data.data(_MIME_TYPE).data()).decode(errors="replace")
    return block_type if block_type in DECLARATIONS else None


class Palette(QListWidget):
    chosen = Signal(str)  # a block type, on a double click or Enter

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setAccessibleName("Blocks")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setIconSize(QSize(_ICON, _ICON))
        self.setFlow(QListWidget.Flow.LeftToRight)
        self.setWrapping(True)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setDragDropMode(QAbstractItemView.DragDropMode.DragOnly)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.viewport().setCursor(Qt.CursorShape.OpenHandCursor)
        self.entries: dict[str, QListWidgetItem] = {}
        self._headings: list[QListWidgetItem] = []
        for category, declarations in by_category().items():
            self._add_heading(category)
            for declaration in declarations:
                self._add_entry(declaration)
        self.itemDoubleClicked.connect(self._choose)
        theme.changes.changed.connect(self._follow_theme)
        self._follow_theme()

    def _add_heading(self, category: str) -> None:
        heading = QListWidgetItem(category, self)
        heading.setFlags(Qt.ItemFlag.NoItemFlags)
        heading.setTextAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom)
        font = self.font()
        font.setWeight(QFont.Weight.DemiBold)
        heading.setFont(font)
        self._headings.append(heading)

    def _add_entry(self, declaration: Declaration) -> None:
        entry = self.entries[declaration.type] = QListWidgetItem(declaration.label, self)
        entry.setData(_TYPE, declaration.type)
        entry.setToolTip(tooltip(declaration.label, declaration.help))

    def _entry_width(self) -> int:
        widths = [self.fontMetrics().horizontalAdvance(e.text()) for e in self.entries.values()]
        return max(widths) + _ICON + 18

    def _bar_width(self) -> int:
        return self.style().pixelMetric(QStyle.PixelMetric.PM_ScrollBarExtent)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Entries stand in as many columns as fit, under headings that take a whole row."""
        # Qt wraps as if the scroll bar were there, whether it is or not.
        room = self.maximumViewportSize().width() - self._bar_width() - 1
        line = self.fontMetrics().height()
        columns = max(1, room // self._entry_width())
        rows = sum(math.ceil(len(group) / columns) for group in by_category().values())
        head, row = line + 5, max(25, line + 8)
        # On a low screen the rows close up a little, if that saves scrolling.
        lacking = rows * row + len(self._headings) * head - self.maximumViewportSize().height()
        squeeze = max(0, math.ceil(lacking / (rows + len(self._headings))))
        if squeeze > _MOST_SQUEEZE:
            squeeze = 0
        icon = min(_ICON, row - squeeze - 2)
        self.setIconSize(QSize(icon, icon))
        for heading in self._headings:
            heading.setSizeHint(QSize(room, head - squeeze))
        for entry in self.entries.values():
            entry.setSizeHint(QSize(room // columns, row - squeeze))
        super().resizeEvent(event)

    def _follow_theme(self) -> None:
        colours = theme.current()
        self.setStyleSheet(
            f"QListWidget {{ background: {colours.window}; outline: 0;"
            f"padding: 2px {_PADDING}px; }}"
            "QListWidget::item { border-radius: 6px; padding-left: 2px; }"
            # No shading under the mouse: Qt would leave it on after a drag.
            "QListWidget::item:hover { background: transparent; }"
            f"QListWidget::item:selected:active {{ background: {colours.selection}; }}"
            f"QListWidget::item:selected {{ color: {colours.text}; }}"
        )
        for heading in self._headings:
            heading.setForeground(QColor(colours.muted))
        for block_type, entry in self.entries.items():
            entry.setIcon(block_icon(block_type))
            entry.setForeground(QColor(colours.text))

    def _choose(self, item: QListWidgetItem | None) -> None:
        if item is not None and item.data(_TYPE):
            self.chosen.emit(item.data(_TYPE))

    def sizeHint(self) -> QSize:
        """Two columns, in which all blocks show at once on a small screen."""
        return QSize(2 * self._entry_width() + self._bar_width() + 2 * _PADDING + 1, 400)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._choose(self.currentItem())
        else:
            super().keyPressEvent(event)

    def mimeData(self, items: Sequence[QListWidgetItem]) -> QMimeData:
        data = QMimeData()
        data.setData(_MIME_TYPE, str(items[0].data(_TYPE)).encode())
        return data

    def startDrag(self, supportedActions: Qt.DropAction) -> None:
        if entries := self.selectedItems():
            drag = QDrag(self)
            drag.setMimeData(self.mimeData(entries))
            drag.setPixmap(entries[0].icon().pixmap(QSize(24, 24), self.devicePixelRatioF()))
            drag.setHotSpot(QPoint(-12, -12))
            drag.exec(Qt.DropAction.CopyAction)
            self.clearSelection()
