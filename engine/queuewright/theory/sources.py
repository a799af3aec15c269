"""What a source sends into the model."""

import math
from dataclasses import dataclass

from queuewright.expressions.place import Place
from queuewright.expressions.values import as_number
from queuewright.theory.algebra import UnknownError, mixed
from queuewright.theory.assumptions import Trust
from queuewright.theory.layout import Layout
from queuewright.theory.moments import tree_of
from queuewright.theory.routing import Routing


@dataclass(frozen=True)
class Supply:
    rate: float  # while it lasts
    variation: float = 1.0  # the squared variation of its gaps, over long spans
    population: int | None = None  # set if it makes just so many, all by the end of the warm-up
    gap: float | None = None  # set if it sends one every so long, for ever


def supply(routing: Routing, name: str) -> Supply:
    """Notes doubts in the layout. Raises UnknownError."""
    layout = routing.layout
    table, run = layout.blocks[name], layout.run
    limit, until = (layout.fixed(name, key, math.inf) for key in ("limit", "until"))
    size = layout.reader.distribution(tree_of(table.get("batch", 1)))
    if "times" in table:
        listed = layout.reader.scope.formula(table["times"], Place(name, "times"), False).value(
            run.nobody
        )
        every = map(as_number, listed if isinstance(listed, tuple) else [listed])
        times = [time for time in every if time <= until]
        layout.doubt(name, Trust.LOADS, f"{name} has a list of times")
        count = min(len(times) * size.mean, limit)
        span = times[-1] - times[0] if times else 0.0
        is_settled = size.is_constant and max(times, default=0.0) <= max(
            run.warmup, 0.01 * run.length
        )
        rate = (len(times) - 1) * size.mean / span if span else 0.0
        return Supply(rate, population=int(count) if is_settled else None)
    if table.get("saturated"):
        return Supply(_saturating(routing, name))
    rate, variation, gap, last = _gaps(layout, name, until)
    if limit < math.inf or until < run.length:
        is_short = limit < 100 or until < run.length
        layout.doubt(name, Trust.LOADS if is_short else Trust.ROUGH, f"{name} stops after a while")
        is_settled = size.is_constant and size.mean > 0 and limit < math.inf == until
        if is_settled and last + (gap or 0) * limit / size.mean <= run.warmup and gap is not None:
            return Supply(rate * size.mean if gap else 0.0, population=int(limit))
        gap = None
    if not size.is_constant or size.mean != 1:
        trust = Trust.RATES if size.is_precise else Trust.ROUGH
        layout.doubt(name, trust, f"{name} sends entities in groups")
        gap = None
    if rate * size.mean == math.inf:
        raise UnknownError("sends entities with no time between them")
    return Supply(rate * size.mean, size.mean * (variation + size.scv), gap=gap)


def _gaps(layout: Layout, name: str, until: float) -> tuple[float, float, float | None, float]:
    """The rate of groups, their variation, their gap if it is constant, and the latest start."""
    table = layout.blocks[name]
    if "rate" in table:
        rows = [[layout.draw(cell).mean for cell in row] for row in table["rate"]]
        if rows[0][0] > 0 or len({rate for _, rate in rows}) > 1:
            layout.doubt(name, Trust.LOADS, f"the rate of {name} changes with time")
        return layout.average(name, "rate", until), 1.0, None, 0.0
    gaps = layout.draw(table["interarrival"])
    first = layout.draw(table.get("first", 0))
    if not gaps.is_precise:
        reason = f"the gaps of {name} are correlated, or their moments are only estimated"
        layout.doubt(name, Trust.ROUGH, reason)
    if gaps.mean == math.inf:
        raise UnknownError("has gaps with no mean")
    if not gaps.is_exponential:
        layout.doubt(name, Trust.RATES, f"the gaps of {name} are not exponential")
    if first.mean > layout.run.warmup + gaps.mean:
        layout.doubt(name, Trust.ROUGH, f"{name} starts late")
    rate = 1 / gaps.mean if gaps.mean else math.inf
    return rate, gaps.scv, gaps.mean if gaps.is_constant else None, first.high


def _saturating(routing: Routing, name: str) -> float:
    steps = routing.stays[routing.visits[name][0]].steps
    stays = [(step.share, routing.stays.get(step.target)) for step in steps]
    works = [(share, stay.work) for share, stay in stays if stay and stay.work]
    if not works or len(works) < len(steps) or not mixed(works).mean:
        raise UnknownError("is saturated")
    return routing.layout.servers(steps[0].target.block) / mixed(works).mean
