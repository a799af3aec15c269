"""The faces of stations and resources: a seat for each server or unit."""

import math
from collections import Counter
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from queuewright.model.model import Model, Table
from queuewright.runtime.picture import Picture, Seat
from queuewright_studio.canvas.items.faces.base import (
    TOKEN_RADIUS,
    Face,
    QueueLane,
    TokenSpot,
    constant,
    progress,
    shortest_span,
)
from queuewright_studio.canvas.items.faces.seats import STATES, paint_filling, paint_seat
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import amount, faded, pen, plate, write

_MOST_LISTED = 12  # named servers in a tooltip
_TOKEN_SHARE = {"down": 0.48, "setup": 0.6, "blocked": 0.62}  # of the seat, to leave its shape seen


class _Seating(NamedTuple):
    left: float
    places: list[tuple[float, float]]  # none if there are too many, which get a gauge
    pitch: float = 0
    has_labels: bool = False

    @property
    def radius(self) -> float:
        return 11.5 if self.has_labels else 0.41 * self.pitch


class ResourceFace(Face):
    """A resource: its units, across the whole block."""

    width = 160.0
    height = 108.0
    _COUNT_KEY = "capacity"
    most_tokens = _MOST_SEATS = 30
    _MOST_IN_ROWS = (5, 12)  # in one row, and in two

    def at_rest(self, table: Table, model: Model) -> Picture:
        servers, schedule = table.get(self._COUNT_KEY, 1), table.get("schedule")
        if isinstance(servers, list):
            seats = [Seat(str(name), "idle") for name in servers[: self._MOST_SEATS]]
            return Picture(seat_count=len(servers), seats=seats)
        steps = schedule if isinstance(schedule, list) else []
        counts = [step[-1] for step in steps if isinstance(step, list) and step] or [servers]
        known = [count for value in counts if (count := constant(value, model)) is not None]
        return Picture(seat_count=max(0, int(max(known, default=1))))

    def __init__(self) -> None:
        self._seatings: dict[tuple[int, bool], _Seating] = {}

    def _seating(self, picture: Picture) -> _Seating:
        count = min(picture.seat_count, self._MOST_SEATS + 1)
        key = count, count <= 3 and any(map(_is_named, picture.seats))
        if key not in self._seatings:
            self._seatings[key] = self._arrange(*key)
        return self._seatings[key]

    def _arrange(self, count: int, has_labels: bool) -> _Seating:
        if count > self._MOST_SEATS:
            return _Seating(self._left_of(self._gauge_width()), [])
        rows = 1 + sum(count > most for most in self._MOST_IN_ROWS)
        pitch = (34 if count <= 2 else 27) if rows == 1 else 42 / rows
        if has_labels:
            pitch = 46 if count <= 2 else 38
        columns = max(1, math.ceil(count / rows))
        left = self._left_of(columns * pitch)
        top = -4 if has_labels else -(rows - 1) / 2 * pitch
        places = [
            (left + (n % columns + 0.5) * pitch, top + n // columns * pitch) for n in range(count)
        ]
        return _Seating(left, places, pitch, has_labels)

    def _left_of(self, width: float) -> float:
        return -width / 2

    def _gauge_width(self) -> float:
        return 2 * self.inner

    def paint(self, painter: QPainter, picture: Picture, now: float | None) -> None:
        seating = self._seating(picture)
        if picture.seat_count > self._MOST_SEATS:
            gauge = QRectF(seating.left, -15, self._gauge_width(), 30)
            _paint_gauge(painter, gauge, picture, now is not None)
        for number, place in enumerate(seating.places):
            seat = picture.seats[number] if number < len(picture.seats) else Seat("", "idle")
            _paint_server(painter, seat, QPointF(*place), seating, now or 0)

    def spots(self, picture: Picture, now: float) -> list[TokenSpot]:
        seating = self._seating(picture)
        return [
            TokenSpot(seat.token, x, y, min(TOKEN_RADIUS + 1, share * seating.radius))
            for seat, (x, y) in zip(picture.seats, seating.places, strict=False)
            for share in [_TOKEN_SHARE.get(seat.state, 0.7)]
            if seat.token
        ]

    def time_to_move(self, picture: Picture, is_detailed: bool) -> float:
        if any(seat.state == "setup" for seat in picture.seats):
            return 0  # no event marks the end of a set-up
        radius = self._seating(picture).radius
        has_rings = is_detailed and radius > 0
        return shortest_span(picture.seats) / (math.tau * radius) if has_rings else math.inf

    def describe(self, picture: Picture) -> list[str]:
        seats = picture.seats
        if len(seats) < picture.seat_count:
            lines = [f"{picture.busy:,} of {picture.seat_count:,} busy"]
        elif len(seats) <= _MOST_LISTED and any(map(_is_named, seats)):
            lines = [f"{seat.name}: {STATES.get(seat.state, seat.state)}" for seat in seats]
        else:
            counts = Counter(seat.state for seat in seats)
            lines = [", ".join(f"{counts[s]} {words}" for s, words in STATES.items() if counts[s])]
        return super().describe(picture) + lines


class StationFace(ResourceFace):
    """A station: its line, and then its servers."""

    width = 176.0
    _COUNT_KEY = "servers"
    most_tokens = _MOST_SEATS = 18
    _MOST_IN_ROWS = (3, 8)

    def _left_of(self, width: float) -> float:
        return self.inner - width

    def _gauge_width(self) -> float:
        return self.inner

    def _lane(self, picture: Picture) -> QueueLane:
        return QueueLane(-self.inner, self._seating(picture).left - 4)

    def paint(self, painter: QPainter, picture: Picture, now: float | None) -> None:
        self._lane(picture).paint(painter, picture)
        super().paint(painter, picture, now)

    def spots(self, picture: Picture, now: float) -> list[TokenSpot]:
        return self._lane(picture).spots(picture) + super().spots(picture, now)


def _is_named(seat: Seat) -> bool:
    return bool(seat.name) and not seat.name.isdigit()


def _paint_server(
    painter: QPainter, seat: Seat, centre: QPointF, seating: _Seating, now: float
) -> None:
    colours, radius = theme.current(), seating.radius
    # A unit of a resource is held until it is released, so its end is unknown.
    is_timed = seat.start < seat.end < math.inf
    done = progress(seat.start, seat.end, now) if is_timed else 1
    paint_seat(painter, seat.state, centre, radius, done)
    if seat.state == "busy" and seat.token is None:
        paint_filling(painter, centre, radius)
    if seating.has_labels:
        label = QRectF(centre.x() - seating.pitch / 2 + 1, 10, seating.pitch - 2, 14)
        write(painter, label, seat.name, colours.muted, 12)
    elif seat.state == "idle" and _is_named(seat) and radius > 8:
        inside = QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius)
        write(painter, inside, seat.name[0], colours.muted, 11, bold=True)


def _paint_gauge(painter: QPainter, gauge: QRectF, picture: Picture, is_live: bool) -> None:
    colours = theme.current()
    used = gauge.adjusted(0, 0, -gauge.width() * (1 - picture.busy / picture.seat_count), 0)
    plate(painter, used, 6, faded(colours.good, 0.3), None)
    plate(painter, gauge, 6, None, pen(colours.border, 2))
    total = amount(picture.seat_count)
    text = f"{amount(picture.busy)}/{total}" if is_live else f"× {total}"
    write(painter, gauge.adjusted(3, 0, -3, 0), text, colours.text, 15, bold=True)
