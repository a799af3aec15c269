"""The key in the corner of the canvas. It explains only what the model or its run has shown."""

from collections.abc import Callable, Collection, Iterator
from functools import lru_cache, partial

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPixmap

from queuewright_studio.canvas.animation import flow
from queuewright_studio.canvas.animation.shipments import Crate, paint_crate
from queuewright_studio.canvas.animation.tokens import (
    TokenLook,
    TokenLooks,
    paint_held_back,
    paint_look,
)
from queuewright_studio.canvas.items.faces.seats import STATES, paint_seat
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import LEFT, faded, pen, plate, text_width, write

HELD_BACK, SHIPMENT, FLOW = "held back", "shipment", "fast flow"
_MOST_TYPES = 10
_ROW, _SIGN, _GAP, _MARGIN, _WIDEST_LABEL = 22, 26, 12, 6, 130

_Types = tuple[tuple[str, TokenLook], ...]
_Entry = tuple[str, Callable[[QPainter], None] | None]  # its words, and its sign round the origin


def labels(looks: TokenLooks, signs: Collection[str]) -> list[str]:
    return [label for label, _ in _entries(tuple(looks.by_type.items()), frozenset(signs))]


def height(looks: TokenLooks, signs: Collection[str], width: int) -> int:
    """The pixels to keep free at the foot of a canvas. A run may yet bring one row."""
    types, room = tuple(looks.by_type.items()), width - 2 * _MARGIN
    key = _key(types, frozenset(signs), room, 1.0, theme.current().name)
    return 8 + (_ROW + 4 if key is None else key.height())


def paint_legend(painter: QPainter, looks: TokenLooks, signs: Collection[str]) -> None:
    """`signs` holds the states of servers that were seen, and any of the three names above."""
    device = painter.device()
    density = device.devicePixelRatioF()
    room = device.width() - 2 * _MARGIN
    key = _key(tuple(looks.by_type.items()), frozenset(signs), room, density, theme.current().name)
    if key is not None:
        painter.save()
        painter.resetTransform()
        painter.drawPixmap(QPointF(_MARGIN, device.height() - key.height() / density - 4), key)
        painter.restore()


def _entries(types: _Types, signs: frozenset[str]) -> Iterator[_Entry]:
    if [name for name, _ in types] != ["Entity"]:
        for name, look in types[:_MOST_TYPES]:
            yield name, partial(paint_look, look=look, rect=QRectF(-7.5, -7.5, 15, 15))
        if len(types) > _MOST_TYPES:
            yield f"and {len(types) - _MOST_TYPES} more types", None
    if FLOW in signs:
        yield FLOW, flow.paint_sign
    if SHIPMENT in signs:
        yield SHIPMENT, partial(paint_crate, crate=Crate(0, 0, 0))
    if signs & (STATES.keys() - {"idle", "busy"}):
        for state, words in STATES.items():
            if state in signs or state in ("idle", "busy"):
                yield words, partial(_paint_state, state=state)
    if HELD_BACK in signs:
        yield HELD_BACK, partial(paint_held_back, centre=QPointF(), text="+")


def _paint_state(painter: QPainter, state: str) -> None:
    paint_seat(painter, state, QPointF(), 7, 0.7)


@lru_cache(maxsize=4)
def _key(
    types: _Types, signs: frozenset[str], room: int, density: float, theme_name: str
) -> QPixmap | None:
    colours = theme.current()
    placed: list[tuple[_Entry, QRectF]] = []
    x, y = 4.0, 2.0
    for entry in _entries(types, signs):
        width = min(_WIDEST_LABEL, text_width(entry[0], 13) + 1)
        if placed and x + _SIGN + width + _GAP > room:
            x, y = 4.0, y + _ROW
        placed.append((entry, QRectF(x + _SIGN, y, width, _ROW)))
        x += _SIGN + width + _GAP - 4
    if not placed:
        return None
    frame = QRectF(0, 0, max(place.right() for _, place in placed) + 10, y + _ROW + 2)
    pixmap = QPixmap((frame.size() * density).toSize())
    pixmap.setDevicePixelRatio(density)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        inside = frame.adjusted(0.5, 0.5, -0.5, -0.5)
        plate(painter, inside, 7, faded(colours.surface, 0.92), pen(colours.grid, 1))
        for (label, paint_sign), place in placed:
            write(painter, place, label, colours.text, 13, align=LEFT)
            if paint_sign:
                painter.translate(place.left() - _SIGN / 2, place.center().y())
                paint_sign(painter)
                painter.resetTransform()
    return pixmap
