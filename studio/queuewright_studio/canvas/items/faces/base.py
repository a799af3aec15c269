"""The plain face, and what the others share."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from PySide6.QtGui import QColor, QPainter

from queuewright.kernel.calendar import Calendar
from queuewright.model.model import Model, Table
from queuewright.runtime.picture import Picture, Seat, Token
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import faded

TOKEN_RADIUS = 8.0


class TokenSpot(NamedTuple):
    token: Token
    x: float
    y: float
    radius: float = TOKEN_RADIUS
    served: float | None = None  # the share of its service that has passed, if it has a server


class Face:
    """The plain face: only a name and a caption."""

    width = 140.0
    height = 68.0
    margin = 10.0
    most_tokens = 20  # it draws no more of a picture's queue, or of its seats
    calendar = Calendar()  # in which `describe` tells times

    @property
    def inner(self) -> float:
        """Half the width that there is to paint in."""
        return self.width / 2 - self.margin

    def at_rest(self, table: Table, model: Model) -> Picture:
        """What to show when no run is on."""
        return Picture()

    def arranged(self, picture: Picture) -> Picture:
        """The engine's picture as this face shows it. The methods below take the result."""
        return picture

    def paint(self, painter: QPainter, picture: Picture, now: float | None) -> None:
        """`now` is None when no run is on."""

    def paint_from_afar(self, painter: QPainter, picture: Picture) -> None:
        """In place of `paint`, at a zoom at which its details could not be made out."""

    def spots(self, picture: Picture, now: float) -> list[TokenSpot]:
        return []

    def holders(self, picture: Picture) -> list[TokenSpot]:
        """Places that lead to an entity which is drawn in another block."""
        return []

    def kept_waiting(self, picture: Picture) -> int:
        """By how many the block is crowded."""
        return picture.waiting

    def time_to_move(self, picture: Picture, is_detailed: bool) -> float:
        """The least simulated time in which the clock alone moves anything by one canvas unit."""
        return math.inf

    def caption(self, picture: Picture) -> str:
        return picture.caption

    def describe(self, picture: Picture) -> list[str]:
        """The picture in words, for a tooltip."""
        return [f"{picture.waiting:,} waiting"] if picture.waiting else []


def track_colour() -> QColor:
    return faded(theme.current().muted, 0.14)


def progress(start: float, end: float, now: float) -> float:
    """The share of a span that has passed, or 0 if it has no known end."""
    return min(1, max(0, (now - start) / (end - start))) if 0 < end - start < math.inf else 0


def shortest_span(seats: Iterable[Seat]) -> float:
    return min((seat.end - seat.start for seat in seats if seat.start < seat.end), default=math.inf)


def constant(value: object, model: Model) -> float | None:
    """A number that is written out, or is simply a parameter's name."""
    if isinstance(value, str):
        value = model.parameters.get(value.strip())
    return value if isinstance(value, int | float) and math.isfinite(value) else None
