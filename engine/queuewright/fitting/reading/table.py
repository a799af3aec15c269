"""Finds the table in a grid of cells: its header, its body, and the rows that are neither."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from queuewright.errors import DataError, suggest
from queuewright.fitting.reading import cells
from queuewright.fitting.reading.delimited import SPACES, Grid, split
from queuewright.fitting.reading.recipe import Recipe
from queuewright.fitting.reading.text import decode, read_bytes
from queuewright.fitting.units import unit_in_name

MAX_COLUMNS = 2000

_ROWS_LOOKED_AT = 300
_SUMMARY = re.compile(
    r"(grand |sub)?(totals?|totaal|totale|sum|summe|gesamt|average|avg|mean|median|min|max"
    r"|count|sd|std ?dev)\s*:?",
    re.IGNORECASE,
)
_UNIT = re.compile(r"[(\[].*[)\]]|ms|s|secs?|mins?|h|hrs?|units?|-|%|", re.IGNORECASE)

Row = tuple[str, ...]


@dataclass(frozen=True, order=True, slots=True)
class Skipped:
    """A row that gave no value. `row` counts the file's lines from 1."""

    row: int
    reason: str


@dataclass(frozen=True)
class Table:
    """A table of text. Rows may be short; `numbers[i]` is the place of `rows[i]` in the file."""

    name: str
    headers: list[str]
    rows: list[Row]
    numbers: list[int]
    skipped: list[Skipped]
    warnings: list[str]
    separator: str

    def label(self, index: int) -> str:
        """Return the column's header, or else its number from 1."""
        return self.headers[index] or f"column {index + 1}"

    def cells(self, index: int, limit: int | None = None) -> list[str]:
        return [row[index] if index < len(row) else "" for row in self.rows[:limit]]

    @cached_property
    def number_columns(self) -> list[int]:
        """The columns that start with mostly numbers."""
        return _number_columns(self.rows[:_ROWS_LOOKED_AT])

    def likely_columns(self) -> list[int]:
        """Return the columns of numbers, less those that only count the rows."""
        measured = [index for index in self.number_columns if not self._counts_rows(index)]
        return measured or self.number_columns

    def likeliest_column(self) -> int:
        """Return a column to start with: one that names a unit of time, or else the most varied."""

        def promise(index: int) -> tuple[bool, int]:
            named = unit_in_name(self.headers[index]) is not None
            return named, len(set(self.cells(index, _ROWS_LOOKED_AT)))

        return max(self.likely_columns(), key=promise, default=0)

    def find(self, column: str | int) -> int:
        """Return the index of a column given by name (in any case) or by number from 1."""
        if isinstance(column, str):
            for form in (str.strip, _folded):
                found = [i for i, name in enumerate(self.headers) if form(name) == form(column)]
                if len(found) > 1:
                    places = ", ".join(str(index + 1) for index in found)
                    raise DataError(
                        f"{self.name} has several columns named {cells.quoted(column)}. "
                        f"Choose one by its number: {places}."
                    )
                if found:
                    return found[0]
            number = re.fullmatch(r"(?:column)?(-?\d{1,9})", _folded(column))
            if not number:
                raise DataError(
                    f"{self.name} has no column {cells.quoted(column)}."
                    f"{suggest(column, filter(None, self.headers))} "
                    f"Its columns are {self.describe(list(range(len(self.headers))))}."
                )
            column = int(number[1])
        if not 1 <= column <= len(self.headers):
            raise DataError(
                f"{self.name} has no column {column}. They count from 1 to {len(self.headers)}."
            )
        return column - 1

    def describe(self, indexes: list[int]) -> str:
        """List columns for a message, each with the number that chooses it."""
        names = [f"{i + 1} ({self.headers[i]})" if self.headers[i] else f"{i + 1}" for i in indexes]
        return ", ".join(names[:20]) + (" and more" if len(names) > 20 else "")

    def _counts_rows(self, index: int) -> bool:
        start = [cells.tidy(cell) for cell in self.cells(index, 20) if cell.strip()]
        if len(start) < 3 or not all(cell.isdecimal() and len(cell) < 16 for cell in start):
            return False
        return all(int(cell) == int(start[0]) + step for step, cell in enumerate(start))


def sheets(path: Path) -> list[str]:
    """Return the names of a workbook's sheets; none for a text file."""
    return []


def table_from_text(text: str, recipe: Recipe | None = None) -> Table:
    return find_table(split(text, "Pasted text"), "Pasted text")


def read_table(path: Path, recipe: Recipe | None = None) -> Table:
    """Read a file of delimited text. Raises DataError if it holds no table."""
    text, warnings = decode(read_bytes(path), path.name)
    grid = split(text, path.name)
    grid.warnings.extend(warnings)
    return find_table(grid, path.name)


def find_table(grid: Grid, name: str) -> Table:
    """Tell the header from the body, and set aside titles, blank rows and totals."""
    end = len(grid.rows)
    while end and _is_blank(grid.rows[end - 1]):
        end -= 1
    if not end:
        raise DataError(f"{name} is empty.")
    if max(map(len, grid.rows)) > MAX_COLUMNS:
        raise DataError(f"{name} has more than {MAX_COLUMNS} columns. Put one value on each row.")

    top = _header_row(grid.rows[: min(end, _ROWS_LOOKED_AT)])
    header = grid.rows[top] if top >= 0 else ()
    totals = _summary_rows(grid.rows, top + 1, end)
    # Where the separator also occurs in ordinary cells, a long row has its values out of place.
    limit = len(header) if header and grid.separator in (",", SPACES) else MAX_COLUMNS
    rows, numbers, skipped = [], [], []
    too_long = 0
    for index, (row, number) in enumerate(zip(grid.rows[:end], grid.numbers, strict=False)):
        if index == top:
            continue
        if _is_blank(row):
            reason = "blank row"
        elif index < top:
            reason = "above the header"
        elif _is_comment(row):
            reason = "comment"
        elif header and index == top + 1 and all(map(_UNIT.fullmatch, row)) and _has_word(row):
            reason = "units"
        elif row == header:
            reason = "repeats the header"
        elif index in totals:
            reason = "total or summary row"
        elif len(row) > limit and not _is_blank(row[limit:]):
            reason = "has more cells than the header"
            too_long += 1
        else:
            rows.append(row)
            numbers.append(number)
            continue
        skipped.append(Skipped(number, reason))
    if too_long > len(rows) / 4:
        raise DataError(
            f"{name}: {too_long} rows have more cells than the header in row {grid.numbers[top]}. "
            "Name every column, and put quotes round any cell that holds the separator."
        )
    if not rows:
        raise DataError(f"{name} has no rows of data.")
    headers = [cells.printable(cell) for cell in header]
    width = max(map(len, rows))
    if grid.separator == SPACES and len(headers) > width:
        headers = []  # Names with spaces in them cannot be matched to their columns.
    headers += [""] * (width - len(headers))
    return Table(name, headers, rows, numbers, skipped, grid.warnings, grid.separator)


def _folded(name: str) -> str:
    return re.sub(r"[\s_-]+(?=\D)|\s+", "", cells.tidy(name).casefold())


def _is_blank(row: Row) -> bool:
    return not "".join(row).strip()


def _has_word(row: Row) -> bool:
    return any(map(cells.is_word, row))


def _is_comment(row: Row) -> bool:
    return row[0].startswith(("# ", "//")) and not any(map(cells.is_number, row[1:]))


def _number_columns(rows: list[Row]) -> list[int]:
    numbers: Counter[int] = Counter()
    words: Counter[int] = Counter()
    for row in rows:
        for index, cell in enumerate(row):
            if cells.is_number(cell):
                numbers[index] += 1
            elif not cells.is_missing(cell):
                words[index] += 1
    return sorted(index for index, count in numbers.items() if count >= words[index])


def _header_row(rows: list[Row]) -> int:
    """Return the index of the row that names the columns, or -1."""
    filled = [index for index, row in enumerate(rows) if not _is_blank(row)]
    columns = _number_columns(rows)
    if not columns:
        return max(filled[:5], key=lambda index: sum(map(cells.is_word, rows[index])), default=-1)
    best, most = -1, (False, 0)
    for index in filled:
        row = rows[index]
        under = [row[column] for column in columns if column < len(row)]
        words = sum(map(cells.is_word, under))
        if sum(map(cells.is_number, under)) > words or (best >= 0 and _has_number(under, words)):
            if _is_preamble(rows, index):
                continue
            break
        is_units = best >= 0 and best == index - 1 and all(map(_UNIT.fullmatch, under))
        # The fullest row wins, the later of equals; a comment only if there is nothing else.
        score = (not _is_comment(row), sum(map(cells.is_word, row)))
        if words and not is_units and score >= most:
            best, most = index, score
    return best


def _has_number(under: list[str], words: int) -> bool:
    """Below a header, a row with as many numbers as words is data with a bad cell."""
    return 0 < words <= sum(map(cells.is_number, under))


def _is_preamble(rows: list[Row], index: int) -> bool:
    """Whether this is a row like `Year,2024`, soon followed by a gap and then the real header."""
    if index > 10 or not cells.is_word(rows[index][0]) or not _is_blank(rows[index][2:]):
        return False
    for gap in range(index + 1, min(index + 8, len(rows) - 2)):
        if _is_blank(rows[gap]) and not _is_blank(after := rows[gap + 1]):
            is_header = sum(map(cells.is_word, after)) > 1 and not any(map(cells.is_number, after))
            return is_header and after not in rows[:index]
    return False


def _summary_rows(rows: list[Row], start: int, end: int) -> set[int]:
    """Return the indexes of the closing rows that are labelled Total, Mean or the like."""
    found = set()
    for index in range(end - 1, max(start, end - 20), -1):
        if _is_blank(rows[index]):
            continue
        labels = {cell for cell in rows[index] if _SUMMARY.fullmatch(cell.strip())}
        # A word that also occurs further up is a category or a name, such as "average" or "Max".
        if not labels or any(labels.intersection(row) for row in rows[start:index]):
            break
        found.add(index)
    return found
