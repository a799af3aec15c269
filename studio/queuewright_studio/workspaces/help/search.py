"""The box that finds a command, a block or an example by a few letters."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, QEventLoop, QObject, QPoint, QSize, Qt
from PySide6.QtGui import QColor, QIcon, QKeyEvent, QPixmap
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QHeaderView,
    QLineEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from queuewright_studio.widgets import icons, theme
from queuewright_studio.widgets.controls import Label
from queuewright_studio.widgets.drawing import RIGHT
from queuewright_studio.widgets.layouts import column
from queuewright_studio.workspaces.help.entries import SearchEntry, matches

_MOST_SHOWN = 250
_MOVES = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)
_SHEET = """
SearchBox { background: palette(base); border: 2px solid palette(highlight); }
QTreeView { border: 0; outline: 0; }
QTreeView::item { padding: 4px; }
QLineEdit { padding: 6px; }
"""


class SearchBox(QFrame):
    def __init__(self, window: QWidget) -> None:
        super().__init__(window, Qt.WindowType.Popup)
        self._window = window
        self._entries: Sequence[SearchEntry] = ()
        self.shown: list[SearchEntry] = []
        self.setAccessibleName("Search")
        self.setStyleSheet(_SHEET)
        self.field = QLineEdit()
        self.field.setPlaceholderText("Search commands, blocks and examples")
        self.field.setAccessibleName(self.field.placeholderText())
        self.field.textChanged.connect(self._list)
        self.field.installEventFilter(self)
        self.list = QTreeWidget()
        self.list.setAccessibleName("Matches")
        self.list.setColumnCount(3)
        self.list.setHeaderHidden(True)
        self.list.setRootIsDecorated(False)
        self.list.setUniformRowHeights(True)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.header().setStretchLastSection(False)
        self.list.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.list.itemClicked.connect(self._choose)
        self.list.currentItemChanged.connect(self._describe)
        self.remark = Label(role="muted")
        column(self, margin=11, parts=[self.field, self.list, self.remark])

    def open(self, gather: Callable[[], Sequence[SearchEntry]]) -> None:
        """It is shown first: Wayland may refuse a popup once the key that asked for it is up."""
        self._entries = ()
        self.field.clear()
        window = self._window
        self.resize(QSize(620, 400).boundedTo(window.size() - QSize(20, 60)))
        self.move(window.mapToGlobal(QPoint((window.width() - self.width()) // 2, 40)))
        self.show()
        self.field.setFocus()
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        self._entries = gather()
        self._list()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            if event.key() in _MOVES:
                QApplication.sendEvent(self.list, event)
                return True
            if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
                self._choose()
                return True
        return False

    def _list(self) -> None:
        self.list.clear()
        self.shown = matches(self._entries, self.field.text())[:_MOST_SHOWN]
        self.list.addTopLevelItems([_row(entry) for entry in self.shown])
        self.list.setCurrentIndex(self.list.model().index(0, 0))
        self._describe()

    def _current(self) -> SearchEntry | None:
        row = self.list.currentIndex().row()
        return self.shown[row] if 0 <= row < len(self.shown) else None

    def _describe(self) -> None:
        entry = self._current()
        if entry is None:
            remark = "Nothing matches. Try fewer words, or another name for it."
        elif entry.is_enabled:
            remark = "Up and Down choose, Enter does it, and Esc closes."
        else:
            remark = "This needs another page, a selection or a run first."
        self.remark.setText(remark)
        self.field.setAccessibleDescription(f"{entry.title}. {remark}" if entry else remark)

    def _choose(self) -> None:
        if (entry := self._current()) and entry.is_enabled:
            self.hide()
            entry.act()


def _row(entry: SearchEntry) -> QTreeWidgetItem:
    place = entry.place if entry.is_enabled else f"{entry.place}, not now"
    row = QTreeWidgetItem([entry.title, entry.keys, place])
    for cell in range(1 if entry.is_enabled else 0, 3):
        row.setForeground(cell, QColor(theme.current().muted))
    for cell in (1, 2):
        row.setTextAlignment(cell, RIGHT)
    row.setIcon(0, icons.block_icon(entry.block_type) if entry.block_type else _gap())
    return row


def _gap() -> QIcon:
    """In place of an icon, so that the words line up."""
    blank = QPixmap(32, 32)
    blank.fill(Qt.GlobalColor.transparent)
    return QIcon(blank)
