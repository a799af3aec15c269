"""What the text of one cell means, and which decimal mark a column uses."""

import math
import re
import unicodedata
from collections.abc import Iterable

from queuewright.tables.times import is_time

_MISSING = frozenset(
    {"", "-", "--", "---", "\u2013", "\u2014", ".", "..", "?", "\\n", "<na>"}
    | {"na", "n/a", "n.a.", "nan", "null", "none", "nil", "missing", "unknown", "nat"}
)
# Spreadsheets translate these, as in #WERT! and #¡DIV/0!. A column that is too narrow shows ####.
_ERROR = re.compile(r"#[¡¿]?[^\W\d][\w/ .]{1,16}[!?]|#(n/[adb]|nv|н/д|#+)|(err|fehler):\d{3}")
_LOOKALIKES = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\u2019": "'", "\u200b": None, "\ufeff": None}
)
_CURRENCY = "$€£¥"
_THREE_DIGITS = re.compile(rf"[-+ {_CURRENCY}]*[1-9]\d{{0,2}}[.,]\d{{3}}[ {_CURRENCY}]*")
_SUMMARY = re.compile(
    r"(grand |sub-?)?(totals?|totaal|totale|sum|summe|gesamt|jumlah|average|avg|mean|median|min"
    r"|max|minimum|maximum|count|sd|std\.? ?dev|mittelwert|durchschnitt|moyenne|promedio|média"
    r"|gemiddelde|rata-rata|średnia|průměr|среднее|итого|平均|合计|合計)\s*:?",
    re.IGNORECASE,
)
_ROUGH = re.compile(
    r"(?:[<>≤≥~≈=]{1,2} ?|(?:about|approx|ca|under|over|less than|more than)\.? ?)?(.+?) ?[+*?]*"
)
_NO_VALUE_YET = frozenset({"pending", "abandoned", "cancelled", "canceled", "tbd", "no show"})
_BOUND = r"(\d+(?:[.,]\d+)?)"
_BETWEEN = re.compile(rf"[\[(]?{_BOUND} ?(?:-|to|bis|à|a|;|, )(?: ?<| under)? ?{_BOUND}[\])]?")
_BELOW = re.compile(rf"(?:<=?|≤|under|below|less than|up to) ?{_BOUND}")
_ABOVE = re.compile(rf"(?:>=?|≥|over|above|more than) ?{_BOUND}|{_BOUND} ?(?:\+|or more|and over)")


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
    """Whether the cell is blank, says that there is no value, or is a spreadsheet's error."""
    text = tidy(cell).casefold()
    return text in _MISSING or (text[0] in "#ef" and is_error(text))


def is_error(cell: str) -> bool:
    return bool(_ERROR.fullmatch(lowered(cell)))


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


def has_summary_word(cell: str) -> bool:
    """Whether the cell is a label such as "Avg. service time"."""
    return any(map(is_summary, re.findall(r"[^\s.:(]+", cell[:80])))


def is_rough_value(cell: str) -> bool:
    """Whether the cell is written where a value would be: `<1`, `about 5`, `2-3` or `pending`."""
    text = lowered(cell[:80])
    found = _ROUGH.fullmatch(text)
    is_rough = bool(found and is_value(found[1])) or to_range(text, ".") is not None
    return (is_rough and not is_value(text)) or text in _NO_VALUE_YET


def numbers_in(cell: str) -> list[str]:
    return re.findall(_BOUND, cell[:80])


def to_range(cell: str, decimal: str) -> tuple[float, float] | None:
    """Return the ends of a class such as `5-10`, `5 to under 10`, `<5` or `10+`."""
    text = lowered(cell[:80])
    if found := _BETWEEN.fullmatch(text):
        low, high = (to_number(end, decimal) for end in found.groups())
    elif found := _BELOW.fullmatch(text):
        low, high = 0.0, to_number(found[1], decimal)
    elif found := _ABOVE.fullmatch(text):
        low, high = to_number(found[1] or found[2], decimal), math.inf
    else:
        return None
    return (low, high) if low is not None and high is not None and low < high else None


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


def to_numbers(texts: list[str]) -> list[float]:
    """Return the numbers among some cells, for a first look that asks no questions."""
    decimal = decimal_mark(texts)[0] or "."
    return [value for text in texts if (value := to_number(text, decimal)) is not None]


def quoted(cell: str) -> str:
    """Return a cell as a message can show it: short, on one line, with nothing unprintable."""
    text = printable(cell)
    return f'"{text[:37]}..."' if len(text) > 40 else f'"{text}"'


def printable(cell: str) -> str:
    words = " ".join(cell[:200].split())
    return "".join(letter for letter in words if letter.isprintable())
