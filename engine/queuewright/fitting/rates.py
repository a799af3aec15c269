"""A table of arrival rates over the day, from time stamps."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from queuewright.charts.ticks import round_up
from queuewright.distributions.fitted import literal
from queuewright.kernel.vectors import Floats
from queuewright.lazy_scipy import special
from queuewright.tables.units import SECONDS

_MOST_STEPS = 24
_WHOLE_DAY = 6
_LEVEL = 0.005
_ROUND_WIDTHS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 86400)


@dataclass(frozen=True)
class RateTable:
    """Arrivals in equal steps of time. `rates` are per unit, and 0 where nothing was observed.

    `p` is the chance of counts this uneven from Poisson arrivals at one rate. `period` is a day,
    or None if the stamps are not times of day.
    """

    starts: Floats
    width: float
    counts: Floats
    rates: Floats
    period: float | None
    p: float

    @property
    def varies(self) -> bool:
        return self.p < _LEVEL

    def rows(self, factor: float = 1.0) -> list[list[float]]:
        """Return a source's `rate`. `factor` converts times to the model's unit."""
        rows = [[0.0, 0.0]] if self.starts[0] > 0 else []
        rows += np.column_stack((self.starts, self.rates)).tolist()
        end = float(self.starts[-1]) + self.width
        if self.period is None or end < self.period - self.width / 2:
            rows.append([end, 0.0])
        rows = [row for at, row in enumerate(rows) if not at or row[1] or rows[at - 1][1]]
        return [[float(f"{t * factor:.10g}"), float(f"{rate / factor:.6g}")] for t, rate in rows]

    def source_lines(self) -> list[str]:
        """Return the lines for a source in a model file."""
        rows = ", ".join(f"[{literal(start)}, {literal(rate)}]" for start, rate in self.rows())
        return [f"rate = [{rows}]", *([f"period = {literal(self.period)}"] if self.period else [])]


def rate_table(
    stamps: Sequence[Floats], unit: str | None = None, width: float | None = None
) -> RateTable | None:
    """Count the arrivals of all sittings by time of day. None if there is too little to count.

    `unit` is that of the stamps, if known. Steps are an hour long unless the sittings are short.
    """
    sittings = [np.sort(times) for times in stamps if len(times) > 1 and np.ptp(times) > 0]
    if sum(map(len, sittings)) < 20:
        return None
    longest = max(float(times[-1] - times[0]) for times in sittings)
    day = SECONDS["day"] / SECONDS[unit] if unit in ("second", "minute", "hour", "day") else None
    if day and sum(map(len, sittings)) < 5 * longest / day:
        day = None  # Arrivals days apart have no daily pattern to speak of.
    if day:
        minutes = next((size for size in (60, 30, 15, 10) if longest >= 4 * size * day / 1440), 5)
        width = width or minutes * day / 1440
        origin, size = 0.0, math.ceil(day / width - 1e-9)
    else:
        first = min(float(times[0]) for times in sittings)
        span = max(float(times[-1]) for times in sittings) - first
        width = width or _round_width(span / _MOST_STEPS)
        origin = math.floor(first / width) * width
        size = math.floor((first + span - origin) / width + 1e-9) + 1
    counts, observed, open_time = np.zeros((3, size))
    for times in sittings:
        position = (times - origin) / width + 1e-9
        counts += np.bincount(np.floor(position).astype(np.intp) % size, minlength=size)
        start, end = float(position[0]), float(position[-1])
        observed += _cover(start, end, size)
        steps = math.floor(end) + 1 - math.floor(start)
        if steps * (24 * width / day if day else 1) >= _WHOLE_DAY - 1e-9:
            # A long sitting is a day's business: quiet before its first and after its last arrival.
            start, end = math.floor(start), math.floor(end) + 1
        else:
            margin = (end - start) / (len(times) - 1) / 2
            start, end = start - margin, end + margin
        open_time += _cover(start, end, size)
    expected = observed * counts.sum() / observed.sum()
    tested = expected >= 2
    if tested.sum() < 2:
        return None
    expected = expected[tested] * counts[tested].sum() / expected[tested].sum()
    distance = ((counts[tested] - expected) ** 2 / np.maximum(expected, 1e-9)).sum()
    used = np.flatnonzero(counts)
    kept = np.arange(used[0], used[-1] + 1)
    rates = counts[kept] / np.maximum(open_time[kept], 1e-9) / width
    # Stamps counted from some distant epoch start the table at 0.
    offset = origin if 0 <= origin <= size * width else 0.0
    p = float(special.chdtrc(tested.sum() - 1, distance))
    return RateTable(offset + kept * float(width), width, counts[kept], rates, day, p)


def _cover(start: float, end: float, size: int) -> Floats:
    """Return how often a stretch, measured in steps, covers each step of a repeating cycle."""
    steps = np.arange(size)
    before, after = (at // size + np.clip(at % size - steps, 0, 1) for at in (start, end))
    covered: Floats = after - before
    return covered


def _round_width(least: float) -> float:
    if 0.5 < least <= _ROUND_WIDTHS[-1]:
        return next(width for width in _ROUND_WIDTHS if width >= least)
    return round_up(least)
