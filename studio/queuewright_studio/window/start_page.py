"""What a newcomer meets first: New, Open, recent files and the examples."""

import html
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QGridLayout,
    QHBoxLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from queuewright_studio.widgets import icons, preferences, theme
from queuewright_studio.widgets.controls import Label, dispose
from queuewright_studio.window.gallery import Gallery

_SIDE_WIDTH = 200


class StartPage(QWidget):
    new_wanted = Signal()
    guide_wanted = Signal()
    open_wanted = Signal()
    return_wanted = Signal()
    file_chosen = Signal(object)  # a Path
    example_chosen = Signal(object)  # a Model

    def __init__(self) -> None:
        super().__init__()
        self.new_button = QPushButton("New model")
        self.new_button.setProperty("role", "primary")
        self.new_button.clicked.connect(self.new_wanted)
        self.guide_button = QPushButton("Guided first model")
        self.guide_button.setToolTip("Build and run a queue, one step at a time")
        self.guide_button.clicked.connect(self.guide_wanted)
        self.open_button = QPushButton("Open…")
        self.open_button.clicked.connect(self.open_wanted)
        self.return_button = QPushButton("Back to the open model")
        self.return_button.clicked.connect(self.return_wanted)
        self.return_button.hide()
        self._buttons = [self.new_button, self.guide_button, self.open_button, self.return_button]
        self.recent_buttons: list[QPushButton] = []
        self.gallery = Gallery()
        self.gallery.chosen.connect(self.example_chosen)
        self._recent = QVBoxLayout()
        self._recent.setSpacing(0)
        self._no_recent = Label("Models that you open or save will be listed here.", "muted")

        grid = QGridLayout(self)
        grid.setContentsMargins(28, 16, 16, 0)
        grid.setHorizontalSpacing(32)
        grid.setVerticalSpacing(14)
        grid.addLayout(_header(), 0, 0, 1, 2)
        grid.addWidget(self._side(), 1, 0)
        grid.addWidget(self.gallery, 1, 1)
        grid.setRowStretch(1, 1)
        self.setFocusProxy(self.new_button)
        self.list_recent()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Outside a dialog, a button would answer only to the space bar."""
        focus = self.focusWidget()
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and isinstance(focus, QPushButton):
            focus.click()
        else:
            super().keyPressEvent(event)

    def _side(self) -> QWidget:
        side = QWidget()
        side.setFixedWidth(_SIDE_WIDTH)
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(10)
        column.addWidget(Label("Start", "heading"))
        for button in self._buttons:
            button.setMinimumHeight(36)
            column.addWidget(button)
        column.addSpacing(16)
        column.addWidget(Label("Recent", "heading"))
        column.addWidget(self._no_recent)
        column.addLayout(self._recent)
        column.addStretch()
        return side

    def list_recent(self) -> None:
        for button in self.recent_buttons:
            dispose(button)
        self.recent_buttons = [self._recent_button(path) for path in preferences.recent_files()]
        self._no_recent.setVisible(not self.recent_buttons)
        for one, following in pairwise(
            [*self._buttons, *self.recent_buttons, *self.gallery.controls()]
        ):
            QWidget.setTabOrder(one, following)

    def _recent_button(self, path: Path) -> QPushButton:
        name = self.fontMetrics().elidedText(
            path.name, Qt.TextElideMode.ElideMiddle, _SIDE_WIDTH - 16
        )
        button = QPushButton(name.replace("&", "&&"))
        button.setProperty("role", "link")
        button.setAccessibleName(f"Open {path.name}")
        button.setToolTip(f"<nobr>{html.escape(str(path))}</nobr>")
        button.setCursor(Qt.CursorShape.PointingHandCursor)
        button.clicked.connect(lambda: self.file_chosen.emit(path))
        self._recent.addWidget(button)
        return button


class _Logo(QWidget):
    """Drawn as vectors, so that it is sharp on whichever screen the window is moved to."""

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            icons.paint_icon(painter, "app", QRectF(self.rect()), theme.LIGHT.accent)


def _header() -> QHBoxLayout:
    logo = _Logo()
    logo.setFixedSize(56, 56)
    words = QVBoxLayout()
    words.setSpacing(0)
    words.addWidget(Label("Queuewright", "title"))
    words.addWidget(Label("Draw a model, fit its data, and watch it run.", "muted"))
    row = QHBoxLayout()
    row.setSpacing(16)
    row.addWidget(logo)
    row.addLayout(words, 1)
    return row
