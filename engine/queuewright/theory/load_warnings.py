"""Warnings of a load that is too high or suspiciously low, each with its likely cause."""

import re
from collections.abc import Iterator

from queuewright.errors import Problem
from queuewright.model.model import Model
from queuewright.theory.solution import Solution

_NEAR_ZERO = 1 / 60  # where any stable load lands if its seconds are taken for minutes
_PLAUSIBLE = (0.1, 1.0)
_NOTICEABLE_QUEUE = 10
_MANY_SERVERS = 50  # which stand for no limit
_BY_MEAN = re.compile(r"\s*(?:exponential|EXPO|EXPONENTIAL)\(\s*(\d*\.?\d+)\s*\)\s*")
_SHORTER = {
    "minute": ("second", 60),
    "hour": ("minute", 60),
    "day": ("hour", 24),
    "week": ("day", 7),
}


def load_warnings(model: Model, solution: Solution) -> list[Problem]:
    """The model must have no mistakes."""
    if solution.is_brief:
        return []
    found = []
    busiest = max(solution.loads.values(), default=0.0)
    for name, load in solution.loads.items():
        peak = solution.peaks.get(name)
        if solution.is_overloaded(name):
            fate = "its queue grows for as long as they come"
            if name not in solution.unstable:
                fate = "at least half of those who come are not served here"
            text = f"it is overloaded: it gets {_times(load)} the work that it can do, so {fate}."
            causes = " ".join(_causes(model, name, load)) or "Add servers, or shorten the work."
        elif peak and peak.queue >= _NOTICEABLE_QUEUE and name not in solution.relieved:
            text = f"its load is {load:.2f} on average, but about {peak.queue:,.0f} will be waiting"
            text += f" by {model.calendar.when(peak.queue_time)}."
            causes = "Nobody is on shift while they come."
            if peak.load > 1:
                since = model.calendar.when(peak.time)
                causes = f"From {since} it gets {_times(peak.load)} the work that it can do."
        elif 0 < load == busiest < _NEAR_ZERO and not _has_many_servers(model, name):
            text = f"it is busy only {load:.2%} of the time, and nothing else is busier."
            causes = " ".join(_causes(model, name, load)) or "Are all times in one unit?"
        else:
            continue
        found.append(Problem(f"{text} {causes}", name, is_error=False))
    return found


def _times(load: float) -> str:
    if load > 1e9:
        return "far more than"
    return "all" if load < 1.005 else f"{load:,.0f} times" if load >= 100 else f"{load:.3g} times"


def _has_many_servers(model: Model, name: str) -> bool:
    count = model.blocks[name].get("servers", model.blocks[name].get("capacity"))
    return isinstance(count, int | float) and count >= _MANY_SERVERS


def _causes(model: Model, name: str, load: float) -> Iterator[str]:
    """The usual slips that would give a plausible load if they were undone."""
    sources = list(model.blocks_of("source").values())
    gap = _mean(sources[0].get("interarrival")) if len(sources) == 1 else None
    service = _mean(model.blocks[name].get("service"))
    guesses = []
    if service:
        guesses.append(([service], load / service**2))
    if gap:
        guesses.append(([gap], load * gap**2))
    if gap and service:
        guesses.append(([gap, service], load * gap**2 / service**2))
    for numbers, mended in guesses:
        if _is_plausible(mended):
            typed = " and ".join(f"{number:g}" for number in numbers)
            subject = f"Is {typed} a rate?" if len(numbers) == 1 else f"Are {typed} rates?"
            yield (
                f"{subject} exponential({numbers[0]:g}) has that mean; with "
                f"exponential(rate={numbers[0]:g}) the load would be {mended:.2f}."
            )
            break
    unit, guesses_of_units = model.time_unit, []
    for longer, (shorter, factor) in _SHORTER.items():
        if _is_plausible(load / factor if load > 1 else load * factor):
            if longer == unit:
                what = "the work" if load > 1 else "the time between arrivals"
                guesses_of_units.append(f"is {what} given in {shorter}s")
            elif shorter == unit:
                what = "the arrivals" if load > 1 else "the work"
                guesses_of_units.append(f"{'are' if load > 1 else 'is'} {what} given in {longer}s")
    if guesses_of_units:
        yield f"The model counts in {unit}s: {', or '.join(guesses_of_units)}?"


def _mean(source: object) -> float | None:
    found = _BY_MEAN.fullmatch(source) if isinstance(source, str) else None
    return float(found[1]) if found and 1e-9 < float(found[1]) < 1e9 else None


def _is_plausible(load: float) -> bool:
    return _PLAUSIBLE[0] <= load < _PLAUSIBLE[1]
