"""Routes links in horizontal and vertical runs, round the blocks."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from queuewright.geometry import Box, BoxIndex, Point, union

Route = tuple[Point, ...]
RIGHT: Point = (1, 0)
DOWN: Point = (0, 1)
UP: Point = (0, -1)

_MARGIN = 24  # a link's preferred distance from a block
_CLEARANCE = 8  # and how near it may come
_REACH = 260  # how far a detour may stray
_BEND_COST = 60
_MOST_STEPS = 4000  # after which the search gives up, so that editing stays quick
_FEW_BLOCKS = 30
_LANE = 9
_NOWHERE = Box(0, 0, 0, 0)


class Ends(NamedTuple):
    """A link leaves `start` along `heading`, and reaches `end` along `arrives`."""

    start: Point
    heading: Point
    end: Point
    turns_early: bool = False  # as the exits of a branch do, to share one trunk
    arrives: Point = RIGHT


def route(ends: Ends, blocks: BoxIndex) -> Route:
    (x0, y0), (x1, y1) = ends.start, ends.end
    if ends.heading == RIGHT and x1 > x0:
        half = (x1 - x0) / 2
        turns = [x0 + min(_MARGIN, half), x1 - min(1.5 * _MARGIN, half)]
        for x in turns if ends.turns_early else reversed(turns):
            points = _corners([ends.start, (x, y0), (x, y1), ends.end])
            if not any(blocks.meeting(_corridor(a, b)) for a, b in pairwise(points)):
                return points
    elif ends.heading == ends.arrives != RIGHT and (y1 - y0) * ends.heading[1] > 0:
        y = y1 - ends.heading[1] * min(_MARGIN, abs(y1 - y0) / 2)
        points = _corners([ends.start, (x0, y), (x1, y), ends.end])
        if not any(blocks.meeting(_corridor(a, b)) for a, b in pairwise(points)):
            return points
    window = Box.around([ends.start, ends.end]).grown(_REACH)
    return _detour(ends, window, frozenset(blocks.meeting(window)))


class Router:
    """Gives what `route` would, but searches again only near blocks that have come or gone."""

    def __init__(self) -> None:
        self._boxes: set[Box] = set()
        self._known: dict[Ends, tuple[Box, Route]] = {}

    def routes(self, links: Iterable[Ends], boxes: Sequence[Box]) -> dict[Ends, Route]:
        changed, self._boxes = self._boxes ^ set(boxes), set(boxes)
        blocks, changes, whole = BoxIndex(boxes), BoxIndex(changed), union(changed or [_NOWHERE])
        known, self._known = self._known, {}
        for ends in links:
            found = known.get(ends)
            if found is None or (whole.meets(found[0]) and changes.meeting(found[0])):
                found = Box.around([ends.start, ends.end]).grown(_REACH), route(ends, blocks)
            self._known[ends] = found
        return {ends: points for ends, (_, points) in self._known.items()}


def _corridor(a: Point, b: Point) -> Box:
    """The strip that must be free for a run from `a` to `b`."""
    left, top, right, bottom = Box.around([a, b])
    if top == bottom:
        return Box(left, top - _CLEARANCE, right, bottom + _CLEARANCE)
    return Box(left - _CLEARANCE, top, right + _CLEARANCE, bottom)


@lru_cache(maxsize=4096)
def _detour(ends: Ends, window: Box, near: frozenset[Box]) -> Route:
    (x0, y0), (dx, dy), (x1, y1) = ends.start, ends.heading, ends.end
    first = x0 + dx * _MARGIN, y0 + dy * _MARGIN
    last = x1 - ends.arrives[0] * _MARGIN, y1 - ends.arrives[1] * _MARGIN
    middle = _search(first, ends.heading, last, ends.arrives, window, near)
    if middle is None:  # walled in, by blocks that touch or by a great many
        below = max(y0, y1) + 3.5 * _MARGIN
        middle = [first, (first[0], below), (last[0], below), last]
    return _corners([ends.start, *middle, ends.end])


def _search(
    first: Point, heading: Point, last: Point, arrives: Point, window: Box, near: frozenset[Box]
) -> list[Point] | None:
    """A* over the lines that run beside the blocks, counting both length and bends."""
    wide = [box.grown(_MARGIN) for box in near]
    xs = _lines([first[0], last[0], *(x for b in wide for x in b[::2])], window.left, window.right)
    ys = _lines([first[1], last[1], *(y for b in wide for y in b[1::2])], window.top, window.bottom)
    walls = BoxIndex(box.grown(_CLEARANCE) for box in near)
    weight = 1 if len(near) <= _FEW_BLOCKS else 3  # weighted A* among many blocks: quick, not best
    State = tuple[int, int, Point]
    origin: State = xs.index(first[0]), ys.index(first[1]), heading
    came_from: dict[State, State | None] = {}
    frontier: list[tuple[float, float, State, State | None]] = [(0, 0, origin, None)]
    while frontier and len(came_from) < _MOST_STEPS:
        _, gain, state, previous = heapq.heappop(frontier)
        if state in came_from:
            continue
        came_from[state] = previous
        column, row, heading = state
        here = xs[column], ys[row]
        if here == last:
            trail = [state]
            while before := came_from[trail[-1]]:
                trail.append(before)
            return [(xs[column], ys[row]) for column, row, _ in reversed(trail)]
        for turn in ((1, 0), (0, 1), (-1, 0), (0, -1)):
            i, j = column + turn[0], row + turn[1]
            is_reversal = turn == (-heading[0], -heading[1])
            if is_reversal or not (0 <= i < len(xs) and 0 <= j < len(ys)):
                continue
            there = xs[i], ys[j]
            is_backwards = there == last and turn == (-arrives[0], -arrives[1])
            if is_backwards or walls.meeting(Box.around([here, there])):
                continue
            cost = -gain + abs(there[0] - here[0]) + abs(there[1] - here[1])
            cost += _BEND_COST * ((turn != heading) + (there == last and turn != arrives))
            cost += turn == (0, -1) and heading == RIGHT  # on a tie, loops go below
            rest = abs(there[0] - last[0]) + abs(there[1] - last[1])
            heapq.heappush(frontier, (cost + weight * rest, -cost, (i, j, turn), state))
    return None


def _lines(places: Iterable[float], low: float, high: float) -> list[float]:
    return sorted({place for place in places if low <= place <= high})


def _corners(points: Iterable[Point]) -> Route:
    """Without the points at which the route doesn't turn."""
    kept: list[Point] = []
    for point in points:
        if len(kept) > 1 and any(
            kept[-2][axis] == kept[-1][axis] == point[axis] for axis in (0, 1)
        ):
            kept.pop()
        if not kept or point != kept[-1]:
            kept.append(point)
    return tuple(kept)


def separated(routes: Sequence[Route]) -> list[Route]:
    """Move apart runs that lie on each other, unless their links share a start or an end."""
    lines: dict[tuple[int, float], list[tuple[float, float, int, int]]] = defaultdict(list)
    for number, points in enumerate(routes):
        for index in range(1, len(points) - 2):
            a, b = points[index : index + 2]
            axis = 0 if a[0] == b[0] else 1
            low, high = sorted((a[1 - axis], b[1 - axis]))
            lines[axis, a[axis]].append((low, high, number, index))
    moved = [list(points) for points in routes]
    for (axis, place), runs in lines.items():
        open_runs: list[tuple[float, Route, int]] = []
        for low, high, number, index in sorted(runs):
            points = routes[number]
            open_runs = [run for run in open_runs if run[0] >= low]
            used = {
                lane
                for _, other, lane in open_runs
                if other[0] != points[0] and other[-1] != points[-1]
            }
            lane = next((lane for lane in (0, 1, -1, 2) if lane not in used), 0)
            open_runs.append((high, points, lane))
            for corner in (index, index + 1):
                x, y = moved[number][corner]
                shifted = place + lane * _LANE
                moved[number][corner] = (x, shifted) if axis else (shifted, y)
    return [tuple(points) for points in moved]
