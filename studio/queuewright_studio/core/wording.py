"""Simulated time, moves and selections, in words."""

import math
import re
from collections.abc import Iterable

from queuewright.kernel.calendar import DAY, Calendar
from queuewright.runtime.picture import Move

_MOST_JOURNEYS = 3
_MOST_STOPS = 6


def reading(now: float, length: float | None, calendar: Calendar) -> str:
    """As in "12.50 of 480 minutes", or "Tue 2 Mar 14:35 · day 2 of 28".

    The decimals stay the same throughout a run.
    """
    unit = calendar.unit_name
    if calendar.is_shown:
        return _on_the_calendar(now, length, calendar)
    if not length:
        return f"{now:,.2f} {unit}s"
    decimals = min(max(4 - math.floor(math.log10(length)), 2 if length < 1e5 else 0), 9)
    return f"{now:,.{decimals}f} of {amount(length, unit)}"


def _on_the_calendar(now: float, length: float | None, calendar: Calendar) -> str:
    days = (length or 0.0) * calendar.unit / DAY
    if not 1 < days < 1e6:
        return calendar.precisely(now) if 0 < days < 0.1 else calendar.describe(now)
    whole = math.ceil(days - 1e-9)
    day = min(math.floor(now * calendar.unit / DAY + 1e-9) + 1, whole)
    return f"{calendar.describe(now)} · day {day:,} of {whole:,}"


def short_reading(now: float, length: float | None, calendar: Calendar) -> str:
    """For where `reading` has no room."""
    return reading(now, length, calendar).partition(" · " if calendar.is_shown else " ")[0]


def moment(time: float, calendar: Calendar) -> str:
    """To follow "at": "12.5 minutes", or "Tue 2 Mar 14:35:07"."""
    if calendar.is_shown:
        return re.sub(r"(?<=:\d\d):00(?![.\d])", "", calendar.precisely(time))
    return amount(round(time, 4), calendar.unit_name)


def time_cell(time: float, calendar: Calendar) -> str:
    """For a column of times."""
    return calendar.precisely(time) if calendar.is_shown else f"{time:,.4f}"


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
