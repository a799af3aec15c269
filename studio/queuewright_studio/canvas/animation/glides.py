"""Tokens on their way along links: pictures, in wall-clock time, of moves that have happened."""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, pairwise

from queuewright.geometry import Point
from queuewright.model.diagram.routing import Route
from queuewright.runtime.picture import Move, Token

_SPEED = 330  # canvas units a second
_SHORTEST, _LONGEST = 0.3, 1.1  # seconds
_STAGGER = 0.06  # seconds between tokens that take one link at once
_MOST_GLIDES = 5000
_MOST_NEW = 300  # moves in a frame; an eye could not follow more
_MOST_SEGMENTS = 40

Segment = tuple[Point, Point]


class Polyline:
    """Straight segments, one after another. They need not meet."""

    def __init__(self, segments: Sequence[Segment]) -> None:
        self.segments = segments
        self._marks = [0.0, *accumulate(math.dist(*segment) for segment in segments)]
        self.length = self._marks[-1]

    def locate(self, share: float) -> tuple[int, Point]:
        """The segment's index, and the point on it, at that share of the whole way."""
        marks, distance = self._marks, self.length * min(1, max(0, share))
        index = min(bisect_right(marks, distance), len(self.segments)) - 1
        (x0, y0), (x1, y1) = self.segments[index]
        part = (distance - marks[index]) / (marks[index + 1] - marks[index] or 1)
        return index, (x0 + part * (x1 - x0), y0 + part * (y1 - y0))


class Glide(Polyline):
    """A token's journey. Between two links it jumps, unseen, through the block."""

    def __init__(self, token: Token, segments: Sequence[Segment], start: float) -> None:
        super().__init__(segments)
        self.token = token
        self.start = start
        self.end = start + min(_LONGEST, max(_SHORTEST, self.length / _SPEED))

    def _at(self, time: float) -> tuple[int, Point]:
        return self.locate((time - self.start) / (self.end - self.start))

    def position(self, time: float) -> Point:
        return self._at(time)[1]

    def rest(self, time: float) -> list[Segment]:
        index, here = self._at(time)
        return [(here, self.segments[index][1]), *self.segments[index + 1 :]]


class Glides:
    """At most one glide for each entity, so that it never shows twice on the links."""

    def __init__(self) -> None:
        self.by_id: dict[int, Glide] = {}

    def add(
        self,
        moves: Sequence[Move],
        time: float,
        route: Callable[[str, str], Route],
        resting_place: Callable[[str, int], Point | None],
    ) -> None:
        """Chain each entity's moves, after what is left of its last glide, up to where it rests."""
        journeys: dict[int, list[Move]] = {}
        for move in moves[-_MOST_NEW:]:
            journeys.setdefault(move.token.id, []).append(move)
        departures: Counter[tuple[str, str]] = Counter()
        for id, journey in journeys.items():
            first, last = journey[0], journey[-1]
            earlier = self.by_id.pop(id, None)
            segments = [
                one for move in journey for one in pairwise(route(move.source, move.target))
            ]
            if not segments or len(self.by_id) >= _MOST_GLIDES:
                continue
            if place := resting_place(last.target, id):
                segments.append((segments[-1][1], place))
            start = time
            if earlier:
                segments = earlier.rest(time) + segments
            else:
                start += _STAGGER * min(6, departures[first.source, first.target])
                departures[first.source, first.target] += 1
            self.by_id[id] = Glide(last.token, segments[-_MOST_SEGMENTS:], start)

    def drop_finished(self, time: float) -> None:
        self.by_id = {id: glide for id, glide in self.by_id.items() if glide.end > time}

    def positions(self, time: float) -> Iterator[tuple[Token, Point]]:
        return ((g.token, g.position(time)) for g in self.by_id.values() if g.start <= time)
