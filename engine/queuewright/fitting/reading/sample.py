"""Takes the numbers out of one column of a table, accounting for every row."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from queuewright.errors import DataError
from queuewright.fitting.reading import cells
from queuewright.fitting.reading.recipe import Recipe
from queuewright.fitting.reading.table import Skipped, Table

# Beyond this, squares overflow; such values are markers or mistakes, not measurements.
_LARGEST = 1e100


@dataclass(frozen=True)
class Sample:
    """At least one finite value, in the file's order, and the rows that gave none."""

    source: str
    column: str
    values: NDArray[np.float64]
    skipped: list[Skipped]
    warnings: list[str]
    censored: NDArray[np.bool_] | None = None  # True where the real value is larger.
    is_time: bool = False  # The values are known to be times, and are in `unit`.
    step: float = 0.0  # The resolution of the record, where its form shows it.
    stamps: list[NDArray[np.float64]] | None = None  # For gaps: each sitting's arrival times.
    unit: str | None = None

    @property
    def place(self) -> str:
        """Where the values came from, to start a message with."""
        return f"{self.source}, {self.column}"

    def scaled(self, factor: float) -> "Sample":
        return replace(self, values=self.values * factor)


def take(table: Table, recipe: Recipe) -> Sample:
    return take_column(table, recipe.column)


def take_groups(table: Table, recipe: Recipe) -> dict[str, Sample]:
    return {"": take(table, recipe)}


def column_kinds(table: Table, recipe: Recipe) -> list[str]:
    """Each is "number", "duration", "clock time", "date", "date and time", "text" or "empty"."""
    return ["number" if i in table.number_columns else "text" for i in range(len(table.headers))]


def take_column(table: Table, column: str | int | None = None) -> Sample:
    """Return a column by name or number from 1; with neither, the only column of measurements."""
    index = _only_column(table) if column is None else table.find(column)
    texts = table.cells(index)
    warnings = list(table.warnings)
    decimal = _decimal_mark(table, texts, warnings)
    values, skipped = [], list(table.skipped)
    unreadable = []
    last_row = 0
    for row, text in zip(table.numbers, texts, strict=True):
        value = cells.to_number(text, decimal)
        if value is not None and abs(value) <= _LARGEST:
            values.append(value)
            last_row = row
        elif cells.is_missing(text):
            reason = f"missing value {cells.quoted(text)}" if text.strip() else "empty cell"
            skipped.append(Skipped(row, reason))
        else:
            unreadable.append(Skipped(row, f"{cells.quoted(text)} {_fault(text, value)}"))
    if len(values) < max(1, len(unreadable)):
        amount = "mostly text" if values else "no numbers"
        example = f" Row {unreadable[0].row}: {unreadable[0].reason}." if unreadable else ""
        raise DataError(f"{table.name}, {table.label(index)}: the column holds {amount}.{example}")
    if unreadable:
        warnings.append(
            f"{len(unreadable)} of the cells could not be read, the first in row "
            f"{unreadable[0].row}: {unreadable[0].reason}."
        )
    if _ends_in_its_sum(values):
        values.pop()
        skipped.append(Skipped(last_row, "equals the sum of the values above it"))
    if not any(table.headers) and len(values) > 2 and values[0] > 10 * max(values[1:]) > 0:
        warnings.append(
            f"The first value, {values[0]:g}, is far above the rest. "
            "If it is the column's name, add a word to it."
        )
    skipped = sorted(skipped + unreadable, key=lambda skip: skip.row)
    return Sample(table.name, table.label(index), np.array(values), skipped, warnings)


def _only_column(table: Table) -> int:
    likely = table.likely_columns()
    if len(likely) > 1:
        raise DataError(
            f"{table.name} has several columns of numbers. "
            f"Choose one with --column: {table.describe(likely)}."
        )
    if not likely and len(table.headers) > 1:
        raise DataError(f"{table.name} has no column of numbers.")
    return likely[0] if likely else 0


def _decimal_mark(table: Table, texts: list[str], warnings: list[str]) -> str:
    mark, doubtful = cells.decimal_mark(texts)
    if mark:
        return mark
    # The other columns may settle it: one file has one decimal mark.
    others = [cell for row in table.rows[:300] for cell in row if "." in cell or "," in cell]
    proof = [cell for cell in others if cells.is_number(cell) and cells.decimal_mark([cell])[0]]
    if proof:
        return cells.decimal_mark(proof)[0] or "."
    numbers = [text for text in texts[:1000] if cells.is_number(text)]
    all_marked = all("." in text or "," in text for text in numbers)
    if "." in doubtful:
        mark = "."
        if table.separator != ";" and all_marked:
            return mark
    else:
        mark = "," if table.separator == ";" or all_marked else "."
    warnings.append(
        f"{doubtful} was read as {cells.to_number(doubtful, mark):g}, and the others likewise. If "
        "that is wrong, save the file with decimal points and no marks between thousands."
    )
    return mark


def _fault(text: str, value: float | None) -> str:
    if value is not None:
        return "is too large"
    if cells.is_number(text):
        return "has another decimal mark than the rest of the column"
    if cells.is_date_or_time(text):
        return "is a date or a clock time, not a number"
    return "is not a number"


def _ends_in_its_sum(values: list[float]) -> bool:
    """Whether the last value is a total with no label. Short or sparse columns match by chance."""
    rest = values[:-1]
    if sum(value > 0 for value in rest) < 8 or values[-1] < 3 * max(rest):
        return False
    return math.isclose(values[-1], math.fsum(rest), rel_tol=1e-6)
