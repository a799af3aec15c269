"""A table of text from a file or the clipboard: its header, its body, and what is neither."""

import re
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, islice, pairwise
from pathlib import Path

from queuewright.errors import DataError, suggest
from queuewright.tables import cells, layout, workbooks
from queuewright.tables.delimited import SPACES, Grid, split
from queuewright.tables.notes import Note, Offer
from queuewright.tables.recipe import COLUMN_FIELDS, Recipe
from queuewright.tables.rows import Row, Rows
from queuewright.tables.text import MAX_BYTES, decode, plain_lines, read_bytes
from queuewright.tables.units import unit_in_name

MAX_COLUMNS = 2000
MAX_ROWS = 5_000_000
ROWS_LOOKED_AT = 300

_TOO_LONG = "has more cells than the header"


@dataclass(frozen=True, order=True, slots=True)
class Skipped:
    """A row that gave no value. `row` counts the file's lines from 1."""

    row: int
    reason: str


@dataclass(frozen=True)
class Table:
    """A table of text. Rows may be short; `numbers[i]` is the place of `rows[i]` in the file.

    `groups` are the names in the rows above the headers, and `units` those in the row below.
    """

    name: str
    headers: list[str]
    rows: Rows
    numbers: Sequence[int]
    skipped: list[Skipped]
    warnings: list[str]
    separator: str
    groups: list[str]
    units: list[str]
    hides_errors: bool
    # What the columns were found to hold, so that each is looked at once.
    kinds: dict[tuple[int, Recipe], str] = field(default_factory=dict, compare=False)

    def label(self, index: int) -> str:
        """Return the column's header, with its group's if that is needed, or else its number."""
        name = self.headers[index]
        if name and (name.isdecimal() or self.headers.count(name) > 1):
            return self._in_full(index)
        return name or f"column {index + 1}"

    def _in_full(self, index: int) -> str:
        name, group = self.headers[index], self.groups[index]
        return name if group in ("", name) else f"{group} {name}"

    def unit(self, index: int) -> str | None:
        """Return the unit of time that the column's names give."""
        names = (self.headers[index], f"in {self.units[index]}", self.groups[index])
        return next(filter(None, map(unit_in_name, names)), None)

    def position(self, index: int) -> str | int:
        """Return the number that chooses a column, spelt out if another has that for its name."""
        return index + 1 if self.named(str(index + 1)) in ([], [index]) else f"column {index + 1}"

    def reference(self, index: int) -> str | int:
        """Return what a Recipe calls a column: its name if that will do, which survives moves."""
        name = self.label(index)
        is_plain = not any(sign in name for sign in '"=<>!') and not name.isdecimal()
        return name if is_plain and self.named(name) == [index] else self.position(index)

    def place(self, index: int) -> str:
        """Return the file and column, to start a message with."""
        return f"{self.name}, {self.label(index)}"

    def cells(self, index: int, limit: int | None = None) -> list[str]:
        return self.rows.column(index, limit)

    @cached_property
    def head(self) -> list[Row]:
        return self.rows[:ROWS_LOOKED_AT]

    @cached_property
    def number_columns(self) -> list[int]:
        """The columns that start with mostly numbers or times."""
        return layout.value_columns(self.head)

    def block(self, index: int) -> range:
        """Return the columns of the table that this one is in, where several stand side by side."""
        edges = self._edges
        start = max((edge for edge in edges if edge <= index), default=0)
        return range(
            start, min((edge for edge in edges if edge > index), default=len(self.headers))
        )

    @cached_property
    def _edges(self) -> list[int]:
        """The columns that follow an empty one, or repeat the first name."""
        names = self.headers
        return [
            index
            for index in range(1, len(names))
            if (names[index] and names[index] == names[0] and index > 1)
            or not (names[index - 1] or any(map(str.strip, self.cells(index - 1, ROWS_LOOKED_AT))))
        ]

    def end(self, index: int) -> int:
        """Return the number of rows of the table that a column is in, which may be a short one."""
        if not self._edges:
            return len(self.rows)
        return max(self._filled_length(column) for column in self.block(index))

    def _filled_length(self, index: int) -> int:
        texts = self.cells(index)
        return next((end for end in range(len(texts), 0, -1) if texts[end - 1].strip()), 0)

    def named(self, name: str) -> list[int]:
        """Return the columns of that name, in any case. It may be or include their group's."""
        in_full = list(map(self._in_full, range(len(self.headers))))
        for names in (self.headers, in_full, self.groups):
            for form in (str.strip, cells.folded):
                wanted = form(name)
                if found := [
                    at for at, given in enumerate(names) if given and form(given) == wanted
                ]:
                    return found
        return []

    def find(self, column: str | int) -> int:
        """Return the index of a column given by name or by number from 1."""
        if isinstance(column, str):
            number = re.fullmatch(r"(?:column)?(-?\d{1,9})", cells.folded(column))
            found = self.named(column)
            if number and found and cells.folded(self.headers[found[0]]) != cells.folded(column):
                found = []  # A number in a title above the header is no name.
            if len(found) > 1:
                places = ", ".join(str(self.position(index)) for index in found)
                raise DataError(
                    f"{self.name} has several columns named {cells.quoted(column)}. "
                    f"Choose one by its number: {places}."
                )
            if found:
                return found[0]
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


def sheets(path: Path) -> list[str]:
    """Return the names of a workbook's sheets; none for a text file."""
    content = read_bytes(path)
    return workbooks.sheet_names(content, path.name) if workbooks.is_workbook(content) else []


def read_table(path: Path, recipe: Recipe | None = None) -> Table:
    """Read a text file or a sheet. Raises DataError if it holds no table."""
    recipe = recipe or Recipe()
    content = read_bytes(path)
    if workbooks.is_workbook(content):
        grid = workbooks.read_sheet(content, path.name, recipe.sheet)
        if recipe.layout == "list":
            listed = ((line, (cell,)) for line, row in grid.records for cell in row if cell)
            grid = replace(grid, records=listed)
    elif recipe.sheet is not None:
        raise DataError(f"{path.name} is not a workbook, so it has no sheets.")
    else:
        text, warnings = decode(content, path.name, recipe.encoding)
        grid = split(text, path.name, recipe)
        grid.warnings.extend(warnings)
    del content
    return _find_table(grid, path.name, recipe)


def table_from_text(text: str, recipe: Recipe | None = None) -> Table:
    """Read text pasted from a spreadsheet or an editor."""
    name, recipe = "Pasted text", recipe or Recipe()
    if len(text) > MAX_BYTES:
        raise DataError(f"{name} is larger than {MAX_BYTES // 1_000_000} MB. Paste fewer rows.")
    return _find_table(split(plain_lines(text), name, recipe), name, recipe)


def _find_table(grid: Grid, name: str, recipe: Recipe) -> Table:
    """Tell the header from the body, and set aside titles, comments and blank rows."""
    head = list(islice(grid.records, max(ROWS_LOOKED_AT, min(recipe.header or 0, MAX_ROWS))))
    lines = [line for line, _ in head]
    first_rows = [tuple(row[:MAX_COLUMNS]) for _, row in head]
    found = _header(first_rows, lines, name, recipe)
    if found.numbered is not None:
        grid.warnings.append(_numbered_row(lines[found.numbered], found.numbered == found.row))
    top = found.row
    header = head[top][1] if top >= 0 else []
    names = [head[index][1] for index in (*found.upper, top) if index >= 0]
    # Where the separator also occurs in ordinary cells, a long row has its values out of place.
    limit = max(map(len, names)) if header and grid.separator in (",", SPACES) else MAX_COLUMNS
    limit, numbers = min(limit, MAX_COLUMNS), array("q")
    skipped = [
        Skipped(line, "blank row" if layout.is_blank(row) else "above the header")
        for line, row in head[: max(top, 0)]
    ]
    body = head[top + 1 :]
    units: Sequence[str] = ()
    if header and body and layout.is_units(body[0][1]):
        line, units = body.pop(0)
        skipped.append(Skipped(line, "units"))
    # Names that are numbers can come again by chance.
    repeatable = [row for row in names if not all(map(cells.is_value, row))]
    restarts: list[int] = []

    def data() -> Iterator[Sequence[str]]:
        records = chain(body, grid.records)
        for line, row in islice(records, MAX_ROWS + 1):
            # Most rows start with a letter or a digit, and need no closer look.
            if 0 < len(row) <= limit and row[0][:1].isalnum() and row not in repeatable:
                numbers.append(line)
                yield row
            elif len(row) > MAX_COLUMNS:
                as_list = Offer("Read it as one list of values", {"layout": "list"})
                text = f"{name} has more than {MAX_COLUMNS} columns."
                raise DataError(Note(text, offers=[as_list]))
            elif not row or (not row[0].strip() and layout.is_blank(row)):
                skipped.append(Skipped(line, "blank row"))
            elif row[0][:1] in "#/" and layout.is_comment(row):
                skipped.append(Skipped(line, "comment"))
            elif row in repeatable:
                skipped.append(Skipped(line, "repeats the header"))
                restarts.append(len(numbers))
            elif len(row) > limit and not layout.is_blank(row[limit:]):
                skipped.append(Skipped(line, _TOO_LONG))
            else:
                numbers.append(line)
                yield row
        if next(records, None):
            raise DataError(f"{name} has more than {MAX_ROWS:,} rows. Save fewer.")

    rows = Rows(data())
    while (
        skipped and skipped[-1].reason == "blank row" and skipped[-1].row > max(numbers[-1:] or [0])
    ):
        skipped.pop()
    if others := _other_tables(rows, restarts):
        skipped += (Skipped(numbers[place], "in another table, of words") for place in others)
        kept = sorted(set(range(len(rows))).difference(others))
        rows, numbers = (
            Rows(map(rows.__getitem__, kept)),
            array("q", map(numbers.__getitem__, kept)),
        )
        skipped.sort()
    too_long = sum(skip.reason == _TOO_LONG for skip in skipped)
    if too_long > len(rows) / 4:
        raise DataError(
            f"{name}: {too_long} rows have more cells than the header in row {lines[top]}. "
            "Name every column, and put quotes round any cell that holds the separator."
        )
    if not rows:
        raise DataError(
            f"{name} has no rows of data." if header or skipped else f"{name} is empty."
        )
    if grid.separator == SPACES:
        # Names with spaces in them cannot be matched to their columns.
        names = [row if len(row) <= rows.width else () for row in names[-1:]]
    width = min(max([rows.width, *map(len, names[-1:])]), MAX_COLUMNS)
    headers, groups = _names([_padded(row, width) for row in names or [()]])
    warnings, units = grid.warnings, _padded(units, width)
    return Table(
        name,
        headers,
        rows,
        numbers,
        skipped,
        warnings,
        grid.separator,
        groups,
        units,
        grid.hides_errors,
    )


def _header(rows: list[Row], lines: list[int], name: str, recipe: Recipe) -> layout.Header:
    if recipe.header is None:
        named = (*(getattr(recipe, field) for field in COLUMN_FIELDS), *recipe.pool)
        return layout.find_header(rows, [column for column in named if isinstance(column, str)])
    if recipe.header and recipe.header not in lines:
        raise DataError(f"{name} has no row {recipe.header} to be its header.")
    top = lines.index(recipe.header) if recipe.header else -1
    return layout.Header(top, layout.upper_rows(rows, top))


def _numbered_row(line: int, is_header: bool) -> Note:
    if is_header:
        offer = Offer("Read it as data", {"header": max(line - 1, 0)})
        return Note(f"Row {line} holds numbers or times, but was taken as names.", offers=[offer])
    offer = Offer("Read it as names", {"header": line})
    return Note(f"Row {line} was read as data, but its numbers may be names.", offers=[offer])


def _padded(row: Sequence[str], width: int) -> list[str]:
    return [*map(cells.printable, row[:width]), *[""] * (width - len(row))]


def _names(rows: list[list[str]]) -> tuple[list[str], list[str]]:
    """Return each column's lowest name, and those above it. A merged cell is blank to its right."""
    headers = [next(filter(None, reversed(names)), "") for names in zip(*rows, strict=True)]
    groups = [""] * len(headers)
    for row in rows[:-1]:
        merged = ""
        for index, cell in enumerate(row):
            merged = cell or (merged if rows[-1][index] else "")
            groups[index] = f"{groups[index]} {merged}".strip()
    return headers, groups


def _other_tables(rows: Rows, restarts: list[int]) -> list[int]:
    """Return the places of the rows under a repeated header that have words in place of values."""
    bounds = sorted({*restarts, len(rows)} - {0})
    columns = layout.value_columns(rows[: min(bounds[0], 50)]) if len(bounds) > 1 else []
    return [
        place
        for start, end in pairwise(bounds)
        if layout.is_mostly_words(rows[start : start + 1], columns)
        and layout.is_mostly_words(rows[start : min(end, start + 50)], columns)
        for place in range(start, end)
    ]
