"""Points, boxes and the grid."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

Point = tuple[float, float]
GRID = 20
_CELL = 400


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, points: Iterable[Point]) -> "Box":
        xs, ys = zip(*points, strict=True)
        return cls(min(xs), min(ys), max(xs), max(ys))

    @classmethod
    def centred(cls, centre: Point, width: float, height: float) -> "Box":
        x, y = centre
        return cls(x - width / 2, y - height / 2, x + width / 2, y + height / 2)

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def centre(self) -> Point:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def grown(self, by: float) -> "Box":
        return Box(self.left - by, self.top - by, self.right + by, self.bottom + by)

    def moved(self, by: Point) -> "Box":
        return Box(self.left + by[0], self.top + by[1], self.right + by[0], self.bottom + by[1])

    def meets(self, other: "Box") -> bool:
        """Whether the insides overlap. Either may be a mere line or point."""
        return (
            self.left < other.right
            and other.left < self.right
            and self.top < other.bottom
            and other.top < self.bottom
        )


def union(boxes: Iterable[Box]) -> Box:
    return Box.around(corner for box in boxes for corner in (box[:2], box[2:]))


def snapped(point: Point) -> Point:
    return round(point[0] / GRID) * GRID, round(point[1] / GRID) * GRID


class BoxIndex:
    """Finds the boxes in a region without looking at all of them."""

    def __init__(self, boxes: Iterable[Box]) -> None:
        self._boxes = list(boxes)
        self._cells: dict[tuple[int, int], list[Box]] = defaultdict(list)
        for box in self._boxes:
            for cell in _cells(box):
                self._cells[cell].append(box)

    def meeting(self, region: Box) -> set[Box]:
        columns = (region.right - region.left) / _CELL + 1
        if columns * ((region.bottom - region.top) / _CELL + 1) > len(self._boxes):
            return {box for box in self._boxes if box.meets(region)}
        cells = self._cells
        return {box for cell in _cells(region) for box in cells.get(cell, ()) if box.meets(region)}


def _cells(box: Box) -> Iterator[tuple[int, int]]:
    for column in range(int(box.left // _CELL), int(box.right // _CELL) + 1):
        for row in range(int(box.top // _CELL), int(box.bottom // _CELL) + 1):
            yield column, row


def free_offset(group: Sequence[Box], taken: Sequence[Box], step: Point, view: Box) -> Point:
    """The shortest shift, in whole steps, that takes `group` clear of `taken`, in view if it can.

    Of two equally short shifts, the one to the right or downwards wins.
    """
    index, whole = BoxIndex(taken), union(group)
    steps = sorted(
        ((across, down) for across in range(-6, 7) for down in range(-6, 7)),
        key=lambda s: (math.hypot(*s), -s[0], -s[1]),
    )
    shifts = [(across * step[0], down * step[1]) for across, down in steps]
    shifts.sort(key=lambda shift: union([view, whole.moved(shift)]) != view)
    for shift in shifts:
        if not any(index.meeting(box.moved(shift).grown(GRID / 2)) for box in group):
            return shift
    return snapped((0, union(taken).bottom - whole.top + 3 * GRID))
