"""Simulated time, in words."""

import math


def reading(now: float, length: float | None, unit: str) -> str:
    """As in "12.50 of 480 minutes". The decimals stay the same throughout a run."""
    if not length:
        return f"{now:,.2f} {unit}s"
    decimals = min(max(4 - math.floor(math.log10(length)), 2 if length < 1e5 else 0), 9)
    return f"{now:,.{decimals}f} of {amount(length, unit)}"


def amount(count: float, unit: str) -> str:
    """As in "1 minute" or "2.5 days"."""
    return f"{count:,.12g} {unit}{'' if count == 1 else 's'}"
