"""The plain face, and the waiting line that most other faces have."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from queuewright.model.model import Model, Table
from queuewright.runtime.picture import Picture, Seat, Token
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import amount, faded, plate, text_width, write

TOKEN_RADIUS = 8.0
_PITCH = 17  # of tokens in a queue


class TokenSpot(NamedTuple):
    token: Token
    x: float
    y: float
    radius: float = TOKEN_RADIUS


class Face:
    """The plain face: only a name and a caption."""

    width = 140.0
    height = 68.0
    most_tokens = 20  # it draws no more of a picture's queue, or of its seats

    @property
    def inner(self) -> float:
        """Half the width that there is to paint in."""
        return self.width / 2 - 10

    def at_rest(self, table: Table, model: Model) -> Picture:
        """What to show when no run is on."""
        return Picture()

    def paint(self, painter: QPainter, picture: Picture, now: float | None) -> None:
        """`now` is None when no run is on."""

    def spots(self, picture: Picture, now: float) -> list[TokenSpot]:
        return []

    def time_to_move(self, picture: Picture, is_detailed: bool) -> float:
        """The least simulated time in which the clock alone moves anything by one canvas unit."""
        return math.inf

    def caption(self, picture: Picture) -> str:
        return picture.caption

    def describe(self, picture: Picture) -> list[str]:
        """The picture in words, for a tooltip."""
        return [f"{picture.waiting:,} waiting"] if picture.waiting else []


class QueueLane(NamedTuple):
    """A waiting line with its head on the right. One too long to show also gets its number."""

    left: float
    right: float

    def _room(self, picture: Picture) -> tuple[int, float]:
        """How many tokens to show, and the width of the number."""
        room = self.right - self.left - 6
        if picture.waiting <= room // _PITCH:
            return picture.waiting, 0
        width = max(28, text_width("0" * len(amount(picture.waiting)), 15, bold=True) + 12)
        return max(0, int((room - width) // _PITCH)), width

    def paint(self, painter: QPainter, picture: Picture) -> None:
        colours = theme.current()
        plate(painter, QRectF(self.left, -13, self.right - self.left, 26), 13, track_colour(), None)
        if width := self._room(picture)[1]:
            pill = QRectF(self.left + 2, -11, width, 22)
            plate(painter, pill, 11, colours.text, None)
            write(painter, pill, amount(picture.waiting), colours.surface, 15, bold=True)

    def spots(self, picture: Picture) -> list[TokenSpot]:
        shown = picture.queue[: self._room(picture)[0]]
        return [TokenSpot(token, self.right - 12 - n * _PITCH, 0) for n, token in enumerate(shown)]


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
