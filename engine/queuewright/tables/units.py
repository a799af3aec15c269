"""Units of time, for converting recorded values to a model's unit."""

from queuewright.errors import DataError, suggest

_YEAR = 365.25 * 86_400
SECONDS = {
    "second": 1.0,
    "minute": 60.0,
    "hour": 3600.0,
    "day": 86_400.0,
    "week": 7 * 86_400.0,
    "month": _YEAR / 12,
    "year": _YEAR,
}

_SPELLINGS = {
    "second": ("s", "sec", "secs"),
    "minute": ("min", "mins"),
    "hour": ("h", "hr", "hrs"),
}
# What may follow a number in a cell. A millisecond is no unit of a model.
WORDS = {
    word: unit for unit in SECONDS for word in (unit, f"{unit}s", *_SPELLINGS.get(unit, ()))
} | {"m": "minute", "d": "day", "wk": "week", "yr": "year", "ms": "millisecond"}


def conversion(source: str, target: str) -> float:
    """Return what to multiply values in `source` by to have them in `target`."""
    for unit in (source, target):
        if unit not in SECONDS:
            raise DataError(f"{unit} is not a unit of time.{suggest(unit, SECONDS)}")
    return SECONDS[source] / SECONDS[target]


def unit_in_name(name: str) -> str | None:
    """Return the unit that ends a column's name, as in `service_s` or `Wait (minutes)`."""
    words = "".join(letter if letter.isalpha() else " " for letter in name.casefold()).split()
    if not words or "per" in words:
        return None
    for unit in SECONDS:
        # Alone, "day" or "min" more often names a date or a minimum than a unit.
        short = (unit, *_SPELLINGS.get(unit, ())) if len(words) > 1 else ()
        if words[-1] in (f"{unit}s", *short):
            return unit
    return None
