"""A table of arrival rates over the day, from time stamps."""

import math
import tomllib
from dataclasses import dataclass, replace

import numpy as np

from queuewright.charts.ticks import round_up
from queuewright.distributions.fitted import literal
from queuewright.fitting import steadiness
from queuewright.fitting.coverage import HOUR, ROUND_TIMES, Coverage, daily, rounded_out, timed
from queuewright.fitting.weekdays import Days, WeekdayRates, by_weekday
from queuewright.kernel.time_units import SECONDS
from queuewright.kernel.vectors import Floats
from queuewright.kernel.week import Shift
from queuewright.kernel.week_text import EVERY_DAY, row_of
from queuewright.tables.times import DAY

_FEWEST = 10
_MOST_STEPS = 24
_MOST_DAYS = 100_000
_FEWEST_A_DAY = 0.5
_LONG_DAY = 6 * HOUR
_TICKS = (DAY, HOUR, 1800.0, 900.0, 600.0, 300.0, 60.0, 1.0)


@dataclass(frozen=True)
class RateTable:
    """Arrivals in the steps between `edges`. `rates` are per unit, and 0 where nobody came.

    `watched` is the time for which each step was watched, over all days. `hours` are rows of
    start and end, outside which only strays came. `p` is the chance of counts this uneven from one
    rate within those hours. `period` is a day, or None if the stamps have no daily cycle.
    """

    edges: Floats
    counts: Floats
    watched: Floats
    rates: Floats
    hours: Floats
    period: float | None
    p: float
    coverage: Coverage
    open_time: float  # watched within the hours
    week: WeekdayRates | None = None  # set if some weekdays differ, or are closed

    @property
    def varies(self) -> bool:
        return self.p < steadiness.LEVEL

    @property
    def weekdays_differ(self) -> bool:
        """Whether the open ones do, in a log that is long enough to tell."""
        return self.week is not None and self.week.differ and self.week.is_sure

    @property
    def is_of_whole_days(self) -> bool:
        """Whether every day that was watched at all was watched throughout."""
        spans = self.coverage
        return self.period is not None and bool(np.all(spans.ends - spans.starts == DAY))

    def rows(self) -> list[list[float]]:
        """Return a source's `rate`."""
        rows = [[0.0, 0.0]] if self.edges[0] > 0 else []
        rows += np.column_stack((self.edges[:-1], self.rates)).tolist()
        if self.period is None or not math.isclose(self.edges[-1], self.period):
            rows.append([float(self.edges[-1]), 0.0])
        rows = [[float(f"{t:.10g}"), float(f"{rate:.6g}")] for t, rate in rows]
        return [row for at, row in enumerate(rows) if not at or row[1] != rows[at - 1][1]]

    def timetable(self) -> list[dict[str, object]] | None:
        """Return the rows of a weekly timetable, if the steps are times of day in whole seconds."""
        seconds = self.edges * DAY / (self.period or math.nan)
        if not np.abs(seconds - np.round(seconds)).max() < 1e-4:
            return None
        edges, rows = np.round(seconds).tolist(), []
        for days, rates in self.hourly_rates().items():
            shifts: list[Shift] = []
            for start, end, rate in zip(edges, edges[1:], rates.tolist(), strict=False):
                # The small hours belong to the evening before.
                held = tuple(sorted((day + (start < self.coverage.origin)) % 7 for day in days))
                if shifts and (shifts[-1].days, shifts[-1].value) == (held, rate):
                    start = shifts.pop().start
                shifts.append(Shift(held, start, end, value=rate))
            rows += [row_of(one, f"{one.value:.6g} per hour") for one in shifts if one.value]
        return rows

    def hourly_rates(self) -> dict[Days, Floats]:
        """Return, as they are written, a day's rates for each group of weekdays."""
        daily = {EVERY_DAY: self.rates * (self.period or DAY) / DAY}
        return {
            days: np.array([float(f"{rate * HOUR:.6g}") for rate in rates.tolist()])
            for days, rates in (self.week.rates if self.week else daily).items()
        }

    def weekly_arrivals(self) -> tuple[float, float]:
        """Return the arrivals that the timetable gives: in a week, and in the time watched."""
        assert self.week and self.period
        hours, rates = np.diff(self.edges) * 24 / self.period, self.hourly_rates()
        return (
            sum(len(days) * float(own @ hours) for days, own in rates.items()),
            sum(float(own @ self.week.watched[days]) / HOUR for days, own in rates.items()),
        )

    def keys(self) -> dict[str, object]:
        """Return the keys of a source, with whole numbers as a user would type them."""
        return tomllib.loads("\n".join(self.source_lines()))

    def source_lines(self) -> list[str]:
        """Return the lines for a source in a model file, with its timetable if it has a week."""
        if self.week and (timetable := self.timetable()):
            cells = (", ".join(f'{key} = "{one}"' for key, one in row.items()) for row in timetable)
            lines = (f"    {{ {text} }}," for text in cells)
            return ['rate = "Arrivals"', "", "[timetables.Arrivals]", "rows = [", *lines, "]"]
        rows = ", ".join(f"[{literal(start)}, {literal(rate)}]" for start, rate in self.rows())
        return [f"rate = [{rows}]", *([f"period = {literal(self.period)}"] if self.period else [])]

    def arrivals(self) -> tuple[float, float]:
        """Return the arrivals that the written rows give: in one round, and in the time watched."""
        starts, rates = np.array(self.rows()).T
        middles = (self.edges[:-1] + self.edges[1:]) / 2
        written = rates[np.searchsorted(starts, middles) - 1]
        return float(written @ np.diff(self.edges)), float(written @ self.watched)


def share_after(rows: list[list[float]], period: float | None, time: float) -> float:
    """Return the share of the arrivals in one round of a source's rows that come after `time`."""
    starts, rates = np.array(rows, dtype=np.float64).T
    ends = np.append(starts[1:], period or starts[-1])
    later = rates @ np.maximum(ends - np.maximum(starts, time), 0)
    return float(later / (rates @ (ends - starts) or 1))


def rate_table(
    clocks: list[list[Floats]],
    unit: str | None = None,
    watched: str | None = None,
    first_weekday: int | None = None,
) -> RateTable | None:
    """Count the arrivals by time of day. None if there is too little to count.

    `clocks` are a sample's stamps, in `unit` if that is known. `watched` is as in a Recipe.
    """
    second = SECONDS[unit] if unit else 1.0
    clocks = [[np.round(sitting * second, 6) for sitting in clock] for clock in clocks]
    stamps = np.concatenate([sitting for clock in clocks for sitting in clock])
    if len(stamps) < _FEWEST or not np.ptp(stamps) > 1e-3 or np.abs(stamps).max() > 1e15:
        return None
    tick = next((size for size in _TICKS if not np.any(stamps % size)), 0.0)
    clocks = _spread_over_ticks(clocks, tick)
    days = sum(float(clock[-1][-1] - clock[0][0]) // DAY + 1 for clock in clocks)
    by_day = None
    if unit and tick < DAY and days <= _MOST_DAYS:
        coverage = daily(clocks, watched)
        a_day = len(stamps) / coverage.count
        if a_day >= _FEWEST_A_DAY:
            by_day = _table(coverage, tick, None, second)
            if first_weekday is not None and len(clocks) == 1:
                weekday = first_weekday + int((clocks[0][0][0] - coverage.origin) // DAY)
                week = by_weekday(coverage, by_day.edges * second, by_day.rates / second, weekday)
                with_week = replace(by_day, week=week)
                by_day = with_week if with_week.timetable() else by_day
            has_pattern = (
                by_day.varies
                or by_day.weekdays_differ
                or by_day.open_time < 0.9 * coverage.count * DAY
            )
            if has_pattern or a_day >= 5:
                return by_day
    # With no daily pattern, the rate may still change over the weeks.
    first, last = float(stamps.min()), max(float(clock[-1][-1]) for clock in clocks)
    least = max((last - first) / _MOST_STEPS, tick)
    fitting = (size for size in ROUND_TIMES if size >= least and not (tick and size % tick))
    width = next(fitting, None) or round_up(least)
    origin = first // width * width
    length = ((last - origin) // width + 1) * width
    over_time = _table(timed(clocks, origin, length, watched), tick, width, second)
    return by_day if by_day and not over_time.varies else over_time


def _spread_over_ticks(clocks: list[list[Floats]], tick: float) -> list[list[Floats]]:
    """A stamp of 09:15 on a clock of quarter hours stands for any time up to 09:30."""
    random = np.random.default_rng(0)
    return [
        [np.sort(sitting + tick * random.random(len(sitting))) for sitting in clock]
        for clock in clocks
    ]


def _table(coverage: Coverage, tick: float, width: float | None, second: float) -> RateTable:
    """Without a `width`, the rounds are days."""
    is_daily, hours = width is None, steadiness.opening_hours(coverage)
    longest = float(np.ptp(hours, axis=1).max())
    if width is None:
        sizes = [size for size in ROUND_TIMES if size <= HOUR and not (tick and size % tick)]
        # Strays may lie hours from a short sitting, and each step between would be counted.
        least = float(np.ptp(coverage.times)) / 300
        width = max([size for size in sizes if size <= max(longest / 4, least)], default=sizes[0])
    p = steadiness.chance_of_one_rate(coverage, hours, width)
    is_steady = p >= steadiness.LEVEL
    open_time = float(coverage.exposure(*hours.T).sum())
    if not coverage.by_sittings:
        # One day cannot tell its quiet ends from its closing time, so its steps stay whole.
        is_one_day = coverage.count == 1 and (longest >= _LONG_DAY or not is_daily)
        whole_steps = np.column_stack((hours[:, 0] // width, hours[:, 1] // width + 1)) * width
        hours, ordered = _rounded(hours, coverage, tick), np.sort(coverage.times)
        # Nor is it closing time if others come later in the same step.
        has_more = np.searchsorted(ordered, whole_steps) != np.searchsorted(ordered, hours)
        hours = steadiness.united(
            np.where((has_more | is_one_day) & (not is_steady), whole_steps, hours)
        )
    edges = _edges(coverage, hours, width, is_daily)
    counts = np.histogram(coverage.times, edges)[0].astype(np.float64)
    watched = coverage.exposure(edges[:-1], edges[1:]).sum(axis=0)
    rates = np.divide(counts, watched, out=np.zeros(len(counts)), where=watched > 0)
    if is_steady:
        is_open = np.searchsorted(hours.ravel(), (edges[:-1] + edges[1:]) / 2) % 2 == 1
        rates[is_open] = counts[is_open].sum() / watched[is_open].sum()
    # Stamps counted from some distant epoch start the table at 0.
    origin = coverage.origin if is_daily or 0 <= coverage.origin <= coverage.length else 0.0
    starts = (edges[:-1] + origin) % DAY if is_daily else edges[:-1] + origin
    order = np.argsort(starts)
    used = np.flatnonzero(rates[order])
    kept = order[used[0] : used[-1] + 1]
    return RateTable(
        np.append(starts[kept], starts[kept[-1]] + np.diff(edges)[kept[-1]]) / second,
        counts[kept],
        watched[kept] / second,
        rates[kept] * second,
        (hours + origin) / second,
        DAY / second if is_daily else None,
        p,
        coverage,
        open_time / second,
    )


def _rounded(hours: Floats, coverage: Coverage, tick: float) -> Floats:
    """Widen the hours to round times, as far as chance can have left nobody arriving."""
    gaps = (5 if coverage.count > 1 else 1) * coverage.bunch
    wide = np.empty_like(hours)
    for row, (start, end) in enumerate(hours.tolist()):
        times = np.sort(coverage.times[(coverage.times >= start) & (coverage.times <= end)])
        near = min(max(10, len(times) // 50), len(times) - 1)
        early, late = times[near] - start, end - times[-1 - near]
        wide[row, 0] = rounded_out(start, -1, max(gaps * early / near, tick))
        wide[row, 1] = rounded_out(end, 1, max(gaps * late / near, tick))
    return np.clip(wide, 0, coverage.length)


def _edges(coverage: Coverage, hours: Floats, width: float, is_daily: bool) -> Floats:
    """Return round edges and those of the hours, with no sliver of a step where the hours end."""
    times, borders = coverage.times, hours.ravel()
    grid = np.arange(times.min() // width, times.max() // width + 2) * width
    is_open = np.searchsorted(borders, grid) % 2 == 1
    nearest = np.abs(grid[:, None] - borders).min(axis=1)
    ends = [0.0, coverage.length, *([DAY - coverage.origin] if is_daily else [])]
    edges = np.concatenate((grid[~is_open | (nearest >= width / 2)], borders, ends))
    return np.unique(np.round(np.clip(edges, 0, coverage.length), 7))
