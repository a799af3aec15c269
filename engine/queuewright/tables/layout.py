"""Tells the header of a table from the titles above it and the data below."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise

from queuewright.tables import cells, times
from queuewright.tables.rows import Row

_UNIT = re.compile(r"[(\[].*[)\]]|ms|s|secs?|mins?|h|hrs?|units?|-|%|", re.IGNORECASE)
_ROWS_COMPARED = 30


@dataclass(frozen=True)
class Header:
    """`row` is the index of the last row of names, or -1. `upper` are those of names above it.

    `numbered` is that of a row of numbers that may be names: it is `row` if they were taken so.
    """

    row: int
    upper: tuple[int, ...] = ()
    numbered: int | None = None


def is_blank(row: Sequence[str]) -> bool:
    return not "".join(row).strip()


def is_units(row: Sequence[str]) -> bool:
    """Whether the row only gives the units of the columns."""
    filled = [cell.strip() for cell in row if cell.strip()]
    return all(map(_UNIT.fullmatch, filled)) and any(map(cells.is_word, filled))


def is_comment(row: Sequence[str]) -> bool:
    return row[0].startswith(("# ", "//")) and not any(map(cells.is_value, row[1:]))


def is_mostly_words(rows: Sequence[Row], columns: list[int]) -> bool:
    under = [cell for row in rows for cell in _under(row, columns)]
    return sum(map(cells.is_word, under)) > sum(map(cells.is_value, under))


def value_columns(rows: list[Row]) -> list[int]:
    numbers: Counter[int] = Counter()
    words: Counter[int] = Counter()
    for row in rows:
        for index, cell in enumerate(row):
            if cells.is_value(cell):
                numbers[index] += 1
            elif not cells.is_missing(cell):
                words[index] += 1
    return sorted(index for index, count in numbers.items() if count >= words[index])


def first_table(rows: list[Row]) -> list[Row]:
    """Return the rows before a header comes again, so that a table below does not count."""
    for index, row in enumerate(rows[:20]):
        if _filled(row) > 1 and not any(map(cells.is_value, row)) and row in rows[index + 4 :]:
            return rows[: rows.index(row, index + 4)]
    return rows


def find_header(rows: list[Row], wanted: Collection[str] = ()) -> Header:
    """`wanted` are names that the user has asked for, which settle a doubt."""
    filled = [index for index, row in enumerate(rows) if not is_blank(row)]
    columns = value_columns(first_table(rows)) or value_columns(rows)
    if not columns:
        return Header(max(filled[:5], key=lambda index: _words(rows[index]), default=-1))
    best, most = -1, (False, 0)
    for index in filled:
        row, above = rows[index], rows[best] if best >= 0 else ()
        under = _under(row, columns)
        words = _words(under)
        if sum(map(cells.is_value, under)) > words or (best >= 0 and _has_value(under, words)):
            if _is_preamble(rows, index):
                continue
            if best >= 0 and not _leaves_unnamed(above, row, columns):
                break
            are_names = _are_numbers_names(rows, index, columns, wanted)
            if are_names:
                return Header(index, upper_rows(rows, index), index)
            return Header(best, upper_rows(rows, best), None if are_names is False else index)
        if not words or (best >= 0 and best == index - 1 and all(map(_UNIT.fullmatch, under))):
            continue
        if _is_data_with_words(rows, index, best, columns, wanted):
            break
        # The fullest row wins, the later of equals; a comment only if there is nothing else.
        score = (not is_comment(row), _words(row))
        completes = best >= 0 and best == index - 1 and _leaves_unnamed(above, row, columns)
        if score >= most or (completes and score[0]):
            best, most = index, max(score, most)
    return Header(best, upper_rows(rows, best))


def upper_rows(rows: Sequence[Row], header: int) -> tuple[int, ...]:
    """Return the rows just above the header that name its columns too, or groups of them."""
    found: list[int] = []
    for index in range(header - 1, max(header - 3, -1), -1):
        row = rows[index]
        is_title = is_blank(row[1:]) and _filled(rows[header]) > 1
        if is_blank(row) or is_title or is_comment(row):
            break
        found.insert(0, index)
    return tuple(found)


def _under(row: Row, columns: list[int]) -> list[str]:
    return [row[column] for column in columns if column < len(row)]


def _words(row: Sequence[str]) -> int:
    return sum(map(cells.is_word, row))


def _filled(row: Row) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _leaves_unnamed(above: Row, row: Row, columns: list[int]) -> bool:
    """Whether `row` has cells for columns of values where `above` has merged or repeated ones."""
    names = [cell.strip() for cell in above] + [""] * len(row)
    return any(
        column < len(row) and row[column].strip() and names[column] in ("", names[column - 1])
        for column in columns
        if column
    )


def _has_value(under: list[str], words: int) -> bool:
    """Below a header, a row with as many numbers as words is data with a bad cell."""
    return 0 < words <= sum(map(cells.is_value, under))


def _is_data_with_words(
    rows: list[Row], index: int, best: int, columns: list[int], wanted: Collection[str]
) -> bool:
    """Whether a row with words where the values should be is data, like `T-1,<1`."""
    row, below = rows[index], rows[index + 1 :]
    words = list(filter(cells.is_word, _under(row, columns)))
    follows_names = best >= 0 and _filled(rows[best]) >= _filled(row) and not is_comment(rows[best])
    # Several cells like <18 and 18-30 with nothing above them are names.
    if all(map(cells.is_rough_value, words)) and (follows_names or len(words) == 1):
        return True
    if not follows_names:
        return False
    if _names_any(rows[best], wanted) and not _names_any(row, wanted):
        return True
    # Elsewhere it has the same text as a row of data, or the same but for its digits.
    data = [other for other in below if any(map(cells.is_value, _under(other, columns)))]
    return any(
        _pattern(cell) == _pattern(other[at])
        for at, cell in enumerate(row)
        if cells.is_word(cell)
        for other in data[:_ROWS_COMPARED]
        if at < len(other)
    )


def _pattern(cell: str) -> str:
    return re.sub(r"\d+", "0", cell.strip())


def _names_any(row: Row, wanted: Collection[str]) -> bool:
    return bool(wanted) and not {*map(cells.folded, wanted)}.isdisjoint(map(cells.folded, row))


def _are_numbers_names(
    rows: list[Row], index: int, columns: list[int], wanted: Collection[str]
) -> bool | None:
    """Whether the first row of values holds years, days or the like. None if it only may."""
    row = rows[index]
    body = [other for other in rows[index + 1 :][:_ROWS_COMPARED] if not is_blank(other)]
    places = [at for at in columns if at < len(row) and cells.is_value(row[at])]
    below = {
        at: [other[at] for other in body if at < len(other) and cells.is_value(other[at])]
        for at in places
    }
    if len(body) < 2 or not all(below.values()):
        return False
    positions = {str(number) for number in range(len(row) + 1)}
    if _names_any(tuple(row[at] for at in places), set(wanted) - positions):
        return True
    forms = [(_form(row[at]), {_form(cell) for cell in below[at]}) for at in places]
    if all(form == "date" and "date" not in others for form, others in forms):
        return True
    if len(forms) > 1 and all(form == "time" and others == {"number"} for form, others in forms):
        return True
    if not all(row[at].strip().isdecimal() and len(row[at]) < 16 for at in places):
        return False
    numbers = [int(row[at]) for at in places]
    if all(_is_unlike(number, below[at]) for number, at in zip(numbers, places, strict=True)):
        return len(set(numbers)) == len(numbers) > 1 or None
    steps = {second - first for first, second in pairwise(numbers)}
    counts_on = [cell.strip() for cell in below[places[0]][:2]] == [
        str(numbers[0] + step) for step in (1, 2)
    ]
    if len(steps) != 1 or min(steps) < 1 or counts_on:
        return False
    cells_below = [cell for column in below.values() for cell in column]
    are_finer = sum(not cell.strip().isdecimal() for cell in cells_below) > 0.7 * len(cells_below)
    has_corner = any(at not in places for at in columns if at < places[0]) or not row[0].strip()
    is_numbering = steps == {1} and numbers[0] == 1
    if len(numbers) > 4 or ((are_finer or has_corner) and (is_numbering or len(numbers) > 2)):
        return True
    return None if len(numbers) > 2 else False


def _form(cell: str) -> str:
    if cells.is_number(cell):
        return "number"
    return "date" if times.split_date(cells.lowered(cell))[0] else "time"


def _is_unlike(number: int, column: list[str]) -> bool:
    """Whether a whole number is far above the values below it, or is a year and they are not."""
    values = cells.to_numbers(column)
    if not values:
        return number > 0
    is_year = 1990 <= number <= 2050 and sum(1900 <= value <= 2100 for value in values) <= (
        len(values) / 10
    )
    return is_year or number > 10 * max(values) > 0


def _is_preamble(rows: list[Row], index: int) -> bool:
    """Whether this is a row like `Year,2024`, soon followed by a gap and then the real header."""
    if index > 10 or not is_blank(rows[index][2:]):
        return False
    # A title such as a date is narrower than the header that follows it.
    width = _filled(rows[index])
    for below in rows[index + 1 : index + 4]:
        is_names = _words(below) > width and not any(map(cells.is_value, below))
        if is_names and below not in rows[:index]:
            return True
    if not cells.is_word(rows[index][0]):
        return False
    for gap in range(index + 1, min(index + 8, len(rows) - 2)):
        if is_blank(rows[gap]) and not is_blank(after := rows[gap + 1]):
            is_header = _words(after) > 1 and not any(map(cells.is_value, after))
            return is_header and after not in rows[:index]
    return False
