"""Numbers and lists as people read them."""

import math
from collections.abc import Iterable


def listed(words: Iterable[str], most: float = math.inf) -> str:
    """Such as "a, b and c", or if two or more are beyond `most`, "a, b and 7 more"."""
    *first, last = words
    if len(first) > most:
        first, last = first[: int(most)], f"{len(first) + 1 - most:,} more"
    return f"{', '.join(first)} and {last}" if first else last


def numbered(ids: Iterable[int]) -> str:
    """Entities, as in "#3 and #4", and of many only the first few."""
    return listed((f"#{id}" for id in dict.fromkeys(ids)), 5)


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
