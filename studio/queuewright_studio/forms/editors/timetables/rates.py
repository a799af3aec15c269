"""A timetable of rates as a grid of equal steps by weekdays. Rows that an edit misses are kept."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from queuewright.kernel.calendar import DAY, HOUR, WEEK
from queuewright.kernel.vectors import Floats
from queuewright.kernel.week import Shift, week_steps
from queuewright.kernel.week_text import row_of
from queuewright_studio.forms.editors.timetables.roster import Row

STEPS = {HOUR: "hour", HOUR / 2: "half hour", HOUR / 4: "quarter hour"}

Cell = tuple[int, int]  # a day, and a step of it


class _Piece(NamedTuple):
    day: int
    start: float
    end: float
    value: Any  # as the file has it


def natural_step(shifts: Iterable[Shift]) -> float:
    """The longest on whose edges all changes lie, or an hour if there is none."""
    moments = [step[0] for step in week_steps(shifts)]
    return next((size for size in STEPS if not any(at % size for at in moments)), HOUR)


def cell_means(shifts: Iterable[Shift], step: float) -> Floats:
    """By day and step, per unit of the clock."""
    starts, values = np.array(week_steps(shifts))[:, :2].T
    edges, cuts = np.append(starts, WEEK), np.arange(WEEK / step + 1) * step
    means = np.diff(np.interp(cuts, edges, np.append(0, np.cumsum(values * np.diff(edges))))) / step
    # A cell within one step has that step's very value, with no rounding error.
    first, last = np.searchsorted(starts, cuts[:-1], "right"), np.searchsorted(starts, cuts[1:])
    return np.asarray(np.where(first == last, values[first - 1], means)).reshape(7, -1)


def _pieces(rows: list[Any], shifts: Mapping[int, Shift]) -> Iterator[_Piece]:
    for index, shift in shifts.items():
        for day in shift.days:
            for start, end, is_break in shift.pieces():
                for later in (0, 1):
                    first, last = max(start - later * DAY, 0.0), min(end - later * DAY, DAY)
                    if first < last and not is_break:
                        yield _Piece((day + later) % 7, first, last, rows[index]["value"])


def source_at(rows: list[Any], shifts: Mapping[int, Shift], cell: Cell, step: float) -> object:
    """The value of the one row that gives a whole cell, as the file has it; or None."""
    start, end = cell[1] * step, (cell[1] + 1) * step
    found = [
        p for p in _pieces(rows, shifts) if p.day == cell[0] and p.start < end and start < p.end
    ]
    is_whole = len(found) == 1 and found[0].start <= start and end <= found[0].end
    return found[0].value if is_whole else None


def with_cells(
    rows: list[Any], shifts: Mapping[int, Shift], cells: Mapping[Cell, object], step: float
) -> list[Any]:
    """The rows with new values in some cells, where None is 0. `shifts` are the sound rows."""
    kept, pieces = (
        [],
        [
            _Piece(day, slot * step, (slot + 1) * step, value)
            for (day, slot), value in cells.items()
            if value is not None
        ],
    )
    for index, row in enumerate(rows):
        own = list(_pieces(rows, {index: shifts[index]})) if index in shifts else []
        rest = [part for piece in own for part in _outside(piece, cells, step)]
        is_plain = index in shifts and shifts[index].end <= DAY and not shifts[index].breaks
        if rest == own and not is_plain:
            kept.append(row)
        else:
            pieces += rest
    return kept + _rows(pieces)


def with_day_copied(
    rows: list[Any], shifts: Mapping[int, Shift], day: int, targets: Iterable[int]
) -> list[Any]:
    targets, pieces = set(targets), list(_pieces(rows, shifts))
    copies = [p._replace(day=other) for p in pieces if p.day == day for other in targets]
    faulty = [row for index, row in enumerate(rows) if index not in shifts]
    return faulty + _rows([piece for piece in pieces if piece.day not in targets] + copies)


def rows_for(spans: Iterable[tuple[float, float, object]]) -> list[Row]:
    """From the start, end and value of stretches of the week."""
    return _rows(
        [
            _Piece(day, max(start - day * DAY, 0.0), min(end - day * DAY, DAY), value)
            for start, end, value in spans
            for day in range(int(start // DAY), math.ceil(end / DAY))
            if start < end
        ]
    )


def _outside(piece: _Piece, cells: Mapping[Cell, object], step: float) -> Iterator[_Piece]:
    start = piece.start
    for slot in range(int(piece.start // step), math.ceil(piece.end / step)):
        if (piece.day, slot) in cells:
            if start < slot * step:
                yield piece._replace(start=start, end=slot * step)
            start = (slot + 1) * step
    if start < piece.end:
        yield piece._replace(start=start)


def _rows(pieces: list[_Piece]) -> list[Row]:
    """Neighbours with one value are joined, and so are days that have a stretch in common."""
    joined: list[_Piece] = []
    for piece in sorted(pieces, key=lambda one: (one.day, repr(one.value), one.start)):
        last = joined[-1] if joined else None
        if last and (last.day, last.end, last.value) == (piece.day, piece.start, piece.value):
            joined[-1] = last._replace(end=piece.end)
        else:
            joined.append(piece)
    days: dict[tuple[float, float, Any, int], list[int]] = defaultdict(list)
    seen: Counter[_Piece] = Counter()  # rows add up, so a piece that is there twice stays twice
    for piece in joined:
        seen[piece] += 1
        days[piece.start, piece.end, piece.value, seen[piece]].append(piece.day)
    ordered = sorted(days.items(), key=lambda item: (item[1][0], *item[0][:2]))
    return [
        row_of(Shift(tuple(held), start, end), value) for (start, end, value, _), held in ordered
    ]
