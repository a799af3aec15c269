"""How to get a sample out of a file."""

import codecs
import math
from collections.abc import Mapping
from dataclasses import dataclass, fields

from queuewright.errors import DataError, suggest
from queuewright.kernel.time_units import SECONDS
from queuewright.tables.notes import Note

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " ", "none": "\x1f"}
CHOICES: dict[str, tuple[str, ...]] = {
    "unit": tuple(SECONDS),
    "value_unit": tuple(SECONDS),
    "separator": tuple(SEPARATORS),
    "layout": ("table", "list"),
    "decimal": ("point", "comma"),
    "date_order": ("dmy", "mdy", "ymd"),
    "time_format": ("h:mm", "m:ss", "number", "serial", "unix"),
    "watched": ("days", "sittings"),
}
COLUMN_FIELDS = ("column", "minus", "date", "censored", "group_by", "counts", "one_per")
_LISTS = {
    "where": 'a list of conditions such as "lane=2"',
    "pool": 'a list of columns, or "all"',
    "leave_out": "a list of values",
}
# Pairs of options that cannot be used together, and why.
_CLASHES = {
    ("gaps", "minus"): "Choose either gaps or end less start, not both.",
    ("gaps", "censored"): "Gaps cannot be censored.",
    ("gaps", "counts"): "Counts repeat values, and gaps need a time stamp for each arrival.",
    ("counts", "one_per"): "Choose either counts or one row for each key, not both.",
    ("pool", "column"): "Choose either one column or several to pool, not both.",
    **{
        ("pool", name): f"Pooled columns cannot share one column of {what}."
        for name, what in (
            ("minus", "starts"),
            ("censored", "censoring"),
            ("counts", "counts"),
            ("one_per", "keys"),
        )
    },
}


@dataclass(frozen=True)
class Recipe:
    """Plain options, each a flag of `queuewright fit`. None means "work it out".

    A column or sheet is a name, or a number from 1. Values out of range raise DataError.
    """

    sheet: str | int | None = None
    column: str | int | None = None
    minus: str | int | None = None
    gaps: bool = False
    date: str | int | None = None  # Dates for the clock times; 0 for none.
    unit: str | None = None  # Of the result, where it is a time; minutes if None.
    value_unit: str | None = None  # Of plain numbers, if they are to be converted.
    censored: str | int | None = None
    where: tuple[str, ...] = ()  # Such as "Lane=2", "Day!=Sunday" or "wait<60"; all must hold.
    group_by: str | int | None = None
    encoding: str | None = None
    separator: str | None = None
    layout: str | None = None
    header: int | None = None  # The row that names the columns; 0 for none.
    decimal: str | None = None
    date_order: str | None = None
    time_format: str | None = None  # What 3:25 means, or what a plain number counts from.
    break_length: float | None = None  # Longer gaps are breaks, in the result's unit; 0 for none.
    counts: str | int | None = None  # How many times each row's value was seen.
    one_per: str | int | None = None  # Rows with the same key in this column count once.
    pool: tuple[str | int, ...] = ()  # Columns to take together, or "all".
    leave_out: tuple[str | float, ...] = ()  # Values, as the file writes them.
    watched: str | None = None  # Whether the stamps cover whole days, or only their sittings.

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if value is not field.default and (wanted := _wanted(field.name, value)):
                raise DataError(f"{field.name} must be {wanted}, not {value!r}.")
        given = self.to_dict()
        for (first, second), why in _CLASHES.items():
            if first in given and second in given:
                raise DataError(Note(why, second))

    def changed(self, changes: Mapping[str, object]) -> "Recipe":
        """Return the recipe with these options, and without any that they cannot be used with."""
        new = {name: value for name, value in changes.items() if value not in (None, ())}
        given = {name for name, value in new.items() if value is not False}
        gone = {name for pair in _CLASHES if given & set(pair) for name in pair} | set(changes)
        kept = {name: value for name, value in self.to_dict().items() if name not in gone}
        return self.from_dict(kept | new)

    def beside(self, column: str | int) -> "Recipe":
        """Return the recipe for the plain values of another column in the same rows."""
        form = None if self.time_format in ("serial", "unix") else self.time_format
        gone = dict.fromkeys(("minus", "gaps", "censored", "leave_out"))
        return self.changed({**gone, "column": column, "time_format": form})

    def to_dict(self) -> dict[str, object]:
        """Return the options that are set, as values that TOML can hold."""
        return {
            field.name: list(value) if isinstance(value, tuple) else value
            for field in fields(self)
            if (value := getattr(self, field.name)) != field.default
        }

    @classmethod
    def from_dict(cls, options: Mapping[str, object]) -> "Recipe":
        """Undo `to_dict`. Whole numbers may come as floats, and a list of one as its item."""
        names = [field.name for field in fields(cls)]
        given = {}
        for name, value in options.items():
            if name not in names:
                raise DataError(f"{name} is not an option for reading data.{suggest(name, names)}")
            given[name] = _plain(name, value)
        return cls(**given)  # type: ignore[arg-type]


def _plain(name: str, value: object) -> object:
    if name in _LISTS:
        items = value if isinstance(value, list | tuple) else [value]
        return tuple(_plain("", item) for item in items)
    if name == "gaps" and value in (0, 1):
        return bool(value)
    if isinstance(value, float) and value.is_integer() and name != "break_length":
        return int(value)
    return value


def _wanted(name: str, value: object) -> str:
    """Return what the field takes, or "" if the value will do."""
    is_whole = isinstance(value, int) and not isinstance(value, bool)
    if name in CHOICES:
        return "" if value in CHOICES[name] else f"one of {', '.join(CHOICES[name])}"
    if name == "gaps":
        return "true or false" if value is not True else ""
    if name in _LISTS:
        kinds = {"where": (str,), "pool": (str, int), "leave_out": (str, int, float)}[name]
        is_good = isinstance(value, tuple) and all(
            isinstance(item, kinds) and not isinstance(item, bool) for item in value
        )
        return "" if is_good else _LISTS[name]
    if name == "header":
        return "" if is_whole and isinstance(value, int) and value >= 0 else "a row number, or 0"
    if name == "break_length":
        is_good = isinstance(value, int | float) and 0 <= value < math.inf
        return "" if is_good else "a length of time, or 0"
    if name == "encoding":
        try:
            if codecs.lookup(value if isinstance(value, str) else "?").name == "punycode":
                raise LookupError  # for host names, though a new Python lets it decode anything
            b"123\x9b".decode(str(value), errors="replace")
        except (LookupError, ValueError):
            return "the name of a text encoding, such as utf-8 or cp1252"
        return ""
    return "" if is_whole or isinstance(value, str) else "a name or a number from 1"
