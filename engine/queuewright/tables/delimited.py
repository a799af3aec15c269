"""Splits text into rows of cells, finding the separator by itself."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from queuewright.errors import DataError
from queuewright.tables.cells import is_missing, is_number, is_value, is_word
from queuewright.tables.notes import Note, Offer, Question
from queuewright.tables.recipe import COLUMN_FIELDS, SEPARATORS, Recipe

SPACES = SEPARATORS["space"]
SINGLE_COLUMN = SEPARATORS["none"]
SHEET = ""

Records = Iterator[tuple[int, Sequence[str]]]

_DECLARED = re.compile(r'"?sep=([,;|\t])"?[ ,;\t]*(?=\n)', re.IGNORECASE)
_COMMENT = re.compile(r"\s*(#(\s|$)|//)")
_QUOTED = re.compile(r'"(?<![^,;|\t\n ]")(?:[^"]++|"")*+"(?= *(?:[,;|\t\n]|$))')
_LINES_LOOKED_AT = 300


@dataclass(frozen=True)
class Grid:
    """Cells as the file has them, to be read once: each row with the line, from 1, it starts on."""

    records: Records
    separator: str
    warnings: list[str] = field(default_factory=list)
    hides_errors: bool = False  # whether a spreadsheet's error comes as an empty cell


def split(text: str, name: str, recipe: Recipe) -> Grid:
    """Split text whose lines end in line feeds."""
    separator = SEPARATORS.get(recipe.separator or "")
    if declared := _DECLARED.match(text):
        separator, text = separator or declared[1], text[declared.end() :]
    filled = (line[:10_000].rstrip("\n") for line in _lines(_flattened(text[:1_000_000])))
    wanted = (line for line in filled if line.strip() and not _COMMENT.match(line))
    lines = list(islice(wanted, _LINES_LOOKED_AT))
    is_list = recipe.layout == "list" or (not recipe.layout and name.lower().endswith(".dst"))
    separator = separator or _separator(lines, name, is_list)
    if (is_list and recipe.column in (None, 1, "1")) or recipe.layout == "list":
        return Grid(_listed(text, separator), SINGLE_COLUMN)
    last = text[-10_000:].rstrip().rpartition("\n")[2]
    if not recipe.layout and _is_ragged_list(lines, last, separator, recipe):
        as_columns = Offer("Read them as columns", {"layout": "table"})
        warning = Note("The values were read as one list, line by line.", offers=[as_columns])
        return Grid(_listed(text, separator), SINGLE_COLUMN, [warning] if len(lines) > 1 else [])
    return Grid(_records(text, separator, name), separator)


def _flattened(text: str) -> str:
    """Shorten each quoted cell of several lines to a word, so that a line is a row."""
    return _QUOTED.sub(lambda cell: '"text"' if "\n" in cell[0] else cell[0], text)


def _lines(text: str) -> Iterator[str]:
    """Yield lines with their ends, without a second copy of the whole text."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + 100_000) + 1 or len(text)
        for line in text[start:end].removesuffix("\n").split("\n"):
            yield line + "\n"
        start = end


def _records(text: str, separator: str, name: str, strict: bool = False) -> Records:
    lines = _lines(text)
    if separator == SPACES:
        lines = (_joined_times(line) + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    line = 1
    has_tall_cell = False
    try:
        for row in reader:
            yield line, row
            has_tall_cell |= reader.line_num > line
            line = reader.line_num + 1
    except csv.Error:
        raise DataError(
            f"{name}, row {line}: a quotation mark is not closed, or a cell is far too long."
        ) from None
    if has_tall_cell and not strict:
        # Make sure that it is meant, and not an unclosed quote that takes in later rows.
        for _ in _records(text, separator, name, strict=True):
            pass


def _joined_times(line: str) -> str:
    """Return the line with single spaces between its cells, and none before an AM or PM."""
    line = " ".join(line.split())
    return re.sub(r"(?i)(?<=\d) (?=[ap]m\b)", "", line) if ":" in line else line


def _pieces(line: str, separator: str) -> list[str]:
    pieces = [piece.strip(' "\t\n') for piece in line.split(separator.strip(" ") or None)]
    if separator == SINGLE_COLUMN:
        return pieces
    return [word for piece in pieces for word in ([piece] if is_value(piece) else piece.split())]


def _listed(text: str, separator: str) -> Records:
    """Yield each value as a row of its own. A title or comment stays whole."""
    for number, line in enumerate(_lines(text), 1):
        pieces = _pieces(line, separator)
        if not pieces or _COMMENT.match(line) or (is_word(pieces[0]) and is_word(pieces[-1])):
            pieces = [line.strip()]
        elif sum(map(is_word, pieces[:4])) > 1:
            pieces = [line.strip()]
        for piece in pieces:
            yield number, (piece,)


def _is_ragged_list(lines: list[str], last: str, separator: str, recipe: Recipe) -> bool:
    """Whether these are values written along the lines, as in a book, rather than in columns."""
    others = [getattr(recipe, name) for name in (*COLUMN_FIELDS[1:], "pool")]
    if separator == SINGLE_COLUMN or recipe.where or any(others) or not lines:
        return False
    rows = [_pieces(line, separator) for line in (*lines, last)]
    title = rows.pop(0) if all(map(is_word, rows[0])) else []
    if (
        len(rows) < 2
        or len(title) >= len(rows[0])
        or (title and separator in lines[0].strip(" ") and separator != SPACES)
    ):
        return False
    if recipe.column not in (None, 1, "1") and not (title and str(recipe.column) in lines[0]):
        return False
    # The last piece of a very long line may have been cut short.
    if not all(is_number(cell) or is_missing(cell) for row in rows for cell in row[:200]):
        return False
    if len(rows) == 2:
        return len(rows[0]) > 1
    if separator != SPACES and any(not all(_cells(line, separator)[:-1]) for line in lines):
        return False
    widths = [len(row) for row in rows]
    is_wide = max(widths) > 2 or (separator == SPACES and recipe.column is None)
    return len(set(widths)) > 1 and is_wide and (separator == SPACES or len(set(widths[:-2])) < 2)


def _cells(line: str, separator: str) -> list[str]:
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _separator(lines: list[str], name: str, is_list: bool) -> str:
    with_digits = [line for line in lines if re.search(r"\d", line)] or lines
    half = len(with_digits) / 2
    fallback = SINGLE_COLUMN
    # Commas come last because they also turn up inside the numbers of the other formats.
    for separator in "\t;|,":
        rows = [row for line in with_digits if len(row := _cells(line, separator)) > 1]
        if separator == "," and _commas_are_in_numbers(lines, name, is_list):
            return SINGLE_COLUMN
        if separator == "," and _commas_are_in_times(lines):
            return SINGLE_COLUMN
        if len(rows) > half:
            if sum(any(map(is_value, row[:200])) for row in rows) > len(rows) / 2:
                if separator != "," or not all(
                    map(_is_spaced_decimal_commas, with_digits[1:] or with_digits)
                ):
                    return separator
            elif fallback == SINGLE_COLUMN:
                fallback = separator
    if fallback == SINGLE_COLUMN and sum(map(_is_spaced, with_digits)) > half:
        return SPACES
    if fallback == SINGLE_COLUMN and _spaces_separate_numbers(lines, name, is_list):
        return SPACES
    return fallback


def _commas_are_in_times(lines: list[str]) -> bool:
    """Whether the commas are those of `May 3, 2024` or `1,5 min`, in a file of one column."""
    marked = [line for line in lines if "," in line]
    whole = [line for line in marked if is_value(line) and not is_number(line)]
    is_named_once = bool(lines) and (
        "," not in lines[0] or (not all(map(is_value, lines[0].split(","))) and is_value(lines[0]))
    )
    return is_named_once and len(whole) > 0.9 * len(marked)


def _spaces_separate_numbers(lines: list[str], name: str, is_list: bool) -> bool:
    """Whether lines like `120 340` are two numbers rather than one with its thousands marked."""
    body = [line for line in lines if is_number(line)]
    widths = {len(line.strip().split(" ")) for line in body}
    if not body or max(widths) == 1:
        return False
    if is_list or max(widths) > 3:
        return True
    if len(widths) > 1 or (is_word(lines[0]) and len(lines[0].split()) not in widths):
        return False
    raise Question(
        f"{name}: {body[0].strip()} may be one number or several.",
        "separator",
        [("one number", "none"), ("several", "space")],
    )


def _is_spaced(line: str) -> bool:
    """Whether the line is several values, rather than one such as `1 234` or `5 min`."""
    words = line.split()
    if len(words) < 2 or is_value(line):
        return False
    return is_value(words[-1]) or sum(map(is_value, words[:200])) > 1


def _is_spaced_decimal_commas(line: str) -> bool:
    return _is_spaced(line) and all(map(is_number, line.split())) and ", " not in line


def _commas_are_in_numbers(lines: list[str], name: str, is_list: bool) -> bool:
    """Whether lines like `3,5` are one column of decimals rather than two of whole numbers."""
    numbers = [line.strip() for line in lines if is_number(line)]
    pairs = [line.split(",") for line in numbers if "," in line]
    others = [line for line in lines if "," in line and not is_number(line)]
    if not pairs or sum(any(map(is_value, _cells(line, ","))) for line in others) > len(pairs) / 9:
        return False
    first = next(index for index, line in enumerate(lines) if is_number(line))
    if first:
        header = _cells(lines[first - 1], ",")
        # "Time, minutes" is one name; a program that writes two puts no space between them.
        if len(header) == 1 or not any(map(is_word, header)):
            return len(header) == 1
        return len(pairs) < len(numbers) and ", " in lines[first - 1]
    if (
        is_list
        or len(pairs) < len(numbers)
        or any(re.fullmatch(r"0\d+", pair[1]) for pair in pairs)
    ):
        return True
    if [pair[0] for pair in pairs] == [str(row + 1) for row in range(len(pairs))]:
        return False
    raise Question(
        f"{name}: {','.join(pairs[0])} may be one number or two.",
        "separator",
        [("one number", "none"), ("two columns", "comma")],
    )
