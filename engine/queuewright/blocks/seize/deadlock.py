"""Finding entities that hold resources and wait for one another's."""

from collections import Counter, deque
from dataclasses import dataclass
from typing import TYPE_CHECKING

from queuewright.blocks.delay import delay_timer
from queuewright.blocks.resource import Claim, Resource, claims
from queuewright.errors import Problem, RunError
from queuewright.kernel.entity import Entity

if TYPE_CHECKING:
    from queuewright.blocks.seize.seize import Seize


@dataclass
class _Waiter:
    entity: Entity
    block: str
    needs: list[tuple[Resource, int]]


class Rings:
    """The search is made only once entities have waited for resources in conflicting orders."""

    def __init__(self) -> None:
        self.after: dict[str, list[str]] = {}  # what the holders of each resource have waited for
        self.are_possible = False

    def note(self, entity: Entity, wanted: list[Resource]) -> None:
        for claim in claims(entity):
            if not claim.units:
                continue
            known = self.after.setdefault(claim.resource.name, [])
            for resource in wanted:
                if resource.name not in known:
                    known.append(resource.name)
                    self.are_possible |= claim.resource.name in self._reach(resource.name)

    def _reach(self, start: str) -> list[str]:
        reached = [start]
        for name in reached:
            reached += [other for other in self.after.get(name, ()) if other not in reached]
        return reached

    def stop_if_deadlocked(self, seizes: list["Seize"], displaced: list[Claim]) -> None:
        """Suppose that all who can go on do, and give back what they hold. Is anyone left?"""
        lines = [_line(seize) for seize in seizes] + _displaced(displaced)
        tied: Counter[str] = Counter()
        for line in lines:
            for waiter in line:
                tied.update(_holdings(waiter.entity))
        has_moved = True
        while has_moved:
            has_moved = False
            for line in lines:
                while line and not _lacking(line[0], tied):
                    tied.subtract(_holdings(line.popleft().entity))
                    has_moved = True
        if any(lines):
            _fail([line for line in lines if line], tied)


def _line(seize: "Seize") -> deque[_Waiter]:
    """Those who will wait for ever if they must. The impatient break any ring that they are in."""
    line = seize.waiting.line
    return deque(
        _Waiter(entity, seize.name, list(zip(seize.resources, seize.wants[entity.id], strict=True)))
        for entity in line.listed(line.size)
        if entity.timer is None
    )


def _displaced(displaced: list[Claim]) -> list[deque[_Waiter]]:
    waiters: dict[int, _Waiter] = {}
    for claim in displaced:
        timer = delay_timer(claim.entity)
        assert timer is not None
        waiter = waiters.setdefault(
            claim.entity.id, _Waiter(claim.entity, timer.handler.owner(), [])
        )
        waiter.needs.append((claim.resource, claim.lost))
    return [deque([waiter]) for waiter in waiters.values()]


def _holdings(entity: Entity) -> list[str]:
    """A name for each unit held that will be on shift again."""
    return [
        claim.resource.name
        for claim in claims(entity)
        for unit in claim.units
        if unit.index < claim.resource.crew.most_to_come()
    ]


def _lacking(waiter: _Waiter, tied: Counter[str]) -> list[Resource]:
    # One who waits for a resource that has closed for good is stranded, but in no ring.
    return [
        resource
        for resource, count in waiter.needs
        if 0 <= resource.crew.most_to_come() - count < tied[resource.name]
    ]


def _fail(lines: list[deque[_Waiter]], tied: Counter[str]) -> None:
    holders = {name: line for line in lines for one in line for name in _holdings(one.entity)}
    path = [_lacking(lines[0][0], tied)[0]]
    while path[-1] not in path[:-1]:
        path.append(_lacking(holders[path[-1].name][0], tied)[0])
    ring = [resource.name for resource in path[path.index(path[-1]) :]]
    places = [holders[name][0].block for name in ring[:-1]]
    steps = [
        f"a holder of {held} waits at {place} for {wanted}"
        for held, place, wanted in zip(ring, places, ring[1:], strict=False)
    ]
    message = (
        f"deadlock at time {path[0].clock.now:g}: {', and '.join(steps)}. Seize resources all at "
        "once, or always in the same order."
    )
    others = dict.fromkeys([*places, *ring])
    raise RunError(Problem(message, places[0], others=tuple(others)[1:]))
