"""The faces of a team, and of a station or resource with no limit on its seats."""

from dataclasses import replace

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter, QPainterPath

from queuewright.model import staffing
from queuewright.model.model import Model, Table
from queuewright.model.values import as_list
from queuewright.runtime.picture import Picture
from queuewright_studio.canvas.items.faces.servers import (
    ResourceFace,
    Seating,
    StationFace,
    paint_server,
)
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import amount, faded, pen, plate, write


class TeamFace(ResourceFace):
    """Its members' units within one outline. They are the same units that the members show."""

    _OUTLINE = QRectF(-74, -21, 148, 44)

    def at_rest(self, table: Table, model: Model) -> Picture:
        listed = (one for one in as_list(table.get("members")) if isinstance(one, str))
        people = {one for name in listed for one in staffing.within(model, name)}
        tables = (one for name, one in model.blocks_of("resource").items() if name in people)
        units = ResourceFace().at_rest
        return Picture(seat_count=sum(units(one, model).seat_count for one in tables))

    def paint(self, painter: QPainter, picture: Picture, now: float | None) -> None:
        if picture.seat_count <= self._MOST_SEATS:
            edge = pen(faded(theme.current().accent, 0.7), 1.2, dashed=True)
            plate(painter, self._OUTLINE, 12, None, edge)
        super().paint(painter, picture, now)


class UnlimitedFace(ResourceFace):
    """Only the seats in use, and then a sign that more can come."""

    _STEPS: tuple[int, ...] = (5, 12, 30)  # the places grow by these, so that seats seldom move

    def at_rest(self, table: Table, model: Model) -> Picture:
        return Picture()

    def _seating(self, picture: Picture) -> Seating:
        count = picture.seat_count
        places = next((step for step in self._STEPS if step > count), count)
        return super()._seating(replace(picture, seat_count=places, seats=[]))

    def _paint_seats(self, painter: QPainter, picture: Picture, now: float | None) -> None:
        colours, seating, count = theme.current(), self._seating(picture), picture.seat_count
        if count > self._MOST_SEATS:
            plate(painter, self._GAUGE, 6, faded(colours.good, 0.3), pen(colours.border, 2))
            write(painter, self._GAUGE, amount(count), colours.text, 16, bold=True)
        elif count == 0:
            _paint_infinity(painter, self._GAUGE.center(), 17)
        else:
            for seat, place in zip(picture.seats, seating.places, strict=False):
                paint_server(painter, seat, QPointF(*place), seating, now or 0)
            for place in seating.places[count : count + 1]:
                _paint_infinity(painter, QPointF(*place), seating.radius)

    def describe(self, picture: Picture) -> list[str]:
        return [*filter(None, super().describe(picture)), "No limit"]


class UnlimitedStationFace(UnlimitedFace, StationFace):
    _STEPS = (4, 6, 12, 18)


def _paint_infinity(painter: QPainter, centre: QPointF, radius: float) -> None:
    """Drawn, since a font may lack the sign."""
    path = QPainterPath(centre)
    for side in (-1.25, 1.25):
        reach = QPointF(side * radius, 0)
        rise = QPointF(0, 1.3 * radius)
        path.cubicTo(centre + reach - rise, centre + reach + rise, centre)
    painter.strokePath(path, pen(faded(theme.current().muted, 0.7), max(1.2, radius / 6)))
