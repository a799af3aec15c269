# mypyc: compile
"""Sharing all the resources of a run among all who ask for them."""

import math
from heapq import heappop, heappush, nsmallest
from typing import final

from mypy_extensions import i64, mypyc_attr

from queuewright.blocks.parts.servers import Server, ServerOwner, ServerPool
from queuewright.errors import Problem, RunError
from queuewright.graphs import reachable
from queuewright.kernel.clock import RESUME, SETTLE, Event, Handler
from queuewright.kernel.entity import Attachment, Entity
from queuewright.kernel.lines import Line
from queuewright.runtime.block import Block, token
from queuewright.runtime.handover import place_of
from queuewright.runtime.keys import Keys
from queuewright.runtime.members import layers, members_of
from queuewright.runtime.needs import Outlook
from queuewright.runtime.picture import Picture, Seat
from queuewright.runtime.run import Run


@final
@mypyc_attr(serializable=True)
class Resource(ServerOwner):
    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.noun = "unit"
        self.pool = ServerPool(self)
        self.preempted = self.counter("preempted")
        self.allocator = allocator_of(run)
        self.requesters: list[Requester] = []
        self.holder_count: i64 = 0
        # Two heaps of holdings, whose entries may outlast what they stand for.
        self.holders: list[tuple[float, int, Holding]] | None = None  # least urgent first
        self.displaced: list[tuple[float, int, Holding]] = []  # most urgent first

    def configure(self, keys: Keys) -> None:
        self.pool.configure(keys, "capacity")

    def slips(self) -> list[Problem]:
        if self.requesters or self.prefix in self.run.scope.blocks_read:
            return []
        return self.doubt("", "no seize takes it. Link a seize to it.")

    def on_server_change(self, server: Server) -> None:
        if server.entity is not None:
            self.pool.set_working(server, not server.is_down)
            pause_if_short(self.run.carrier(server.entity))
        self.allocator.serve_soon()

    def holding_of(self, entity: Entity) -> "Holding | None":
        for holding in holdings(entity):
            if holding.resource is self:
                return holding
        return None

    def lend(self, entity: Entity, count: int) -> None:
        if count == 0:
            return
        holding = self.holding_of(entity)
        if holding is None:
            holding = Holding(self, entity)
            entity.attach(holding)
            self.holder_count += 1
        holding.take(count)

    def rank_holder(self, holding: "Holding") -> None:
        heap = self.holders
        if heap is None or holding.is_ranked:
            return
        if len(heap) > 2 * len(self.pool.servers):
            for entry in heap:
                entry[2].is_ranked = len(entry[2].units) > 0
            heap = self.holders = sorted([entry for entry in heap if entry[2].is_ranked])
        holding.is_ranked = True
        heappush(heap, (-holding.rank, -int(holding.turn), holding))

    def preemptible(self, rank: float, short: int) -> list[tuple["Holding", int]]:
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
                usable = len([unit for unit in holding.units if _is_usable(unit)])
                if usable > 0 and holding.can_be_put_out():
                    found.append((holding, usable))
                    short -= usable
        for entry in seen:
            heappush(heap, entry)
        return found

    def first_displaced(self) -> "Holding | None":
        heap = self.displaced
        while heap and heap[0][2].lost == 0:
            heappop(heap)
        return heap[0][2] if heap else None

    def next_to_regain(self) -> "Holding | None":
        """The most urgent of those put out whose units are free again."""
        first, free = self.first_displaced(), int(self.pool.free)
        if first is None or free == 0:
            return None
        if first.lost <= free:
            return first
        fitting = [entry for entry in self.displaced if 0 < entry[2].lost <= free]
        return min(fitting)[2] if fitting else None

    def waiters(self, most: int) -> list[Entity]:
        """Those put out. They stay in their own blocks."""
        if len(self.displaced) == 0:
            return []
        entries = [entry for entry in self.displaced if entry[2].lost > 0]
        return [entry[2].entity for entry in nsmallest(most, entries)]

    def will_change(self, statistic: str, outlook: Outlook) -> bool:
        if self.pool.will_change(statistic):
            return True
        for unit in self.pool.servers:
            if unit.entity is not None and outlook.moves(unit.entity):
                return True
        if self.first_displaced() is not None and self.pool.will_change("present"):
            return True
        return statistic != "present" and any(outlook.sends(one, one.to) for one in self.requesters)

    def objection(self, key: str, twin: Block) -> str:
        assert isinstance(twin, Resource)
        needs = [0, *[entry[2].lost for entry in self.displaced]]
        for requester in self.requesters:
            index = requester.resources.index(self)
            for entity in requester.line.all():
                held = self.holding_of(entity)
                count = requester.wants[entity.id][index]
                needs.append(count + (0 if held is None else len(held.units)))
        is_enough = max(needs) <= twin.pool.size
        return "" if is_enough else f"and a waiting entity needs {max(needs)} at once"

    def retune(self, key: str, twin: Block) -> None:
        assert isinstance(twin, Resource)
        if key != "failures":
            self.pool.retune(twin.pool)

    def describe_state(self) -> str:
        return self.pool.describe_state()

    def picture(self, most: int) -> Picture:
        pool = self.pool
        seats = [
            Seat("", unit.state(), None if unit.entity is None else token(unit.entity))
            for unit in pool.servers[:most]
        ]
        return Picture(pool.caption(), 0, [], len(pool.servers), int(pool.busy.value), seats)


@final
@mypyc_attr(serializable=True)
class Holding(Attachment):
    """The units of one resource that an entity holds, with the priority and turn it first had."""

    def __init__(self, resource: Resource, entity: Entity) -> None:
        self.resource = resource
        self.entity = entity
        self.rank = entity.rank
        self.turn = entity.turn
        self.units: list[Server] = []
        self.is_ranked = False  # among its resource's `holders`
        self.lost = 0  # units that were taken from it, and that it waits to get back

    def take(self, count: int) -> None:
        pool = self.resource.pool
        for _round in range(count):
            self.units.append(pool.take(self.entity))
            pool.set_working(self.units[-1], True)
        self.resource.rank_holder(self)
        self.resource.note(self.entity, "seized", float(count))

    def give(self, count: int) -> None:
        """Units that are down or on overtime go back first."""
        resource = self.resource
        if count > 0:
            resource.note(self.entity, "displaced" if self.lost > 0 else "released", float(count))
        if count < len(self.units):
            sound = [unit for unit in self.units if _is_usable(unit)]
            self.units = sound + [unit for unit in self.units if not _is_usable(unit)]
        for _round in range(count):
            unit = self.units.pop()
            resource.pool.set_working(unit, False)
            resource.pool.give_back(unit)
        if len(self.units) == 0 and self.lost == 0:
            self.entity.detach(self)
            resource.holder_count -= 1

    def has_unit_down(self) -> bool:
        return any(unit.is_down for unit in self.units)

    def can_be_put_out(self) -> bool:
        """A member of a batch cannot, as that would stop all the others."""
        place = place_of(self.entity)
        return place is not None and place.can_pause()

    def on_exit(self, entity: Entity, block: str) -> None:
        name = self.resource.name
        message = (
            f"entity {entity.id} leaves the model at time {self.resource.clock.now:g} and still "
            f"holds {len(self.units)} of {name}. Lead it through a release first."
        )
        raise RunError(Problem(message, block, others=(name,)))

    def on_removal(self, entity: Entity) -> None:
        if self.lost > 0:
            self.resource.allocator.displaced -= 1
            self.lost = 0
        self.give(len(self.units))
        self.resource.allocator.serve_soon()

    def why_not_moved(self) -> str:
        return f"while it waits to get {self.resource.name} back" if self.lost > 0 else ""

    def describe(self) -> str:
        if self.lost:
            return f"waits to get back {self.lost} of {self.resource.name}"
        return f"holds {len(self.units)} of {self.resource.name}"


def _is_usable(unit: Server) -> bool:
    return unit.on_shift and not unit.is_down


def holdings(entity: Entity) -> list[Holding]:
    return [one for one in entity.attachments or [] if isinstance(one, Holding)]


def all_holdings(entity: Entity) -> list[Holding]:
    """Its own, and those of its members."""
    if members_of(entity) is None:
        return holdings(entity)
    return [holding for layer in layers(entity) for holding in holdings(layer)]


def pause_if_short(entity: Entity) -> None:
    """A delay runs only while the entity and its members have all their units, and they work."""
    place = place_of(entity)
    if place is not None and place.can_pause():
        is_short = any(one.lost > 0 or one.has_unit_down() for one in all_holdings(entity))
        place.pause(entity, is_short)


@mypyc_attr(serializable=True)
class Requester(Block):
    """A block at which entities wait in line for resources."""

    line: Line

    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.allocator = allocator_of(run)
        self.resources: list[Resource] = []
        self.wants: dict[int, list[int]] = {}  # of each resource, for each entity in line, by id
        self.preempt = ""

    def is_free(self, wanted: list[int]) -> bool:
        for index in range(len(wanted)):
            if self.resources[index].pool.free < wanted[index]:
                return False
        return True

    def serve_first(self) -> None:
        """Lend the first in line what it wants, which is free."""
        raise NotImplementedError


@final
@mypyc_attr(serializable=True)
class Allocator(Handler):
    """Of each line's first and those put out, the most urgent that can be served goes next."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.lines: list[Requester] = []  # where somebody waits
        self.contested: list[Resource] = []  # that somebody has been put out of
        self.displaced: i64 = 0
        # What the holders of each resource have waited for. Deadlock takes a circle in this.
        self.waited_for: dict[Resource, list[Resource]] = {}
        self.may_deadlock = False
        self.name = ""  # of the block that its events are shown under
        self.resuming = Event(self, "next in line")
        self.settling = Event(self, "sorting out the line")

    def owner(self) -> str:
        return self.name

    def enlist(self, requester: Requester, entity: Entity) -> None:
        """The entity has joined the requester's line."""
        if requester not in self.lines:
            self.lines.append(requester)
        self.name = requester.name
        if entity.attachments is not None:
            for holding in all_holdings(entity):
                for resource in requester.resources:
                    self._note_order(holding.resource, resource)
            if self.may_deadlock:
                self.run.suspect(entity)
        self.serve()

    def _note_order(self, held: Resource, wanted: Resource) -> None:
        known = self.waited_for.setdefault(held, [])
        if wanted not in known:
            known.append(wanted)
            self.may_deadlock |= held in reachable([wanted], self.waited_for.get)

    def on_holder_waiting(self) -> None:
        """A holder has begun to wait for other entities, which may be waiting for resources."""
        self.may_deadlock = True
        self._check_for_deadlock()

    def _check_for_deadlock(self) -> None:
        for requester in self.lines:
            if requester.line.size > 0:
                self.run.suspect(requester.line.first())
        for resource in self.contested:
            holding = resource.first_displaced()
            if holding is not None:
                self.run.suspect(holding.entity)

    def serve_soon(self) -> None:
        """Serve once everything that ends at this instant has ended."""
        if (len(self.lines) > 0 or self.displaced > 0) and not self.resuming.is_scheduled():
            self.run.clock.after(0.0, RESUME, self.resuming)

    def serve(self) -> None:
        while self._serve_one():
            pass
        if any(one.preempt for one in self.lines) and not self.settling.is_scheduled():
            self.run.clock.after(0.0, SETTLE, self.settling)
        if self.may_deadlock:
            self._check_for_deadlock()

    def fire(self, event: Event) -> None:
        # Nobody is put out until all who are done at this instant have released.
        if event is self.resuming or self._preempt_one():
            self.serve()

    def _serve_one(self) -> bool:
        self.lines = [requester for requester in self.lines if requester.line.size > 0]
        best: Requester | None = None
        rank, turn = math.inf, i64(0)
        for requester in self.lines:
            first = requester.line.first()
            if _is_ahead(first.rank, first.turn, rank, turn):
                if requester.is_free(requester.wants[first.id]):
                    best, rank, turn = requester, first.rank, first.turn
        regained: Holding | None = None
        for resource in self.contested:
            holding = resource.next_to_regain()
            if holding is not None and _is_ahead(holding.rank, holding.turn, rank, turn):
                regained, rank, turn = holding, holding.rank, holding.turn
        if regained is not None:
            self.displaced -= 1
            regained.take(regained.lost)
            regained.lost = 0
            pause_if_short(regained.entity)
        elif best is not None:
            best.serve_first()
        return regained is not None or best is not None

    def _preempt_one(self) -> bool:
        firsts = [
            (requester.line.first().rank, int(requester.line.first().turn), index)
            for index, requester in enumerate(self.lines)
            if requester.preempt and requester.line.size > 0
        ]
        for first in sorted(firsts):
            requester = self.lines[first[2]]
            victims = _victims(requester, requester.line.first())
            if victims is not None:
                for holding in victims:
                    self._put_out(holding, requester.preempt == "restart")
                requester.serve_first()
                return True
        return False

    def _put_out(self, holding: Holding, restarts: bool) -> None:
        entity, resource = holding.entity, holding.resource
        holding.lost = len(holding.units)
        holding.give(holding.lost)
        resource.preempted.value += 1.0
        pause_if_short(entity)
        if restarts:
            entity.left = entity.work
        self.displaced += 1
        heappush(resource.displaced, (holding.rank, int(holding.turn), holding))
        if resource not in self.contested:
            self.contested.append(resource)
        # Those that it has lost count too, since it may get them back first.
        for other in all_holdings(entity):
            if other is not holding:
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


def _victims(requester: Requester, urgent: Entity) -> list[Holding] | None:
    """The holders to put out so that `urgent` gets all it asks for, or None if that can't be."""
    victims: list[Holding] = []
    for index, resource in enumerate(requester.resources):
        short = requester.wants[urgent.id][index] - int(resource.pool.free)
        chosen = resource.preemptible(urgent.rank, short)
        short -= sum([units for _, units in chosen])
        if short > 0:
            return None
        for holding, units in reversed(chosen):  # a large holder may make earlier ones needless
            if short + units <= 0:
                short += units
            else:
                victims.append(holding)
    return victims
