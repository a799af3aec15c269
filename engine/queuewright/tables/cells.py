"""What the text of one cell means, and which decimal mark a column uses."""

import re
import unicodedata
from collections.abc import Iterable

from queuewright.tables.times import is_time

_MISSING = frozenset(
    {"", "-", "--", "---", "\u2013", "\u2014", ".", "..", "?", "\\n", "<na>"}
    | {"na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "nil", "missing", "unknown"}
    | {"#value!", "#div/0!", "#ref!", "#num!", "nat"}
)
_LOOKALIKES = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\u2019": "'", "\u200b": None, "\ufeff": None}
)
_CURRENCY = "$€£¥"
_THREE_DIGITS = re.compile(rf"[-+ {_CURRENCY}]*[1-9]\d{{0,2}}[.,]\d{{3}}[ {_CURRENCY}]*")
_SUMMARY = re.compile(
    r"(grand |sub-?)?(totals?|totaal|totale|sum|summe|gesamt|jumlah|average|avg|mean|median|min"
    r"|max|minimum|maximum|count|sd|std\.? ?dev)\s*:?",
    re.IGNORECASE,
)


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{thousands} ']\d{{3}})+)"
    digits = rf"(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?"
    return re.compile(rf"[+-]?(?:[{_CURRENCY}] ?)?{digits}(?: ?[{_CURRENCY}])?")


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TO_PYTHON = {
    ".": str.maketrans("", "", f", '{_CURRENCY}"),
    ",": str.maketrans(",", ".", f". '{_CURRENCY}"),
}


def tidy(cell: str) -> str:
    """Strip a cell, and turn wide digits, hard spaces and typeset signs into plain ones."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).translate(_LOOKALIKES)
    return cell.strip()


def is_missing(cell: str) -> bool:
    return tidy(cell).casefold() in _MISSING


def is_number(cell: str) -> bool:
    """Whether the cell is a number with either decimal mark."""
    text = tidy(cell)
    return any(pattern.fullmatch(text) for pattern in _NUMBER.values())


def is_value(cell: str) -> bool:
    """Whether the cell is a number, a duration, a clock time or a date."""
    return is_number(cell) or is_time(lowered(cell))


def is_word(cell: str) -> bool:
    return not is_missing(cell) and not is_value(cell)


def is_summary(cell: str) -> bool:
    """Whether the cell is a label such as Total or Mean."""
    return bool(_SUMMARY.fullmatch(cell.strip()))


def lowered(cell: str) -> str:
    return (cell.strip() if cell.isascii() else tidy(cell)).lower()


def folded(name: str) -> str:
    """Return a name without the differences of case and spacing that people overlook."""
    return re.sub(r"[\s_-]+(?=\D)|\s+", "", tidy(name).casefold())


def to_number(cell: str, decimal: str) -> float | None:
    """Return the cell's value with the given decimal mark, or None if it has none."""
    text = tidy(cell)
    if not _NUMBER[decimal].fullmatch(text):
        return None
    return float(text.translate(_TO_PYTHON[decimal]))


def decimal_mark(cells: Iterable[str]) -> tuple[str | None, str]:
    """Return the decimal mark that most cells prove, or None and a cell like 1,234 if none does.

    The second item is empty when there is no doubt.
    """
    votes = {".": 0, ",": 0}
    doubtful = ""
    for cell in cells:
        if "." not in cell and "," not in cell and cell.isascii():
            continue
        text = tidy(cell)
        if "." not in text and "," not in text:
            continue
        if _THREE_DIGITS.fullmatch(text) and is_number(text):
            doubtful = doubtful or text
            continue
        for mark, pattern in _NUMBER.items():
            votes[mark] += bool(pattern.fullmatch(text))
        if abs(votes["."] - votes[","]) > 1000:
            break
    if doubtful and not any(votes.values()):
        return None, doubtful
    return ("," if votes[","] > votes["."] else "."), ""


def quoted(cell: str) -> str:
    """Return a cell as a message can show it: short, on one line, with nothing unprintable."""
    text = printable(cell)
    return f'"{text[:37]}..."' if len(text) > 40 else f'"{text}"'


def printable(cell: str) -> str:
    words = " ".join(cell[:200].split())
    return "".join(letter for letter in words if letter.isprintable())
