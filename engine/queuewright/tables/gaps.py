"""From time stamps to the gaps between them, sitting by sitting."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from queuewright.kernel.vectors import Floats
from queuewright.tables.notes import Note
from queuewright.tables.times import DAY

NEWEST_FIRST = "The rows are newest first, and were read from the bottom up."
_SHORTEST_BREAK = 1800.0
_SHORTEST_NIGHT = 4 * 3600.0


@dataclass
class StampLog:
    """Stamps in the order in which they happened, with the file's row for each."""

    stamps: Floats
    rows: NDArray[np.int64]
    warnings: list[str] = field(default_factory=list)

    def reorder(self, order: NDArray[np.intp] | slice) -> None:
        self.stamps, self.rows = self.stamps[order], self.rows[order]


def falling_share(stamps: Floats) -> float:
    """Return the share of the changes from one stamp to the next that go backwards."""
    steps = np.diff(stamps)
    return int(np.sum(steps < 0)) / max(1, int(np.count_nonzero(steps)))


def clock_period(clock_times: Floats) -> float:
    """Return the seconds after which these clock times start again: 12 hours or 24."""
    return DAY / 2 if np.all((clock_times >= 3600) & (clock_times < 13 * 3600)) else DAY


def sittings(
    log: StampLog, days: Floats | None, kind: str, second: float | None, longest: float | None
) -> list[list[Floats]]:
    """Return the sorted stamps of each unbroken period of observation, and warn on `log`.

    They come in one list for each time that the clock starts again. Times of day count from the
    midnight before that.

    `kind` is "clock" (since midnight, on `days` if known), "dated" or "elapsed". `second` is one
    second in the stamps' unit, if known. A gap over `longest` is a break: None to judge, 0 never.
    """
    clock_times = log.stamps
    if days is not None:
        log.stamps = log.stamps + days
    period = clock_period(clock_times) if kind == "clock" else 0.0
    if _is_newest_first(log.stamps, period):
        log.reorder(slice(None, None, -1))
        days = None if days is None else days[::-1]
        log.warnings.append(NEWEST_FIRST)
    if period:
        _add_rollovers(log, days, period)
    is_dated = kind == "dated" or days is not None
    restarts = np.zeros(len(log.stamps) - 1, dtype=bool) if is_dated else _restarts(log.stamps)
    _sort(log, restarts)
    steps = np.diff(log.stamps)
    if longest is not None:
        breaks = restarts | (steps > (longest or np.inf))
    else:
        breaks = restarts | _long_gaps(log, restarts, second, has_nights=kind != "elapsed")
    places = np.flatnonzero(breaks) + 1
    if len(places):
        rows = ", ".join(map(str, log.rows[places[:8]])) + (" and more" * (len(places) > 8))
        count = "1 break" if len(places) == 1 else f"{len(places):,} breaks"
        text = f"Left out {count} between sittings, before row{'s' * (len(places) > 1)} {rows}."
        log.warnings.append(Note(text, "break_length"))
    clocks: list[list[Floats]] = []
    for start, part in zip([0, *places.tolist()], np.split(log.stamps, places), strict=True):
        if not start or restarts[start - 1]:
            midnight = 0.0 if kind == "elapsed" else part[0] // DAY * DAY
            clocks.append([])
        clocks[-1].append(part - midnight)
    return clocks


def _is_newest_first(stamps: Floats, period: float) -> bool:
    steps = np.diff(stamps)
    if period:
        steps = steps[np.abs(steps) < 0.75 * period]
    return bool(np.sum(steps < 0) > 2 * np.sum(steps > 0))


def _add_rollovers(log: StampLog, days: Floats | None, period: float) -> None:
    """Add one period each time that it passes midnight, or noon on a 12-hour clock."""
    steps = np.diff(log.stamps)
    if len(steps) > 8 and falling_share(log.stamps) > 0.35:
        return  # In no order, so a fall means nothing.
    far = DAY / 2 if period == DAY else 0.75 * period
    turns = (steps < -far).astype(np.int64)
    # A row a little out of order can step back over midnight.
    turns[1:] -= (turns[:-1] == 1) & (steps[1:] > period - _SHORTEST_BREAK)
    new_day = np.zeros(len(steps), dtype=bool) if days is None else np.diff(days) != 0
    turns[new_day] = 0
    if turns.any():
        total = np.concatenate([[0], np.cumsum(turns)])
        starts = np.where(np.concatenate([[True], new_day]), np.arange(len(total)), 0)
        log.stamps = log.stamps + period * (total - total[np.maximum.accumulate(starts)])
        event = "midnight" if period == DAY else "12 o'clock, with no AM or PM,"
        row = log.rows[np.argmax(turns) + 1]
        log.warnings.append(f"The times were taken to run past {event} at row {row}.")


def _restarts(stamps: Floats) -> NDArray[np.bool_]:
    """Mark the falls that start another sitting, as against rows a little out of order."""
    steps = np.diff(stamps)
    restarts = np.zeros(len(steps), dtype=bool)
    if not np.any(steps > 0) or (len(steps) > 8 and falling_share(stamps) > 0.35):
        return restarts
    usual = np.median(steps[steps > 0])
    start = 0
    for place in np.flatnonzero(steps < 0):
        # One misplaced row leaves its neighbours in order with each other.
        is_stray = place + 2 < len(stamps) and stamps[place + 2] >= stamps[place]
        is_stray |= place > start and stamps[place + 1] >= stamps[place - 1]
        span = stamps[place] - stamps[start]
        if not is_stray and -steps[place] > min(30 * usual, max(span / 2, 1.5 * usual)):
            restarts[place] = True
            start = int(place) + 1
    return restarts


def _sort(log: StampLog, restarts: NDArray[np.bool_]) -> None:
    falls = np.flatnonzero((np.diff(log.stamps) < 0) & ~restarts)
    if len(falls):
        log.warnings.append(
            f"The rows are not all in order of time, first at row {log.rows[falls[0] + 1]}, "
            "and were sorted."
        )
        log.reorder(np.lexsort((log.stamps, np.concatenate([[0], np.cumsum(restarts)]))))


def _long_gaps(
    log: StampLog, restarts: NDArray[np.bool_], second: float | None, has_nights: bool
) -> NDArray[np.bool_]:
    """Mark the gaps that are far too long to be chance."""
    steps = np.diff(log.stamps)
    overnight = np.diff(log.stamps // DAY) != 0 if has_nights else np.zeros_like(restarts)
    usable = (steps > 0) & ~restarts
    by_day = steps[usable & ~overnight]
    is_dense = len(by_day) > 0 and 2 * len(by_day) >= usable.sum()
    usual = by_day if is_dense else steps[usable]
    if not len(usual):
        return np.zeros_like(restarts)
    # An exponential gap is over 8 times its 90th percentile once in 100 million. Few gaps show
    # that percentile badly, so they get more room.
    limit = (8 + 24 / len(usual)) * np.quantile(usual, 0.9, method="lower")
    if second is None or not is_dense:
        if steps.max() > 3 * limit:
            row = log.rows[np.argmax(steps) + 1]
            text = f"The gap before row {row} is far longer than the rest, and may be a break."
            log.warnings.append(Note(text, "break_length"))
        return np.zeros_like(restarts)
    nights = overnight & (steps > max(_SHORTEST_NIGHT, 8 * float(np.median(usual))))
    return np.asarray(nights | (steps > max(limit, _SHORTEST_BREAK * second)))
