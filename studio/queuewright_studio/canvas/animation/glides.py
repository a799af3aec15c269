"""Single moves, drawn as streaks that run along links just after the moves have happened.

The blocks say where every entity is. A streak carries a token only while the block at its end shows
that token, so the picture cannot gain an entity, or keep one that has left.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, pairwise

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter, QPolygonF

from queuewright.geometry import Point
from queuewright.model.diagram.routing import Route
from queuewright.runtime.picture import Move
from queuewright_studio.canvas.items.faces.base import TokenSpot
from queuewright_studio.widgets.drawing import faded

LONGEST_GLIDE = 0.45  # seconds
_SHORTEST_GLIDE = 0.2
_SPEED = 650  # canvas units a second
_MOST_LINKS = 12  # of one glide
_MOST_OF_SERVICE = 0.3  # that passes before the token has reached its server
# The outline of a streak, as its half width at distances behind its tip.
_STREAK = ((48, 0.0), (9, 4.0), (0, 0.0))

Segment = tuple[Point, Point]


class Polyline:
    """Straight segments, one after another. They need not meet."""

    def __init__(self, segments: Sequence[Segment]) -> None:
        self.segments = segments
        self._marks = [0.0, *accumulate(math.dist(*segment) for segment in segments)]
        self.length = self._marks[-1]

    def point_at(self, distance: float) -> Point:
        distance = min(self.length, max(0, distance))
        index = min(bisect_right(self._marks, distance), len(self.segments)) - 1
        return self._on(index, distance)

    def between(self, start: float, end: float) -> Iterator[tuple[float, float, Segment]]:
        """The segments between two distances along it, each after the distances of its own ends."""
        for index, marks in enumerate(pairwise(self._marks)):
            near, far = max(start, marks[0]), min(end, marks[1])
            if near < far:
                yield near, far, (self._on(index, near), self._on(index, far))

    def _on(self, index: int, distance: float) -> Point:
        (x0, y0), (x1, y1) = self.segments[index]
        near, far = self._marks[index : index + 2]
        part = (distance - near) / (far - near or 1)
        return x0 + part * (x1 - x0), y0 + part * (y1 - y0)


class Glide:
    """An entity's moves at one instant. Between two links it jumps, unseen, through the block."""

    def __init__(self, move: Move, routes: Sequence[Route], start: float) -> None:
        """`move` is the last of them."""
        self.token, self.target = move.token, move.target
        self.routes = routes
        self.path = Polyline([segment for route in routes for segment in pairwise(route)])
        self.start = start
        self.end = start + min(LONGEST_GLIDE, max(_SHORTEST_GLIDE, self.path.length / _SPEED))
        self.spot: TokenSpot | None = None  # where the target shows the entity, if it does

    @property
    def is_seated(self) -> bool:
        return self.spot is not None and self.spot.served is not None

    def token_at(self, time: float) -> TokenSpot | None:
        """It walks to its place in a line, but to a server it never passes through the line."""
        if self.spot is None:
            return None
        beyond = self._distance(time) - self.path.length
        if beyond > 0:
            return TokenSpot(self.spot.token, *self._last_leg().point_at(beyond), self.spot.radius)
        return TokenSpot(self.spot.token, *self.path.point_at(self._distance(time)))

    def _last_leg(self) -> Polyline:
        entry, spot = self.path.segments[-1][1], self.spot
        return Polyline([(entry, entry if spot is None or self.is_seated else (spot.x, spot.y))])

    def _distance(self, time: float) -> float:
        share = (time - self.start) / (self.end - self.start)
        if self.spot is None:  # it goes on until most of the streak has run into the block
            return (self.path.length + _STREAK[0][0] / 2) * share
        share = max(share, (self.spot.served or 0) / _MOST_OF_SERVICE)
        return (self.path.length + self._last_leg().length) * share

    def paint_streak(self, painter: QPainter, time: float, colour: str) -> None:
        tip = self._distance(time)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(faded(colour, 0.55 if self.spot else 0.85))
        for (back, half), (front, next_half) in pairwise(_STREAK):
            for near, far, (start, end) in self.path.between(tip - back, tip - front):
                a, b = QPointF(*start), QPointF(*end)
                side = QPointF(a.y() - b.y(), b.x() - a.x()) / (far - near)
                slope = (next_half - half) / (back - front)
                first, last = (side * (half + slope * (at - tip + back)) for at in (near, far))
                painter.drawPolygon(QPolygonF([a + first, b + last, b - last, a - first]))


class Glides:
    """At most one for each entity, along each link and into each block, so none can line up."""

    def __init__(self) -> None:
        self.by_id: dict[int, Glide] = {}

    def add(self, moves: Iterable[Move], time: float, route: Callable[[str, str], Route]) -> None:
        journeys: dict[int, list[Move]] = {}
        for move in moves:
            earlier = journeys.pop(move.token.id, [])
            journeys[move.token.id] = earlier if earlier and earlier[0].time == move.time else []
            journeys[move.token.id].append(move)
        for id, journey in journeys.items():
            self.by_id.pop(id, None)
            routes = [route(move.source, move.target) for move in journey[-_MOST_LINKS:]]
            if routes := [one for one in routes if len(one) > 1]:
                self._make_way(routes)
                self.by_id[id] = Glide(journey[-1], routes, time)

    def _make_way(self, routes: list[Route]) -> None:
        """Cut short those that go to any of the same entries. Links that merge share one."""
        entries = {route[-1] for route in routes}
        for id, glide in list(self.by_id.items()):
            if any(route[-1] in entries for route in glide.routes):
                del self.by_id[id]

    def find_spots(self, find: Callable[[str, int], TokenSpot | None]) -> None:
        """`find` gives the place of an entity in a block. Call this whenever the run has moved."""
        for id, glide in list(self.by_id.items()):
            had_token, was_seated = glide.spot is not None, glide.is_seated
            glide.spot = spot = find(glide.target, id)
            has_moved_on = had_token and (spot is None or glide.is_seated != was_seated)
            if has_moved_on or (spot and (spot.served or 0) >= _MOST_OF_SERVICE):
                del self.by_id[id]

    def drop_finished(self, time: float) -> None:
        self.by_id = {id: glide for id, glide in self.by_id.items() if glide.end > time}

    def carries(self, id: int) -> bool:
        return id in self.by_id and self.by_id[id].spot is not None

    def tokens(self, time: float) -> list[TokenSpot]:
        return [spot for glide in self.by_id.values() if (spot := glide.token_at(time))]
