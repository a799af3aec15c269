"""How to get a sample out of a file, and the questions that only its owner can answer."""

import codecs
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields

from queuewright.errors import DataError, suggest
from queuewright.tables.units import SECONDS

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " ", "none": "\x1f"}
CHOICES: dict[str, tuple[str, ...]] = {
    "unit": tuple(SECONDS),
    "value_unit": tuple(SECONDS),
    "separator": tuple(SEPARATORS),
    "layout": ("table", "list"),
    "decimal": ("point", "comma"),
    "date_order": ("dmy", "mdy", "ymd"),
    "time_format": ("h:mm", "m:ss", "number"),
}
COLUMN_FIELDS = ("column", "minus", "date", "censored", "group_by")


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
    time_format: str | None = None  # What a time in two parts, such as 3:25, means.
    break_length: float | None = None  # Longer gaps are breaks, in the result's unit; 0 for none.

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if value is not field.default and (wanted := _wanted(field.name, value)):
                raise DataError(f"{field.name} must be {wanted}, not {value!r}.")
        if self.gaps and self.minus is not None:
            raise DataError("Choose either --gaps or --minus, not both.")

    def to_dict(self) -> dict[str, object]:
        """Return the options that are set, as values that TOML can hold."""
        return {
            field.name: list(value) if isinstance(value, tuple) else value
            for field in fields(self)
            if (value := getattr(self, field.name)) != field.default
        }

    @classmethod
    def from_dict(cls, options: Mapping[str, object]) -> "Recipe":
        """Undo `to_dict`. Whole numbers may come as floats, and one filter as a bare string."""
        names = [field.name for field in fields(cls)]
        given = {}
        for name, value in options.items():
            if name not in names:
                raise DataError(f"{name} is not an option for reading data.{suggest(name, names)}")
            given[name] = _plain(name, value)
        return cls(**given)  # type: ignore[arg-type]


class Question(DataError):  # noqa: N818 - it asks, and nothing is wrong
    """The file can be read in several ways that give different results.

    Setting the recipe's `field` to the value of one of `answers`, each (label, value), settles it.
    `cause` is the text without the flags.
    """

    def __init__(self, cause: str, field: str, answers: Iterable[tuple[str, str | int]]) -> None:
        self.cause = cause
        self.field = field
        self.answers = tuple(answers)
        super().__init__(cause, field, self.answers)

    def __str__(self) -> str:
        choices = [f"{value} ({label})" for label, value in self.answers[:20]]
        more = " and more" if len(self.answers) > 20 else ""
        flag = "--" + self.field.replace("_", "-")
        return f"{self.cause} Choose with {flag}: {', '.join(choices)}{more}."


def _plain(name: str, value: object) -> object:
    if name == "where" and isinstance(value, str | list):
        return (value,) if isinstance(value, str) else tuple(value)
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
    if name == "where":
        is_good = isinstance(value, tuple) and all(isinstance(item, str) for item in value)
        return "" if is_good else 'a list of conditions such as "lane=2"'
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
