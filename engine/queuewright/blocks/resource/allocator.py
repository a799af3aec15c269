# mypyc: compile
"""Sharing all the resources of a run among all who ask for them."""

import math
from heapq import heappush
from typing import TYPE_CHECKING, final

from mypy_extensions import i64, mypyc_attr

from queuewright.blocks.resource.holdings import Holding, Task, all_holdings
from queuewright.graphs import reachable
from queuewright.kernel.clock import RESUME, SETTLE, Event, Handler
from queuewright.kernel.entity import Entity
from queuewright.runtime.run import Run

if TYPE_CHECKING:
    from queuewright.blocks.resource.lending import Lender, Supply
    from queuewright.blocks.resource.requests import Requester, RequestLine


@final
@mypyc_attr(serializable=True)
class Allocator(Handler):
    """Of each line's first and those put out, the most urgent that can be served goes next."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.requesters: list[Requester] = []
        self.tasks: list[Task] = []
        self.lines: list[RequestLine] = []  # where somebody waits
        self.contested: list[Supply] = []  # that somebody has been put out of
        self.leaving: list[Lender] = []  # whose units are to be handed over at this instant
        self.displaced: i64 = 0
        # What the holders of each resource have waited for. Deadlock takes a circle in this.
        self.waited_for: dict[Lender, list[Lender]] = {}
        self.may_deadlock = False
        self.name = ""  # of the block that its events are shown under
        self.resuming = Event(self, "next in line")
        self.settling = Event(self, "sorting out the line")

    def owner(self) -> str:
        return self.name

    def affects(self) -> list[str]:
        return [self.name, *[one.block.name for one in self.requesters if one.task is not None]]

    def takers(self, resource: "Lender") -> list["Requester"]:
        return [one for one in self.requesters if resource in one.resources()]

    def enlist(self, line: "RequestLine", entity: Entity) -> None:
        """The entity has joined the line."""
        if not line.is_listed:
            line.is_listed = True
            self.lines.append(line)
        self.name = line.requester.block.name
        if entity.attachments is not None:
            for holding in all_holdings(entity):
                for resource in line.resources:
                    self._note_order(holding.resource, resource)
            if self.may_deadlock:
                self.run.suspect(entity)

    def _note_order(self, held: "Lender", wanted: "Lender") -> None:
        known = self.waited_for.setdefault(held, [])
        if wanted not in known:
            known.append(wanted)
            self.may_deadlock |= held in reachable([wanted], self.waited_for.get)

    def on_holder_waiting(self) -> None:
        """A holder has begun to wait for other entities, which may be waiting for resources."""
        self.may_deadlock = True
        self._check_for_deadlock()

    def _check_for_deadlock(self) -> None:
        for one in self.lines:
            if one.line.size > 0:
                self.run.suspect(one.line.first())
        for supply in self.contested:
            holding = supply.first_displaced()
            if holding is not None:
                self.run.suspect(holding.entity)

    def serve_soon(self) -> None:
        """Serve once everything that ends at this instant has ended."""
        is_awaited = len(self.lines) > 0 or self.displaced > 0 or len(self.leaving) > 0
        if is_awaited and not self.resuming.is_scheduled():
            self.run.clock.after(0.0, RESUME, self.resuming)

    def hand_over_soon(self, resource: "Lender") -> None:
        """Not at once, since work that ends with the shift is complete."""
        self.name = self.name or resource.name
        if resource not in self.leaving:
            self.leaving.append(resource)
        self.serve_soon()

    def serve_in_turn(self) -> None:
        """Serve now, unless a station has yet to fill a server, whose entity will ask too."""
        if self.run.clock.is_tied():
            for task in self.tasks:
                if task.is_about_to_ask():
                    self.serve_soon()
                    return
        self.serve()

    def serve(self) -> None:
        while (len(self.lines) > 0 or self.displaced > 0) and self._serve_one():
            pass
        for one in self.lines:
            if one.requester.preempt and not self.settling.is_scheduled():
                self.run.clock.after(0.0, SETTLE, self.settling)
        if self.may_deadlock:
            self._check_for_deadlock()

    def fire(self, event: Event) -> None:
        if event is self.resuming:
            while len(self.leaving) > 0:
                self._hand_over(self.leaving.pop(0))
            self.serve_in_turn()
        # Nobody is put out until all who are done at this instant have released.
        elif self._preempt_one():
            self.serve()

    def _serve_one(self) -> bool:
        best: RequestLine | None = None
        rank, turn = math.inf, i64(0)
        lines = self.lines
        index: i64 = 0
        while index < len(lines):
            one = lines[index]
            if one.line.size == 0:
                one.is_listed = False
                lines.pop(index)
                continue
            index += 1
            first = one.line.first()
            if _is_ahead(first.rank, first.turn, rank, turn) and one.can_serve(first):
                best, rank, turn = one, first.rank, first.turn
        regained: Holding | None = None
        for supply in self.contested:
            holding = supply.next_to_regain()
            if holding is not None and _is_ahead(holding.rank, holding.turn, rank, turn):
                regained, rank, turn = holding, holding.rank, holding.turn
        if regained is not None:
            self.displaced -= 1
            regained.awaited.give_again(regained)
            regained.review()
        elif best is not None:
            best.requester.serve(best.line.first())
        return regained is not None or best is not None

    def _preempt_one(self) -> bool:
        firsts = [
            (one.line.first().rank, int(one.line.first().turn), index)
            for index, one in enumerate(self.lines)
            if one.requester.preempt and one.line.size > 0
        ]
        for first in sorted(firsts):
            line = self.lines[first[2]]
            urgent = line.line.first()
            victims = line.victims(urgent)
            if victims is not None:
                for holding in victims:
                    self._preempt(holding, line.requester.preempt == "restart")
                line.requester.serve(urgent)
                return True
        return False

    def _preempt(self, holding: Holding, restarts: bool) -> None:
        resource, entity = holding.resource, holding.entity
        holding.note("displaced", len(holding.units))
        holding.loss = "to a more urgent entity"
        awaited = resource.supply if holding.is_personal else holding.supply
        self._put_out(holding, len(holding.units), awaited)
        resource.preempted.value += 1.0
        if holding.task is not None:
            holding.task.on_preempted(entity, restarts)
        elif restarts:
            entity.left = entity.work

    def _hand_over(self, resource: "Lender") -> None:
        """Take back the units that are off shift, from holders whose work can stop."""
        pool = resource.pool
        for unit in pool.servers[int(pool.on_shift) :]:
            if unit.entity is not None:
                holding = resource.holding_of(unit)
                if holding.can_be_put_out():
                    count = len([one for one in holding.units if not one.on_shift])
                    holding.note("left by staff", count)
                    holding.loss = "at the end of a shift"
                    self._put_out(holding, count, holding.supply)

    def _put_out(self, holding: Holding, count: int, awaited: "Supply") -> None:
        if holding.lost == 0:
            self.displaced += 1
        if holding.lost == 0 or holding.awaited is not awaited:
            heappush(awaited.displaced, (holding.rank, int(holding.turn), holding))
        holding.awaited = awaited
        holding.lost += count
        holding.give(count, False)
        holding.review()
        if awaited not in self.contested:
            self.contested.append(awaited)
        # Those that it has lost count too, since it may get them back first.
        for other in all_holdings(holding.entity):
            if other is not holding or len(other.units) > 0:
                for resource in awaited.members:
                    self._note_order(other.resource, resource)
                    if other.lost > 0:
                        self._note_order(resource, other.resource)


def allocator_of(run: Run) -> Allocator:
    found = run.shared.get("allocator")
    if not isinstance(found, Allocator):
        found = run.shared["allocator"] = Allocator(run)
    return found


def _is_ahead(rank: float, turn: i64, other_rank: float, other_turn: i64) -> bool:
    return rank < other_rank or (rank == other_rank and turn < other_turn)
