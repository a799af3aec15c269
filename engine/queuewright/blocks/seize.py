# mypyc: compile
"""The seize: entities wait here until they can have the resources that they ask for."""

from dataclasses import replace
from typing import Final, final

from mypy_extensions import mypyc_attr

from queuewright.blocks.batch import Batch
from queuewright.blocks.parts.shared_keys import (
    ESCALATE,
    PATIENCE_KEYS,
    SAME,
    TARGET,
    WAITING_HAPPENINGS,
    WAITING_STATISTICS,
)
from queuewright.blocks.parts.waiting import WaitingLine
from queuewright.blocks.release import Release
from queuewright.blocks.resource.lending import Lender
from queuewright.blocks.resource.requests import Requester
from queuewright.blocks.unbatch import Unbatch
from queuewright.errors import Problem
from queuewright.graphs import reachable
from queuewright.kernel.clock import Event
from queuewright.kernel.entity import Entity
from queuewright.kernel.lines import Line, RankedLine
from queuewright.runtime import captions
from queuewright.runtime.block import Block, token
from queuewright.runtime.declaration import STAFF, TO, Declaration, Face, Key, Kind, Table
from queuewright.runtime.keys import Keys
from queuewright.runtime.needs import Need, Outlook
from queuewright.runtime.picture import Picture
from queuewright.runtime.run import Run


@final
@mypyc_attr(serializable=True)
class Seize(Block):
    requester: Requester

    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.waiting = WaitingLine(self)

    def measure(self, table: Table) -> None:
        self.waiting.measure(table)

    def configure(self, keys: Keys) -> None:
        self.waiting.configure(keys, RankedLine() if keys.has("priority") else Line())
        self.requester = SeizeRequester(self, keys)
        self.requester.follow(self.waiting, keys)
        if len(self.requester.supplies) == 0:
            keys.warn("take", "it takes nothing. Add a resource to the model, and name it here.")

    def connect(self) -> None:
        self.requester.connect(self.waiting.line)

    def can_end_a_journey(self) -> bool:
        return self.requester.may_close() or self.waiting.patience is not None

    def slips(self) -> list[Problem]:
        requester = self.requester
        found = [*self.waiting.slips(), *requester.slips(), *requester.roster_faults(None, False)]
        ranks = {one.fixed_rank() for one in requester.rivals()}
        own = requester.fixed_rank()
        if own is not None and self.waiting.priority is not None and ranks == {own}:
            message = "it is the same for all who want these resources, so nobody goes first."
            return [*found, *self.doubt("priority", message)]
        if not requester.preempt:
            return found
        if own is not None and all(one is not None and one <= own for one in ranks):
            return [*found, *self.doubt("preempt", "has no effect, as no holder is less urgent.")]
        for resource in requester.resources():
            takers = requester.allocator.takers(resource)
            if not any(one.task or _may_pause_holding(one.block, resource) for one in takers):
                message = (
                    f"it cannot reach the holders of {resource.name}. Only one who is in a delay, "
                    "and not inside a batch, can be put out. Use a delay for their work."
                )
                found += self.doubt("preempt", message)
        return found

    def enter(self, entity: Entity) -> Block | None:
        waiting, requester = self.waiting, self.requester
        waiting.set_priority(entity)
        waiting.arrived.add_for(entity)
        patience = waiting.start_wait(entity, self.clock.now)
        request = requester.request(entity)
        if request.can_be_granted():
            requester.grant(entity, request)
            self.count_served(entity)
            return self.to
        waiting.join(entity, self.clock.now + patience)
        requester.enlist(entity, request)
        requester.allocator.serve()
        return None

    def count_served(self, entity: Entity) -> None:
        self.waiting.end_wait(entity)
        self.waiting.served.add_for(entity)

    def fire(self, event: Event) -> None:
        entity = event.entity
        assert entity is not None
        if entity.timer is not event:
            self.run.send(entity, self, self.to)
            return
        self.requester.withdraw(entity)
        self.waiting.remove(entity)
        self.waiting.renege(entity)
        self.requester.allocator.serve()  # it may have stood in the way of a smaller request
        self.run.send(entity, self, self.waiting.on_renege)

    def change_priority(self, entity: Entity, rank: float) -> None:
        request = self.requester.withdraw(entity)
        self.waiting.change_priority(entity, rank)
        self.requester.enlist(entity, request)
        self.requester.allocator.serve_soon()

    def crowding(self) -> float:
        return self.requester.crowding()

    def waiters(self, most: int) -> list[Entity]:
        return self.waiting.line.listed(most)

    def stalled(self) -> list[Entity]:
        return self.requester.passed_over()

    def needs(self, entity: Entity) -> list[Need]:
        return self.requester.needs(entity)

    def will_send(self, target: Block | None, outlook: Outlook) -> bool:
        waiting = self.waiting
        if waiting.patience is not None and (target is None or target is waiting.on_renege):
            return waiting.line.size > 0 or outlook.reaches(self)
        return self.requester.will_grant(outlook)

    def evict(self, entity: Entity) -> None:
        self.requester.withdraw(entity)
        self.waiting.remove(entity)
        self.requester.allocator.serve_soon()

    def occupancy(self) -> float:
        return self.waiting.queue.value

    def warnings(self) -> list[Problem]:
        return self.waiting.growth()

    def residents(self) -> list[tuple[Entity, str]]:
        requests = self.requester.requests
        return [
            (entity, f"{doing}; needs {requests[entity].describe()}")
            for entity, doing in self.waiting.residents()
        ]

    def picture(self, most: int) -> Picture:
        line = self.waiting.line
        queue = [token(entity) for entity in line.listed(most)]
        return Picture(f"{self.waiting.served.value:,.0f} served", int(line.size), queue)


@final
@mypyc_attr(serializable=True)
class SeizeRequester(Requester):
    def __init__(self, seize: Seize, keys: Keys) -> None:
        super().__init__(seize, keys, "take", None)
        self.seize = seize

    def on_granted(self, entity: Entity) -> None:
        seize = self.seize
        seize.waiting.remove(entity)
        seize.count_served(entity)
        seize.send_soon(entity, seize.to)


def _may_pause_holding(seize: Block, resource: Lender) -> bool:
    """Whether one who takes the resource here can come to a delay before giving it back."""

    def onward(step: tuple[Block, int]) -> list[tuple[Block, int]]:
        block, depth = step  # in batches
        if depth == 0 and isinstance(block, Release) and block.gives_back(resource):
            return []
        depth += int(isinstance(block, Batch)) - int(isinstance(block, Unbatch))
        return [(exit, min(max(depth, 0), 3)) for exit in block.exits]

    ahead = reachable([] if seize.to is None else [(seize.to, 0)], onward)
    return any(depth == 0 and block.can_pause() for block, depth in ahead)


def _summary(table: Table) -> str:
    return captions.amounts("takes", table.get("take")) or "takes nothing yet"


DECLARATION: Final = Declaration(
    "seize",
    "Seize",
    "Resources",
    "An entity waits here until it can take all the resources that it needs at once.",
    Seize,
    (
        Key(
            "take",
            Kind.AMOUNTS,
            "Take",
            "The units of each resource to take.",
            common=True,
            accepts=STAFF,
            placeholder="nothing",
        ),
        TO,
        Key(
            "priority",
            Kind.NUMBER,
            "Priority",
            "The lowest is served first, also among different seizes, and ties in order of "
            "arrival.",
            group="Queue",
            placeholder="by entity type, or else 0",
        ),
        Key(
            "preempt",
            Kind.CHOICE,
            "Preempt",
            "Take units from less urgent holders who are in a delay, which they later resume or "
            "restart.",
            group="Queue",
            choices=("resume", "restart"),
            labels=("Yes, resume later", "Yes, restart later"),
            needs=("priority", ()),
            placeholder="never",
        ),
        replace(ESCALATE, needs=("priority", ())),
        replace(SAME, group="Queue"),
        *PATIENCE_KEYS,
        TARGET,
    ),
    WAITING_STATISTICS,
    face=Face.LINE,
    summary=_summary,
    happenings=WAITING_HAPPENINGS,
    synonyms="request, acquire, queue",
)
