"""Between the values of a model file and the text of a field."""

import math
import re
import tomllib
from decimal import Decimal

from queuewright.expressions.tokens import has_units

_WHOLE = re.compile(r"[+-]?[0-9]{1,18}")
_DECIMAL = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")


def value_of(text: str) -> int | float | str | None:
    """A number if the text is one, None if it is blank, and otherwise an expression."""
    text = text.strip()
    if _WHOLE.fullmatch(text):
        return int(text)
    if _DECIMAL.fullmatch(text) and math.isfinite(float(text)):
        return float(text)
    return text or None


def percentage_of(text: str) -> int | float | None:
    """30 for "30%", and None for anything but a number with a percent sign."""
    number = value_of(text.strip()[:-1]) if text.strip().endswith("%") else None
    return None if isinstance(number, str) else number


def fraction_of(percentage: float) -> float:
    """Moves the decimal point, since 0.7 / 100 is 0.006999999999999999."""
    return float(Decimal(repr(percentage)).scaleb(-2))


def literal_of(text: str) -> object:
    """As `value_of`, but lists of numbers, `true` and `false` become TOML's own."""
    text = text.strip()
    if text in ("true", "false") or text.startswith("["):
        try:
            value = tomllib.loads(f"value = {text}")["value"]
            if _is_plain(value):
                return value
        except (ValueError, RecursionError):
            pass
    return value_of(text)


def _is_plain(value: object, depth: int = 4) -> bool:
    """Whether it holds only numbers, and a model file with it could be opened again."""
    if isinstance(value, list):
        return depth > 0 and all(_is_plain(item, depth - 1) for item in value)
    return isinstance(value, int | float) and abs(value) < 2**63


def numbers_of(text: str) -> object:
    """A list for "1, 2.5, 4", with or without commas or brackets; otherwise an expression."""
    inner = text.strip().removeprefix("[").removesuffix("]")
    items = [value_of(item) for item in re.split(r"[,;\s]+", inner) if item]
    if items and all(isinstance(item, int | float) for item in items):
        return items
    return literal_of(text)


def times_of(text: str) -> object:
    """As `numbers_of`, and a list too for "07:00, 90 min, Tue 14:35"."""
    inner = text.strip().removeprefix("[").removesuffix("]")
    if has_units(text) and not set(inner) & set("()[]"):
        return [value_of(item) for item in re.split(r"[,;]", inner) if item.strip()]
    return numbers_of(text)


def rounded(number: float, digits: int = 3) -> str:
    """A number for reading: a few significant digits, but no digit lost before the point."""
    if 10 ** (digits - 1) <= abs(number) < 1e12:
        return f"{number:.0f}"
    return f"{number:.{digits}g}"


def with_unit(number: str, unit: str) -> str:
    if not unit:
        return number
    return f"{number} {unit}" if number == "1" else f"{number} {unit}s"
