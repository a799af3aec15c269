"""What a newcomer meets first: New, Open, recent files and the examples."""

import html
from pathlib import Path

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from queuewright.model.model import Model
from queuewright_studio import icons, theme
from queuewright_studio.window import preferences
from queuewright_studio.window.examples import examples

_SIDE_WIDTH = 200
_MOST_ICONS = 6


class StartPage(QScrollArea):
    new_wanted = Signal()
    open_wanted = Signal()
    return_wanted = Signal()
    file_chosen = Signal(object)  # a Path
    example_chosen = Signal(object)  # a Model

    def __init__(self) -> None:
        super().__init__()
        self.new_button = QPushButton("New model")
        self.new_button.setProperty("role", "primary")
        self.new_button.clicked.connect(self.new_wanted)
        self.open_button = QPushButton("Open…")
        self.open_button.clicked.connect(self.open_wanted)
        self.return_button = QPushButton("Back to the open model")
        self.return_button.clicked.connect(self.return_wanted)
        self.return_button.hide()
        self.recent_buttons: list[QPushButton] = []
        self.cards = [ExampleCard(model) for model in examples()]
        self._recent = QVBoxLayout()
        self._recent.setSpacing(0)
        self._no_recent = _label("Models that you open or save will be listed here.", "muted")

        content = QWidget()
        content.setMaximumWidth(1300)
        grid = QGridLayout(content)
        grid.setHorizontalSpacing(32)
        grid.setVerticalSpacing(16)
        grid.addLayout(_masthead(), 1, 0, 1, 2)
        grid.addWidget(self._side(), 2, 0)
        grid.addLayout(self._gallery(), 2, 1)
        grid.setRowStretch(0, 2)
        grid.setRowStretch(3, 3)
        page = QWidget()
        centred = QHBoxLayout(page)
        centred.setContentsMargins(24, 0, 24, 0)
        centred.addWidget(content)
        self.setWidget(page)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.list_recent()

    def _side(self) -> QWidget:
        side = QWidget()
        side.setFixedWidth(_SIDE_WIDTH)
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(10)
        column.addWidget(_label("Start", "heading"))
        for button in (self.new_button, self.open_button, self.return_button):
            button.setMinimumHeight(36)
            column.addWidget(button)
        column.addSpacing(16)
        column.addWidget(_label("Recent", "heading"))
        column.addWidget(self._no_recent)
        column.addLayout(self._recent)
        column.addStretch()
        return side

    def _gallery(self) -> QVBoxLayout:
        cards = QGridLayout()
        cards.setSpacing(14)
        for index, card in enumerate(self.cards):
            cards.addWidget(card, *divmod(index, 3))
            card.clicked.connect(lambda _=False, model=card.model: self.example_chosen.emit(model))
        column = QVBoxLayout()
        column.setSpacing(10)
        column.addWidget(_label("Examples: click one to watch it run", "heading"))
        column.addLayout(cards)
        column.addStretch()
        return column

    def list_recent(self) -> None:
        for button in self.recent_buttons:
            button.hide()
            button.deleteLater()
        self.recent_buttons = [self._recent_button(path) for path in preferences.recent_files()]
        self._no_recent.setVisible(not self.recent_buttons)

    def _recent_button(self, path: Path) -> QPushButton:
        name = self.fontMetrics().elidedText(
            path.name, Qt.TextElideMode.ElideMiddle, _SIDE_WIDTH - 16
        )
        button = QPushButton(name.replace("&", "&&"))
        button.setProperty("role", "link")
        button.setToolTip(f"<nobr>{html.escape(str(path))}</nobr>")
        button.setCursor(Qt.CursorShape.PointingHandCursor)
        button.clicked.connect(lambda: self.file_chosen.emit(path))
        self._recent.addWidget(button)
        return button


class ExampleCard(QPushButton):
    """An example's blocks, title and note, as one big button."""

    def __init__(self, model: Model) -> None:
        super().__init__()
        self.model = model
        self.setProperty("role", "card")
        self.setAccessibleName(model.title)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        types = [str(block["type"]) for block in model.blocks.values()][:_MOST_ICONS]
        self._icons = [(block_type, QLabel()) for block_type in types]
        strip = QHBoxLayout()
        strip.setSpacing(10)
        for _, label in self._icons:
            strip.addWidget(label)
        strip.addStretch()
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(16, 12, 16, 12)
        self._column.addLayout(strip)
        self._column.addSpacing(6)
        self._column.addWidget(_label(model.title, "heading"))
        self._column.addWidget(_label(" ".join(model.note.split()), "muted"))
        self._column.addStretch()
        theme.changes.changed.connect(self._draw_icons)
        self._draw_icons()

    def sizeHint(self) -> QSize:
        return QSize(330, self._column.totalHeightForWidth(330))

    def _draw_icons(self) -> None:
        for block_type, label in self._icons:
            label.setPixmap(icons.block_icon(block_type).pixmap(26))


def _masthead() -> QHBoxLayout:
    logo = QLabel()
    logo.setPixmap(icons.app_icon().pixmap(56))
    words = QVBoxLayout()
    words.setSpacing(0)
    words.addWidget(_label("Queuewright", "title"))
    words.addWidget(_label("Draw a model, fit its data, and watch it run.", "muted"))
    row = QHBoxLayout()
    row.setSpacing(16)
    row.addWidget(logo)
    row.addLayout(words, 1)
    return row


def _label(text: str, role: str) -> QLabel:
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    label.setProperty("role", role)
    return label
