"""The faces of stations and resources: a seat for each server or unit."""

import math
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from queuewright.model.model import Model, Table
from queuewright.runtime.picture import Picture, Seat
from queuewright_studio.canvas.items.faces.base import (
    TOKEN_RADIUS,
    Face,
    TokenSpot,
    constant,
    progress,
    shortest_span,
)
from queuewright_studio.canvas.items.faces.lane import MOST_IN_LINE, QueueLane
from queuewright_studio.canvas.items.faces.seats import STATES, paint_seat
from queuewright_studio.core.timetables import highest_value
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import LEFT, amount, faded, pen, plate, write

_MOST_LISTED = 12  # named servers in a tooltip
_SEATS_HEIGHT = 46
# Of the seat, to leave its shape seen.
_TOKEN_SHARE = {"down": 0.48, "setup": 0.6, "blocked": 0.62, "unstaffed": 0.55, "paused": 0.36}


class Seating(NamedTuple):
    left: float
    places: list[tuple[float, float]]  # none if there are too many, which get a gauge
    pitch: float = 0
    has_labels: bool = False

    @property
    def radius(self) -> float:
        return 0.41 * self.pitch


class ResourceFace(Face):
    """A resource: its units, across the whole block. Their holders are drawn where they are."""

    width = 160.0
    height = 108.0
    _COUNT_KEY = "capacity"
    most_tokens = _MOST_SEATS = 30
    _MOST_IN_ROWS: tuple[int, ...] = (5, 12)  # in one row, in two, and so on
    _GAUGE = QRectF(-70, -15, 140, 30)

    def at_rest(self, table: Table, model: Model) -> Picture:
        servers, schedule = table.get(self._COUNT_KEY, 1), table.get("schedule")
        if isinstance(servers, list):
            seats = [Seat(str(name), "idle") for name in servers[: self._MOST_SEATS]]
            return Picture(seat_count=len(servers), seats=seats)
        if isinstance(schedule, str):
            return Picture(seat_count=int(highest_value(model, schedule) or 1))
        steps = schedule if isinstance(schedule, list) else []
        counts = [step[-1] for step in steps if isinstance(step, list) and step] or [servers]
        known = [count for value in counts if (count := constant(value, model)) is not None]
        return Picture(seat_count=max(0, int(max(known, default=1))))

    def __init__(self) -> None:
        self._seatings: dict[tuple[int, bool], Seating] = {}

    def _seating(self, picture: Picture) -> Seating:
        count = min(picture.seat_count, self._MOST_SEATS + 1)
        key = count, count <= 3 and any(map(_is_named, picture.seats))
        if key not in self._seatings:
            is_gauge = count > self._MOST_SEATS
            self._seatings[key] = Seating(self._GAUGE.left(), []) if is_gauge else self._seat(*key)
        return self._seatings[key]

    def _grid(self, count: int) -> tuple[int, int]:
        """The rows and the columns."""
        rows = 1 + sum(count > most for most in self._MOST_IN_ROWS)
        return rows, max(1, math.ceil(count / rows))

    def _seat(self, count: int, has_labels: bool) -> Seating:
        rows, columns = self._grid(count)
        pitch = (34 if count <= 2 else 27) if rows == 1 else 42 / rows
        return Seating(-columns * pitch / 2, _places(count, rows, columns, 0, pitch), pitch)

    def paint(self, painter: QPainter, picture: Picture, now: float | None) -> None:
        self._paint_seats(painter, picture, now)

    def _paint_seats(self, painter: QPainter, picture: Picture, now: float | None) -> None:
        seating = self._seating(picture)
        if picture.seat_count > self._MOST_SEATS:
            _paint_gauge(painter, self._GAUGE, picture, now is not None)
        for number, place in enumerate(seating.places):
            seat = picture.seats[number] if number < len(picture.seats) else Seat("", "idle")
            paint_server(painter, seat, QPointF(*place), seating, now or 0)

    def holders(self, picture: Picture) -> list[TokenSpot]:
        return self._seated(picture, 0)

    def _seated(self, picture: Picture, now: float) -> list[TokenSpot]:
        seating = self._seating(picture)
        return [
            TokenSpot(seat.token, x, y, min(TOKEN_RADIUS + 1, share * seating.radius), served)
            for seat, (x, y) in zip(picture.seats, seating.places, strict=False)
            if seat.token
            for share in [_TOKEN_SHARE.get(seat.state, 0.7)]
            for served in [progress(seat.start, seat.end, now)]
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
        if picture.is_shared and picture.waiting:
            return [f"{picture.waiting + picture.busy:,} share the servers", *lines]
        return super().describe(picture) + lines


class StationFace(ResourceFace):
    """A station: its line, and then its servers. They take little room, to leave it the rest."""

    width = 176.0
    margin = 8.0
    most_tokens = MOST_IN_LINE
    _COUNT_KEY = "servers"
    _MOST_SEATS = 18
    _MOST_IN_ROWS = (2, 6, 12)
    _GAUGE = QRectF(25, -20, 55, 42)
    _USUAL_ROOM, _MOST_ROOM, _LABELLED_ROOM = 55.0, 63.0, 68.0

    def arranged(self, picture: Picture) -> Picture:
        """Nobody is to seem to wait beside an idle server."""
        if picture.is_shared:
            jobs = iter(picture.queue)
            seats = [
                seat._replace(token=next(jobs, None)) if seat.state == "busy" else seat
                for seat in picture.seats
            ]
            waiting, queue = picture.waiting - picture.busy, picture.queue[picture.busy :]
            picture = replace(picture, waiting=waiting, queue=queue, seats=seats)
        coming = picture.waiting + picture.held_back
        if coming and any(seat.state == "idle" for seat in picture.seats):
            # Unless the batch is too small, the service starts later in this same instant.
            state = "gathering" if coming < picture.wanted else "ready"
            seats = [s._replace(state=state) if s.state == "idle" else s for s in picture.seats]
            picture = replace(picture, seats=seats)
        return picture

    def _seat(self, count: int, has_labels: bool) -> Seating:
        if has_labels:
            left, pitch = self.inner - self._LABELLED_ROOM, min(30, _SEATS_HEIGHT / count)
            return Seating(left, _places(count, count, 1, left + pitch / 2, pitch), pitch, True)
        rows, columns = self._grid(count)
        room = self._USUAL_ROOM if count <= 4 else self._MOST_ROOM
        pitch = min(34, room / columns, _SEATS_HEIGHT / rows)
        room = max(self._USUAL_ROOM, columns * pitch)
        places = _places(count, rows, columns, self.inner - room / 2, pitch)
        return Seating(self.inner - room, places, pitch)

    def _lane(self, picture: Picture) -> QueueLane:
        return QueueLane(-self.inner - 2, self._seating(picture).left - 3, -22, 26)

    def paint(self, painter: QPainter, picture: Picture, now: float | None) -> None:
        self._lane(picture).paint(painter, picture, picture.waiting)
        super().paint(painter, picture, now)

    def paint_from_afar(self, painter: QPainter, picture: Picture) -> None:
        self._lane(picture).paint_strip(painter, picture.waiting, picture.waiting)

    def spots(self, picture: Picture, now: float) -> list[TokenSpot]:
        return self._lane(picture).spots(picture) + self._seated(picture, now)

    def holders(self, picture: Picture) -> list[TokenSpot]:
        return []


def _places(
    count: int, rows: int, columns: int, middle: float, pitch: float
) -> list[tuple[float, float]]:
    """A short last row is centred."""
    places = []
    for row in range(rows):
        abreast, y = min(columns, count - row * columns), (row - (rows - 1) / 2) * pitch
        places += [(middle + (n - (abreast - 1) / 2) * pitch, y) for n in range(abreast)]
    return places


def _is_named(seat: Seat) -> bool:
    return bool(seat.name) and not seat.name.isdigit()


def paint_server(
    painter: QPainter, seat: Seat, centre: QPointF, seating: Seating, now: float
) -> None:
    colours, radius = theme.current(), seating.radius
    # A unit of a resource is held until it is released, so its end is unknown.
    is_timed = seat.start < seat.end < math.inf
    done = progress(seat.start, seat.end, now) if is_timed else 1
    paint_seat(painter, seat.state, centre, radius, done)
    if seating.has_labels:
        left = centre.x() + seating.pitch / 2 + 1
        label = QRectF(left, centre.y() - 7, StationFace.width / 2 - 3 - left, 14)
        write(painter, label, seat.name, colours.muted, 13, align=LEFT)
    elif seat.state == "idle" and _is_named(seat) and radius > 6:
        inside = QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius)
        write(painter, inside, seat.name[0], colours.muted, 11, bold=True)


def _paint_gauge(painter: QPainter, gauge: QRectF, picture: Picture, is_live: bool) -> None:
    colours = theme.current()
    used = gauge.adjusted(0, 0, -gauge.width() * (1 - picture.busy / picture.seat_count), 0)
    plate(painter, used, 6, faded(colours.good, 0.3), None)
    plate(painter, gauge, 6, None, pen(colours.border, 2))
    busy, total, room = (
        amount(picture.busy),
        amount(picture.seat_count),
        gauge.adjusted(3, 0, -3, 0),
    )
    if is_live and gauge.width() < 2 * gauge.height():
        write(painter, room.translated(0, -8), busy, colours.text, 16, bold=True)
        write(painter, room.translated(0, 9), f"of {total}", colours.text, 13)
    else:
        text = f"{busy}/{total}" if is_live else f"× {total}"
        write(painter, room, text, colours.text, 15, bold=True)
