"""Where the days, hours and shifts of a week lie in a widget."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF

from queuewright.kernel.calendar import DAY, WEEK
from queuewright.kernel.week import Shift

LABELS = 76.0  # the width of the days' names
HEADING = 22.0  # the height of the hours
_MARGIN = 18.0
_PADDING = 2.0  # above a day's first lane
_SPARE = 9.0  # under its last, so that there is always somewhere to draw another shift
_THINNEST, _THICKEST = 16.0, 26.0
_GRIP = 5.0


@dataclass(frozen=True)
class Bar:
    """A shift on one day, or the part of it that lies before or after midnight."""

    index: int  # of the timetable's row
    day: int  # on which the shift starts
    offset: float  # DAY for the part after midnight
    rect: QRectF
    has_start: bool
    has_end: bool


@dataclass(frozen=True)
class Hit:
    bar: Bar
    part: str  # "start", "end" or "body"
    pause: int | None = None  # the break whose part it is


def lanes_of(shifts: Mapping[int, Shift]) -> dict[int, int]:
    """Each row keeps to one lane all week: the first in which it overlaps nothing."""
    taken: list[list[tuple[float, float]]] = []
    lanes = {}
    for index, shift in shifts.items():
        spans = [
            (day * DAY + shift.start - week, day * DAY + shift.end - week)
            for day in shift.days
            for week in ((0.0, WEEK) if day == 6 else (0.0,))
        ]
        free = (
            number
            for number, lane in enumerate(taken)
            if not any(a < d and c < b for a, b in spans for c, d in lane)
        )
        lanes[index] = next(free, len(taken))
        if lanes[index] == len(taken):
            taken.append([])
        taken[lanes[index]] += spans
    return lanes


def least_height(shifts: Mapping[int, Shift]) -> int:
    count = max(lanes_of(shifts).values(), default=0) + 1
    return round(HEADING + 7 * (count * _THINNEST + _PADDING + _SPARE))


class WeekLayout:
    def __init__(self, shifts: Mapping[int, Shift], width: float, height: float) -> None:
        self.shifts = shifts
        self.area = QRectF(LABELS, HEADING, max(width - LABELS - _MARGIN, 24), height - HEADING)
        self.day_height = max(self.area.height(), 7) / 7
        lanes = lanes_of(shifts)
        count = max(lanes.values(), default=0) + 1
        self._lane = min((self.day_height - _PADDING - _SPARE) / count, _THICKEST)
        self.bars = [bar for index in shifts for bar in self._bars(index, lanes[index])]

    def _bars(self, index: int, lane: int) -> Iterator[Bar]:
        shift = self.shifts[index]
        for day in shift.days:
            for offset in (0.0, DAY) if shift.end > DAY else (0.0,):
                left, right = (
                    self.x(max(shift.start - offset, 0)),
                    self.x(min(shift.end - offset, DAY)),
                )
                top = self.top((day + bool(offset)) % 7) + _PADDING + lane * self._lane
                rect = QRectF(left, top + 0.5, right - left, self._lane - 1)
                yield Bar(index, day, offset, rect, not offset, shift.end - offset <= DAY)

    def x(self, seconds: float) -> float:
        return self.area.left() + self.area.width() * seconds / DAY

    def top(self, day: int) -> float:
        return self.area.top() + day * self.day_height

    def point(self, day: int, seconds: float) -> QPointF:
        """In the strip under the day's shifts."""
        return QPointF(self.x(seconds), self.top(day + 1) - _SPARE / 2)

    def seconds_at(self, point: QPointF) -> float:
        """Since midnight. Beyond the edges it is below 0, or above a day."""
        return (point.x() - self.area.left()) / self.area.width() * DAY

    def day_at(self, point: QPointF) -> int:
        return min(max(int((point.y() - self.area.top()) // self.day_height), 0), 6)

    def breaks(self, bar: Bar) -> Iterator[tuple[int, QRectF]]:
        for number, (first, last) in enumerate(self.shifts[bar.index].breaks):
            left, right = self.x(first - bar.offset), self.x(last - bar.offset)
            rect = QRectF(left, bar.rect.top(), right - left, bar.rect.height()) & bar.rect
            if not rect.isEmpty():
                yield number, rect

    def hit(self, point: QPointF, preferred: int | None = None) -> Hit | None:
        """Where two shifts meet, the edge is that of the `preferred` row."""
        near = [bar for bar in self.bars if bar.rect.adjusted(-3, -1, 3, 1).contains(point)]
        if not near:
            return None
        bar = min(near, key=lambda one: (one.index != preferred, not one.rect.contains(point)))
        part = _part(bar.rect, point.x(), bar.has_start, bar.has_end)
        for number, rect in self.breaks(bar) if part == "body" else ():
            if rect.left() - 2 <= point.x() <= rect.right() + 2:
                return Hit(bar, _part(rect, point.x(), True, True), number)
        return Hit(bar, part)


def _part(rect: QRectF, x: float, has_start: bool, has_end: bool) -> str:
    grip = min(_GRIP, rect.width() / 5)
    if has_end and x >= rect.right() - grip:
        return "end"
    return "start" if has_start and x <= rect.left() + grip else "body"
