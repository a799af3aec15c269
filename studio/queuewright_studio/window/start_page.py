"""What a newcomer meets first: New, Open, recent files and the examples."""

import html
from functools import partial
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from queuewright_studio.widgets import icons, preferences, theme
from queuewright_studio.widgets.controls import Label, button, button_text, dispose
from queuewright_studio.widgets.layouts import column, grid_layout, row
from queuewright_studio.window.files import Files
from queuewright_studio.window.gallery import Gallery

_SIDE_WIDTH = 200


class StartPage(QWidget):
    guide_wanted = Signal()
    return_wanted = Signal()

    def __init__(self, files: Files) -> None:
        super().__init__()
        self._files = files
        self.new_button = button("New model", files.new, "primary")
        self.guide_button = button("Guided first model", self.guide_wanted.emit)
        self.guide_button.setToolTip("Build and run a queue, one step at a time")
        self.open_button = button("Open…", files.choose_and_open)
        self.return_button = button("Back to the open model", self.return_wanted.emit)
        self.return_button.hide()
        self._buttons = [self.new_button, self.guide_button, self.open_button, self.return_button]
        self.recent_buttons: list[QPushButton] = []
        self.gallery = Gallery()
        self._recent = column(spacing=0)
        self._no_recent = Label("Models that you open or save will be listed here.", "muted")

        grid = grid_layout(self, (32, 14), margin=(28, 16, 16, 0))
        grid.addLayout(_header(), 0, 0, 1, 2)
        grid.addWidget(self._side(), 1, 0)
        grid.addWidget(self.gallery, 1, 1)
        grid.setRowStretch(1, 1)
        self.setFocusProxy(self.new_button)
        files.recent_changed.connect(self.list_recent)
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
        for widget in self._buttons:
            widget.setMinimumHeight(36)
        layout = column(side, 10, parts=[Label("Start", "heading"), *self._buttons])
        layout.addSpacing(16)
        layout.addWidget(Label("Recent", "heading"))
        layout.addWidget(self._no_recent)
        layout.addLayout(self._recent)
        layout.addStretch()
        return side

    def list_recent(self) -> None:
        for old in self.recent_buttons:
            dispose(old)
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
        link = button(button_text(name), partial(self._files.open, path), "link")
        link.setAccessibleName(f"Open {path.name}")
        link.setToolTip(f"<nobr>{html.escape(str(path))}</nobr>")
        link.setCursor(Qt.CursorShape.PointingHandCursor)
        self._recent.addWidget(link)
        return link


class _Logo(QWidget):
    """Drawn as vectors, so that it is sharp on whichever screen the window is moved to."""

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            icons.paint_icon(painter, "app", QRectF(self.rect()), theme.LIGHT.accent)


def _header() -> QHBoxLayout:
    logo = _Logo()
    logo.setFixedSize(56, 56)
    motto = Label("Draw a model, fit its data, and watch it run.", "muted")
    words = column(spacing=0, parts=[Label("Queuewright", "title"), motto])
    return row(logo, words, stretch=1, spacing=16)
