"""The units of time, and exact conversion between them."""

from fractions import Fraction
from typing import Final

_YEAR: Final = Fraction(31_557_600)  # 365.25 days
_EXACT: Final = {
    "nanosecond": Fraction(1, 10**9),
    "microsecond": Fraction(1, 10**6),
    "millisecond": Fraction(1, 10**3),
    "second": Fraction(1),
    "minute": Fraction(60),
    "hour": Fraction(3600),
    "day": Fraction(86_400),
    "week": Fraction(7 * 86_400),
    "month": _YEAR / 12,
    "year": _YEAR,
}
SECONDS: Final = {unit: float(size) for unit, size in _EXACT.items()}

# The first is the one that the product writes. An m alone could be minutes, months or metres.
SHORT: Final = {
    "nanosecond": ("ns",),
    "microsecond": ("us", "\N{MICRO SIGN}s", "\N{GREEK SMALL LETTER MU}s"),
    "millisecond": ("ms",),
    "second": ("s", "sec", "secs"),
    "minute": ("min", "mins"),
    "hour": ("h", "hr", "hrs"),
    "day": ("d",),
    "week": ("wk", "wks"),
    "month": ("mo",),
    "year": ("yr", "yrs"),
}
UNIT_WORDS: Final = {word: unit for unit in SHORT for word in (unit, f"{unit}s", *SHORT[unit])}


def ratio(source: str, target: str) -> Fraction:
    """How many of `target` make one of `source`."""
    return _EXACT[source] / _EXACT[target]


def in_seconds(unit: str) -> Fraction:
    return _EXACT[unit]


def as_written(number: float) -> Fraction:
    """The decimal that a number stands for, so that 1.1 hours is exactly 66 minutes."""
    return Fraction(repr(number))
