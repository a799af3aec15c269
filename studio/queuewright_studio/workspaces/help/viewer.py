"""The window that shows the help. It needs no files and no network."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt, QUrl, Signal
from PySide6.QtWidgets import (
    QDialog,
    QFrame,
    QListWidget,
    QListWidgetItem,
    QMainWindow,
    QTextBrowser,
)

from queuewright.blocks.registry import DECLARATIONS
from queuewright.model.model import Model
from queuewright_studio.widgets import icons, theme
from queuewright_studio.widgets.layouts import row
from queuewright_studio.workspaces.help import topics

GENERAL_TOPICS = {"index": "Index", "functions": "Functions", "shortcuts": "Keyboard shortcuts"}


class HelpViewer(QDialog):
    example_chosen = Signal(object)  # a Model
    guide_wanted = Signal()

    def __init__(self, window: QMainWindow, examples: Sequence[Model]) -> None:
        super().__init__(window)
        self.setWindowTitle("Help – Queuewright")
        self._bar = window.menuBar()
        self._examples = examples
        titles = GENERAL_TOPICS | {f"block/{one.type}": one.label for one in DECLARATIONS.values()}
        self.topic = "index"
        self.contents = QListWidget()
        self.contents.setAccessibleName("Topics")
        self.contents.setFrameShape(QFrame.Shape.NoFrame)
        self.contents.setStyleSheet(
            "QListWidget { background: palette(window); padding: 6px; }"
            "QListWidget::item { padding: 1px; }"
        )
        self.contents.setIconSize(QSize(18, 18))
        self._items = {
            topic: QListWidgetItem(title, self.contents) for topic, title in titles.items()
        }
        self.contents.setFixedWidth(self.contents.sizeHintForColumn(0) + 40)
        self.page = QTextBrowser()
        self.page.setAccessibleName("Help")
        self.page.setOpenLinks(False)
        self.page.setStyleSheet("QTextBrowser { border: 0; border-radius: 0; }")
        self.page.document().setDocumentMargin(14)
        row(self.contents, self.page, owner=self, stretch=1, spacing=0)
        self.resize(QSize(900, 620).boundedTo(self.screen().availableSize() - QSize(20, 60)))
        self.contents.currentRowChanged.connect(self._turn_to)
        self.page.anchorClicked.connect(self._follow)
        theme.changes.changed.connect(self._write)

    def show_topic(self, topic: str, key: str = "") -> None:
        """`topic` is "index", "functions", "shortcuts" or "block/TYPE", perhaps at one `key`."""
        self.contents.setCurrentRow(-1)
        self.contents.setCurrentItem(self._items[topic])
        self.show()
        self.raise_()
        self.activateWindow()
        self.page.setFocus(Qt.FocusReason.OtherFocusReason)
        if key:
            self.page.scrollToAnchor(key)

    def _turn_to(self, row: int) -> None:
        if row >= 0:
            self.topic = list(self._items)[row]
            self._write()

    def _write(self) -> None:
        colours = theme.current()
        self.page.document().setDefaultStyleSheet(
            f"a[href] {{ color: {colours.accent}; }} .muted, th {{ color: {colours.muted}; }}"
            "h1 { font-size: x-large; } h2 { font-size: large; margin-top: 18px; }"
            "table { border-collapse: collapse; } th { font-weight: normal; }"
            f"td {{ border-top: 1px solid {colours.grid}; }}"
        )
        for block_type in DECLARATIONS:
            self._items[f"block/{block_type}"].setIcon(icons.block_icon(block_type))
        self.page.setHtml(self._html())

    def _html(self) -> str:
        match self.topic.split("/"):
            case ["block", block_type]:
                return topics.block(DECLARATIONS[block_type], self._examples)
            case ["functions"]:
                return topics.functions()
            case ["shortcuts"]:
                return topics.shortcuts(self._bar)
        return topics.index()

    def _follow(self, link: QUrl) -> None:
        match link.path().split("/"):
            case ["example", number]:
                self.hide()
                self.example_chosen.emit(self._examples[int(number)])
            case ["guide"]:
                self.hide()
                self.guide_wanted.emit()
            case _:
                self.show_topic(link.path())
