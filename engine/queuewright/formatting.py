"""Numbers and lists as people read them."""

import math
from collections.abc import Iterable

_MOST_NAMED = 5


def listed(words: Iterable[str]) -> str:
    """Such as "a, b and c"."""
    *first, last = words
    return f"{', '.join(first)} and {last}" if first else last


def numbered(ids: Iterable[int]) -> str:
    """Entities, as in "#3, #4", and of many only the first few."""
    distinct = list(dict.fromkeys(ids))
    more = f" and {len(distinct) - _MOST_NAMED:,} more" if len(distinct) > _MOST_NAMED else ""
    return ", ".join(f"#{id}" for id in distinct[:_MOST_NAMED]) + more


def nonzero(counts: Iterable[tuple[float, str]]) -> list[str]:
    """As in ["2 blocked"], for the counts that are not 0."""
    return [f"{format_number(count)} {word}" for count, word in counts if count]


def format_number(value: float | None) -> str:
    """A statistic as people see it, in the window and on the command line."""
    if value is None or math.isnan(value):
        return "–"
    if abs(value) < 1e15 and (value == round(value) or abs(value) >= 10_000):
        return f"{round(value):,}"
    return f"{value:,.5g}"


def inert(value: object) -> object:
    """A spreadsheet would run text that begins like a formula, so that gets an apostrophe."""
    if isinstance(value, str) and (
        value.startswith(("\t", "\r")) or value.lstrip().startswith(("=", "+", "-", "@"))
    ):
        return f"'{value}"
    return value
