"""Whether the weekdays of a log differ, and a day's rates for each group of those that don't."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import combinations

import numpy as np

from queuewright.fitting import steadiness
from queuewright.fitting.coverage import Coverage
from queuewright.kernel.vectors import Floats
from queuewright.lazy_scipy import special
from queuewright.tables.times import DAY

Days = tuple[int, ...]
_APART = 0.01  # for all pairs together: the level at which groups stay apart, once some differ
_FEWEST_DUE = 8
_FEWEST_SPARE = 5  # degrees of freedom, from weekdays that were watched more than once


@dataclass(frozen=True)
class WeekdayRates:
    """Rates per second on the steps of a day's table, by group. A closed weekday is in none.

    A day begins at the coverage's origin. `is_sure` is False if the log is too short to tell a busy
    weekday from a busy day.
    """

    rates: dict[Days, Floats]
    watched: dict[Days, Floats]  # seconds
    is_sure: bool
    bunch: float  # as in a Coverage, once the weekdays are allowed for

    @property
    def differ(self) -> bool:
        return len(self.rates) > 1

    @property
    def closed(self) -> list[int]:
        return [day for day in range(7) if not any(day in days for days in self.rates)]


def by_weekday(coverage: Coverage, edges: Floats, rates: Floats, first: int) -> WeekdayRates | None:
    """None if all days are alike. `edges` are times of day, and `first` is round 0's weekday."""
    if coverage.by_sittings or coverage.rounds[-1] < 6:
        return None
    log = _Log(coverage, edges, first)
    days = sorted(set(log.weekdays.tolist()))
    shapes = _groups(days, log.chance_of_one_shape)
    found = {}
    for alike in shapes:
        shape = rates if len(shapes) == 1 else log.rates(alike, rates)
        for group in _groups(list(alike), partial(log.chance_of_one_level, shape)):
            counts, watched = log.sums(group)
            found[group] = shape * counts.sum() / (float(watched @ shape) or 1.0)
    given = sum(float(log.sums(group)[1] @ own) for group, own in found.items())
    if not given or list(found) == [tuple(range(7))]:
        return None
    # As in the table for one day, the strays of closed days are added to the open ones.
    total = float(len(coverage.times))
    scaled = {group: own * total / given for group, own in sorted(found.items())}
    watched_by = {group: log.sums(group)[1] for group in scaled}
    is_sure = len(log.weekdays) - len(days) >= _FEWEST_SPARE
    bunch = min(coverage.bunch, (1 + log.spread(scaled)) / 2) if is_sure else coverage.bunch
    return WeekdayRates(scaled, watched_by, is_sure, bunch)


def _groups(days: list[int], chance: Callable[[list[Days]], float]) -> list[Days]:
    """Join the two that are most alike, until all that are left differ."""
    groups: list[Days] = [(day,) for day in days]
    if len(groups) < 2 or chance(groups) >= steadiness.LEVEL / 2:
        return [tuple(days)]
    while len(groups) > 2:
        p, one, other = max((chance([a, b]), a, b) for a, b in combinations(groups, 2))
        if p < _APART / math.comb(len(days), 2):
            break
        groups = [
            *(each for each in groups if each not in (one, other)),
            tuple(sorted(one + other)),
        ]
    return groups


class _Log:
    """The counts, and the seconds watched, by open day and step."""

    def __init__(self, coverage: Coverage, edges: Floats, first: int) -> None:
        lows = np.round(edges[:-1] - coverage.origin, 6) % DAY
        self._order = order = np.argsort(lows)
        self.weekdays = (first + coverage.spans) % 7
        self.watched = coverage.exposure(lows, lows + np.diff(edges))
        steps = order[np.maximum(np.searchsorted(lows[order], coverage.times, "right") - 1, 0)]
        is_open = np.isin(coverage.rounds, coverage.spans)
        rows = np.searchsorted(coverage.spans, coverage.rounds[is_open])
        self.counts = np.zeros(self.watched.shape)
        np.add.at(self.counts, (rows, steps[is_open]), 1)
        self._least_spread = 2 * coverage.bunch - 1

    def sums(self, days: Days) -> tuple[Floats, Floats]:
        rows = np.isin(self.weekdays, days)
        return self.counts[rows].sum(axis=0), self.watched[rows].sum(axis=0)

    def rates(self, days: Days, otherwise: Floats) -> Floats:
        counts, watched = self.sums(days)
        return np.asarray(np.divide(counts, watched, out=otherwise.copy(), where=watched > 0))

    def spread(self, rates: dict[Days, Floats]) -> float:
        """The variance of the counts about these rates, over their mean."""
        by_day = {day: own for days, own in rates.items() for day in days}
        due = self.watched * np.array([by_day[day] for day in self.weekdays.tolist()])
        cells = due > 0
        freedom = cells.sum() - sum(np.count_nonzero(own) for own in rates.values())
        return float(np.sum((self.counts - due)[cells] ** 2 / due[cells]) / max(freedom, 1))

    def chance_of_one_level(self, shape: Floats, groups: list[Days]) -> float:
        """The F test of the days' totals. Groups must differ by more than one weekday's days do."""
        due, seen = self.watched @ shape, self.counts.sum(axis=1)
        within, spare = 0.0, 0
        for day in range(7):
            if (rows := (self.weekdays == day) & (due > 0)).sum() > 1 and seen[rows].any():
                expected = due[rows] * seen[rows].sum() / due[rows].sum()
                within += float(np.sum((seen[rows] - expected) ** 2 / expected))
                spare += int(rows.sum()) - 1
        rows_of = [np.isin(self.weekdays, days) for days in groups]
        totals, dues = (np.array([one[rows].sum() for rows in rows_of]) for one in (seen, due))
        if not totals.any() or not dues.all():
            return 1.0
        expected = dues * totals.sum() / dues.sum()
        distance = float(np.sum((totals - expected) ** 2 / expected))
        return self._chance(distance, len(groups) - 1, within, spare)

    def chance_of_one_shape(self, groups: list[Days]) -> float:
        """The same for how a day's arrivals are shared among its steps, whatever their total."""
        counts, watched = map(np.array, zip(*map(self.sums, groups), strict=True))
        due = _due(counts, watched)
        share = min(due.sum(axis=1)) / (due.sum() or 1.0)
        fewest = _FEWEST_DUE * self._least_spread / max(share, 1 / (4 * len(groups)))
        firsts = steadiness.merged(due.sum(axis=0)[self._order], fewest)
        if len(firsts) < 2:
            return 1.0

        def distance(counts: Floats, due: Floats) -> tuple[float, int]:
            seen, due = (
                np.add.reduceat(one[:, self._order], firsts, axis=1) for one in (counts, due)
            )
            cells = due > 0
            freedom = cells.sum() - cells.any(axis=0).sum() - cells.any(axis=1).sum() + cells.any()
            return float(np.sum((seen - due)[cells] ** 2 / due[cells])), max(int(freedom), 0)

        within, spare = 0.0, 0
        for day in (day for days in groups for day in days):
            own = self.counts[self.weekdays == day]
            more, freedom = distance(own, _due(own, self.watched[self.weekdays == day]))
            within, spare = within + more, spare + freedom
        return self._chance(*distance(counts, due), within, spare)

    def _chance(self, distance: float, freedom: int, within: float, spare: int) -> float:
        if not freedom:
            return 1.0
        if spare < _FEWEST_SPARE or not within:
            return float(special.chdtrc(freedom, distance / self._least_spread))
        by_days = special.fdtrc(freedom, spare, distance / freedom / (within / spare))
        return max(float(by_days), float(special.chdtrc(freedom, distance)))


def _due(counts: Floats, watched: Floats) -> Floats:
    """The counts that one shape would give, at each row's own level (iterative scaling)."""
    due = watched.copy()
    for axis in (0, 1) * 4:
        sums = due.sum(axis=axis, keepdims=True)
        due *= counts.sum(axis=axis, keepdims=True) / np.where(sums > 0, sums, 1.0)
    return due
