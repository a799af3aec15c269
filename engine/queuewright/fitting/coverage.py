"""The time that a log of arrivals really watched.

A log says when somebody came, and not when nobody did. So a day counts as watched in full, unless
a stretch without arrivals is far longer than chance allows.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from queuewright.kernel.vectors import Floats
from queuewright.lazy_scipy import special
from queuewright.tables.times import DAY

Indexes = NDArray[np.intp]

HOUR = 3600.0
ROUND_TIMES = (
    *(size * 10.0**power for power in range(-6, 0) for size in (1, 2, 5)),
    *(1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, HOUR, 2 * HOUR, 4 * HOUR),
    *(days * DAY for days in (1, 2, 7, 14, 28, 91, 364)),
)
_MARKS = (HOUR, 1800, 900, 300, 60, 30, 10, *(10.0**power for power in range(0, -7, -1)))
_NEARLY_NONE = 0.1  # of a usual day's arrivals
_MOST_STRAYS = 0.03  # of all arrivals, which those of closed days add to an open day
_DENSE = 10  # arrivals in a sitting
_MOST_SITTINGS = 8


@dataclass(frozen=True)
class Coverage:
    """Arrivals, and the spans that were watched, in rounds: days, or runs of a stopwatch.

    `times`, `starts` and `ends` count from the start of their round, which is `origin` on the
    clock. Arrivals are in order of round and time. One in a closed round has no span.
    """

    rounds: Indexes
    times: Floats
    spans: Indexes  # the round of each
    starts: Floats
    ends: Floats
    origin: float
    length: float
    bunch: float  # how many come together, on average; 1 for independent arrivals
    closed: int = 0
    by_sittings: bool = False
    is_doubtful: bool = False  # whether the other choice of `by_sittings` is believable too

    @property
    def count(self) -> int:
        """The rounds that were watched, in whole or in part."""
        return len(np.unique(self.spans))

    @property
    def strays(self) -> int:
        """The arrivals in closed rounds."""
        return int(np.sum(~np.isin(self.rounds, self.spans)))

    def exposure(self, lows: Floats, highs: Floats) -> Floats:
        """Return the time for which each span watched each step."""
        overlap = np.minimum(self.ends[:, None], highs) - np.maximum(self.starts[:, None], lows)
        return np.asarray(np.maximum(overlap, 0))


def daily(clocks: list[list[Floats]], watched: str | None) -> Coverage:
    """Take the days for rounds. Stamps are seconds, and each clock starts on a day of its own."""
    origin = _quiet_hour(np.concatenate([sitting for clock in clocks for sitting in clock]) % DAY)
    sittings, day = [], 0.0
    for clock in clocks:
        first = (clock[0][0] - origin) // DAY
        sittings += [sitting - origin + (day - first) * DAY for sitting in clock]
        day = sittings[-1][-1] // DAY + 1
    whole = _whole(sittings, origin, DAY)
    in_sittings = _by_sittings(whole, sittings, watched, len(clocks) > 1, is_daily=True)
    if in_sittings.by_sittings or len(clocks) > 1:
        return in_sittings
    return _without_closed_days(_without_late_ends(in_sittings))


def timed(
    clocks: list[list[Floats]], origin: float, length: float, watched: str | None
) -> Coverage:
    """Take the clocks for rounds, all of which lie within `length` of `origin`."""
    sittings = [
        sitting - origin + number * length
        for number, clock in enumerate(clocks)
        for sitting in clock
    ]
    return _by_sittings(_whole(sittings, origin, length), sittings, watched, len(clocks) > 1, False)


def rounded_out(time: float, way: int, reach: float) -> float:
    """Return the roundest time, of an hour at most, that is within `reach` before or after."""
    for size in _MARKS:
        mark = way * math.ceil(way * time / size) * size
        if abs(mark - time) <= reach:
            return mark
    return time


def _quiet_hour(times: Floats) -> float:
    """Return the time at which one day's business gives way to the next: midnight if it will do."""
    counts = np.bincount((times // HOUR).astype(np.intp), minlength=24)[:24]
    around = sum(np.roll(counts, shift) for shift in (-1, 0, 1, 2))
    quietest = int(np.argmin(around))
    return quietest * HOUR if np.take(around, 0) > 10 * np.min(around) + 4 else 0.0


def _whole(sittings: list[Floats], origin: float, length: float) -> Coverage:
    rounds, times = np.divmod(np.concatenate(sittings), length)
    spans = np.arange(int(rounds[-1]) + 1)
    starts, ends = np.zeros(len(spans)), np.full(len(spans), length)
    whole = Coverage(rounds.astype(np.intp), times, spans, starts, ends, origin, length, 1.0)
    gaps = np.diff(_evened(whole))
    # Where bunches of b come at random, the gaps' variance is 2b - 1 times their squared mean.
    bunch = (1 + gaps.var() / gaps.mean() ** 2) / 2 if len(gaps) > 1 else 1.0
    return replace(whole, bunch=max(float(bunch), 1.0))


def _quiet_count(counts: Indexes) -> float:
    """Return the most arrivals that a day may have, and yet be taken as closed.

    That is a small part of the day of the median arrival. But if the days below it hold more than
    strays between them, they were open and that day was a rush, so they are judged on their own.
    """
    ordered = np.sort(counts)
    while True:
        limit = _NEARLY_NONE * ordered[np.searchsorted(np.cumsum(ordered), ordered.sum() / 2)]
        ordered = ordered[ordered <= limit]
        if ordered.sum() <= _MOST_STRAYS * counts.sum():
            return float(limit)


def _shares(whole: Coverage) -> Floats:
    """Return for each arrival the share of all that come earlier in their rounds."""
    ranks = np.argsort(np.argsort(whole.times, kind="stable"))
    return np.asarray((ranks + 0.5) / len(ranks))


def _evened(whole: Coverage) -> Floats:
    """Return the arrivals of the busy rounds, on a clock by which their rate is constant."""
    counts = np.bincount(whole.rounds)
    is_busy = counts > _quiet_count(counts)
    return np.asarray((np.cumsum(is_busy)[whole.rounds] + _shares(whole))[is_busy[whole.rounds]])


def _without_late_ends(whole: Coverage) -> Coverage:
    """A log may begin and end in the middle of a day. That shows as a gap far beyond any other."""
    gaps, shares = np.diff(_evened(whole)), _shares(whole)
    if whole.rounds[-1] == 0 or not len(gaps):
        return whole
    limit = max(2 * float(gaps.max()), 10 * whole.bunch * float(gaps.mean()))
    starts, ends = whole.starts.copy(), whole.ends.copy()
    reach = float(np.median(np.diff(whole.times + whole.rounds * DAY)))
    if shares[0] > limit:
        starts[0] = rounded_out(float(whole.times[0]), -1, 2 * reach)
    if 1 - shares[-1] > limit:
        ends[-1] = rounded_out(float(whole.times[-1]), 1, 2 * reach)
    return replace(whole, starts=starts, ends=ends)


def _without_closed_days(whole: Coverage) -> Coverage:
    """Drop the weekdays, and the runs of days, that are too quiet for chance."""
    counts, ordered = np.bincount(whole.rounds), np.sort(whole.times)
    earlier, until = (np.searchsorted(ordered, at, "right") for at in (whole.starts, whole.ends))
    shares = np.where(whole.ends - whole.starts < DAY, (until - earlier) / len(ordered), 1)
    is_quiet = counts <= _quiet_count(counts) * shares
    # The bunches in an open day. Those that are empty by chance lower the mean of the others.
    size = 2 * whole.bunch - 1  # Long bunches look smaller than they are.
    busy = bunches = float(counts[~is_quiet].mean()) / size
    for _ in range(50):
        bunches = busy * -math.expm1(-bunches)
    bunches = max(bunches, float(counts.mean()) / size)

    def chance(days: Indexes) -> float:
        seen, due = counts[days].sum() / size, shares[days].sum() * bunches
        return float(special.gammaincc(seen + 1, due)) if seen <= 2 * _NEARLY_NONE * due else 1.0

    is_closed = np.zeros(len(counts), dtype=bool)
    for weekday in range(min(7, len(counts))):
        is_closed[weekday::7] = chance(np.arange(weekday, len(counts), 7)) < 0.001
    is_closed &= is_quiet | (counts <= 1)
    days = np.flatnonzero(~is_closed)
    changes = np.flatnonzero(np.diff(np.concatenate(([0], is_quiet[days], [0]))))
    for start, end in changes.reshape(-1, 2).tolist():
        is_closed[days[start:end]] = chance(days[start:end]) * np.sum(~is_quiet) < 0.02
    if whole.bunch > _DENSE and is_closed.sum() > np.sum(~is_closed):
        is_closed |= is_quiet  # A few busy days, far apart, are all that was recorded.
    kept = ~is_closed
    spans, starts, ends = whole.spans[kept], whole.starts[kept], whole.ends[kept]
    return replace(whole, spans=spans, starts=starts, ends=ends, closed=int(is_closed.sum()))


def _by_sittings(
    whole: Coverage, sittings: list[Floats], watched: str | None, restarts: bool, is_daily: bool
) -> Coverage:
    """Take only the sittings as watched, if they look like visits with a stopwatch."""
    dense = [sitting for sitting in sittings if len(sitting) >= _DENSE]
    share = sum(map(len, dense)) / len(whole.times)
    rounds = len(np.unique(whole.rounds))
    usual = float(np.median([np.ptp(sitting) for sitting in dense])) if dense else math.inf
    may_be = share > 0.9 and len(dense) <= 3 * rounds and not (is_daily and usual >= 6 * HOUR)
    if watched == "days" or not (watched or may_be):
        return whole
    spans, starts, ends = np.array(list(_spans(sittings, whole.length))).T
    found = replace(whole, spans=spans.astype(np.intp), starts=starts, ends=ends, bunch=1.0)
    if watched:
        return replace(found, by_sittings=True)
    # Nelson and Aalen's estimate of the arrivals in a round that is watched throughout.
    watching = np.searchsorted(np.sort(starts), whole.times, "right")
    watching -= np.searchsorted(np.sort(ends), whole.times, "left")
    mean = len(whole.times) / rounds
    missed = float(np.sum(1 / np.maximum(watching, 1))) - mean
    if missed < max(0.03 * mean, 3 if restarts else 8):
        return whole
    # Many short ones at all hours are more likely rushes, with the quiet between them watched too.
    are_even = all(np.diff(sitting).max() < np.ptp(sitting) / 3 for sitting in dense)
    are_visits = share > 0.98 and len(dense) <= _MOST_SITTINGS and usual >= HOUR / 4 and are_even
    if restarts or are_visits:
        return replace(found, by_sittings=True, is_doubtful=True)
    return replace(whole, is_doubtful=True)


def _spans(sittings: list[Floats], length: float) -> Iterator[tuple[float, float, float]]:
    """Yield each sitting's parts by round. It began a little before its first arrival."""
    gaps = sum(len(sitting) - 1 for sitting in sittings)
    usual = sum(float(np.ptp(sitting)) for sitting in sittings) / gaps if gaps else length / 100
    for sitting in sittings:
        gap = float(np.ptp(sitting)) / (len(sitting) - 1) if len(sitting) >= _DENSE else usual
        first, last = int(sitting[0] // length), int(sitting[-1] // length)
        reach = max(1.5 * (gap or usual), float(np.ptp(sitting)) / 30, length / 1e5)
        start = rounded_out(sitting[0] % length, -1, reach)
        end = rounded_out(sitting[-1] % length + reach / 1000, 1, reach)
        for number in range(first, last + 1):
            low = max(start, 0) if number == first else 0
            yield number, low, min(end, length) if number == last else length
