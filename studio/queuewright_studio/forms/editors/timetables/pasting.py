"""Reading a block of rates that was copied from a spreadsheet, whichever way round it is."""

import csv
import re
from dataclasses import dataclass
from itertools import pairwise

from queuewright.errors import DataError
from queuewright.kernel.calendar import DAY, HOUR
from queuewright.kernel.week_text import DAY_NAMES, read_days
from queuewright.tables import cells as reading
from queuewright.tables.times import clock
from queuewright_studio.forms.editors.timetables.rates import STEPS, Cell

Grid = list[list[str]]
Days = list[tuple[int, ...]]
_MOST_CHARACTERS = 200_000
_WORDS = {"weekday": "Mon-Fri", "weekdays": "Mon-Fri", "weekend": "Sat-Sun", "weekends": "Sat-Sun"}
_WORDS |= {name[:2].lower(): name for name in DAY_NAMES}
_A_DAY = {round(DAY / size): size for size in STEPS}  # the step, by the cells in a day


@dataclass(frozen=True)
class Pasted:
    values: dict[Cell, float]
    step: float


def read_paste(text: str, corner: Cell, step: float) -> Pasted:
    """Where headers and shape don't say where values belong, they start at `corner`.

    `step` is the present length of a cell. Raises DataError.
    """
    grid = _without_margins(_split(text))
    if not grid:
        raise DataError("The clipboard has no cells. Copy some from a spreadsheet first.")
    if _has_days_across(grid):
        grid = _turned(grid)
    grid, days, times = _without_headers(grid)
    count = len(grid[0])
    if days is None and len(grid) == 1 and count % 7 == 0 and count // 7 in _A_DAY:
        count //= 7
        grid, times = [grid[0][day * count :][:count] for day in range(7)], None
    if days is None:
        first = 0 if len(grid) == 7 else corner[0]
        if first + len(grid) > 7:
            raise DataError(f"{len(grid)} days from {DAY_NAMES[first]} on go past Sunday.")
        days = [(first + day,) for day in range(len(grid))]
    slots, step = _slots(times, count, corner[1], step)
    mark = _decimal_mark(grid)
    values = {
        (day, slot): _number(cell, mark)
        for held, line in zip(days, grid, strict=True)
        for covered, cell in zip(slots, line, strict=True)
        for day in held
        for slot in covered
    }
    return Pasted(values, step)


def _split(text: str) -> Grid:
    if len(text) > _MOST_CHARACTERS:
        raise DataError("The clipboard holds far more than a week of rates.")
    lines = text.replace("\0", "").removeprefix("\ufeff").splitlines()
    has_decimal_commas = all(line.count(",") <= 1 and reading.is_number(line) for line in lines[1:])
    marks = "\t;" if has_decimal_commas and (lines[1:] or text.count(",") == 1) else "\t;,"
    mark = next((one for one in marks if one in text), "")
    try:
        grid = list(csv.reader(lines, delimiter=mark)) if mark else [_words(one) for one in lines]
    except csv.Error as error:
        raise DataError(f"The clipboard cannot be read as cells: {error}.") from None
    width = max(map(len, grid), default=0)
    return [[*map(reading.tidy, line), *[""] * (width - len(line))] for line in grid]


def _words(line: str) -> list[str]:
    parts = line.split()
    return parts if all(map(reading.is_number, parts[1:])) else [line]


def _turned(grid: Grid) -> Grid:
    return [list(line) for line in zip(*grid, strict=True)]


def _without_margins(grid: Grid) -> Grid:
    """Without a title, blank lines at the ends, and rows or columns of totals."""
    while len(grid) > 1 and len(grid[0]) > 2 and not any(grid[0][1:]) and not _days_of(grid[0][0]):
        if not reading.is_word(grid[0][0]) or _time_of(grid[0][0]) is not None:
            break
        grid = grid[1:]
        while grid and not any(grid[0]):
            grid = grid[1:]
    for _ in range(2):
        # Blanks in a block of a whole day's length are hours with no arrivals.
        while grid and not any(grid[-1]) and len(grid) not in (7, *_A_DAY):
            grid = grid[:-1]
        totals = [place for place, line in enumerate(grid) if reading.is_summary(line[0])]
        grid = _turned(
            [line for place, line in enumerate(grid) if not place or place not in totals]
        )
    return grid if any(map(any, grid)) else []


def _days_of(label: str) -> tuple[int, ...]:
    try:
        return read_days(_WORDS.get(label.lower().rstrip("."), label.rstrip(".")))
    except ValueError:
        return ()


def _time_of(label: str) -> float | None:
    """The start of 7, 07:00, 7 am, 7-8 or 07:00-08:00."""
    text = re.split(r" ?(?:-| to )", label.lower())[0]
    found = clock(f"{text.rstrip('h')}:00" if re.fullmatch(r"[0-9]{1,2}h?", text) else text)
    return found[0] if found and found[0] <= DAY else None


def _are_times(labels: list[str], is_sure: bool) -> bool:
    """Plain numbers are hours only if they count up by one, and something else suggests it."""
    if not labels or None in map(_time_of, labels):
        return False
    if not all(label.isdecimal() for label in labels):
        return not any(map(reading.is_number, labels))
    is_sure = is_sure and len(labels) > 2
    return is_sure and all((int(b) - int(a)) % 24 == 1 for a, b in pairwise(labels))


def _has_days_across(grid: Grid) -> bool:
    side = [line[0] for line in grid]
    for labels, is_top in ((grid[0], True), (side, False)):
        if any(map(_days_of, labels[:2])) and all(map(_days_of, labels[1:])):
            if len(labels) > 1 or _days_of(labels[0]):
                return is_top and not (len(labels) > 1 and _days_of(side[-1]) and len(side) > 1)
    if _are_times(side[1:], False) or _are_times(grid[0][1:], False):
        return _are_times(side[1:], False)
    return len(grid) > 8 >= len(grid[0])


def _without_headers(grid: Grid) -> tuple[Grid, Days | None, list[float] | None]:
    """The grid has a line for each day."""
    side = [line[0] for line in grid]
    has_side = reading.is_word(side[-1]) and _time_of(side[-1]) is None and len(grid[0]) > 1
    top = grid[0][has_side:]
    is_spare = not _days_of(side[0]) if has_side else len(grid) == 8 or len(top) in _A_DAY
    has_top = len(grid) > 1 and _are_times(top, is_spare)
    times = [_time_of(label) or 0.0 for label in top] if has_top else None
    if times and top == [str(hour) for hour in range(1, 25)]:
        times = [time - HOUR for time in times]  # the first hour, and so on
    days = None
    if has_side and _days_of(side[-1]):
        days = [_days_of(label) for label in side[has_top:]]
        if () in days:
            label = side[has_top:][days.index(())]
            raise DataError(f"{reading.quoted(label)} is neither a day nor a heading over times.")
    elif has_side and len(grid) - has_top > 1:
        raise DataError(
            f"{reading.quoted(side[-1])} is not a day. Name days in English, or not at all."
        )
    return [line[has_side:] for line in grid[has_top:]], days, times


def _slots(
    times: list[float] | None, count: int, first: int, step: float
) -> tuple[list[range], float]:
    """The cells that each value goes into, and their length."""
    if times is None:
        first, step = (0, _A_DAY[count]) if count in _A_DAY else (first, step)
        if (first + count) * step > DAY:
            raise DataError(f"{count} values from the chosen cell on go past midnight.")
        return [range(slot, slot + 1) for slot in range(first, first + count)], step
    times = [time % DAY for time in times]
    width = min(((b - a) % DAY for a, b in pairwise(times)), default=step)
    fitting = [size for size in STEPS if not any(time % size for time in (width, *times))]
    if not width or not fitting or len(set(times)) < len(times):
        raise DataError("The times must all differ, and lie on hours, half hours or quarter hours.")
    step = fitting[0]
    return [range(int(t // step), int(min(t + width, DAY) // step)) for t in times], step


def _decimal_mark(grid: Grid) -> str:
    mark, doubtful = reading.decimal_mark(cell for line in grid for cell in line)
    if mark is None and "," in doubtful:
        raise DataError(
            f"{reading.quoted(doubtful)} may have a decimal mark or a thousands separator. Copy "
            "the cells without separators, or with another number of decimals."
        )
    return mark or "."


def _number(cell: str, mark: str) -> float:
    value = 0.0 if cell in ("", "-") else reading.to_number(cell, mark)
    if value is None or not 0 <= value < 1e15:
        raise DataError(f"{reading.quoted(cell)} is not a rate, which is a number from 0 up.")
    return value
