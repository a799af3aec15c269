"""A run explained in plain sentences."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import IntEnum

from queuewright.control.controller import Controller
from queuewright.formatting import listed
from queuewright.graphs import reachable
from queuewright.model.links import Link, exit_name, links
from queuewright.model.model import spelled
from queuewright.runtime.block import Block
from queuewright.runtime.gridlock import find_gridlocks
from queuewright.runtime.needs import needs_of
from queuewright.theory.agreement import Verdict, compare
from queuewright.theory.solution import Solution

_FEW = 4  # names in one sentence
_MOST_SEARCHED = 20_000  # entities in one block
_LOSSES = ("balked", "reneged", "rejected")
_SIGNS_OF_USE = ("arrived", "count", "demanded", "wait.count", "time.count", "value.count")
_EXIT_COUNTS = {"balk": "balked", "renege": "reneged", "reject": "rejected", "orders": "orders"}


class Grade(IntEnum):
    WARNING = 0
    NOTE = 1
    FINE = 2


@dataclass(frozen=True)
class Finding:
    grade: Grade
    topic: str
    text: str
    blocks: tuple[str, ...] = ()
    entity: int | None = None


def diagnose(controller: Controller, solution: Solution, replays: bool = True) -> list[Finding]:
    """The findings at the present moment, gravest first. Nothing in the run changes.

    Without `replays`, the comparison with theory is left out, since it takes a while.
    """
    facts = _Facts(controller)
    if not facts.time:
        return [Finding(Grade.NOTE, "Run", "No time has been counted yet. Run on.")]
    stuck = list(_stuck(facts))
    found = [
        *stuck,  # first among the warnings, since it causes others
        *_bottleneck(facts),
        *_theory(facts, solution, replays),
        *_balance(facts, solution.loads),
        *_little(facts),
        *_unreached(facts, any(one.grade is Grade.WARNING for one in stuck)),
    ]
    return sorted(found, key=lambda finding: finding.grade)


class _Facts:
    def __init__(self, controller: Controller) -> None:
        self.controller = controller
        self.values = controller.statistics()
        self.time = self.values["model.time"] or 0.0
        self.types = {name: table["type"] for name, table in controller.model.blocks.items()}

    def of(self, block: str, statistic: str) -> float:
        return self.values.get(f"{spelled(block)}.{statistic}") or 0.0

    def has(self, block: str, statistic: str) -> bool:
        return f"{spelled(block)}.{statistic}" in self.values

    def having(self, statistic: str) -> list[str]:
        return [name for name in self.types if self.has(name, statistic)]

    def span(self, time: float) -> str:
        return f"{_number(time)} {self.controller.model.time_unit}{'' if time == 1 else 's'}"


def _bottleneck(facts: _Facts) -> Iterator[Finding]:
    shares = {name: facts.of(name, "utilization") for name in facts.having("utilization")}
    ranked = sorted(filter(shares.__getitem__, shares), key=lambda name: -shares[name])
    if not ranked:
        return
    top = ranked[0]
    text = f"{top} is busy {shares[top]:.0%} of the time"
    if queue := facts.of(top, "queue.mean"):
        text += f", with {_number(queue)} waiting on average"
    if len(ranked) > 1:
        text += f". Next comes {ranked[1]}, at {shares[ranked[1]]:.0%}"
    yield Finding(Grade.NOTE, "Bottleneck", f"{text}.", (top,))
    for name in facts.having("blocked.mean"):
        blocked, present = facts.of(name, "blocked.mean"), facts.of(name, "present.mean")
        if blocked > 0.1 * present > 0:
            text = f"{name} is blocked {blocked / present:.0%} of the time, for want of room ahead."
            yield Finding(Grade.NOTE, "Bottleneck", text, (name,))


def _theory(facts: _Facts, solution: Solution, replays: bool) -> Iterator[Finding]:
    exact = {name: one.value for name, one in solution.statistics.items() if one.exact}
    if facts.controller.timeline.changes:
        yield Finding(Grade.NOTE, "Theory", "The run was changed by hand, so no value is exact.")
    elif exact and replays:
        yield from _agreement(facts, solution, exact)
    elif exact:
        yield Finding(Grade.NOTE, "Theory", "Pause the run to compare it with the exact values.")
    elif solution.reasons:
        block, reason = next(iter(solution.reasons.items()))
        text = f"No exact value is known. {block}: {reason.rstrip('.')}."
        yield Finding(Grade.NOTE, "Theory", text, (block,))


def _agreement(facts: _Facts, solution: Solution, exact: dict[str, float]) -> Iterator[Finding]:
    compared = compare(facts.controller, exact)
    owners = {spelled(name): name for name in facts.types}
    wrong = defaultdict(list)
    for one in compared:
        if one.verdict is Verdict.DISAGREES:
            wrong[one.name.partition(".")[0]].append(one)
    for prefix, (one, *others) in wrong.items():
        text = (
            f"{one.name} is {_number(one.estimate)}, but theory gives {_number(one.exact)} "
            f"({solution.statistics[one.name].method}). Chance and the start-up don't explain that."
        )
        if others:
            text += f" Also off: {listed([other.name for other in others], _FEW)}."
        yield Finding(Grade.WARNING, "Theory", text, (owners[prefix],) if prefix in owners else ())
    agreeing = sum(one.verdict is Verdict.AGREES for one in compared)
    short = [one.name for one in compared if one.verdict is Verdict.TOO_SHORT]
    if agreeing:
        text = f"{agreeing} of {len(compared)} estimates are within chance of their exact values."
        if short:
            text += f" The run is too short to judge {listed(short, 2)}."
        yield Finding(Grade.FINE, "Theory", text)
    elif short:
        yield Finding(Grade.NOTE, "Theory", "The run is too short to compare with exact values.")


def _balance(facts: _Facts, loads: Mapping[str, float]) -> Iterator[Finding]:
    is_even = True
    growing = {one.block for one in facts.controller.warnings() if "keeps growing" in one.message}
    for name in facts.having("served"):
        came, served = facts.of(name, "arrived"), facts.of(name, "served")
        losses = {word: count for word in _LOSSES if (count := facts.of(name, word))}
        lost = sum(losses.values())
        # Those who switch lines leave without being counted, so the queue is the better measure.
        gain = min(came - served - lost, facts.of(name, "queue.last"))
        load = loads.get(name, 0.0)
        if name in growing or (gain >= 10 and gain > (1.0 if load >= 1 else 3.0) * came**0.5):
            is_even = False
            text = f"{name} is falling behind: {came:,.0f} came and {served + lost:,.0f} left."
            if load >= 1:
                text += f" Its offered load is {load:.2f}, so it gets more work than it can do."
            yield Finding(Grade.WARNING, "Flow balance", text, (name,))
        if lost and came:
            ways = listed([f"{count:,.0f} {word}" for word, count in losses.items()], _FEW)
            text = f"{name} served {served:,.0f} of the {came:,.0f} who came; {ways}."
            yield Finding(Grade.NOTE, "Flow balance", text, (name,))
    run = facts.controller.run
    made, inside = int(run.created), int(run.contents.value)
    rest = f"{inside:,} remain{'s' * (inside == 1)}"
    text = f"Of {made:,} entities since time 0, {made - inside:,} left and {rest}."
    is_clear = is_even and inside <= 3 * made**0.5
    yield Finding(Grade.FINE if is_clear else Grade.NOTE, "Flow balance", text)


def _little(facts: _Facts) -> Iterator[Finding]:
    """The block where the number inside is furthest from the rate times the stay."""
    rows = []
    for name in facts.types:
        level, tally = ("contents", "time") if facts.has(name, "time.mean") else ("queue", "wait")
        inside, count = facts.of(name, f"{level}.mean"), facts.of(name, f"{tally}.count")
        if inside and count:
            rate, stay = count / facts.time, facts.of(name, f"{tally}.mean")
            rows.append((abs(rate * stay / inside - 1), name, inside, rate, stay))
    if not rows:
        return
    gap, name, inside, rate, stay = max(rows)
    text = (
        f"{name} holds {_number(inside)} on average, and {_number(rate)} per "
        f"{facts.controller.model.time_unit} × {facts.span(stay)} is {_number(rate * stay)}."
    )
    if gap <= 0.05:
        text += " No other block is further off." if len(rows) > 1 else ""
    elif rate * stay > inside:
        text += (
            " Its mean time includes time spent during the warm-up, or outside for want of room."
        )
    else:
        text += " Its mean time leaves out those who are still inside, or left the line early."
    yield Finding(Grade.FINE if gap <= 0.05 else Grade.NOTE, "Little’s law", text, (name,))


def _unreached(facts: _Facts, are_stuck: bool) -> Iterator[Finding]:
    run = facts.controller.run
    reached = {name for name in facts.types if _shows_use(facts, name)}
    # Blocks such as assigns count nothing, so they are reached if a used link leads to them.
    uncounted = {name for name in facts.types if not run.by_name[name].statistics}
    onward = defaultdict(list)
    for link in links(facts.controller.model):
        if link.target in uncounted and _may_be_used(facts, link):
            onward[link.source].append(link.target)
    reached = set(reachable(reached, onward.get))
    idle = [
        name for name, type in facts.types.items() if name not in reached and type != "submodel"
    ]
    since = " since the warm-up" if 0 < run.warmup <= run.clock.now else ""
    if not idle:
        yield Finding(Grade.FINE, "Reach", "Every block has been used.")
    elif facts.controller.finished:
        advice = "They may be stuck on the way" if are_stuck else "Check the links and conditions"
        text = f"No entity reached {listed(idle, _FEW)}{since}. {advice}."
        yield Finding(Grade.WARNING, "Reach", text, tuple(idle))
    else:
        text = f"So far no entity has reached {listed(idle, _FEW)}{since}."
        yield Finding(Grade.NOTE, "Reach", text, tuple(idle))


def _shows_use(facts: _Facts, name: str) -> bool:
    block = facts.controller.run.by_name[name]
    exits = [one.name for one in block.statistics if one.name.startswith("to.")]
    signs = (*_SIGNS_OF_USE, "busy.max", *exits)
    return block.occupancy() > 0 or any(facts.of(name, sign) for sign in signs)


def _may_be_used(facts: _Facts, link: Link) -> bool:
    counts = [_EXIT_COUNTS.get(exit_name(link.key), "")]
    if link.key == "to":
        counts = [f"to.{spelled(link.target)}", "served", "time.count"]
        counts += ["wait.count"] if facts.types[link.source] != "inventory" else []
    count = next((count for count in counts if facts.has(link.source, count)), None)
    return count is None or facts.of(link.source, count) > 0


def _stuck(facts: _Facts) -> Iterator[Finding]:
    run = facts.controller.run
    gridlocks = find_gridlocks(run)
    for gridlock in gridlocks:
        problem = gridlock.problem(False)
        text = problem.message[0].upper() + problem.message[1:]
        blocks = (problem.block, *problem.others)
        yield Finding(Grade.WARNING, "Stuck", text, blocks, gridlock.first)
    told = {name for gridlock in gridlocks for name in gridlock.places}
    slow = [one for block in run.blocks if (one := _long_wait(facts, block, told))]
    yield from slow
    if not gridlocks and not slow:
        yield _circling(facts) or Finding(Grade.FINE, "Stuck", "No entity is stuck.")


def _long_wait(facts: _Facts, block: Block, told: set[str]) -> Finding | None:
    """One who may yet move, but has waited far longer than any before it."""
    run = facts.controller.run
    waiters = block.waiters(_MOST_SEARCHED)
    waiters += block.entrance.held.listed(_MOST_SEARCHED) if block.entrance else []
    usual = max(facts.of(block.name, "wait.max"), facts.of(block.name, "time.max"))
    limit = max(2 * usual, run.clock.now / 4)
    late = [
        entity
        for entity in waiters
        if run.clock.now - entity.entered > limit
        and (run.finished or run.created - entity.id >= 20)
    ]
    if not late:
        return None
    entity = min(late, key=lambda one: one.entered)
    needs = needs_of(entity)
    reasons = [sentence for need in needs for sentence in need.explain()]
    if not reasons or needs[0].place.name in told:
        return None
    stay, place = facts.span(run.clock.now - entity.entered), needs[0].place.name
    text = f"#{entity.id} has been in {place} for {stay}. {' '.join(reasons)}"
    if len(late) > 1:
        text += f" In all, {len(late):,} are held up there."
    return Finding(Grade.WARNING, "Stuck", text, (place,), int(entity.id))


def _circling(facts: _Facts) -> Finding | None:
    """The oldest entity that still moves, if it has stayed far longer than any that left."""
    run, sinks = (
        facts.controller.run,
        [name for name in facts.having("time.max") if facts.has(name, "count")],
    )
    now, longest = run.clock.now, max((facts.of(name, "time.max") for name in sinks), default=0.0)
    if sum(facts.of(name, "count") for name in sinks) < 20:
        return None
    old = [
        (entity, block)
        for block in run.blocks
        if block.occupancy() <= _MOST_SEARCHED
        for entity, _ in block.residents()
        if now - entity.born > max(3 * longest, now / 4, 2 * (now - entity.entered))
    ]
    if not old:
        return None
    entity, block = min(old, key=lambda one: one[0].born)
    text = (
        f"#{entity.id} has been in the model for {facts.span(now - entity.born)}, and those that "
        f"left took {facts.span(longest)} at most. It may be going round a loop."
    )
    return Finding(Grade.NOTE, "Stuck", text, (block.name,), int(entity.id))


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 999 else f"{value:.3g}"
