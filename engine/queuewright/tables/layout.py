"""Tells the header of a table from the titles above it and the data below."""

import re
from collections import Counter
from collections.abc import Sequence

from queuewright.tables import cells
from queuewright.tables.rows import Row

_UNIT = re.compile(r"[(\[].*[)\]]|ms|s|secs?|mins?|h|hrs?|units?|-|%|", re.IGNORECASE)


def is_blank(row: Sequence[str]) -> bool:
    return not "".join(row).strip()


def is_units(row: Sequence[str]) -> bool:
    """Whether the row only gives the units of the columns."""
    filled = [cell.strip() for cell in row if cell.strip()]
    return all(map(_UNIT.fullmatch, filled)) and any(map(cells.is_word, filled))


def is_comment(row: Sequence[str]) -> bool:
    return row[0].startswith(("# ", "//")) and not any(map(cells.is_value, row[1:]))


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


def header_row(rows: list[Row]) -> int:
    """Return the index of the row that names the columns, or -1."""
    filled = [index for index, row in enumerate(rows) if not is_blank(row)]
    columns = value_columns(rows)
    if not columns:
        return max(filled[:5], key=lambda index: sum(map(cells.is_word, rows[index])), default=-1)
    best, most = -1, (False, 0)
    for index in filled:
        row = rows[index]
        under = [row[column] for column in columns if column < len(row)]
        words = sum(map(cells.is_word, under))
        if sum(map(cells.is_value, under)) > words or (best >= 0 and _has_value(under, words)):
            if _is_preamble(rows, index):
                continue
            break
        gives_units = best >= 0 and best == index - 1 and all(map(_UNIT.fullmatch, under))
        # The fullest row wins, the later of equals; a comment only if there is nothing else.
        score = (not is_comment(row), sum(map(cells.is_word, row)))
        if words and not gives_units and score >= most:
            best, most = index, score
    return best


def _has_value(under: list[str], words: int) -> bool:
    """Below a header, a row with as many numbers as words is data with a bad cell."""
    return 0 < words <= sum(map(cells.is_value, under))


def _is_preamble(rows: list[Row], index: int) -> bool:
    """Whether this is a row like `Year,2024`, soon followed by a gap and then the real header."""
    if index > 10 or not is_blank(rows[index][2:]):
        return False
    # A title such as a date is narrower than the header that follows it.
    width = sum(bool(cell.strip()) for cell in rows[index])
    for below in rows[index + 1 : index + 4]:
        is_names = sum(map(cells.is_word, below)) > width and not any(map(cells.is_value, below))
        if is_names and below not in rows[:index]:
            return True
    if not cells.is_word(rows[index][0]):
        return False
    for gap in range(index + 1, min(index + 8, len(rows) - 2)):
        if is_blank(rows[gap]) and not is_blank(after := rows[gap + 1]):
            is_header = sum(map(cells.is_word, after)) > 1 and not any(map(cells.is_value, after))
            return is_header and after not in rows[:index]
    return False
