"""The window of labs: their list by topic, beside the frame of the one that is chosen."""

from itertools import groupby

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QFrame,
    QListWidget,
    QListWidgetItem,
    QSplitter,
    QStackedWidget,
    QWidget,
)

from queuewright.classroom import labs
from queuewright_studio.core.document import Document
from queuewright_studio.panels.findings.table_model import bold
from queuewright_studio.widgets.controls import tooltip
from queuewright_studio.widgets.layouts import column, split
from queuewright_studio.workspaces.classroom.frame import LabFrame

_NAME = Qt.ItemDataRole.UserRole


class LabWindow(QWidget):
    """Each lab keeps its settings and its step while another is on show."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self._document = document
        self._frames: dict[str, LabFrame] = {}
        self._items: dict[str, QListWidgetItem] = {}
        self.list, self._stack, parts = QListWidget(), QStackedWidget(), QSplitter()
        self._fill_list()
        split(parts, [self.list, self._stack], [200, 1160])
        parts.setStretchFactor(1, 1)
        parts.setCollapsible(0, True)
        column(self).addWidget(parts)
        self.list.currentItemChanged.connect(self._follow_list)
        self.list.itemClicked.connect(lambda _: self.frame.setFocus())
        QShortcut(QKeySequence.StandardKey.Close, self, self.close)
        full_screen = QShortcut(QKeySequence(), self, self._switch_full_screen)
        usual = QKeySequence.keyBindings(QKeySequence.StandardKey.FullScreen)
        full_screen.setKeys(
            [QKeySequence("F11"), *(key for key in usual if key.toString() != "F11")]
        )
        self.resize(QSize(1366, 800).boundedTo(self.screen().availableSize() - QSize(8, 40)))

    @property
    def frame(self) -> LabFrame:
        found = self._stack.currentWidget()
        assert isinstance(found, LabFrame)
        return found

    def open(self, topic: str) -> None:
        """Show a topic's first lab, unless one of its labs is on show."""
        if not self._frames or self.frame.lab.topic != topic:
            first = (lab for lab in labs().values() if lab.topic == topic)
            self.choose(next(first, next(iter(labs().values()))).name)
        self.frame.follow_model(self._document.model)
        self.show()
        self.raise_()
        self.activateWindow()
        self.frame.setFocus()

    def choose(self, name: str) -> None:
        self.list.setCurrentItem(self._items[name])

    def changeEvent(self, event: QEvent) -> None:
        # Following every edit would slow the editor for a window that nobody is looking at.
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow() and self._frames:
            self.frame.follow_model(self._document.model)
        super().changeEvent(event)

    def _fill_list(self) -> None:
        names = self.list
        names.setAccessibleName("Labs")
        names.setFrameShape(QFrame.Shape.NoFrame)
        names.setWordWrap(True)
        names.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        names.setStyleSheet(
            "QListWidget { background: transparent; padding: 4px; }"
            "QListWidget::item { padding: 5px 2px 5px 10px; }"
            "QListWidget::item:disabled { padding: 12px 2px 3px 2px; }"
        )
        for topic, group in groupby(labs().values(), lambda lab: lab.topic):
            heading = QListWidgetItem(topic, names)
            heading.setFlags(Qt.ItemFlag.NoItemFlags)
            heading.setFont(bold(names.font()))
            for lab in group:
                item = self._items[lab.name] = QListWidgetItem(lab.title, names)
                item.setData(_NAME, lab.name)
                item.setToolTip(tooltip(lab.help))

    def _follow_list(self, item: QListWidgetItem) -> None:
        lab = labs()[item.data(_NAME)]
        if lab.name not in self._frames:
            self._frames[lab.name] = LabFrame(lab, self._document.model)
            self._stack.addWidget(self._frames[lab.name])
        self._stack.setCurrentWidget(self._frames[lab.name])
        self.frame.follow_model(self._document.model)
        self.setWindowTitle(f"{lab.title} – Classroom – Queuewright")

    def _switch_full_screen(self) -> None:
        self.setWindowState(self.windowState() ^ Qt.WindowState.WindowFullScreen)
