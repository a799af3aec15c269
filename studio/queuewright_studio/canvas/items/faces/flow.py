"""The faces of blocks that hold entities without serving them."""

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from queuewright.model.model import Model, Table
from queuewright.runtime.picture import Picture
from queuewright_studio.canvas.items.faces.base import (
    Face,
    TokenSpot,
    constant,
    progress,
    shortest_span,
    track_colour,
)
from queuewright_studio.canvas.items.faces.lane import MOST_IN_LINE, QueueLane
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import faded, pen, plate


class QueueFace(Face):
    """Only a waiting line."""

    width = 160.0
    height = 100.0
    most_tokens = MOST_IN_LINE

    def _lane(self) -> QueueLane:
        return QueueLane(-self.inner, self.inner, -18, 24)

    def paint(self, painter: QPainter, picture: Picture, now: float | None) -> None:
        self._lane().paint(painter, picture, self.kept_waiting(picture))

    def paint_from_afar(self, painter: QPainter, picture: Picture) -> None:
        self._lane().paint_strip(painter, picture.waiting, self.kept_waiting(picture))

    def spots(self, picture: Picture, now: float) -> list[TokenSpot]:
        return self._lane().spots(picture)


class SubmodelFace(QueueFace):
    """A folded submodel: everyone inside it, whatever they are doing."""

    def kept_waiting(self, picture: Picture) -> int:
        return picture.waiting - picture.busy

    def describe(self, picture: Picture) -> list[str]:
        return []


class GateFace(QueueFace):
    """A gate: a line before two doors, which meet when it is shut."""

    def _lane(self) -> QueueLane:
        return super()._lane()._replace(right=self.inner - 20)

    def paint(self, painter: QPainter, picture: Picture, now: float | None) -> None:
        super().paint(painter, picture, now)
        colours, x = theme.current(), self.inner - 13
        colour = {None: colours.muted, True: colours.good, False: colours.error}[picture.is_open]
        for y in (-14, 14):
            hinge = QPointF(x, y)
            tip = QPointF(x + 14, y * 0.8) if picture.is_open else QPointF(x, y / 14)
            painter.setPen(pen(colour, 4))
            painter.drawLine(QLineF(hinge, tip))
            painter.setBrush(QColor(colour))
            painter.drawEllipse(hinge, 1.5, 1.5)

    def describe(self, picture: Picture) -> list[str]:
        return ["Open" if picture.is_open else "Shut", *super().describe(picture)]


class BatchFace(QueueFace):
    """A batch: a place for each member, or a bar if there are too many for that."""

    height = 108.0
    _MOST_PLACES = 20

    def at_rest(self, table: Table, model: Model) -> Picture:
        return Picture(wanted=max(0, int(constant(table.get("size"), model) or 0)))

    def kept_waiting(self, picture: Picture) -> int:
        return 0  # it is meant to fill

    def _places(self, picture: Picture) -> list[tuple[float, float, float]]:
        """The centre and radius of each, in the order in which they fill."""
        count = picture.wanted
        if not picture.waiting <= count <= self._MOST_PLACES:
            return []
        rows = 1 if count <= 7 else 2
        columns = -(-count // rows)
        pitch = 19 if rows == 1 else 17 if columns <= 7 else 13
        right, top = (columns - 1) / 2 * pitch, -(rows - 1) / 2 * pitch
        return [
            (right - n // rows * pitch, top + n % rows * pitch, min(8, pitch / 2 - 0.5))
            for n in range(count)
        ]

    def paint(self, painter: QPainter, picture: Picture, now: float | None) -> None:
        colours = theme.current()
        if places := self._places(picture):
            right, top, radius = places[0]
            across, down = right + radius + 4, -top + radius + 4
            plate(painter, QRectF(-across, -down, 2 * across, 2 * down), 7, track_colour(), None)
            for x, y, _ in places[picture.waiting :]:
                hole = QRectF(x - radius + 2, y - radius + 2, 2 * radius - 4, 2 * radius - 4)
                plate(painter, hole, radius, colours.surface, pen(faded(colours.muted, 0.5), 1))
        elif picture.wanted > self._MOST_PLACES:
            bar = QRectF(-self.inner, -13, 2 * self.inner, 26)
            plate(painter, bar, 7, track_colour(), None)
            empty = bar.width() * max(0, 1 - picture.waiting / picture.wanted)
            plate(painter, bar.adjusted(0, 0, -empty, 0), 7, faded(colours.good, 0.42), None)
        else:
            super().paint(painter, picture, now)

    def paint_from_afar(self, painter: QPainter, picture: Picture) -> None:
        if picture.wanted > self._MOST_PLACES:
            self.paint(painter, picture, None)

    def spots(self, picture: Picture, now: float) -> list[TokenSpot]:
        if places := self._places(picture):
            return [TokenSpot(token, *at) for token, at in zip(picture.queue, places, strict=False)]
        return [] if picture.wanted > self._MOST_PLACES else super().spots(picture, now)


class DelayFace(Face):
    """A delay: tokens cross it as their time passes. One that is paused steps off the track."""

    width = 160.0
    height = 100.0
    most_tokens = 60
    _HALF = 56

    def paint(self, painter: QPainter, picture: Picture, now: float | None) -> None:
        track = QRectF(-self._HALF - 13, -13, 2 * self._HALF + 26, 26)
        plate(painter, track, 13, track_colour(), None)
        painter.setPen(pen(theme.current().border, 1.5, dashed=True))
        painter.drawLine(QLineF(-self._HALF, 0, self._HALF, 0))

    def spots(self, picture: Picture, now: float) -> list[TokenSpot]:
        moving = [seat for seat in picture.seats if seat.state != "paused"]
        paused = [seat.token for seat in picture.seats if seat.state == "paused" and seat.token]
        return [
            TokenSpot(seat.token, self._HALF * (2 * progress(seat.start, seat.end, now) - 1), 0)
            for seat in moving
            if seat.token
        ] + [TokenSpot(token, 12 * n - self._HALF, 15, 5.5) for n, token in enumerate(paused[:10])]

    def time_to_move(self, picture: Picture, is_detailed: bool) -> float:
        return shortest_span(picture.seats) / (2 * self._HALF)

    def describe(self, picture: Picture) -> list[str]:
        paused = sum(seat.state == "paused" for seat in picture.seats)
        return [f"{paused} paused, shown below the track"] if paused else []
