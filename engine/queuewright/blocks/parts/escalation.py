# mypyc: compile
"""Making entities more urgent as their wait goes on."""

from typing import final

from mypy_extensions import mypyc_attr

from queuewright.kernel.clock import END, Event, Handler
from queuewright.kernel.entity import Entity
from queuewright.runtime.block import Block
from queuewright.runtime.keys import Keys


@final
@mypyc_attr(serializable=True)
class Escalation(Handler):
    """Each who waits has one event, for its next step, whose number is the event's `amount`."""

    def __init__(self, block: Block, keys: Keys) -> None:
        self.block = block
        steps = keys.parts("escalate")
        self.afters = [step.formula("after") for step in steps]
        self.priorities = [step.formula("priority") for step in steps]
        self.events: dict[Entity, Event] = {}
        fixed = [one.number(keys.run.nobody) for one in self.afters if one.is_constant]
        if fixed != sorted(fixed):
            keys.refuse("escalate", "each time counts from arriving, so the times must rise.")

    def start(self, entity: Entity) -> None:
        self.events[entity] = Event(self, "rise in priority", entity)
        self._plan(entity, 0)

    def _plan(self, entity: Entity, step: int) -> None:
        if step == len(self.afters):
            del self.events[entity]
            return
        clock, event = self.block.clock, self.events[entity]
        event.amount = float(step)
        clock.at(max(clock.now, entity.entered + self.afters[step].duration(entity)), END, event)

    def stop(self, entity: Entity) -> None:
        if entity in self.events:
            self.block.clock.cancel(self.events.pop(entity))

    def fire(self, event: Event) -> None:
        entity, step = event.entity, int(event.amount)
        assert entity is not None
        rank = self.priorities[step].number(entity)
        self._plan(entity, step + 1)
        if rank < entity.rank:
            self.block.note(entity, "escalated", rank)
            self.block.change_priority(entity, rank)

    def owner(self) -> str:
        return self.block.name
