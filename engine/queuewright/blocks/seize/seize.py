# mypyc: compile
"""The seize itself: a line of entities that wait for resources."""

import math
from typing import final

from mypy_extensions import mypyc_attr

from queuewright.blocks.parts.lines import Line, RankedLine
from queuewright.blocks.parts.waiting import Waiting
from queuewright.blocks.resource import Resource
from queuewright.blocks.seize.broker import Broker
from queuewright.errors import Problem
from queuewright.expressions.formula import Formula
from queuewright.kernel.clock import Event
from queuewright.kernel.entity import Entity
from queuewright.runtime.block import Block, token
from queuewright.runtime.keys import Keys
from queuewright.runtime.picture import Picture
from queuewright.runtime.run import Run


@final
@mypyc_attr(serializable=True)
class Seize(Block):
    broker: Broker

    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.waiting = Waiting(self)
        self.resources: list[Resource] = []
        self.amounts: list[Formula] = []
        self.wants: dict[int, list[int]] = {}  # of each entity in line, by id
        self.last_wanted: list[int] = []  # shared by those in line who want the same
        self.preempt = ""

    def configure(self, keys: Keys) -> None:
        self.to = keys.exit("to")
        self.preempt = keys.text("preempt")
        self.waiting.configure(keys, RankedLine() if keys.has("priority") else Line())
        for resource, amount in keys.amounts("take"):
            assert isinstance(resource, Resource)
            self.resources.append(resource)
            self.amounts.append(amount)
        if len(self.resources) == 0:
            keys.warn("take", "it takes nothing. Add a resource to the model, and name it here.")

    def connect(self) -> None:
        for index, resource in enumerate(self.resources):
            self.broker = Broker.of(resource)
            if self.preempt:
                resource.holders = []
            if self.amounts[index].is_constant:
                self._amount(index, self.run.nobody)

    def _amount(self, index: int, entity: Entity) -> int:
        resource, amount = self.resources[index], self.amounts[index]
        count, claim = amount.whole(entity), resource.claim_of(entity)
        held = 0 if claim is None else len(claim.units)
        if count + held > resource.crew.size:
            besides = f", besides the {held} that the entity holds" if held else ""
            amount.fail(
                f"asks for {count} of {resource.name}{besides}, and {resource.name} never has "
                f"more than {resource.crew.size}."
            )
        return count

    def enter(self, entity: Entity) -> Block | None:
        waiting = self.waiting
        waiting.greet(entity)
        waiting.arrived.add_for(entity)
        patience = waiting.begin(entity, self.clock.now)
        wanted = [self._amount(index, entity) for index in range(len(self.resources))]
        if waiting.line.size == 0 and self.is_free(wanted):
            self._grant(entity, wanted)
            return self.to
        if wanted != self.last_wanted:
            self.last_wanted = wanted
        self.wants[entity.id] = self.last_wanted
        waiting.join(entity, self.clock.now + patience)
        self.broker.enlist(self, entity)
        return None

    def is_free(self, wanted: list[int]) -> bool:
        for index in range(len(wanted)):
            if self.resources[index].crew.free < wanted[index]:
                return False
        return True

    def serve_first(self) -> None:
        entity = self.waiting.take()
        self._grant(entity, self.wants.pop(entity.id))
        self.send_soon(entity, self.to)

    def _grant(self, entity: Entity, wanted: list[int]) -> None:
        for index in range(len(wanted)):
            self.resources[index].lend(entity, wanted[index])
        self.waiting.end(entity)
        self.waiting.served.add_for(entity)

    def fire(self, event: Event) -> None:
        entity = event.entity
        assert entity is not None
        self.waiting.renege(entity)
        del self.wants[entity.id]
        self.broker.serve()  # it may have stood in the way of a smaller request
        self.run.send(entity, self, self.waiting.on_renege)

    def evict(self, entity: Entity) -> None:
        self.waiting.remove(entity)
        del self.wants[entity.id]
        self.evicted += 1.0
        self.broker.serve_soon()

    def crowd(self) -> float:
        return self.waiting.queue.value

    def can_end_a_journey(self) -> bool:
        return self.waiting.patience is not None or any(
            r.crew.roster is not None for r in self.resources
        )

    def warnings(self) -> list[Problem]:
        stranded = self.waiting.line.size
        if stranded > 0 and self.run.finished and self.run.length == math.inf:
            message = (
                f"{stranded:,} still waited here when no event was left, because the resources "
                "were off shift for good, or held by entities that were themselves waiting."
            )
            return [Problem(message, self.name, is_error=False)]
        return self.waiting.growth()

    def residents(self) -> list[tuple[Entity, str]]:
        found: list[tuple[Entity, str]] = []
        for entity, doing in self.waiting.residents():
            wanted = self.wants[entity.id]
            needs = [f"{wanted[index]} of {one.name}" for index, one in enumerate(self.resources)]
            found.append((entity, f"{doing}; needs {' and '.join(needs)}"))
        return found

    def picture(self, most: int) -> Picture:
        line = self.waiting.line
        queue = [token(entity) for entity in line.listed(most)]
        return Picture(f"{self.waiting.served.value:,.0f} served", int(line.size), queue)
