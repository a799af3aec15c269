"""How entities look: a colour and a shape for each type, and a number on a batch."""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPixmap

from queuewright.geometry import Box
from queuewright.model.entity_types import COLORS, ICONS, entity_types, look
from queuewright.model.model import Model
from queuewright_studio.canvas.items.faces.base import TokenSpot
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import amount, pen, plate, text_width, write
from queuewright_studio.widgets.icons import paint_icon, token_colour

ORDER = "Order"
_LEAST_NUMBERED = 9  # pixels; on a smaller token a batch's size could not be read


class TokenLook(NamedTuple):
    color: str
    icon: str


_ORDER_LOOK = TokenLook("grey", "slip")


class TokenLooks:
    """The looks of a model's types, and of any others that turn up in a run."""

    def __init__(self, model: Model) -> None:
        self.by_type = {name: TokenLook(*look(model, name)) for name in entity_types(model)}
        if ORDER in self.by_type and ORDER not in model.section("types"):
            self.by_type[ORDER] = _ORDER_LOOK

    def of(self, name: str) -> TokenLook:
        if name not in self.by_type:
            self.by_type[name] = _ORDER_LOOK if name == ORDER else self._unused()
        return self.by_type[name]

    def _unused(self) -> TokenLook:
        taken = {part for look in self.by_type.values() for part in look}
        turn = len(self.by_type)
        return TokenLook(
            next((color for color in COLORS if color not in taken), COLORS[turn % len(COLORS)]),
            next((icon for icon in ICONS if icon not in taken), ICONS[turn % len(ICONS)]),
        )


def paint_tokens(painter: QPainter, spots: Iterable[TokenSpot], looks: TokenLooks) -> None:
    colours, view = theme.current(), painter.worldTransform()
    zoom, left, top = view.m11(), view.dx(), view.dy()
    density = painter.device().devicePixelRatioF()
    painter.save()
    painter.resetTransform()  # unscaled pixmaps are copied, which is far quicker
    sprites: dict[tuple[str, int, float], tuple[QPixmap, float]] = {}
    for token, x, y, radius, _ in spots:
        kind = token.type, token.size, radius
        if kind not in sprites:
            size = max(3, round(2 * radius * zoom))
            number = amount(token.size) if token.size > 1 and size >= _LEAST_NUMBERED else ""
            sprite = _sprite(looks.of(token.type), number, colours.name, size, density)
            sprites[kind] = sprite, sprite.width() / density / 2
        sprite, half = sprites[kind]
        painter.drawPixmap(QPointF(x * zoom + left - half, y * zoom + top - half), sprite)
    painter.restore()


def paint_look(painter: QPainter, look: TokenLook, rect: QRectF) -> None:
    rim = theme.current().surface
    paint_icon(painter, f"token-{look.icon}", rect, token_colour(look.color), rim)


@lru_cache(maxsize=1024)
def _sprite(look: TokenLook, number: str, theme_name: str, size: int, density: float) -> QPixmap:
    """A square with the token in its middle. A batch's has a margin, for the number."""
    side = 36 if number else 16
    pixels = math.ceil(size * density * side / 16)
    pixmap = QPixmap(pixels, pixels)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(pixels / 2, pixels / 2)
        painter.scale(pixels / side, pixels / side)
        paint_look(painter, look, QRectF(-8, -8, 16, 16))
        if number:
            colours, width = theme.current(), max(13, text_width(number, 11, bold=True) + 5)
            badge = QRectF(min(-2, 17 - width), -16, width, 13)
            plate(painter, badge, 6.5, colours.text, pen(colours.surface, 1))
            write(painter, badge, number, colours.surface, 11, bold=True)
    pixmap.setDevicePixelRatio(density)
    return pixmap


def paint_ring(painter: QPainter, spot: TokenSpot) -> QRectF:
    radius = spot.radius + 2
    ring = QRectF(spot.x - radius, spot.y - radius, 2 * radius, 2 * radius)
    plate(painter, ring, radius, None, pen(theme.current().series[1], 3.5))
    return ring


def paint_highlight(painter: QPainter, spot: TokenSpot, block: Box | None) -> None:
    """A ring, and a flag with the id. In a `block` the flag is on its edge, clear of its name."""
    colours, ring, text = theme.current(), paint_ring(painter, spot), f"#{spot.token.id}"
    width = text_width(text, 13, bold=True) + 12
    foot = min(ring.top() - 4, block.top + 6 if block else math.inf)
    flag = QRectF(spot.x - width / 2, foot - 19, width, 19)
    plate(painter, flag, 6, colours.series[1], None)
    write(painter, flag, text, theme.LIGHT.text, 13, bold=True)


def paint_held_back(painter: QPainter, centre: QPointF, text: str) -> None:
    """The mark of entities that wait outside a block for room: square, like a blocked seat."""
    colours, width = theme.current(), text_width(text, 13, bold=True) + 8
    mark = QRectF(centre.x() - width / 2, centre.y() - 9, width, 18)
    plate(painter, mark, 3, colours.warning, None)
    write(painter, mark, text, colours.surface, 13, bold=True)
