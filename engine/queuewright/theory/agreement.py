"""Whether one replication agrees with exact values, judged by batch means."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from queuewright.control.controller import Controller
from queuewright.control.trace.replay import moved_to, replay_before
from queuewright.kernel.collectors import Gauge, Tally
from queuewright.kernel.ratios import Ratio
from queuewright.lazy_scipy import special
from queuewright.runtime.run import Run

_BATCHES = 20
_START_UP = 2  # batches left out
_LEAST_EVENTS = 1000
_RISK = 0.001  # of a false alarm in a run, shared among its statistics
_MOST_CORRELATION = 0.6  # between neighbouring batches
_NEGLIGIBLE = 0.01
_ARRIVALS_TO_SETTLE = 50  # times the square of the mean queue


class Verdict(Enum):
    AGREES = auto()
    DISAGREES = auto()
    TOO_SHORT = auto()


@dataclass(frozen=True)
class Agreement:
    name: str
    estimate: float
    exact: float
    verdict: Verdict


def compare(controller: Controller, exact: Mapping[str, float]) -> list[Agreement]:
    """Judge the means and ratios among `exact`. The controller does not move."""
    run, estimates = controller.run, controller.statistics()
    names = [name for name in exact if _sums(run, name) and estimates.get(name) is not None]
    history = _history(controller, names) if names else None
    found = []
    for index, name in enumerate(names):
        estimate, value = estimates[name] or 0.0, exact[name]
        verdict = Verdict.TOO_SHORT
        block = name.partition(".")[0]
        # A queue's relaxation time grows as the square of its mean length.
        needed = _ARRIVALS_TO_SETTLE * exact.get(f"{block}.queue.mean", 0.0) ** 2
        if history is not None and (estimates.get(f"{block}.arrived") or 0.0) >= needed:
            batches = np.diff(history[:, index], axis=0)
            verdict = _judge(batches, estimate, value, _RISK / len(names))
        found.append(Agreement(name, estimate, value, verdict))
    return found


def _sums(run: Run, name: str) -> tuple[float, float] | None:
    """A statistic as the ratio of two sums that grow with the run, if it is one."""
    collectors, time = run.scope.collectors, run.counted.read("")
    stem, _, last = name.rpartition(".")
    collector = collectors.get(stem)
    if last == "mean" and isinstance(collector, Tally):
        return collector.read("total"), collector.read("count")
    if last == "mean" and isinstance(collector, Gauge):
        return (collector.read("mean") * time if time else 0.0), time
    if last == "utilization" and name in collectors:
        return (collectors[name].read("") * time if time else 0.0), time
    if isinstance(share := collectors.get(name), Ratio):
        return share.part(), share.whole()
    return None


def _history(controller: Controller, names: list[str]) -> NDArray[np.float64] | None:
    """The sums at the ends of the batches, or None if too little has been counted."""
    timeline, last, warmup = controller.timeline, controller.events, controller.run.warmup
    if controller.now <= warmup:
        return None
    cursor = replay_before(timeline, lambda run: run.clock.now >= warmup)
    cursor.advance(warmup)
    first = int(cursor.run.events)
    if last - first < _LEAST_EVENTS:
        return None
    kept = [events for events in timeline.stretches() if first < events < last]
    rows = []
    for target in np.linspace(first, last, _BATCHES + 1)[_START_UP:-1].astype(int).tolist():
        nearest = min(kept, key=lambda events: abs(events - target), default=0)
        is_near = abs(nearest - target) < (last - first) / _BATCHES / 4
        cursor = moved_to(timeline, cursor, nearest if is_near else target)
        rows.append([_sums(cursor.run, name) for name in names])
    rows.append([_sums(controller.run, name) for name in names])
    return np.array(rows, dtype=float)


def _judge(batches: NDArray[np.float64], estimate: float, exact: float, risk: float) -> Verdict:
    sums, weights = batches.T
    count = len(sums)
    if exact == 0 and not sums.any():
        return Verdict.AGREES
    # Something rare shows in few batches, whose spread then says nothing.
    if not np.isfinite(batches).all() or (np.abs(sums) > 1e-9 * np.abs(sums).max()).mean() < 0.8:
        return Verdict.TOO_SHORT
    settled = float(sums.sum() / weights.sum())
    residuals = (sums - settled * weights) / weights.mean()
    squares = float(residuals @ residuals)
    is_constant = squares <= (1e-9 * settled) ** 2
    correlation = 0.0 if is_constant else sum(a * b for a, b in pairwise(residuals)) / squares
    if correlation > _MOST_CORRELATION:
        return Verdict.TOO_SHORT
    inflation = max(1.0, (1 + correlation) / (1 - correlation))
    error = math.sqrt(inflation * squares / (count - 1) / count)
    # A run that misses the rare long queues has a low mean and also a low spread, so the error
    # is scaled up to what it would be at the exact value.
    scale = max(1.0, exact / settled) ** 0.75 if exact * settled > 0 else 1.0
    allowed = float(special.stdtrit(count - 1, 1 - risk / 2)) * error * scale + _NEGLIGIBLE * abs(
        exact
    )
    if min(abs(settled - exact), abs(estimate - exact)) > allowed:
        is_unsteady = settled < exact and error > 0.15 * abs(settled)
        return Verdict.TOO_SHORT if is_unsteady else Verdict.DISAGREES
    return Verdict.AGREES if allowed < abs(exact) else Verdict.TOO_SHORT
