"""How the board's items look. Each draws what it was last given, within its box."""

import math
from collections.abc import Sequence
from functools import lru_cache

from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QImage, QPainter
from PySide6.QtWidgets import QGraphicsItem, QGraphicsRectItem, QStyleOptionGraphicsItem, QWidget

from queuewright.control.controller import Controller
from queuewright.errors import DataError, ExpressionError
from queuewright.expressions.builder import is_constant
from queuewright.formatting import format_number
from queuewright.geometry import Box, Point
from queuewright.model.board import Item
from queuewright.model.model import Model
from queuewright.model.watching import watched
from queuewright.runtime.run import Run
from queuewright_studio.canvas.board.pictures import read_picture
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import (
    CENTRE,
    LEFT,
    RIGHT,
    faded,
    font,
    pen,
    plate,
    rect_of,
    text_width,
    tooltip,
    write,
)

_MOST_LISTED = 12
_WRAPPED = Qt.TextFlag.TextWordWrap
_MOST_TEXT = 4000


class BoardItem(QGraphicsRectItem):
    """Its own coordinates are the scene's. This class draws an item of no known type."""

    depth = -50  # behind blocks, links and submodels
    least: Point = (60, 40)

    def __init__(self, item: Item, model: Model) -> None:
        super().__init__()
        self.item = item
        self.warnings: Sequence[str] = ()
        self.shows_warnings = True
        self.box = Box(0, 0, 0, 0)
        self.card = QRectF()
        self.setZValue(self.depth)
        self.prepare(model)

    def prepare(self, model: Model) -> None:
        pass

    def natural_size(self) -> Point:
        return 160, 80

    def size(self) -> Point:
        width, height = self.item.size or self.natural_size()
        return max(width, self.least[0]), max(height, self.least[1])

    def place(self, box: Box) -> None:
        self.box, self.card = box, rect_of(box)
        self.setRect(self.card.adjusted(-2, -2, 2, 2))

    def follow(self, controller: Controller | None, run: Run) -> None:
        """Take up a run's present state. Without a controller, `run` has not started."""

    def tip(self) -> str:
        return tooltip(self.item.name, *self.warnings) if self.warnings else ""

    def spoken(self) -> str:
        """For a screen reader."""
        words = self.item.text("title") or self.item.text("text")[:_MOST_TEXT]
        return ", ".join(filter(None, (self.item.name, self.item.type, words)))

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        self.draw(painter, is_on_screen=widget is not None)
        if self.warnings and self.shows_warnings:
            colours = theme.current()
            badge = QRectF(self.card.right() - 24, self.card.top() + 4, 20, 20)
            plate(painter, badge, 5, colours.warning, None)
            write(painter, badge, "!", colours.surface, 15, bold=True)

    def draw(self, painter: QPainter, is_on_screen: bool) -> None:
        self.draw_message(painter, next(iter(self.warnings), self.item.name))

    def draw_card(self, painter: QPainter) -> None:
        colours = theme.current()
        plate(painter, self.card, 8, colours.surface, pen(colours.border, 1.2))

    def draw_message(self, painter: QPainter, message: str) -> None:
        colours = theme.current()
        plate(painter, self.card, 8, None, pen(colours.muted, 1.2, dashed=True))
        write_wrapped(painter, self.card.adjusted(10, 6, -10, -6), message, colours.muted, 16)


def write_wrapped(
    painter: QPainter,
    rect: QRectF,
    text: str,
    colour: str,
    most: int,
    align: Qt.AlignmentFlag = CENTRE,
) -> None:
    """Plain text, in the largest size up to `most` at which it fits."""
    text = text[:_MOST_TEXT]
    painter.setFont(font(_fitting_size(text, rect.width(), rect.height(), most)))
    painter.setPen(QColor(colour))
    painter.drawText(rect, align | _WRAPPED, text)


def _needed(text: str, width: float, size: int) -> QRectF:
    return QFontMetricsF(font(size)).boundingRect(QRectF(0, 0, width, 1e6), _WRAPPED, text)


@lru_cache(maxsize=256)
def _fitting_size(text: str, width: float, height: float, most: int) -> int:
    for size in range(most, 9, -1):
        needed = _needed(text, width, size)
        if needed.width() <= width and needed.height() <= height:
            return size
    return 9


class TextItem(BoardItem):
    least = (20, 20)

    def prepare(self, model: Model) -> None:
        self.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)

    def _text(self) -> str:
        return self.item.text("text")[:_MOST_TEXT] or "Text"

    def natural_size(self) -> Point:
        needed = _needed(self._text(), 560, 18)
        return needed.width() + 10, needed.height() + 2

    def draw(self, painter: QPainter, is_on_screen: bool) -> None:
        room, most = self.card.adjusted(4, 0, -4, 0), 72 if self.item.size else 18
        write_wrapped(painter, room, self._text(), theme.current().text, most, LEFT)


class PictureItem(BoardItem):
    depth = -60

    def prepare(self, model: Model) -> None:
        self.image: QImage | None = None
        self.fault = ""
        try:
            self.image = read_picture(model.files.folder, self.item.text("file"))
        except DataError as error:
            self.fault = str(error)
        self.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)

    def _fitted(self, width: float, height: float) -> QSizeF:
        assert self.image is not None
        return QSizeF(self.image.size()).scaled(width, height, Qt.AspectRatioMode.KeepAspectRatio)

    def natural_size(self) -> Point:
        if self.image is None:
            return 280, 120
        size = self._fitted(min(self.image.width(), 800), min(self.image.height(), 480))
        return size.width(), size.height()

    def draw(self, painter: QPainter, is_on_screen: bool) -> None:
        if self.image is None:
            self.draw_message(painter, self.fault)
            return
        target = QRectF(QPointF(), self._fitted(self.card.width(), self.card.height()))
        target.moveCenter(self.card.center())
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.drawImage(target, self.image)


def _in_words(value: object, depth: int = 0) -> str:
    if isinstance(value, list | tuple):
        parts = [_in_words(one, depth + 1) for one in value[: _MOST_LISTED if depth < 2 else 0]]
        text = ", ".join(parts + ["…"] * (len(parts) < len(value)))
        return text if text and not depth else f"[{text}]"
    return format_number(value) if value is None or isinstance(value, float) else str(value)


class NumberItem(BoardItem):
    least = (80, 48)

    def prepare(self, model: Model) -> None:
        self.label = self.item.text("label") or self.item.text("value")
        self.reading = format_number(None)

    def natural_size(self) -> Point:
        return min(220, max(140, text_width(self.label, 16) + 24)), 72

    def follow(self, controller: Controller | None, run: Run) -> None:
        value: object = None
        try:
            node = watched(run, self.item.text("value"))
            if controller or is_constant(node):
                value = node.value(run.nobody)
        except ExpressionError:
            pass  # a mean of nothing, or a mistake that the checker has told of
        self.reading = _in_words(value)

    def spoken(self) -> str:
        return f"{self.label}, number, {self.reading}"

    def draw(self, painter: QPainter, is_on_screen: bool) -> None:
        colours, room = theme.current(), self.card.adjusted(8, 5, -8, -5)
        self.draw_card(painter)
        head = QRectF(room.left(), room.top(), room.width(), room.height() * 0.38)
        write(painter, head, self.label, colours.muted, _within(13, head.height() * 0.68, 30))
        room.setTop(head.bottom())
        widest = 19 * room.width() / max(1, text_width(self.reading[:200], 20, bold=True))
        size = _within(13, min(room.height() * 0.78, widest), 160)
        write(painter, room, self.reading, colours.text, size, bold=True)


class SliderItem(BoardItem):
    least = (120, 52)

    def prepare(self, model: Model) -> None:
        self.parameter = self.item.text("parameter")
        self.value: float | None = None
        self.held: float | None = None  # the value under the mouse, during a drag

    def natural_size(self) -> Point:
        return 220, 64

    def follow(self, controller: Controller | None, run: Run) -> None:
        value = run.scope.parameters.get(self.parameter)
        self.value = float(value) if isinstance(value, int | float) else None

    @property
    def track(self) -> QLineF:
        y = self.card.top() + 0.7 * self.card.height()
        return QLineF(self.card.left() + 20, y, self.card.right() - 20, y)

    def is_hit_at(self, point: Point) -> bool:
        works = self.item.scale is not None and self.value is not None
        return works and self.card.contains(*point) and abs(point[1] - self.track.y1()) <= 14

    def value_at(self, point: Point) -> float:
        assert self.item.scale is not None
        return self.item.scale.value_at((point[0] - self.track.x1()) / self.track.dx())

    def stepped(self, steps: int) -> float | None:
        """The value so many steps along. From between two steps, the first is a short one."""
        scale = self.item.scale
        if scale is None or self.value is None:
            return None
        place = (min(max(self.value, scale.low), scale.high) - scale.low) / scale.step
        start = math.floor(place + 1e-6) if steps > 0 else math.ceil(place - 1e-6)
        return scale.value_at((start + steps) * scale.step / (scale.high - scale.low))

    def spoken(self) -> str:
        label = self.item.text("label") or self.parameter
        return f"{label}, slider, {format_number(self.value)}. Plus and minus change it."

    def draw(self, painter: QPainter, is_on_screen: bool) -> None:
        colours, scale, track = theme.current(), self.item.scale, self.track
        value = self.value if self.held is None else self.held
        self.draw_card(painter)
        head = self.card.adjusted(12, 4, -12, -0.48 * self.card.height())
        size, reading = _within(14, head.height() * 0.56, 30), format_number(value)
        write(painter, head, reading, colours.text, size + 3, bold=True, align=RIGHT)
        head.setRight(head.right() - text_width(reading, size + 3, bold=True) - 8)
        label = self.item.text("label") or self.parameter or "Slider"
        write(painter, head, label, colours.muted, size, align=LEFT)
        painter.setPen(pen(colours.border, 5))
        painter.drawLine(track)
        if scale and value is not None:
            knob = track.pointAt(scale.share_of(value))
            painter.setPen(pen(colours.accent, 5))
            painter.drawLine(track.p1(), knob)
            is_held = self.held is not None
            painter.setPen(pen(faded(colours.accent, 0.3) if is_held else colours.surface, 4))
            painter.setBrush(QColor(colours.accent))
            painter.drawEllipse(knob, 11, 11)


def _within(least: int, size: float, most: int) -> int:
    return max(least, min(most, round(size)))
