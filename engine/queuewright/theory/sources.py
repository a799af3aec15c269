"""What a source sends into the model."""

import math
from dataclasses import dataclass

from queuewright.expressions.place import Place
from queuewright.expressions.values import as_number
from queuewright.theory.algebra import UnknownError, mixed
from queuewright.theory.assumptions import Trust
from queuewright.theory.moments import tree_of
from queuewright.theory.routing import Routing
from queuewright.theory.view import ModelView


@dataclass(frozen=True)
class SourceFlow:
    rate: float  # while it lasts
    variation: float = 1.0  # the squared variation of its gaps, over long spans
    population: int | None = None  # set if it makes just so many, all by the end of the warm-up
    gap: float | None = None  # set if it sends one every so long, for ever
    count: float = math.inf  # how many it makes in all


def source_flow(routing: Routing, name: str) -> SourceFlow:
    """Notes doubts in the view. Raises UnknownError."""
    view = routing.view
    table, run = view.blocks[name], view.run
    limit, until = (view.fixed(name, key, math.inf) for key in ("limit", "until"))
    size = view.reader.distribution(tree_of(table.get("batch", 1)))
    if "times" in table:
        listed = view.reader.scope.formula(table["times"], Place(name, "times"), False).value(
            run.nobody
        )
        every = map(as_number, listed if isinstance(listed, tuple) else [listed])
        times = [time for time in every if time <= until]
        view.doubt(name, Trust.LOADS, f"{name} has a list of times")
        count = min(len(times) * size.mean, limit)
        span = times[-1] - times[0] if times else 0.0
        is_settled = size.is_constant and max(times, default=0.0) <= max(
            run.warmup, 0.01 * run.length
        )
        rate = (len(times) - 1) * size.mean / span if span else 0.0
        return SourceFlow(rate, population=int(count) if is_settled else None, count=count)
    if table.get("saturated"):
        return SourceFlow(_saturating(routing, name))
    rate, variation, gap, last = _gaps(view, name, until)
    if limit < math.inf or until < run.length:
        is_short = limit < 100 or until < run.length
        view.doubt(name, Trust.LOADS if is_short else Trust.ROUGH, f"{name} stops after a while")
        is_settled = size.is_constant and size.mean > 0 and limit < math.inf == until
        if is_settled and last + (gap or 0) * limit / size.mean <= run.warmup and gap is not None:
            return SourceFlow(rate * size.mean if gap else 0.0, population=int(limit), count=limit)
        gap = None
    if not size.is_constant or size.mean != 1:
        trust = Trust.RATES if size.is_precise else Trust.ROUGH
        view.doubt(name, trust, f"{name} sends entities in groups")
        gap = None
    if rate * size.mean == math.inf:
        raise UnknownError("sends entities with no time between them")
    count = min(limit, until * rate * size.mean) if rate else 0.0
    return SourceFlow(rate * size.mean, size.mean * (variation + size.scv), gap=gap, count=count)


def _gaps(view: ModelView, name: str, until: float) -> tuple[float, float, float | None, float]:
    """The rate of groups, their variation, their gap if it is constant, and the latest start."""
    table = view.blocks[name]
    if "rate" in table:
        if isinstance(table["rate"], str):
            timetable = view.timetable(name)
            varies = len(set(timetable.values)) > 1 or timetable.settled_at() > 0
        else:
            rows = [[view.draw(cell).mean for cell in row] for row in table["rate"]]
            varies = rows[0][0] > 0 or len({rate for _, rate in rows}) > 1
        if varies:
            view.doubt(name, Trust.LOADS, f"the rate of {name} changes with time")
        return view.average(name, "rate", until), 1.0, None, 0.0
    gaps = view.draw(table["interarrival"])
    first = view.draw(table.get("first", 0))
    if not gaps.is_precise:
        reason = f"the gaps of {name} are correlated, or their moments are only estimated"
        view.doubt(name, Trust.ROUGH, reason)
    if gaps.mean == math.inf:
        raise UnknownError("has gaps with no mean")
    if not gaps.is_exponential:
        view.doubt(name, Trust.RATES, f"the gaps of {name} are not exponential")
    if first.mean > view.run.warmup + gaps.mean:
        view.doubt(name, Trust.ROUGH, f"{name} starts late")
    rate = 1 / gaps.mean if gaps.mean else math.inf
    return rate, gaps.scv, gaps.mean if gaps.is_constant else None, first.high


def _saturating(routing: Routing, name: str) -> float:
    steps = routing.stays[routing.visits[name][0]].steps
    stays = [(step.share, routing.stays.get(step.target)) for step in steps]
    works = [(share, stay.work) for share, stay in stays if stay and stay.work]
    if not works or len(works) < len(steps) or not mixed(works).mean:
        raise UnknownError("is saturated")
    return routing.view.servers(steps[0].target.block) / mixed(works).mean
