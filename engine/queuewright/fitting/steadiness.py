"""The opening hours of a log of arrivals, and the test of one rate within them."""

import math
from dataclasses import replace

import numpy as np

from queuewright.fitting.coverage import Coverage
from queuewright.kernel.vectors import Floats
from queuewright.lazy_scipy import special

LEVEL = 0.005

_BINS = 480
_WHEN_CLOSED = 0.05  # of the rate when open
_COST_OF_A_CHANGE = 6.0  # in log-likelihood
_MOST_WINDOWS = 4
_MOST_STRAYS = 0.05
_FEWEST_DUE = 8  # bunches in a step, for the chi-square distribution to hold far into its tail
_ROUNDS_COMPARED = 4
_PARTS = 12  # of a step


def opening_hours(coverage: Coverage) -> Floats:
    """Return rows of start and end, outside which only a few strays arrive."""
    if coverage.by_sittings:
        return united(np.column_stack((coverage.starts, coverage.ends)))
    times = np.sort(coverage.times)
    stride = max(3, len(times) // 10)
    usual = float(np.median(times[stride:] - times[:-stride])) / stride
    width = float(times[-1] - times[0]) / _BINS or 1.0
    bins = np.minimum((times - times[0]) // width, _BINS - 1).astype(np.intp)
    due = width / max(usual, width / len(times))
    # An open hour may be much quieter than the usual one. If too many are left outside, it is
    # quieter still.
    for rate in (due / 4, due / 16):
        evidence = rate * (1 - _WHEN_CLOSED) + np.bincount(bins) * math.log(_WHEN_CLOSED)
        is_open = np.array(_likeliest_states((evidence / coverage.bunch).tolist()))
        runs = np.cumsum(~is_open)[bins][is_open[bins]]
        parts = np.split(times[is_open[bins]], np.flatnonzero(np.diff(runs)) + 1)
        parts = [part for part in parts if len(part) > max(2, len(times) / 40) and np.ptp(part)]
        strays = len(times) - sum(map(len, parts))
        if 0 < len(parts) <= _MOST_WINDOWS and strays <= max(2, _MOST_STRAYS * len(times)):
            return np.array([[part[0], part[-1]] for part in parts])
    return np.array([[times[0], max(times[-1], times[0] + width)]])


def united(spans: Floats) -> Floats:
    """Return rows of start and end in order, with those that overlap or touch made one."""
    starts, ends = spans[np.argsort(spans[:, 0])].T
    ends = np.maximum.accumulate(ends)
    apart = np.flatnonzero(starts[1:] > ends[:-1])
    return np.column_stack((starts[[0, *apart + 1]], ends[[*apart, -1]]))


def _likeliest_states(evidence: list[float]) -> list[bool]:
    """Return which bins are open, given the evidence that each is closed (Viterbi's method)."""
    closed, opened, steps = -_COST_OF_A_CHANGE / 2, 0.0, []
    for gain in evidence:
        steps.append((opened - _COST_OF_A_CHANGE > closed, opened >= closed - _COST_OF_A_CHANGE))
        closed, opened = (
            max(closed, opened - _COST_OF_A_CHANGE) + gain,
            max(opened, closed - _COST_OF_A_CHANGE),
        )
    states = [opened >= closed - _COST_OF_A_CHANGE / 2]
    for from_open in reversed(steps[1:]):
        states.append(from_open[states[-1]])
    return states[::-1]


def chance_of_one_rate(coverage: Coverage, hours: Floats, width: float) -> float:
    """Return how often one rate within the hours would give counts by step that are this uneven.

    Arrivals in bunches, and days that differ, make counts vary more than Poisson's. So the steps
    must also differ by more than days do, or with few days, than the parts of a step do.
    """
    coverage = _without_idle_ends(coverage, hours)
    parts = _PARTS if coverage.count < _ROUNDS_COMPARED or coverage.by_sittings else 2
    cuts = [np.linspace(a, b, parts * max(1, round((b - a) / width)) + 1) for a, b in hours]
    lows, highs = (np.concatenate([at[side] for at in cuts]) for side in (np.s_[:-1], np.s_[1:]))
    names, spans = np.unique(coverage.spans, return_inverse=True)
    exposure, counts = np.zeros((2, len(names), len(lows)))
    np.add.at(exposure, spans, coverage.exposure(lows, highs))
    cells = np.maximum(np.searchsorted(lows, coverage.times, "right") - 1, 0)
    inside = (coverage.times >= lows[0]) & (coverage.times <= highs[cells])
    inside &= np.isin(coverage.rounds, names)
    np.add.at(counts, (np.searchsorted(names, coverage.rounds[inside]), cells[inside]), 1)
    counts[exposure == 0] = 0
    if not counts.any():
        return 1.0
    due = exposure * counts.sum() / exposure.sum()
    local = _spread(counts.reshape(-1, 2), due.reshape(-1, 2))
    counts, due = (each.reshape(len(names), -1, parts).sum(axis=2) for each in (counts, due))
    steps = merged(due.sum(axis=0), _FEWEST_DUE * max(coverage.bunch, local[0]))
    if len(steps) < 2:
        return 1.0
    counts, due = (np.add.reduceat(each, steps, axis=1) for each in (counts, due))
    seen, expected = counts.sum(axis=0), due.sum(axis=0)
    distance, freedom = float(np.sum((seen - expected) ** 2 / expected)), len(steps) - 1
    spread, spare = _spread(counts, due * seen / expected)
    spare -= freedom
    if spare >= (_ROUNDS_COMPARED - 1) * freedom:
        spread *= (spare + freedom) / spare
    else:
        spread, spare = local
    p = float(special.chdtrc(freedom, distance))
    if spare > 0 and spread:
        p = max(p, float(special.fdtrc(freedom, spare, distance / freedom / spread)))
    # So far out, both tails are only right within a factor of two.
    return min(2 * p, 1.0)


def _without_idle_ends(coverage: Coverage, hours: Floats) -> Coverage:
    """A day that starts late or ends early says nothing of the rate while it was open."""
    if coverage.by_sittings:
        return coverage
    rate = len(coverage.times) / coverage.exposure(*hours.T).sum()
    after, before = (
        np.searchsorted(coverage.rounds, coverage.spans, way) for way in ("left", "right")
    )
    has_some = before > after
    firsts = coverage.times[np.minimum(after, len(coverage.times) - 1)]
    lasts = coverage.times[before - 1]
    gap = coverage.bunch / rate
    early = replace(coverage, ends=firsts).exposure(*hours.T).sum(axis=1)
    late = replace(coverage, starts=lasts).exposure(*hours.T).sum(axis=1)
    starts = np.where(has_some & (early > 8 * gap), firsts - gap, coverage.starts)
    ends = np.where(has_some & (late > 8 * gap), lasts + gap, coverage.ends)
    return replace(coverage, starts=starts, ends=ends)


def _spread(counts: Floats, shape: Floats) -> tuple[float, int]:
    """Return the variance over the mean, about each row's own level, and its degrees of freedom."""
    totals = counts.sum(axis=1, keepdims=True)
    expected = shape * totals / np.maximum(shape.sum(axis=1, keepdims=True), 1e-300)
    cells = expected > 0
    freedom = int(cells.sum() - cells.any(axis=1).sum())
    distance = float(np.sum((counts[cells] - expected[cells]) ** 2 / expected[cells]))
    return distance / max(freedom, 1), freedom


def merged(due: Floats, fewest: float) -> list[int]:
    """Return the first step of each run of steps in which at least so many arrivals are due."""
    firsts, total = [0], 0.0
    for step, amount in enumerate(due.tolist(), 1):
        total += amount
        if total >= fewest:
            firsts.append(step)
            total = 0.0
    return firsts[:-1]
