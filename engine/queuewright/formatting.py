"""Numbers as people read them."""

import math


def format_number(value: float | None) -> str:
    """A statistic as people see it, in the window and on the command line."""
    if value is None or math.isnan(value):
        return "–"
    if abs(value) < 1e15 and (value == round(value) or abs(value) >= 10_000):
        return f"{round(value):,}"
    return f"{value:,.5g}"
