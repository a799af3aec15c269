"""A table of text from a file or the clipboard: its header, its body, and what is neither."""

import re
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from pathlib import Path

from queuewright.errors import DataError, suggest
from queuewright.tables import cells, layout, workbooks
from queuewright.tables.delimited import SPACES, Grid, split
from queuewright.tables.recipe import Recipe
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
    """A table of text. Rows may be short; `numbers[i]` is the place of `rows[i]` in the file."""

    name: str
    headers: list[str]
    rows: Rows
    numbers: Sequence[int]
    skipped: list[Skipped]
    warnings: list[str]
    separator: str

    def label(self, index: int) -> str:
        """Return the column's header, or else its number from 1."""
        return self.headers[index] or f"column {index + 1}"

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

    def summary_rows(self, index: int) -> list[int]:
        """Return the places of the totals and closing means of the table that a column is in."""
        block, end = self.block(index), self.end(index)
        found = {
            place
            for column in block
            for place, cell in self.rows.containing(column, "total")
            if cells.is_summary(cell)
        }
        if len(found) > max(2, end / 3):
            found.clear()  # So many are a category.
        for place in range(end - 1, max(0, end - 20), -1):
            row = self.rows[place][block.start : block.stop]
            labels = [
                (at, cell) for at, cell in enumerate(row, block.start) if cells.is_summary(cell)
            ]
            # A word that also occurs further up is a category or a name, such as "Max".
            if labels and all(self.cells(at).index(cell) == place for at, cell in labels):
                found.add(place)
            elif place not in found and not layout.is_blank(row):
                break
        return sorted(found)

    def likely_columns(self) -> list[int]:
        """Return the columns of numbers, less those that only count the rows."""
        measured = [index for index in self.number_columns if not self._counts_rows(index)]
        return measured or self.number_columns

    def likeliest_column(self) -> int:
        """Return a column to start with: one that names a unit of time, or else the most varied."""

        def likelihood(index: int) -> tuple[bool, bool, int]:
            named = unit_in_name(self.headers[index]) is not None
            texts = self.cells(index, ROWS_LOOKED_AT)
            return named, any(map(cells.is_number, texts)), len(set(texts))

        return max(self.likely_columns(), key=likelihood, default=0)

    def find(self, column: str | int) -> int:
        """Return the index of a column given by name (in any case) or by number from 1."""
        if isinstance(column, str):
            for form in (str.strip, cells.folded):
                found = [i for i, name in enumerate(self.headers) if form(name) == form(column)]
                if len(found) > 1:
                    places = ", ".join(str(index + 1) for index in found)
                    raise DataError(
                        f"{self.name} has several columns named {cells.quoted(column)}. "
                        f"Choose one by its number: {places}."
                    )
                if found:
                    return found[0]
            number = re.fullmatch(r"(?:column)?(-?\d{1,9})", cells.folded(column))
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
        filled = (cells.tidy(cell) for cell in self.cells(index, 20))
        start = [cell for cell in filled if cell and not cells.is_summary(cell)]
        if len(start) < 3 or not all(cell.isdecimal() and len(cell) < 16 for cell in start):
            return False
        return all(int(cell) == int(start[0]) + step for step, cell in enumerate(start))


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
            grid = Grid(listed, grid.separator, grid.warnings)
    elif recipe.sheet is not None:
        raise DataError(f"{path.name} is not a workbook, so it has no sheets.")
    else:
        text, warnings = decode(content, path.name, recipe.encoding)
        grid = split(text, path.name, recipe)
        grid.warnings.extend(warnings)
    del content
    return _find_table(grid, path.name, recipe.header)


def table_from_text(text: str, recipe: Recipe | None = None) -> Table:
    """Read text pasted from a spreadsheet or an editor."""
    name, recipe = "Pasted text", recipe or Recipe()
    if len(text) > MAX_BYTES:
        raise DataError(f"{name} is larger than {MAX_BYTES // 1_000_000} MB. Paste fewer rows.")
    return _find_table(split(plain_lines(text), name, recipe), name, recipe.header)


def _find_table(grid: Grid, name: str, header_line: int | None) -> Table:
    """Tell the header from the body, and set aside titles, comments and blank rows."""
    head = list(islice(grid.records, max(ROWS_LOOKED_AT, min(header_line or 0, MAX_ROWS))))
    lines = [line for line, _ in head]
    if header_line is None:
        top = layout.header_row([tuple(row[:MAX_COLUMNS]) for _, row in head])
    elif header_line and header_line not in lines:
        raise DataError(f"{name} has no row {header_line} to be its header.")
    else:
        top = lines.index(header_line) if header_line else -1
    header = head[top][1] if top >= 0 else []
    # Where the separator also occurs in ordinary cells, a long row has its values out of place.
    limit = len(header) if header and grid.separator in (",", SPACES) else MAX_COLUMNS
    numbers = array("q")
    skipped = [
        Skipped(line, "blank row" if layout.is_blank(row) else "above the header")
        for line, row in head[: max(top, 0)]
    ]
    body = head[top + 1 :]
    if header and body and layout.is_units(body[0][1]):
        skipped.append(Skipped(body.pop(0)[0], "units"))

    def data() -> Iterator[Sequence[str]]:
        for count, (line, row) in enumerate(chain(body, grid.records)):
            if count > MAX_ROWS:
                raise DataError(f"{name} has more than {MAX_ROWS:,} rows. Save fewer.")
            if len(row) > MAX_COLUMNS:
                raise DataError(
                    f"{name} has more than {MAX_COLUMNS} columns. "
                    "If it is one list of values, use --layout list."
                )
            if not row or (not row[0].strip() and layout.is_blank(row)):
                skipped.append(Skipped(line, "blank row"))
            elif row[0][:1] in "#/" and layout.is_comment(row):
                skipped.append(Skipped(line, "comment"))
            elif row == header:
                skipped.append(Skipped(line, "repeats the header"))
            elif len(row) > limit and not layout.is_blank(row[limit:]):
                skipped.append(Skipped(line, _TOO_LONG))
            else:
                numbers.append(line)
                yield row

    rows = Rows(data())
    while (
        skipped and skipped[-1].reason == "blank row" and skipped[-1].row > max(numbers[-1:] or [0])
    ):
        skipped.pop()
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
    headers = [cells.printable(cell) for cell in header[:MAX_COLUMNS]]
    if grid.separator == SPACES and len(headers) > rows.width:
        headers = []  # Names with spaces in them cannot be matched to their columns.
    headers += [""] * (rows.width - len(headers))
    return Table(name, headers, rows, numbers, skipped, grid.warnings, grid.separator)
