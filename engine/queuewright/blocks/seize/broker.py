# mypyc: compile
"""Sharing all the resources of a run among all who wait for them."""

import math
from heapq import heappop, heappush
from typing import TYPE_CHECKING, final

from mypy_extensions import i64, mypyc_attr

from queuewright.blocks.delay import delay_timer
from queuewright.blocks.resource import Claim, Lender, Resource, follow_claims, is_usable
from queuewright.blocks.seize.deadlock import Rings
from queuewright.kernel.clock import RESUME, SETTLE, Clock, Event
from queuewright.kernel.entity import Entity

if TYPE_CHECKING:
    from queuewright.blocks.seize.seize import Seize


@final
@mypyc_attr(serializable=True)
class Broker(Lender):
    """Of each line's first and those put out, the most urgent that can be served goes next."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.lines: list[Seize] = []  # where somebody waits
        self.displaced: dict[Claim, None] = {}
        # The same by resource, most urgent first. An entry may linger after its claim has gone.
        self.returning: dict[Resource, list[tuple[float, int, Claim]]] = {}
        self.rings = Rings()
        self.name = ""  # of the resource or seize that its events are shown under
        self.resuming = Event(self, "next in line")
        self.settling = Event(self, "sorting out the line")

    @staticmethod
    def of(resource: Resource) -> "Broker":
        if isinstance(resource.lender, Broker):
            return resource.lender
        broker = Broker(resource.clock)
        for block in resource.run.blocks:
            if isinstance(block, Resource):
                block.lender = broker
        return broker

    def owner(self) -> str:
        return self.name

    def enlist(self, seize: "Seize", entity: Entity) -> None:
        if seize not in self.lines:
            self.lines.append(seize)
        self.name = seize.name
        if entity.ties is not None:
            self.rings.note(entity, seize.resources)
        self.serve()

    def look_for_rings(self) -> None:
        for seize in self.lines:
            for entity in seize.waiting.line.listed(int(seize.waiting.line.size)):
                if entity.ties is not None:
                    self.rings.note(entity, seize.resources)
        for claim in self.displaced:
            self.rings.note(claim.entity, [claim.resource])
        if self.rings.are_possible:
            self.serve_soon()

    def most_needed(self, resource: Resource) -> int:
        needs = [claim.lost for claim in self.displaced if claim.resource is resource]
        for seize in self.lines:
            if resource in seize.resources:
                index = seize.resources.index(resource)
                for entity in seize.waiting.line.listed(int(seize.waiting.line.size)):
                    held = resource.claim_of(entity)
                    count = seize.wants[entity.id][index]
                    needs.append(count + (0 if held is None else len(held.units)))
        return max(needs) if len(needs) > 0 else 0

    def forget(self, claim: Claim) -> None:
        if claim.lost > 0:
            del self.displaced[claim]

    def serve_soon(self) -> None:
        if (len(self.lines) > 0 or len(self.displaced) > 0) and not self.resuming.is_scheduled():
            self.clock.after(0.0, RESUME, self.resuming)

    def serve(self) -> None:
        while self._serve_one():
            pass
        may_preempt = any(seize.preempt for seize in self.lines)
        if (may_preempt or self.rings.are_possible) and not self.settling.is_scheduled():
            self.clock.after(0.0, SETTLE, self.settling)

    def fire(self, event: Event) -> None:
        if event is self.resuming:
            self.serve()
            return
        # Only now, when all who are done at this instant have released, is anyone put out.
        if self._preempt_one():
            self.serve()
        elif self.rings.are_possible:
            self.rings.stop_if_deadlocked(self.lines, list(self.displaced))

    def _serve_one(self) -> bool:
        self.lines = [seize for seize in self.lines if seize.waiting.line.size > 0]
        best: Seize | None = None
        rank, turn = math.inf, i64(0)
        for seize in self.lines:
            first = seize.waiting.line.first()
            if _is_ahead(first.rank, first.turn, rank, turn) and seize.is_free(
                seize.wants[first.id]
            ):
                best, rank, turn = seize, first.rank, first.turn
        regained: Claim | None = None
        for resource in self.returning:
            claim = self._first_returning(resource)
            if claim is not None and _is_ahead(claim.rank, claim.turn, rank, turn):
                regained, rank, turn = claim, claim.rank, claim.turn
        if regained is not None:
            del self.displaced[regained]
            regained.take(regained.lost)
            regained.lost = 0
            follow_claims(regained.entity)
        elif best is not None:
            best.serve_first()
        return regained is not None or best is not None

    def _first_returning(self, resource: Resource) -> Claim | None:
        """The most urgent of those put out of a resource whose units are free again."""
        heap, free = self.returning[resource], int(resource.crew.free)
        while heap and heap[0][2] not in self.displaced:
            heappop(heap)
        if free == 0 or not heap:
            return None
        if heap[0][2].lost <= free:
            return heap[0][2]
        fitting = [one for one in heap if one[2] in self.displaced and one[2].lost <= free]
        return min(fitting)[2] if fitting else None

    def _preempt_one(self) -> bool:
        firsts = [
            (seize.waiting.line.first().rank, int(seize.waiting.line.first().turn), index)
            for index, seize in enumerate(self.lines)
            if seize.preempt
        ]
        for standing in sorted(firsts):
            seize = self.lines[standing[2]]
            victims = _victims(seize, seize.waiting.line.first())
            if victims is not None:
                for claim in victims:
                    self._put_out(claim, seize.preempt == "restart")
                seize.serve_first()
                return True
        return False

    def _put_out(self, claim: Claim, restarts: bool) -> None:
        claim.lost = len(claim.units)
        claim.give(claim.lost)
        claim.resource.preempted.value += 1.0
        follow_claims(claim.entity)
        if restarts:
            claim.entity.left = claim.entity.work
        self.displaced[claim] = None
        heappush(
            self.returning.setdefault(claim.resource, []), (claim.rank, int(claim.turn), claim)
        )
        self.rings.note(claim.entity, [claim.resource])


def _is_ahead(rank: float, turn: i64, other_rank: float, other_turn: i64) -> bool:
    return rank < other_rank or (rank == other_rank and turn < other_turn)


def _victims(seize: "Seize", urgent: Entity) -> list[Claim] | None:
    """The holders to put out so that `urgent` gets all it asks for, or None if that can't be."""
    victims: list[Claim] = []
    for index, resource in enumerate(seize.resources):
        short = seize.wants[urgent.id][index] - int(resource.crew.free)
        chosen: list[tuple[Claim, int]] = []
        for claim, units in _exposed(resource, urgent.rank, short):
            chosen.append((claim, units))
            short -= units
        if short > 0:
            return None
        for claim, units in reversed(chosen):  # a large holder may make earlier ones needless
            if short + units <= 0:
                short += units
            else:
                victims.append(claim)
    return victims


def _exposed(resource: Resource, rank: float, short: int) -> list[tuple[Claim, int]]:
    """Holders in a delay below `rank`, least urgent first, until they have `short` units."""
    heap = resource.holders
    assert heap is not None
    found: list[tuple[Claim, int]] = []
    seen: list[tuple[float, int, Claim]] = []
    while short > 0 and heap and -heap[0][0] > rank:
        entry = heappop(heap)
        claim = entry[2]
        claim.is_ranked = len(claim.units) > 0
        if claim.is_ranked:
            seen.append(entry)
            usable = len([unit for unit in claim.units if is_usable(unit)])
            if usable > 0 and delay_timer(claim.entity) is not None:
                found.append((claim, usable))
                short -= usable
    for entry in seen:
        heappush(heap, entry)
    return found
