"""Splits text into rows of cells, finding the separator by itself."""

import csv
import io
import re
from dataclasses import dataclass, field
from itertools import islice

from queuewright.errors import DataError
from queuewright.fitting.reading.cells import is_number, is_word

SPACES = " "
SINGLE_COLUMN = "\x1f"

_DECLARED = re.compile(r'"?sep=([,;|\t])"?[ ,;\t]*(?=\n)', re.IGNORECASE)
_COMMENT = re.compile(r"\s*(#(\s|$)|//)")
_LINES_LOOKED_AT = 300


@dataclass(frozen=True)
class Grid:
    """Cells as the file has them. `numbers[i]` is the line, from 1, on which `rows[i]` starts."""

    rows: list[tuple[str, ...]]
    numbers: list[int]
    separator: str
    warnings: list[str] = field(default_factory=list)


def split(text: str, name: str) -> Grid:
    """Split text whose lines end in line feeds."""
    warnings: list[str] = []
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        filled = (line.rstrip("\n")[:10_000] for line in io.StringIO(text[:1_000_000]))
        lines = (line for line in filled if line.strip() and not _COMMENT.match(line))
        separator = _separator(list(islice(lines, _LINES_LOOKED_AT)), warnings)
    if separator == SPACES:
        text = re.sub(r"(?m) +$", "", re.sub("[ \t]+", " ", text))
    rows, numbers = _records(text, separator, name, strict=False)
    if numbers and text.count("\n", 0, len(text) - 1) + 1 > len(rows):
        # A cell spans lines. Make sure that it is meant, and not a stray quote swallowing rows.
        _records(text, separator, name, strict=True)
    return Grid(rows, numbers, separator, warnings)


def _records(
    text: str, separator: str, name: str, strict: bool
) -> tuple[list[tuple[str, ...]], list[int]]:
    reader = csv.reader(
        io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict
    )
    rows, numbers = [], []
    line = 1
    try:
        for row in reader:
            rows.append(tuple(row))
            numbers.append(line)
            line = reader.line_num + 1
    except csv.Error:
        raise DataError(
            f"{name}, row {line}: a quotation mark is not closed, or a cell is far too long."
        ) from None
    return rows, numbers


def _cells(line: str, separator: str) -> list[str]:
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _separator(lines: list[str], warnings: list[str]) -> str:
    with_digits = [line for line in lines if re.search(r"\d", line)] or lines
    half = len(with_digits) / 2
    fallback = SINGLE_COLUMN
    # Commas come last because they also turn up inside the numbers of the other formats.
    for separator in "\t;|,":
        rows = [row for line in with_digits if len(row := _cells(line, separator)) > 1]
        if separator == "," and _commas_are_in_numbers(lines, warnings):
            return SINGLE_COLUMN
        if len(rows) > half:
            if sum(any(map(is_number, row)) for row in rows) > len(rows) / 2:
                if separator != "," or not all(map(_is_spaced_decimal_commas, with_digits[1:])):
                    return separator
            elif fallback == SINGLE_COLUMN:
                fallback = separator
    if fallback == SINGLE_COLUMN and sum(map(_is_spaced, with_digits)) > half:
        return SPACES
    return fallback


def _is_spaced(line: str) -> bool:
    """Whether the line is several values, rather than one such as `1 234` or `5 min`."""
    words = line.split()
    if len(words) < 2 or is_number(line):
        return False
    return is_number(words[-1]) or sum(map(is_number, words)) > 1


def _is_spaced_decimal_commas(line: str) -> bool:
    return _is_spaced(line) and all(map(is_number, line.split())) and ", " not in line


def _commas_are_in_numbers(lines: list[str], warnings: list[str]) -> bool:
    """Whether lines like `3,5` are one column of decimals rather than two of whole numbers."""
    numbers = [line.strip() for line in lines if is_number(line)]
    pairs = [line.split(",") for line in numbers if "," in line]
    others = [line for line in lines if "," in line and not is_number(line)]
    if not pairs or sum(any(map(is_number, _cells(line, ","))) for line in others) > len(pairs) / 9:
        return False
    first = next(index for index, line in enumerate(lines) if is_number(line))
    if first:
        header = _cells(lines[first - 1], ",")
        # "Time, minutes" is one name; a program that writes two puts no space between them.
        if len(header) == 1 or not any(map(is_word, header)):
            return len(header) == 1
        return len(pairs) < len(numbers) and ", " in lines[first - 1]
    if len(pairs) < len(numbers) or any(re.fullmatch(r"0\d+", pair[1]) for pair in pairs):
        return True
    if [pair[0] for pair in pairs] == [str(row + 1) for row in range(len(pairs))]:
        return False
    warnings.append(
        f"Rows like {','.join(pairs[0])} were read as one number each. "
        "If they are two columns, add a header row that names both."
    )
    return True
