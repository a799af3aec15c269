"""Simulated time, moves and selections, in words."""

import math
from collections.abc import Iterable

from queuewright.runtime.picture import Move

_MOST_JOURNEYS = 3
_MOST_STOPS = 6


def reading(now: float, length: float | None, unit: str) -> str:
    """As in "12.50 of 480 minutes". The decimals stay the same throughout a run."""
    if not length:
        return f"{now:,.2f} {unit}s"
    decimals = min(max(4 - math.floor(math.log10(length)), 2 if length < 1e5 else 0), 9)
    return f"{now:,.{decimals}f} of {amount(length, unit)}"


def amount(count: float, unit: str) -> str:
    """As in "1 minute" or "2.5 days"."""
    return f"{count:,.12g} {unit}{'' if count == 1 else 's'}"


def place_in_run(events: int) -> str:
    return f"After event {events:,}." if events else "Before the first event."


def journeys(moves: list[Move]) -> list[str]:
    """Sentences such as "#3 moves: Till → Pay → Exit.", for the first few entities."""
    routes: dict[int, list[str]] = {}
    for move in moves:
        routes.setdefault(move.token.id, [move.source]).append(move.target)
    sentences = []
    for entity, stops in list(routes.items())[:_MOST_JOURNEYS]:
        if len(stops) > _MOST_STOPS:
            stops = [*stops[: _MOST_STOPS - 2], "…", stops[-1]]
        sentences.append(f"#{entity} moves: {' → '.join(stops)}.")
    if len(routes) > _MOST_JOURNEYS:
        sentences.append(f"Others moving: {len(routes) - _MOST_JOURNEYS:,}.")
    return sentences


def name_or_count(names: Iterable[str], plural: str = "blocks") -> str:
    """As in "Till" or "3 blocks"."""
    first, *others = names
    return f"{1 + len(others)} {plural}" if others else first
