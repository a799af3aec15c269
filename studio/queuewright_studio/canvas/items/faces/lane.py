"""A waiting line, which looks longer with each entity that joins it.

The first few stand in a row. The next stand close together in a strip below, which grows from the
right and then becomes a bar. All lanes have the same places, so that they can be compared.
"""

import math
from functools import cache
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from queuewright.charts.surface import blend
from queuewright.runtime.picture import Picture
from queuewright_studio.canvas.items.faces.base import TOKEN_RADIUS, TokenSpot, track_colour
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import LEFT, amount, faded, pen, plate, write

IN_ROW = 6
_ABREAST, _COLUMNS = 3, 10  # of the strip
MOST_IN_LINE = IN_ROW + _ABREAST * _COLUMNS  # that are drawn as tokens
_FULL_STRIP = 0.76  # of the lane's width, when its last place is taken
_PADDING = 2
_ROW_HEIGHT = 17
_CALM, _HALF_CROWDED = 4, 26  # lengths of a line


def _crowding(waiting: int) -> float:
    """How much a line calls for attention, from 0 towards 1."""
    excess = math.pow(max(0, waiting - _CALM) / (_HALF_CROWDED - _CALM), 1.5)
    return excess / (1 + excess)


def _crowd_colour(share: float) -> str:
    """From amber to red."""
    colours = theme.current()
    return blend(colours.series[1], colours.error, min(1, 1.25 * share))


def _strip_share(waiting: int) -> float:
    """How much of the lane's width the strip takes. It never stops growing."""
    if waiting <= MOST_IN_LINE:
        return _FULL_STRIP * math.ceil(max(0, waiting - IN_ROW) / _ABREAST) / _COLUMNS
    return 1 - (1 - _FULL_STRIP) * math.sqrt(MOST_IN_LINE / waiting)


class QueueLane(NamedTuple):
    """Its head is on the right. It reaches from `top` to `bottom` once it has a strip."""

    left: float
    right: float
    top: float
    bottom: float

    def paint(self, painter: QPainter, picture: Picture, waiting: int) -> None:
        """`waiting` is how many of those in it are kept waiting."""
        colours, count = theme.current(), picture.waiting
        # Those who share the servers are all in service, so they have a busy server's ring.
        edge = pen(colours.good, 1.6) if picture.is_shared and count and picture.busy else None
        if count <= IN_ROW:
            row = QRectF(self.left, -13, self.right - self.left, 26)
            plate(painter, row, 13, track_colour(), edge)
            return
        whole = QRectF(QPointF(self.left, self.top), QPointF(self.right, self.bottom))
        plate(painter, whole, 9, blend(colours.surface, colours.muted, 0.1), edge)
        bar = self.paint_strip(painter, count, waiting)
        if count > MOST_IN_LINE:
            write(painter, bar, amount(count), colours.surface, int(bar.height()) - 3, bold=True)
        else:
            left = self.left + _PADDING
            number = QRectF(QPointF(left, bar.top()), bar.bottomLeft())
            number.adjust(min(4, max(0, number.width() - 26)), 0, 0, 0)
            write(painter, number, str(count), colours.text, 19, bold=True, align=LEFT)

    def paint_strip(self, painter: QPainter, count: int, waiting: int) -> QRectF:
        """Pale under its tokens, and solid once it is a bar."""
        right, top = self.right - _PADDING, self.top + _PADDING + _ROW_HEIGHT
        length = (right - self.left - _PADDING) * _strip_share(count)
        bar = QRectF(right - length, top, length, self.bottom - _PADDING - top)
        colour = _crowd_colour(share) if (share := _crowding(waiting)) else theme.current().muted
        if count > IN_ROW:
            plate(painter, bar, 5, faded(colour, 1 if count > MOST_IN_LINE else 0.32), None)
        return bar

    def spots(self, picture: Picture) -> list[TokenSpot]:
        count = picture.waiting
        shown = picture.queue[: count if count <= MOST_IN_LINE else IN_ROW]
        places = _places(self, count > IN_ROW)
        return [TokenSpot(token, *place) for token, place in zip(shown, places, strict=False)]


@cache
def _places(lane: QueueLane, has_strip: bool) -> list[tuple[float, float, float]]:
    """The centre and radius of each, from the head of the line."""
    width, right = lane.right - lane.left - 2 * _PADDING, lane.right - _PADDING
    pitch, y = width / IN_ROW, lane.top + _PADDING + _ROW_HEIGHT / 2 if has_strip else 0
    radius = min(TOKEN_RADIUS, pitch / 2 - 0.1)
    places = [(right - (n + 0.5) * pitch, y, radius) for n in range(IN_ROW)]
    top = lane.top + _PADDING + _ROW_HEIGHT
    across, down = width * _FULL_STRIP / _COLUMNS, (lane.bottom - _PADDING - top) / _ABREAST
    radius = min(across, down) / 2 - 0.01
    return places + [
        (right - (column + 0.5) * across, top + (row + 0.5) * down, radius)
        for column in range(_COLUMNS)
        for row in range(_ABREAST)
    ]


def paint_crowding(painter: QPainter, card: QRectF, corner: float, waiting: int) -> bool:
    """Tint a card by the length of its line, to show from afar. False if that is too short."""
    if share := _crowding(waiting):
        colour, rim = _crowd_colour(share), 1.5 + 4.5 * share
        edge = pen(faded(colour, min(1, 3 * share)), rim)
        inset = rim / 2 + 0.7  # which leaves the card's own edge to show a selection or a problem
        inside = card.adjusted(inset, inset, -inset, -inset)
        plate(painter, inside, corner - inset, faded(colour, 0.38 * share), edge)
    return share > 0
