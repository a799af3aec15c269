"""The examples, as cards with thumbnails, narrowed by topic and by search."""

from PySide6.QtCore import QEvent, QObject, QPointF, QRect, QRectF, QSize, QSizeF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QButtonGroup, QPushButton, QSizePolicy, QWidget

from queuewright.model.diagram.layout import positions
from queuewright.model.entity_types import entity_types, look
from queuewright.model.links import links
from queuewright.model.model import Model
from queuewright_studio.core.examples import examples, topic_of
from queuewright_studio.widgets import icons, theme
from queuewright_studio.widgets.controls import Label, filter_line, tooltip
from queuewright_studio.widgets.drawing import plate
from queuewright_studio.widgets.layouts import SPACE, column, grid_layout, row, scroller

_CARD_WIDTH = 250  # at least
_CARD_HEIGHT = 204
_BLOCK = (150.0, 110.0)  # as drawn in a thumbnail, in the layout's units


class Gallery(QWidget):
    chosen = Signal(object)  # a Model

    def __init__(self) -> None:
        super().__init__()
        self.cards = [ExampleCard(model) for model in examples()]
        self.search = filter_line("Search the examples", "Search the examples", 260, self._arrange)
        self.search.returnPressed.connect(self._choose_only_match)
        self.search.installEventFilter(self)
        self.topics: dict[str, QPushButton] = {}
        self.nothing = Label("No example matches. Try other words, or another topic.", "muted")
        self._group = QButtonGroup(self)
        self._columns = 0
        self._chips = QWidget()
        self._grid = grid_layout(spacing=12)
        self.scroller = scroller(
            column(margin=(0, 0, 6, 12), parts=[self.nothing, self._grid, SPACE])
        )
        self.scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for card in self.cards:
            card.setParent(self.scroller.widget())
            card.installEventFilter(self)
            card.clicked.connect(lambda _=False, model=card.model: self.chosen.emit(model))
        self._lay_out()

    def _lay_out(self) -> None:
        for topic in dict.fromkeys(["All", *(topic_of(card.model) for card in self.cards)]):
            chip = self.topics[topic] = QPushButton(topic.replace("&", "&&"))
            chip.setProperty("role", "chip")
            chip.setCheckable(True)
            self._group.addButton(chip)
            chip.setParent(self._chips)
        self.topics["All"].setChecked(True)
        self._group.buttonToggled.connect(self._arrange)
        title = Label("Examples: click one to watch it run", "heading")
        heading = row(title, self.search, spacing=10)
        column(self, 10, parts=[heading, self._chips, self.scroller], stretch=2)

    def matches(self) -> list["ExampleCard"]:
        topic = next((name for name, chip in self.topics.items() if chip.isChecked()), "All")
        words = self.search.text().casefold().split()
        return [
            card
            for card in self.cards
            if topic in ("All", topic_of(card.model)) and all(word in card.words for word in words)
        ]

    def controls(self) -> list[QWidget]:
        """In the order in which Tab visits them."""
        return [self.search, *self.topics.values(), *self.cards]

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The arrows lead from the search to the cards, and about their grid."""
        if not (isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress):
            return False
        shown, key = self.matches(), Qt.Key
        steps: dict[int, int] = {
            key.Key_Left: -1,
            key.Key_Right: 1,
            key.Key_Up: -self._columns,
            key.Key_Down: self._columns,
        }
        if isinstance(watched, ExampleCard) and watched in shown and event.key() in steps:
            place = min(shown.index(watched) + steps[event.key()], len(shown) - 1)
        elif watched is self.search and shown and event.key() == key.Key_Down:
            place = 0
        else:
            return False
        (shown[place] if place >= 0 else self.search).setFocus(Qt.FocusReason.TabFocusReason)
        self.scroller.ensureWidgetVisible(shown[max(place, 0)], 0, 12)
        return True

    def _wrap_chips(self) -> None:
        x = y = 0
        for chip in self.topics.values():
            size = chip.sizeHint()
            if x and x + size.width() > self.width():
                x, y = 0, y + size.height() + 6
            chip.setGeometry(x, y, size.width(), size.height())
            x += size.width() + 6
        self._chips.setFixedHeight(y + size.height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._wrap_chips()
        columns = max(1, (self.width() - 20) // (_CARD_WIDTH + self._grid.spacing()))
        if columns != self._columns:
            self._columns = columns
            self._arrange()

    def _arrange(self) -> None:
        shown, columns = self.matches(), max(1, self._columns)
        for card in self.cards:
            self._grid.removeWidget(card)
            card.setVisible(card in shown)
        for index, card in enumerate(shown):
            self._grid.addWidget(card, *divmod(index, columns))
        for index in range(max(columns, self._grid.columnCount())):
            self._grid.setColumnStretch(index, int(index < columns))
        self.nothing.setVisible(not shown)
        self.scroller.verticalScrollBar().setValue(0)

    def _choose_only_match(self) -> None:
        if len(shown := self.matches()) == 1:
            shown[0].click()


class ExampleCard(QPushButton):
    """An example's thumbnail, title and first words, as one big button."""

    def __init__(self, model: Model) -> None:
        super().__init__()
        self.model = model
        types = [str(block["type"]) for block in model.blocks.values()]
        self.words = " ".join([model.title, model.note, topic_of(model), *types]).casefold()
        summary = " ".join(model.note.strip().partition("\n\n")[0].split())
        self.setProperty("role", "card")
        self.setAccessibleName(model.title)
        self.setAccessibleDescription(summary)
        self.setToolTip(tooltip(summary))
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._summary = summary
        self._words = Label("", "muted")
        self._words.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._words.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        title = Label(model.title, "heading", wrap=False)
        title.setMinimumWidth(1)
        parts = _Thumbnail(model), title, self._words
        column(self, 4, margin=(12, 10, 12, 8), parts=parts, stretch=2)

    def sizeHint(self) -> QSize:
        return QSize(_CARD_WIDTH, _CARD_HEIGHT)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        metrics, words = self._words.fontMetrics(), self._summary.split()
        room, text = QRect(0, 0, self.width() - 26, 1000), self._summary
        while (
            words
            and metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, text).height()
            > 3.2 * metrics.lineSpacing()
        ):
            words.pop()
            text = " ".join(words).rstrip(",.:;") + "…"
        self._words.setText(text)


class _Thumbnail(QWidget):
    def __init__(self, model: Model) -> None:
        super().__init__()
        self.model = model
        self.setFixedHeight(100)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, painter = theme.current(), QPainter(self)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        plate(painter, QRectF(self.rect()), 6, colours.window, None)
        cards = self._cards()
        painter.setPen(QPen(QColor(colours.muted), 1.1, c=Qt.PenCapStyle.RoundCap))
        for link in links(self.model):
            start, end = cards[link.source].center(), cards[link.target].center()
            painter.drawPolyline(_elbow(start, end, cards[link.source].height()))
        for name, card in cards.items():
            plate(painter, card, 4, colours.surface, QPen(QColor(colours.border), 1))
            side = card.height() * 0.74
            place = QRectF(card.center() - QPointF(side, side) / 2, QSizeF(side, side))
            icons.block_icon(str(self.model.blocks[name]["type"])).paint(painter, place.toRect())
        for number, name in enumerate(entity_types(self.model)[:4]):
            icons.token_icon(*look(self.model, name)).paint(
                painter, QRect(5 + 19 * number, 4, 17, 17)
            )

    def _cards(self) -> dict[str, QRectF]:
        places = positions(self.model)
        xs, ys = zip(*places.values(), strict=True)
        width, height = max(xs) - min(xs) + _BLOCK[0], max(ys) - min(ys) + _BLOCK[1]
        scale = min((self.width() - 16) / width, (self.height() - 28) / height, 0.3)
        middle = QPointF(max(xs) + min(xs), max(ys) + min(ys)) / 2
        size, centre = QSizeF(*_BLOCK) * scale, QRectF(self.rect()).center()
        corner = QPointF(size.width(), size.height()) / 2
        return {
            name: QRectF(centre + (QPointF(*at) - middle) * scale - corner, size)
            for name, at in places.items()
        }


def _elbow(start: QPointF, end: QPointF, height: float) -> list[QPointF]:
    """Forward links bend half-way. Those that go back pass underneath."""
    if end.x() >= start.x() or abs(end.y() - start.y()) > height:
        x = (start.x() + end.x()) / 2
        return [start, QPointF(x, start.y()), QPointF(x, end.y()), end]
    y = max(start.y(), end.y()) + height / 2 + 5
    return [start, QPointF(start.x(), y), QPointF(end.x(), y), end]
