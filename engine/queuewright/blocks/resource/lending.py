# mypyc: compile
"""Lending the units of a resource, by its own name or through a team."""

import math
from heapq import heappop, heappush
from typing import cast, final

from mypy_extensions import i64, mypyc_attr

from queuewright.blocks.parts.server_wording import explain_pool
from queuewright.blocks.parts.servers import Server, ServerOwner, ServerPool
from queuewright.blocks.parts.utilization import Utilization
from queuewright.blocks.resource.allocator import allocator_of
from queuewright.blocks.resource.holdings import Holding, Task, holdings
from queuewright.kernel.entity import Entity
from queuewright.kernel.streams import Stream
from queuewright.runtime.block import Block
from queuewright.runtime.run import Run


@mypyc_attr(serializable=True)
class Lender(ServerOwner):
    """A block whose servers are units that entities hold."""

    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.noun = "unit"
        self.pool = ServerPool(self)
        self.preempted = self.counter("preempted")
        self.allocator = allocator_of(run)
        self.supply = Supply(self)
        self.supply.members.append(self)
        self.holder_count: i64 = 0
        self.only_served_by: list[object] = []  # the attributes of an entity that has no others
        self.workload: Utilization | None = None  # since time 0, if a team chooses by it
        # A heap, least urgent first, if any may be preempted. An entry may outlast its holding.
        self.holders: list[tuple[float, int, Holding]] | None = None

    def on_server_change(self, server: Server) -> None:
        pool = self.pool
        if server.entity is not None:
            pool.set_working(server, not server.is_stopped())
            self.holding_of(server).review()
            self.hand_over_if_due(server)
        elif server.is_free:
            pool.idle_since = self.clock.now
        self.allocator.serve_soon()

    def lend_one(self, supply: "Supply", entity: Entity, task: Task | None) -> None:
        """To one with no attachments, where nobody preempts. It makes no new objects."""
        unit = self.pool.take(entity)
        self.pool.set_working(unit, True)
        holding = cast("Holding | None", unit.loan)
        if holding is None:
            holding = unit.loan = Holding(self, supply, entity, task)
            holding.units.append(unit)
            holding.alone = [holding]
        holding.supply = holding.awaited = supply
        holding.entity, holding.task = entity, task
        holding.rank, holding.turn = entity.rank, entity.turn
        entity.attachments = holding.alone
        self.holder_count += 1
        holding.note("seized", 1)

    def take_one_back(self, holding: Holding) -> None:
        """One that `lend_one` made, whose work is done."""
        holding.note("released", 1)
        holding.entity.attachments = None
        holding.entity = self.run.nobody
        self.holder_count -= 1
        self.take_back(holding.units[0], True)

    def take_back(self, unit: Server, is_used: bool) -> None:
        pool = self.pool
        pool.set_working(unit, False)
        pool.give_back(unit)
        if pool.tracks_idleness:
            pool.idle_since = self.clock.now
        if is_used and pool.counts_uses:
            pool.count_use(unit)

    def hand_over_if_due(self, unit: Server) -> None:
        if self.pool.hands_over and not unit.on_shift:
            self.allocator.hand_over_soon(self)

    def on_head_count_set(self) -> None:
        self.allocator.serve_in_turn()  # before the entity that ran the statement can take a unit

    def holding_of(self, unit: Server) -> Holding:
        assert unit.entity is not None
        return next(one for one in holdings(unit.entity) if unit in one.units)

    def rank_holder(self, holding: Holding) -> None:
        heap = self.holders
        if heap is None or holding.is_ranked:
            return
        if len(heap) > 2 * len(self.pool.servers):
            for entry in heap:
                entry[2].is_ranked = len(entry[2].units) > 0
            heap = self.holders = sorted([entry for entry in heap if entry[2].is_ranked])
        holding.is_ranked = True
        heappush(heap, (-holding.rank, -int(holding.turn), holding))

    def preemptible(
        self, rank: float, short: int, spared: list[Holding]
    ) -> list[tuple[Holding, int]]:
        """Holders below `rank`, least urgent first, with their units, until those are `short`."""
        heap = self.holders
        assert heap is not None
        found: list[tuple[Holding, int]] = []
        seen: list[tuple[float, int, Holding]] = []
        while short > 0 and heap and -heap[0][0] > rank:
            entry = heappop(heap)
            holding = entry[2]
            holding.is_ranked = len(holding.units) > 0
            if holding.is_ranked:
                seen.append(entry)
                usable = holding.usable()
                if usable > 0 and holding.can_be_put_out() and holding not in spared:
                    found.append((holding, usable))
                    short -= usable
        for entry in seen:
            heappush(heap, entry)
        return found


@final
@mypyc_attr(serializable=True)
class Supply:
    """What a request can name: one resource, or the members of a team, in order of preference."""

    def __init__(self, block: Block) -> None:
        self.block = block
        self.members: list[Lender] = []
        self.rule = "first"
        self.takes_first = True  # the same, but quicker to test
        self.stream: Stream | None = None
        self.served_by: i64 = -1  # a team's slots in an entity: for the last member of any team,
        self.remembered: i64 = -1  # and for the last of this one, if anybody asks for the same
        # A heap, most urgent first, of those put out. An entry may outlast its wait.
        self.displaced: list[tuple[float, int, Holding]] = []

    def name(self) -> str:
        return self.block.name

    def is_team(self) -> bool:
        return self.served_by >= 0

    def free(self) -> i64:
        count: i64 = 0
        for member in self.members:
            count += member.pool.free
        return count

    def has_free(self) -> bool:
        for member in self.members:
            if member.pool.free > 0:
                return True
        return False

    def holder_count(self) -> i64:
        count: i64 = 0
        for member in self.members:
            count += member.holder_count
        return count

    def seized_by(self, entity: Entity) -> list[Holding]:
        """What the entity holds of the members, beginning with what it took by this name."""
        if entity.attachments is None:
            return []
        held = [one for one in holdings(entity) if one.resource in self.members]
        own = [one for one in held if one.supply is self]
        return own + [one for one in held if one.supply is not self]

    def last_member(self, entity: Entity) -> Lender | None:
        name = entity.held(self.remembered) if self.remembered >= 0 else None
        found = self.block.run.by_name.get(name) if isinstance(name, str) else None
        return found if isinstance(found, Lender) and found in self.members else None

    def choose(self, members: list[Lender]) -> Lender:
        """Of those members, at least one of which has a free unit. Ties go to the first."""
        if self.stream is not None:
            return self._draw(members, self.stream)
        best, least = members[0], math.inf
        for member in members:
            if member.pool.free > 0:
                if self.takes_first:
                    return member
                score = member.pool.idle_since
                if self.rule == "least_used" and member.workload is not None:
                    whole = member.workload.whole()
                    score = member.workload.part() / whole if whole > 0.0 else 0.0
                if score < least:
                    best, least = member, score
        return best

    def _draw(self, members: list[Lender], stream: Stream) -> Lender:
        """Each free unit is equally likely."""
        left = stream.uniform() * float(sum([int(member.pool.free) for member in members]))
        chosen = members[0]
        for member in members:
            if member.pool.free > 0 and left >= 0.0:
                chosen = member
                left -= float(member.pool.free)
        return chosen

    def note_member(self, member: Lender, entity: Entity) -> None:
        if self.served_by >= 0:
            if not entity.take_shared(member.only_served_by):
                entity.put(self.served_by, member.name)
            if self.remembered >= 0:
                entity.put(self.remembered, member.name)

    def holding_for(self, member: Lender, entity: Entity, task: Task | None) -> Holding:
        """The one that further units of that member are added to."""
        self.note_member(member, entity)
        if entity.attachments is not None:
            for one in holdings(entity):
                if one.resource is member and one.supply is self and one.task is task:
                    return one
        holding = Holding(member, self, entity, task)
        entity.attach(holding)
        member.holder_count += 1
        return holding

    def give_again(self, holding: Holding) -> None:
        """Make good what one of the `displaced` has lost, from the units that are free."""
        count, holding.lost = holding.lost, 0
        supply, entity = holding.supply, holding.entity
        if len(self.members) == 1:
            holding.take(count)
            return
        for _round in range(count):
            other = supply.holding_for(self.choose(self.members), entity, holding.task)
            if len(other.units) == 0 and other.lost == 0:
                other.rank, other.turn = holding.rank, holding.turn
                other.is_personal = holding.is_personal
            other.take(1)
        holding.give(0, False)  # which drops it, if others have taken its place

    def first_displaced(self) -> Holding | None:
        heap = self.displaced
        while heap and not self.is_awaited_by(heap[0][2]):
            heappop(heap)
        return heap[0][2] if heap else None

    def is_awaited_by(self, holding: Holding) -> bool:
        return holding.lost > 0 and holding.awaited is self

    def next_to_regain(self) -> Holding | None:
        """The most urgent of those put out whose units are free again."""
        first = self.first_displaced()
        free = 0 if first is None else int(self.free())
        if first is None or free == 0:
            return None
        if first.lost <= free:
            return first
        fitting = [e for e in self.displaced if self.is_awaited_by(e[2]) and e[2].lost <= free]
        return min(fitting)[2] if fitting else None

    def waiters(self, most: int) -> list[Entity]:
        """Those put out. They stay in their own blocks."""
        entries = sorted([entry for entry in self.displaced if self.is_awaited_by(entry[2])])
        return [entry[2].entity for entry in entries if entry[2].entity.id != 0][:most]

    def explain(self) -> str:
        if not self.is_team():
            return explain_pool(self.members[0].pool)
        told = [explain_pool(member.pool) for member in self.members[:6]]
        rest = len(self.members) - len(told)
        return " ".join(told) + (f" {self.name()} has {rest:,} more members." if rest else "")
