"""Reads every cell of one column in the same way: as numbers, durations or moments."""

import re
from collections import Counter
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from queuewright.errors import DataError
from queuewright.kernel.time_units import SECONDS
from queuewright.tables import cells, roles, times
from queuewright.tables.delimited import SHEET
from queuewright.tables.notes import Question
from queuewright.tables.recipe import Recipe
from queuewright.tables.table import ROWS_LOOKED_AT, Table

DATED = ("date", "date and time")

# Beyond this, squares overflow; such values are markers or mistakes, not measurements.
_LARGEST = 1e100
_DOTTED_PAIR = re.compile(r"([01]?\d|2[0-4])\.[0-5]\d")
_DOTTED_TRIPLE = re.compile(r"(\d\d?)\.(\d\d)\.(\d\d)")
_DATE_NAME = re.compile(r"date|datum|fecha|tanggal|\bda(y|ta)\b", re.IGNORECASE)
_SUFFIXED = re.compile(r"(.*\d) ?([^\W\d]{1,12}\.?|%)")
_PLAIN = re.compile(r"[\d.eE+\- ]*", re.ASCII)
_NAN = float("nan")
_DAYS_OF_A_DURATION = 3650
_UNIX_TICKS = (1.0, 1e3, 1e6, 1e9)  # in a second


@dataclass
class ParsedColumn:
    """One value for each row of the table, NaN where there is none. Times are in seconds."""

    index: int
    kind: str
    texts: list[str]
    values: NDArray[np.float64]
    warnings: list[str] = field(default_factory=list)

    def fault(self, place: int, hides_errors: bool) -> str:
        """Say why a row has no value."""
        text = self.texts[place]
        if cells.is_error(text):
            return f"the cell holds the error {cells.printable(text)}"
        if not text.strip():
            return "empty cell, or an error" if hides_errors else "empty cell"
        if cells.is_missing(text):
            return f"missing value {cells.quoted(text)}"
        if self.kind != "number" and self.kind != "text":
            return f"{cells.quoted(text)} is not a {self.kind}"
        if not cells.is_number(text):
            problem = "is a date or a time, not" if cells.is_value(text) else "is not"
            return f"{cells.quoted(text)} {problem} a number"
        if abs(cells.to_number(text, ".") or cells.to_number(text, ",") or 0) > _LARGEST:
            return f"{cells.quoted(text)} is too large"
        return f"{cells.quoted(text)} has another decimal mark than the rest of the column"


def kind_of(table: Table, index: int, recipe: Recipe) -> str:
    """Return "number", "duration", "clock time", "date", "date and time", "text" or "empty"."""
    if (index, recipe) not in table.kinds:
        table.kinds[index, recipe] = _kind(table, index, recipe)
    return table.kinds[index, recipe]


def _kind(table: Table, index: int, recipe: Recipe) -> str:
    texts = _first_filled(table, index)
    if not texts:
        return "empty"
    if _is_counted(table, index, recipe):
        numbers = cells.to_numbers(texts)
        if recipe.time_format == "serial" and max(numbers) < _DAYS_OF_A_DURATION:
            return "clock time" if _wants_moments(recipe) else "duration"
        is_date = recipe.time_format == "serial" and all(map(float.is_integer, numbers))
        return "date" if is_date else "date and time"
    if recipe.time_format in (None, "h:mm", "m:ss") and all(map(_DOTTED_PAIR.fullmatch, texts)):
        is_chosen = recipe.time_format and index in _chosen(table, recipe)
        if is_chosen or (_wants_moments(recipe) and any(re.match(r"0\d", t) for t in texts)):
            return "clock time" if _wants_moments(recipe) else "duration"
    others = [text for text in texts if not cells.is_number(text)]
    timed, plain = list(filter(times.is_time, others)), len(texts) - len(others)
    if len(others) - len(timed) > plain + len(timed):
        return "number" if _suffix(texts) else "text"
    if any(times.worded(text) is not None for text in timed):
        return "duration"
    if plain > len(timed):
        return "number"
    parts = [times.split_date(text) for text in timed]
    overflows = [times.overflowed(text) for text in timed if times.split_date(text)[0]]
    if 0 < len(overflows) < len(timed) and all(overflows):
        return "duration"
    if sum(bool(day) for day, _ in parts) > len(parts) / 2 and not _dots_are_times(
        timed, table.headers[index], recipe
    ):
        return "date and time" if any(day and rest for day, rest in parts) else "date"
    clocks = [found for text in timed if (found := times.clock(text))]
    seconds = np.array([found[0] for found in clocks] or [0.0])
    is_rising = len(seconds) > 4 and np.mean(np.diff(seconds) >= 0) > 0.9 and np.ptp(seconds) > 0
    by_day = seconds.max() <= times.DAY and (is_rising or np.median(seconds) >= 6 * 3600)
    return "clock time" if by_day or any(found[2] == "clock" for found in clocks) else "duration"


def read_column(table: Table, index: int, recipe: Recipe, limit: int | None = None) -> ParsedColumn:
    """Read a column. Raises Question where it can be read in more than one way."""
    texts = table.cells(index, limit)
    column = ParsedColumn(index, kind_of(table, index, recipe), texts, np.empty(0))
    first = _first_filled(table, index)
    if first and all(map(_is_date_and_time_alike, first)):
        column.warnings.append(
            f"Cells like {first[0]} were read as {'dates' if column.kind in DATED else 'times'}. "
            "If that is wrong, write times with colons, or years in full."
        )
    values: list[float] | NDArray[np.float64]
    if _is_counted(table, index, recipe):
        values = _counted(np.array(_numbers(table, column, recipe)), column.kind, recipe)
    elif column.kind in DATED:
        values = _moments(table, column, recipe)
    elif column.kind in ("duration", "clock time"):
        values = _lengths(table, column, recipe)
    else:
        values = _numbers(table, column, recipe)
    column.values = np.array(values, dtype=np.float64)
    column.values[np.abs(column.values) > _LARGEST] = np.nan
    return column


def _chosen(table: Table, recipe: Recipe) -> list[int]:
    try:
        named = [table.find(name) for name in (recipe.column, recipe.minus) if name is not None]
    except DataError:
        return []
    return named or roles.likely_columns(table)


def _is_counted(table: Table, index: int, recipe: Recipe) -> bool:
    """Whether the recipe says that a column's numbers count days or seconds from some origin."""
    if recipe.time_format not in times.ORIGINS:
        return False
    texts = _first_filled(table, index)
    if 2 * len(cells.to_numbers(texts)) <= len(texts):
        return False

    def looks_so(column: int) -> bool:
        found = counted_form(table, column)
        return found is not None and found[0] == recipe.time_format

    # Of columns that were not named, only those that look the part: a count of items is no date.
    chosen = _chosen(table, recipe)
    is_meant = recipe.column is not None or not any(map(looks_so, chosen))
    return looks_so(index) or (index in chosen and is_meant)


def counted_form(table: Table, index: int) -> tuple[str, bool] | None:
    """Return "serial" or "unix" if plain numbers look like moments, and whether that is sure."""
    values = np.array(roles.first_numbers(table, index))
    if len(values) < 3 or np.abs(values).max() > _LARGEST:
        return None
    low, high = float(np.quantile(values, 0.1)), float(np.quantile(values, 0.9))
    if any(0.9e9 * size < low <= high < 2.6e9 * size for size in _UNIX_TICKS):
        return None if roles.is_identifier(table, index) else ("unix", high - low < low / 100)
    # A spreadsheet's times are whole seconds, written as long fractions of a day.
    seconds = values * times.DAY
    is_long = np.mean(np.abs(values - np.round(values, 5)) > 1e-9) > 0.5
    is_timed = bool(is_long and np.all(np.abs(seconds - np.round(seconds)) < 0.05))
    if 32_874 <= low <= high <= 54_789:  # from 1990 to 2049
        is_narrow = high - low < 2000 and not table.unit(index)
        is_named = bool(_DATE_NAME.search(table.headers[index]))
        return ("serial", is_timed) if is_timed or is_narrow or is_named else None
    is_fraction = is_timed and 0 <= low <= high < _DAYS_OF_A_DURATION and len(set(values)) > 4
    return ("serial", False) if is_fraction and table.unit(index) != "day" else None


def _counted(numbers: NDArray[np.float64], kind: str, recipe: Recipe) -> NDArray[np.float64]:
    """Return the seconds in a spreadsheet's days, or in Unix's seconds or parts of them."""
    numbers[np.abs(numbers) > _LARGEST] = np.nan
    origin = times.ORIGINS[str(recipe.time_format)] if kind in DATED else 0.0
    known = numbers[~np.isnan(numbers)]
    if recipe.time_format == "unix":
        middle = float(np.median(known)) if len(known) else 0.0
        return numbers / next((size for size in _UNIX_TICKS if middle < 1e11 * size), 1e9) + origin
    seconds = known * times.DAY
    are_whole = np.all(np.abs(seconds - np.round(seconds)) < 0.05)
    return np.round(numbers * times.DAY + origin, 0 if are_whole else 3)


def _wants_moments(recipe: Recipe) -> bool:
    return recipe.gaps or recipe.minus is not None


def _first_filled(table: Table, index: int) -> list[str]:
    for limit in (ROWS_LOOKED_AT, 100 * ROWS_LOOKED_AT):
        texts = [text for text in table.cells(index, limit) if text and not cells.is_missing(text)]
        if len(texts) > 20:
            break
    return [cells.lowered(text) for text in texts[:ROWS_LOOKED_AT] if not cells.is_summary(text)]


def _suffix(texts: list[str]) -> str:
    """Return the word, such as kg, that follows the number in most cells."""
    found = (_SUFFIXED.fullmatch(text) for text in texts)
    counts = Counter(match[2] for match in found if match and cells.is_number(match[1]))
    return next((word for word, count in counts.items() if count > len(texts) / 2), "")


def _is_date_and_time_alike(text: str) -> bool:
    found = _DOTTED_TRIPLE.fullmatch(text)
    return bool(found and int(found[1]) <= 24 and times.day_number(text, "dmy") is not None)


def _dots_are_times(texts: list[str], header: str, recipe: Recipe) -> bool:
    """Whether cells like 07.01.14 are clock times rather than dates."""
    found = [match for text in texts if (match := _DOTTED_TRIPLE.fullmatch(text))]
    if len(found) <= len(texts) / 2:
        return False
    if sum(times.day_number(match[0], "dmy") is None for match in found) > len(found) / 10:
        return True
    if _DATE_NAME.search(header) or max(int(m[1]) for m in found) > 24:
        return False
    if _wants_moments(recipe) and len({match[1] for match in found}) == 1 < len(set(texts)):
        return True  # The same day of every month is far rarer than the same hour.
    # Seconds vary from row to row, and years hardly do.
    return len({match[3] for match in found}) > min(3, max(1, len(found) // 2))


def _numbers(table: Table, column: ParsedColumn, recipe: Recipe) -> list[float]:
    texts = column.texts
    first = _first_filled(table, column.index)
    is_undecided = _wants_moments(recipe) and not (recipe.time_format or recipe.value_unit)
    if is_undecided and len(first) > 4 and all(map(_DOTTED_PAIR.fullmatch, first)):
        raise Question(
            f"{table.place(column.index)}: {first[0]} may be a clock time or a number.",
            "time_format",
            [("hours and minutes", "h:mm"), ("plain numbers", "number")],
        )
    if suffix := _suffix(first):
        texts = [cells.lowered(text).removesuffix(suffix) for text in texts]
        column.warnings.append(f"{cells.quoted(suffix)} after the numbers was left out.")
    decimal = _decimal_mark(table, column.index, texts, recipe)
    values: list[float] = []
    for start in range(0, len(texts), 256):
        values += _floats(texts[start : start + 256], decimal)
    return values


def _floats(texts: list[str], decimal: str) -> list[float]:
    joined = "".join(texts)
    if _PLAIN.fullmatch(joined.replace(decimal, ".")) and (decimal == "." or "." not in joined):
        try:
            return [float(text.replace(decimal, ".") or "nan") for text in texts]
        except ValueError:
            pass
    return [_NAN if (value := cells.to_number(text, decimal)) is None else value for text in texts]


def _decimal_mark(table: Table, index: int, texts: list[str], recipe: Recipe) -> str:
    if recipe.decimal:
        return "." if recipe.decimal == "point" else ","
    mark, doubtful = cells.decimal_mark(texts)
    if mark:
        return mark
    if "." in doubtful and table.separator == SHEET:
        return "."
    # The other columns may settle it: one file has one decimal mark.
    others = [cell for row in table.head for cell in row if "." in cell or "," in cell]
    proof = [cell for cell in others if cells.is_number(cell) and cells.decimal_mark([cell])[0]]
    if proof:
        return cells.decimal_mark(proof)[0] or "."
    all_marked = all("." in text for text in texts[:1000] if cells.is_number(text))
    if "." in doubtful and (table.separator == "," or (all_marked and table.separator != ";")):
        return "."
    raise Question(
        f"{table.place(index)}: the mark in {doubtful} may be for decimals or for thousands.",
        "decimal",
        [
            (f"it is {cells.to_number(doubtful, mark):g}", name)
            for name, mark in (("point", "."), ("comma", ","))
        ],
    )


def _lengths(table: Table, column: ParsedColumn, recipe: Recipe) -> list[float]:
    """Read durations, or clock times as the time since midnight."""
    first = _first_filled(table, column.index)
    worded = [text for text in first if times.worded(text) is not None]
    decimal = "."
    if worded:
        amounts = [amount for text in first for amount in re.findall(r"\d[\d.,]*\d", text)]
        decimal = _decimal_mark(table, column.index, amounts, recipe)
    pair_scale = bare_scale = 0.0
    values = {}
    for cell in dict.fromkeys(column.texts):
        text = cells.lowered(cell)
        value = _NAN
        if worded and (number := cells.to_number(text, decimal)) is not None:
            if number:
                bare_scale = bare_scale or _bare_unit(table, column, recipe, worded, text)
            value = number * bare_scale
        elif len(text) > 60:
            pass
        elif found := times.clock(text):
            if found[2] == "two":
                pair_scale = pair_scale or _pair_scale(table, column, recipe, first, text)
            value = found[0] / pair_scale if found[2] == "two" else found[0] - found[1]
        elif text == "0":
            value = _NAN if _wants_moments(recipe) else 0.0
        elif (seconds := times.worded(text, decimal)) is not None:
            value = seconds
        elif (seconds := times.overflowed(text)) is not None:
            value = seconds
        values[cell] = value
    return list(map(values.__getitem__, column.texts))


def _bare_unit(
    table: Table, column: ParsedColumn, recipe: Recipe, worded: list[str], text: str
) -> float:
    """Return the seconds in the unit of a plain number among cells like 5 min."""
    unit = recipe.value_unit or table.unit(column.index)
    if unit:
        return SECONDS[unit]
    sizes = {times.worded(re.sub(r"[\d.,]+", "1", cell)) for cell in worded}
    for name, size in SECONDS.items():
        if sizes == {size}:
            column.warnings.append(f"Numbers with no unit were read as {name}s, like the others.")
            return size
    raise Question(
        f"{table.place(column.index)}: {text} has no unit, and the other cells have several.",
        "value_unit",
        [(f"{text} {name}s", name) for name in ("second", "minute", "hour", "day")],
    )


def _pair_scale(
    table: Table, column: ParsedColumn, recipe: Recipe, first: list[str], text: str
) -> float:
    """Return 1 if a time like 3:25 is hours and minutes, or 60 if it is minutes and seconds."""
    header = table.headers[column.index].casefold()
    if recipe.time_format in ("h:mm", "m:ss"):
        return 1 if recipe.time_format == "h:mm" else 60
    if named := re.search(r"\b(h+|m+|min)[:.](mm?|ss?|min|sec)\b", header):
        return 1 if named[1].startswith("h") else 60
    clocks = [found for cell in first if (found := times.clock(cell))]
    late = sum(found[0] > 30 * 3600 for found in clocks)
    if any(found[2] == "clock" for found in clocks) or (_wants_moments(recipe) and not late):
        return 1
    raise Question(
        f"{table.place(column.index)}: {text} may be in hours or in minutes.",
        "time_format",
        [("minutes and seconds", "m:ss"), ("hours and minutes", "h:mm")],
    )


def _moments(table: Table, column: ParsedColumn, recipe: Recipe) -> NDArray[np.float64]:
    """Read dates, with or without times, as seconds since 2000 in the first row's time zone."""
    days: dict[str, int] = {"": 0}
    which, seconds = [], []
    zone = None
    for cell in column.texts:
        day, rest = times.split_date(cells.lowered(cell[:80]))
        found = times.clock(rest) if day and rest else None
        which.append(days.setdefault(day, len(days)))
        if found and found[0] <= times.DAY:
            zone = found[1] if zone is None else zone
            seconds.append(found[0] - found[1] + zone)
        else:
            seconds.append(_NAN if rest else 0.0)
    written = list(days)[1:]
    order = recipe.date_order or _date_order(table.place(column.index), written)
    numbers = np.array([None, *(times.day_number(day, order) for day in written)], dtype=float)
    return np.asarray(numbers[which] * times.DAY + np.array(seconds), dtype=np.float64)


def _date_order(place: str, days: list[str]) -> str:
    # Nobody writes the month first with dots, or a short year first with anything but dashes.
    orders = ["dmy"] if all("." in day for day in days) else ["dmy", "mdy"]
    if all(re.fullmatch(r"\d\d-\d\d-\d\d", day) for day in days):
        orders.append("ymd")
    read = {order: [times.day_number(day, order) for day in days] for order in orders}
    fewest = min(numbers.count(None) for numbers in read.values())
    best = [order for order in orders if read[order].count(None) == fewest]
    for day, *numbers in zip(days, *(read[order] for order in best), strict=True):
        if len(set(numbers)) > 1:
            answers = [(times.ORDERS[order], order) for order in best]
            raise Question(
                f"{place}: {day} may have the day or the month first.", "date_order", answers
            )
    return best[0]
