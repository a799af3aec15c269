# mypyc: compile
"""The seize: entities wait here until they can have the resources that they ask for."""

import math
from typing import Final, final

from mypy_extensions import mypyc_attr

from queuewright.blocks.batch import Batch
from queuewright.blocks.parts.shared_keys import (
    PATIENCE_KEYS,
    TARGET,
    WAITING_HAPPENINGS,
    WAITING_STATISTICS,
)
from queuewright.blocks.parts.waiting import WaitingLine
from queuewright.blocks.release import Release
from queuewright.blocks.resource.lending import Requester, Resource
from queuewright.blocks.resource.needs import Overlap, Units
from queuewright.blocks.unbatch import Unbatch
from queuewright.errors import Problem
from queuewright.expressions.formula import Formula
from queuewright.graphs import reachable
from queuewright.kernel.clock import Event
from queuewright.kernel.entity import Entity
from queuewright.kernel.lines import Line, RankedLine
from queuewright.runtime import captions
from queuewright.runtime.block import Block, token
from queuewright.runtime.declaration import TO, Declaration, Face, Key, Kind, Table
from queuewright.runtime.keys import Keys
from queuewright.runtime.needs import Need, Outlook, Wording
from queuewright.runtime.picture import Picture
from queuewright.runtime.run import Run


@final
@mypyc_attr(serializable=True)
class Seize(Requester):
    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.waiting = WaitingLine(self)
        self.amounts: list[Formula] = []
        self.last_wanted: list[int] = []  # shared by those in line who want the same

    def measure(self, table: Table) -> None:
        self.waiting.measure(table)

    def configure(self, keys: Keys) -> None:
        self.preempt = keys.text("preempt")
        self.line = RankedLine() if keys.has("priority") else Line()
        self.waiting.configure(keys, self.line)
        for resource, amount in keys.amounts("take"):
            assert isinstance(resource, Resource)
            self.resources.append(resource)
            self.amounts.append(amount)
        if len(self.resources) == 0:
            keys.warn("take", "it takes nothing. Add a resource to the model, and name it here.")

    def connect(self) -> None:
        for index, resource in enumerate(self.resources):
            resource.requesters.append(self)
            if self.preempt:
                resource.holders = []
            if self.amounts[index].is_constant:
                self._amount(index, self.run.nobody)

    def can_end_a_journey(self) -> bool:
        has_shifts = any(resource.pool.roster is not None for resource in self.resources)
        return has_shifts or self.waiting.patience is not None

    def slips(self) -> list[Problem]:
        found = self.waiting.slips()
        rivals = [one for resource in self.resources for one in resource.requesters]
        ranks = {one.fixed_rank() for one in rivals if isinstance(one, Seize)}
        own = self.fixed_rank()
        if own is not None and self.waiting.priority is not None and ranks == {own}:
            message = "it is the same for all who want these resources, so nobody goes first."
            return [*found, *self.doubt("priority", message)]
        if (
            self.preempt
            and own is not None
            and all(one is not None and one <= own for one in ranks)
        ):
            return [*found, *self.doubt("preempt", "has no effect, as no holder is less urgent.")]
        for resource in self.resources if self.preempt else []:
            if not any(_may_pause_holding(one, resource) for one in resource.requesters):
                message = (
                    f"it cannot reach the holders of {resource.name}. Only one who is in a delay, "
                    "and not inside a batch, can be put out. Use a delay for their work."
                )
                found += self.doubt("preempt", message)
        return found

    def fixed_rank(self) -> float | None:
        priority = self.waiting.priority
        if priority is None:
            return 0.0
        return priority.number(self.run.nobody) if priority.is_constant else None

    def _amount(self, index: int, entity: Entity) -> int:
        resource, amount = self.resources[index], self.amounts[index]
        count, holding = amount.whole(entity), resource.holding_of(entity)
        held = 0 if holding is None else len(holding.units)
        if count + held > resource.pool.size:
            besides = f", besides the {held} that the entity holds" if held else ""
            amount.fail(
                f"asks for {count} of {resource.name}{besides}, and {resource.name} never has "
                f"more than {resource.pool.size}."
            )
        return count

    def enter(self, entity: Entity) -> Block | None:
        waiting = self.waiting
        waiting.set_priority(entity)
        waiting.arrived.add_for(entity)
        patience = waiting.start_wait(entity, self.clock.now)
        wanted = [self._amount(index, entity) for index in range(len(self.resources))]
        if self.line.size == 0 and self.is_free(wanted):
            self._grant(entity, wanted)
            return self.to
        if wanted != self.last_wanted:
            self.last_wanted = wanted
        self.wants[entity.id] = self.last_wanted
        waiting.join(entity, self.clock.now + patience)
        self.allocator.enlist(self, entity)
        return None

    def serve_first(self) -> None:
        entity = self.waiting.take()
        self._grant(entity, self.wants.pop(entity.id))
        self.send_soon(entity, self.to)

    def _grant(self, entity: Entity, wanted: list[int]) -> None:
        for index in range(len(wanted)):
            self.resources[index].lend(entity, wanted[index])
        self.waiting.end_wait(entity)
        self.waiting.served.add_for(entity)

    def fire(self, event: Event) -> None:
        entity = event.entity
        assert entity is not None
        if entity.timer is not event:
            self.run.send(entity, self, self.to)
            return
        self.waiting.renege(entity)
        del self.wants[entity.id]
        self.allocator.serve()  # it may have stood in the way of a smaller request
        self.run.send(entity, self, self.waiting.on_renege)

    def waiters(self, most: int) -> list[Entity]:
        return self.line.listed(most)

    def needs(self, entity: Entity) -> list[Need]:
        found = self._needs(self.wants[entity.id], entity.rank)
        first = self.line.first()
        return (
            found
            if first is entity
            else [*found, Turn(self, first, self.is_free(self.wants[entity.id]))]
        )

    def _needs(self, wanted: list[int], rank: float) -> list[Need]:
        found: list[Need] = [
            Units(resource, self, wanted[index], rank, self.preempt != "")
            for index, resource in enumerate(self.resources)
        ]
        return [*found, Overlap(self, self.resources, wanted)] if len(found) > 1 else found

    def will_send(self, target: Block | None, outlook: Outlook) -> bool:
        waiting = self.waiting
        if waiting.patience is not None and (target is None or target is waiting.on_renege):
            return self.line.size > 0 or outlook.reaches(self)
        if self.line.size > 0:
            if outlook.moves(self.line.first()):
                return True
            if waiting.priority is None:
                return False
        if not outlook.reaches(self):
            return False
        nobody = self.run.nobody
        least = [amount.whole(nobody) if amount.is_constant else 0 for amount in self.amounts]
        priority = waiting.priority
        rank = (
            priority.number(nobody) if priority is not None and priority.is_constant else -math.inf
        )
        return all(outlook.meets(need) for need in self._needs(least, rank))

    def evict(self, entity: Entity) -> None:
        self.waiting.remove(entity)
        del self.wants[entity.id]
        self.allocator.serve_soon()

    def occupancy(self) -> float:
        return self.waiting.queue.value

    def warnings(self) -> list[Problem]:
        return self.waiting.growth()

    def residents(self) -> list[tuple[Entity, str]]:
        found: list[tuple[Entity, str]] = []
        for entity, doing in self.waiting.residents():
            wanted = self.wants[entity.id]
            needs = [f"{wanted[index]} of {one.name}" for index, one in enumerate(self.resources)]
            found.append((entity, f"{doing}; needs {' and '.join(needs)}"))
        return found

    def picture(self, most: int) -> Picture:
        queue = [token(entity) for entity in self.line.listed(most)]
        return Picture(f"{self.waiting.served.value:,.0f} served", int(self.line.size), queue)


def _may_pause_holding(seize: Block, resource: Resource) -> bool:
    """Whether one who takes the resource here can come to a delay before giving it back."""

    def onward(step: tuple[Block, int]) -> list[tuple[Block, int]]:
        block, depth = step  # in batches
        if depth == 0 and isinstance(block, Release) and block.gives_back(resource):
            return []
        depth += int(isinstance(block, Batch)) - int(isinstance(block, Unbatch))
        return [(exit, min(max(depth, 0), 3)) for exit in block.exits]

    ahead = reachable([] if seize.to is None else [(seize.to, 0)], onward)
    return any(depth == 0 and block.can_pause() for block, depth in ahead)


@final
class Turn(Need):
    """Nobody passes the first in line."""

    def __init__(self, seize: Seize, first: Entity, is_all_it_lacks: bool) -> None:
        super().__init__(seize, seize, is_held=True)
        self.first = first
        self.is_all_it_lacks = is_all_it_lacks

    def can_be_met(self, outlook: Outlook) -> bool:
        return outlook.moves(self.first)

    def explain(self) -> list[str]:
        return [f"#{self.first.id} is ahead of it, and goes first."] if self.is_all_it_lacks else []

    def wording(self) -> Wording | None:
        return Wording("its turn", "the first in line")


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
            accepts=("resource",),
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
        *PATIENCE_KEYS,
        TARGET,
    ),
    WAITING_STATISTICS,
    face=Face.LINE,
    summary=_summary,
    happenings=WAITING_HAPPENINGS,
    synonyms="request, acquire, queue",
)
