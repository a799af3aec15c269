"""What each type of block shows between its name and its caption: queue, servers or stock.

A face paints round the origin, which is the block's centre, and says where its tokens stand.
A type that is not in `_FACES` gets the plain face.
"""

import math
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from queuewright.blocks.picture import Picture, Seat, Stock, Token
from queuewright.model.model import Model, Table
from queuewright_studio import theme
from queuewright_studio.canvas.drawing import amount, faded, pen, plate, text_width, write

TOKEN_RADIUS = 8.0
_PITCH = 17  # of tokens in a queue
_INNER = 78  # half the width inside a wide block


class Spot(NamedTuple):
    token: Token
    x: float
    y: float
    radius: float = TOKEN_RADIUS


class Face:
    """The plain face: only a name and a caption."""

    width = 140.0
    height = 68.0

    def at_rest(self, table: Table, model: Model) -> Picture:
        """What to show when no run is on."""
        return Picture()

    def paint(self, painter: QPainter, picture: Picture, now: float | None) -> None:
        """`now` is None when no run is on."""

    def spots(self, picture: Picture, now: float) -> list[Spot]:
        return []

    def caption(self, picture: Picture) -> str:
        return picture.caption


class _Servers(Face):
    width = 176.0
    height = 108.0
    _MOST_SEATS = 18

    def at_rest(self, table: Table, model: Model) -> Picture:
        servers = table.get("servers", 1)
        count = len(servers) if isinstance(servers, list) else _constant(servers, model)
        return Picture(seat_count=1 if count is None else max(0, int(count)))

    def paint(self, painter: QPainter, picture: Picture, now: float | None) -> None:
        colours = theme.current()
        left, seats = self._seats(picture.seat_count)
        _paint_queue(painter, picture, left - 4)
        if picture.seat_count > self._MOST_SEATS:
            self._paint_gauge(painter, picture, left, now is not None)
        for number, (x, y, radius) in enumerate(seats):
            ring = QRectF(x - radius, y - radius, 2 * radius, 2 * radius)
            plate(painter, ring, radius, None, pen(faded(colours.muted, 0.45), radius / 5))
            seat = picture.seats[number] if number < len(picture.seats) else None
            if seat and seat.token and now is not None:
                painter.setPen(pen(colours.good, radius / 4))
                painter.drawArc(ring, 90 * 16, -round(360 * 16 * _progress(seat, now)))

    def _paint_gauge(self, painter: QPainter, picture: Picture, left: float, live: bool) -> None:
        colours = theme.current()
        gauge = QRectF(left, -15, _INNER - left, 30)
        used = gauge.adjusted(0, 0, -gauge.width() * (1 - picture.busy / picture.seat_count), 0)
        plate(painter, used, 6, faded(colours.good, 0.3), None)
        plate(painter, gauge, 6, None, pen(colours.border, 2))
        total = amount(picture.seat_count)
        text = f"{amount(picture.busy)}/{total}" if live else f"× {total}"
        write(painter, gauge.adjusted(3, 0, -3, 0), text, colours.text, 15, bold=True)

    def spots(self, picture: Picture, now: float) -> list[Spot]:
        left, places = self._seats(picture.seat_count)
        return _queue_spots(picture, left - 4) + [
            Spot(seat.token, x, y, min(TOKEN_RADIUS + 1, 0.66 * radius))
            for seat, (x, y, radius) in zip(picture.seats, places, strict=False)
            if seat.token
        ]

    def _seats(self, count: int) -> tuple[float, list[tuple[float, float, float]]]:
        """Where the servers begin, and the centre and radius of each. Too many get a gauge."""
        if count > self._MOST_SEATS:
            return 0, []
        rows = 1 if count <= 3 else 2 if count <= 8 else 3
        pitch = 34 if count <= 2 else 27 if count == 3 else 42 / rows
        columns = max(1, math.ceil(count / rows))
        left = _INNER - columns * pitch
        return left, [
            (left + (n % columns + 0.5) * pitch, (n // columns - (rows - 1) / 2) * pitch, radius)
            for radius in [0.41 * pitch]
            for n in range(count)
        ]


class _Track(Face):
    """A delay: tokens cross it as their time passes."""

    width = 160.0
    height = 100.0
    _HALF = 56

    def paint(self, painter: QPainter, picture: Picture, now: float | None) -> None:
        colours = theme.current()
        plate(painter, QRectF(-self._HALF - 13, -13, 2 * self._HALF + 26, 26), 13, _well(), None)
        painter.setPen(pen(colours.border, 1.5, dashed=True))
        painter.drawLine(QLineF(-self._HALF, 0, self._HALF, 0))

    def spots(self, picture: Picture, now: float) -> list[Spot]:
        return [
            Spot(seat.token, self._HALF * (2 * _progress(seat, now) - 1), 0)
            for seat in picture.seats
            if seat.token
        ]


class _Tank(Face):
    width = 176.0
    height = 128.0
    _TANK = QRectF(14, -26, _INNER - 14, 56)

    def at_rest(self, table: Table, model: Model) -> Picture:
        low, high = (_constant(table.get(k), model) for k in ("reorder_point", "order_up_to"))
        start = _constant(table.get("initial", 0), model)
        if start is None:
            return Picture()
        full = max(start, high or 0)
        return Picture(stock=Stock(max(start, 0), max(-start, 0), start, low, high, full))

    def paint(self, painter: QPainter, picture: Picture, now: float | None) -> None:
        colours, tank, stock = theme.current(), self._TANK, picture.stock
        _paint_queue(painter, picture, tank.left() - 8)
        plate(painter, tank, 7, _well(), None)
        if stock:
            painter.save()
            level = self._height(stock.on_hand, stock)
            painter.setClipRect(
                tank.adjusted(0, level - tank.top(), 0, 0), Qt.ClipOperation.IntersectClip
            )
            plate(painter, tank, 7, faded(colours.good, 0.42), None)
            painter.restore()
        is_short = stock is not None and stock.backorders > 0
        plate(painter, tank, 7, None, pen(colours.error if is_short else colours.muted, 1.5))
        if stock is None:
            return
        number = QRectF(tank.left() + 2, tank.top() + 3, tank.width() - 4, 22)
        if stock.reorder_point is not None and stock.reorder_point >= 0:
            y = self._height(stock.reorder_point, stock)
            painter.setPen(pen(colours.warning, 1.8, dashed=True))
            painter.drawLine(QLineF(tank.left() - 3, y, tank.right() + 3, y))
            if y < tank.center().y():
                number.moveBottom(tank.bottom() - 3)
        write(painter, number, amount(stock.on_hand), colours.text, 18, bold=True)
        if is_short:
            short = QRectF(-_INNER, 15, tank.left() - 8 + _INNER, 18)
            write(painter, short, f"{amount(stock.backorders)} owed", colours.error, 14, bold=True)

    def caption(self, picture: Picture) -> str:
        """The tank already shows what is on hand."""
        stock = picture.stock
        coming = stock.position - stock.on_hand + stock.backorders if stock else 0
        return f"{amount(coming)} on order" if coming > 1e-6 else picture.caption

    def _height(self, quantity: float, stock: Stock) -> float:
        share = min(1, quantity / stock.full) if stock.full > 0 else 0
        return self._TANK.bottom() - share * self._TANK.height()

    def spots(self, picture: Picture, now: float) -> list[Spot]:
        return _queue_spots(picture, self._TANK.left() - 8)


_PLAIN = Face()
_FACES: dict[str, Face] = {"station": _Servers(), "delay": _Track(), "inventory": _Tank()}


def face_of(block_type: str) -> Face:
    return _FACES.get(block_type, _PLAIN)


def _well() -> QColor:
    return faded(theme.current().muted, 0.14)


def _progress(seat: Seat, now: float) -> float:
    span = seat.end - seat.start
    return min(1, max(0, (now - seat.start) / span)) if 0 < span < math.inf else 0


def _constant(value: object, model: Model) -> float | None:
    """A number that is written out, or is simply a parameter's name."""
    if isinstance(value, str):
        value = model.parameters.get(value.strip())
    return value if isinstance(value, int | float) and math.isfinite(value) else None


def _queue_room(picture: Picture, right: float) -> tuple[int, float]:
    """How many tokens to show, and the width of the number that stands for a longer queue."""
    room = right + _INNER - 6
    if picture.waiting <= room // _PITCH:
        return picture.waiting, 0
    width = max(28, text_width("0" * len(amount(picture.waiting)), 15, bold=True) + 12)
    return max(0, int((room - width) // _PITCH)), width


def _paint_queue(painter: QPainter, picture: Picture, right: float) -> None:
    colours = theme.current()
    plate(painter, QRectF(-_INNER, -13, right + _INNER, 26), 13, _well(), None)
    if width := _queue_room(picture, right)[1]:
        pill = QRectF(-_INNER + 2, -11, width, 22)
        plate(painter, pill, 11, colours.text, None)
        write(painter, pill, amount(picture.waiting), colours.surface, 15, bold=True)


def _queue_spots(picture: Picture, right: float) -> list[Spot]:
    shown = picture.queue[: _queue_room(picture, right)[0]]
    return [Spot(token, right - 12 - place * _PITCH, 0) for place, token in enumerate(shown)]
