"""Finding entities that hold resources and wait for one another's."""

from collections import Counter, deque
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from queuewright.blocks.delay import delay_timer
from queuewright.blocks.join import Family, family_of
from queuewright.blocks.parts.members import layers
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
        for claim in _pinned(entity):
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
        pins = Counter(claim for line in lines for one in line for claim in _pinned(one.entity))
        tied = Counter(_units(pins))
        has_moved = True
        while has_moved:
            has_moved = False
            for line in lines:
                while line and not _lacking(line[0], tied):
                    freed = _pinned(line.popleft().entity)
                    pins.subtract(freed)
                    tied.subtract(_units(claim for claim in freed if not pins[claim]))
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


def _pinned(entity: Entity) -> list[Claim]:
    """What stays held while an entity waits: by it, its members, and its copies at a join."""
    stuck = layers(entity)
    families: list[Family] = []
    for one in stuck:
        families += [tie for tie in one.ties or () if isinstance(tie, Family)]
    for family in families:
        families += [
            tie
            for tie in family.entities[0].ties or ()
            if isinstance(tie, Family) and tie.depth == family.depth - 1
        ]
        for copy in family.entities:
            if family_of(copy) is family and family.join.has(copy):
                stuck += layers(copy)
    return list(dict.fromkeys(claim for one in stuck for claim in claims(one)))


def _units(held: Iterable[Claim]) -> list[str]:
    """A name for each unit held that will be on shift again."""
    return [
        claim.resource.name
        for claim in held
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
    holders = {name: line for line in lines for one in line for name in _units(_pinned(one.entity))}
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
    if any(family_of(line[0].entity) for line in lines):
        message += " A copy that waits at a join still holds its resources."
    others = dict.fromkeys([*places, *ring])
    raise RunError(Problem(message, places[0], others=tuple(others)[1:]))
