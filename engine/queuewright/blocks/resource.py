# mypyc: compile
"""The resource: units that entities seize, hold across other blocks, and release."""

from heapq import heappush
from typing import Final, final

from mypy_extensions import mypyc_attr

from queuewright.blocks.delay import delay_timer
from queuewright.blocks.parts.crew import Crew, Employer, Server
from queuewright.blocks.parts.shared_keys import CREW_KEYS, CREW_STATISTICS
from queuewright.errors import Problem, RunError
from queuewright.kernel.clock import END, Handler
from queuewright.kernel.entity import Entity, Tie
from queuewright.runtime.block import Block, token
from queuewright.runtime.declaration import Declaration, Key, Kind, Measure, Statistic
from queuewright.runtime.keys import Keys
from queuewright.runtime.picture import Picture, Seat
from queuewright.runtime.run import Run


@mypyc_attr(serializable=True)
class Lender(Handler):
    """Whoever shares the resources out. Until a seize names a resource, nobody does."""

    def serve(self) -> None:
        """Give what is free to those who wait."""

    def serve_soon(self) -> None:
        """Do so once everything that ends at this instant has ended."""

    def most_needed(self, resource: "Resource") -> int:
        """The most units of it that anyone who waits must hold at once."""
        return 0

    def forget(self, claim: "Claim") -> None:
        """Its holder has been removed."""

    def look_for_rings(self) -> None:
        """A holder has begun to wait for its copies, which may be waiting for resources."""


@final
@mypyc_attr(serializable=True)
class Resource(Employer):
    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.crew = Crew(self)
        self.preempted = self.counter("preempted")
        self.lender = Lender()
        # Least urgent first, if any seize can preempt it. An entry may outlast its claim's units.
        self.holders: list[tuple[float, int, Claim]] | None = None

    def configure(self, keys: Keys) -> None:
        self.crew.configure(keys, "capacity")

    def start(self) -> None:
        self.crew.start()

    def reconsider(self, server: Server) -> None:
        if server.entity is not None:
            self.crew.set_working(server, not server.is_down)
            follow_claims(server.entity)
        self.lender.serve_soon()

    def objection(self, key: str, twin: Block) -> str:
        assert isinstance(twin, Resource)
        needed = self.lender.most_needed(self)
        return f"and a waiting entity needs {needed} at once" if needed > twin.crew.size else ""

    def retune(self, key: str, twin: Block) -> None:
        assert isinstance(twin, Resource)
        if key != "failures":
            self.crew.retune(twin.crew)

    def claim_of(self, entity: Entity) -> "Claim | None":
        for claim in claims(entity):
            if claim.resource is self:
                return claim
        return None

    def rank_holder(self, claim: "Claim") -> None:
        heap = self.holders
        if heap is None or claim.is_ranked:
            return
        if len(heap) > 2 * len(self.crew.servers):
            for entry in heap:
                entry[2].is_ranked = len(entry[2].units) > 0
            heap = self.holders = sorted([entry for entry in heap if entry[2].is_ranked])
        claim.is_ranked = True
        heappush(heap, (-claim.rank, -int(claim.turn), claim))

    def lend(self, entity: Entity, count: int) -> None:
        if count == 0:
            return
        claim = self.claim_of(entity)
        if claim is None:
            claim = Claim(self, entity)
            entity.tie(claim)
        claim.take(count)

    def picture(self, most: int) -> Picture:
        crew = self.crew
        seats = [
            Seat("", unit.state(), None if unit.entity is None else token(unit.entity))
            for unit in crew.servers[:most]
        ]
        return Picture(crew.caption(), 0, [], len(crew.servers), int(crew.busy.value), seats)


@final
@mypyc_attr(serializable=True)
class Claim(Tie):
    """The units of one resource that an entity holds, with the standing that it first had."""

    def __init__(self, resource: Resource, entity: Entity) -> None:
        self.resource = resource
        self.entity = entity
        self.rank = entity.rank
        self.turn = entity.turn
        self.units: list[Server] = []
        self.is_ranked = False  # among its resource's `holders`
        self.lost = 0  # units that were taken from it, and that it waits to get back

    def take(self, count: int) -> None:
        crew = self.resource.crew
        for _round in range(count):
            self.units.append(crew.take(self.entity))
            crew.set_working(self.units[-1], True)
        self.resource.rank_holder(self)
        if self.resource.run.observer is not None:
            self.resource.run.observer.noted(self.resource, self.entity, "seized", float(count))

    def give(self, count: int) -> None:
        """Units that are down or on overtime go back first."""
        crew = self.resource.crew
        if self.resource.run.observer is not None and count > 0:
            what = "displaced" if self.lost > 0 else "released"
            self.resource.run.observer.noted(self.resource, self.entity, what, float(count))
        if count < len(self.units):
            sound = [unit for unit in self.units if is_usable(unit)]
            self.units = sound + [unit for unit in self.units if not is_usable(unit)]
        for _round in range(count):
            unit = self.units.pop()
            crew.set_working(unit, False)
            crew.give_back(unit)

    def is_short(self) -> bool:
        return self.lost > 0 or any(unit.is_down for unit in self.units)

    def delayed(self, entity: Entity) -> None:
        follow_claims(entity)
        self.resource.lender.serve_soon()  # it can now be preempted

    def part(self, entity: Entity, block: str) -> None:
        name = self.resource.name
        message = (
            f"entity {entity.id} leaves the model at time {self.resource.clock.now:g} and still "
            f"holds {len(self.units)} of {name}. Lead it through a release first."
        )
        raise RunError(Problem(message, block, others=(name,)))

    def describe(self) -> str:
        if self.lost:
            return f"waits to get back {self.lost} of {self.resource.name}"
        return f"holds {len(self.units)} of {self.resource.name}"


def is_usable(unit: Server) -> bool:
    return unit.on_shift and not unit.is_down


def claims(entity: Entity) -> list[Claim]:
    return [tie for tie in entity.ties or [] if isinstance(tie, Claim)]


def follow_claims(entity: Entity) -> None:
    """An entity's delay runs only while it has all its units, and they all work."""
    timer = delay_timer(entity)
    if timer is None:
        return
    held = claims(entity)
    clock = held[0].resource.clock
    if not any(claim.is_short() for claim in held):
        if not timer.is_scheduled():
            clock.after(entity.left, END, timer)
    elif timer.is_scheduled() and timer.time > clock.now:
        entity.left = timer.time - clock.now
        clock.cancel(timer)


DECLARATION: Final = Declaration(
    "resource",
    "Resource",
    "Resources",
    "Staff, beds or tools that entities share. A seize takes units of it, and a release gives them "
    "back.",
    Resource,
    (
        Key(
            "capacity", Kind.COUNT, "Units", "How many units there are.", 1, common=True, fixed=True
        ),
        *CREW_KEYS,
    ),
    (
        *CREW_STATISTICS,
        Statistic("preempted", Measure.COUNT, "Holders put out for a more urgent entity."),
    ),
    has_entry=False,
)
