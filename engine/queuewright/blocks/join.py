# mypyc: compile
"""The join: waits for all the copies that a fork made of an entity."""

import math
from itertools import islice
from typing import Final, final

from mypy_extensions import mypyc_attr

from queuewright.blocks.parts.members import layers
from queuewright.blocks.resource import claims
from queuewright.errors import Problem, RunError
from queuewright.kernel.clock import MOVE, Event
from queuewright.kernel.entity import Entity, Tie
from queuewright.runtime.block import Block, token
from queuewright.runtime.declaration import TO, Declaration, Measure, Statistic
from queuewright.runtime.keys import Keys
from queuewright.runtime.picture import Picture
from queuewright.runtime.run import Run


@final
@mypyc_attr(serializable=True)
class Family(Tie):
    """Carried by an entity and its copies, from their fork to their join."""

    def __init__(self, fork: Block, join: "Join", original: Entity) -> None:
        self.fork = fork
        self.join = join  # where the first of them arrived; until then, where the links lead
        self.entities = [original]  # in the order of the fork's exits
        self.attributes = original.attributes.copy()  # as they were at the fork
        self.arrived = 0
        outer = family_of(original)
        self.depth: int = 1 if outer is None else outer.depth + 1

    def part(self, entity: Entity, block: str) -> None:
        message = (
            f"it can never complete: at time {self.fork.clock.now:g} a copy of entity "
            f"{self.entities[0].id}, made by {self.fork.name}, left the model at {block}. "
            f"Lead every copy to {self.join.name}."
        )
        raise RunError(Problem(message, self.join.name, others=(self.fork.name, block)))

    def describe(self) -> str:
        return f"one of {len(self.entities)} that {self.fork.name} made of {self.entities[0].id}"


def family_of(entity: Entity) -> Family | None:
    """From the last fork that the entity passed and has not yet been joined after."""
    found: Family | None = None
    for tie in entity.ties or []:
        if isinstance(tie, Family):
            found = tie
    return found


@final
@mypyc_attr(serializable=True)
class Join(Block):
    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.waits = self.tally("wait")
        self.queue = self.level("queue")
        self.count = self.counter("count")
        self.waiting: dict[int, Entity] = {}  # by id, in order of arrival
        self.has_fork = False

    def configure(self, keys: Keys) -> None:
        self.to = keys.exit("to")

    def enter(self, entity: Entity) -> Block | None:
        family = family_of(entity)
        if family is None:
            self.waits.observe_for(entity, 0.0)
            self.count.add_for(entity)
            return self.to
        if family.arrived > 0 and family.join is not self:
            message = (
                f"it can never complete: at time {self.clock.now:g} a copy of entity "
                f"{family.entities[0].id} came here, while another waits at {family.join.name}. "
                f"Lead all copies from {family.fork.name} to the same join."
            )
            raise RunError(Problem(message, self.name, others=(family.join.name, family.fork.name)))
        family.join = self
        family.arrived += 1
        entity.entered = self.clock.now
        self.waiting[entity.id] = entity
        self.queue.add_for(entity, 1.0)
        if family.arrived == len(family.entities):
            self._unite(family)
        else:
            if self.run.observer is not None:
                missing = len(family.entities) - family.arrived
                self.run.observer.noted(self, entity, "awaiting", float(missing))
            self._note_holdings(entity)
        return None

    def _note_holdings(self, entity: Entity) -> None:
        for one in layers(entity):
            for claim in claims(one):
                claim.resource.lender.look_for_rings()
                return

    def has(self, entity: Entity) -> bool:
        return entity.id in self.waiting

    def _unite(self, family: Family) -> None:
        original = family.entities[0]
        for entity in family.entities:
            del self.waiting[entity.id]
            self.waits.observe_for(entity, self.clock.now - entity.entered)
            self.queue.add_for(entity, -1.0)
            entity.untie(family)
            if self.run.observer is not None:
                self.run.observer.noted(self, entity, "joined", float(original.id))
            if entity is not original:
                _take_changes(original, entity, family.attributes)
                self.run.dispose(entity, self)
        self.count.add_for(original)
        self.clock.after(0.0, MOVE, Event(self, "move", original))

    def evict(self, entity: Entity) -> None:
        family = family_of(entity)
        assert family is not None
        family.arrived -= 1
        del self.waiting[entity.id]
        self.queue.add_for(entity, -1.0)
        self.evicted += 1.0

    def give_up(self, family: Family, copy: Entity) -> None:
        """Wait no longer for a copy that has been removed."""
        family.entities.remove(copy)
        if family.arrived == len(family.entities):
            self._unite(family)

    def crowd(self) -> float:
        return self.queue.value

    def residents(self) -> list[tuple[Entity, str]]:
        return [(entity, "waiting for its other copies") for entity in self.waiting.values()]

    def picture(self, most: int) -> Picture:
        first = [token(entity) for entity in islice(self.waiting.values(), most)]
        return Picture(f"{self.count.value:,.0f} joined", len(self.waiting), first)

    def warnings(self) -> list[Problem]:
        if not self.has_fork and self.count.value > 0.0:
            message = "no fork sends copies to it, so it joined nothing. To gather, use a batch."
        elif len(self.waiting) > 0 and self.run.finished and self.run.length == math.inf:
            message = (
                f"it never completed for {len(self.waiting):,} waiting here, because other "
                "copies were still held elsewhere when no event was left."
            )
        else:
            return []
        return [Problem(message, self.name, is_error=False)]


def _take_changes(original: Entity, copy: Entity, at_fork: list[object]) -> None:
    """Give the original what the copy changed, unless an earlier path changed it too."""
    for slot, value in enumerate(copy.attributes):
        before = at_fork[slot] if slot < len(at_fork) else None
        if value != before and original.get(slot) == before:
            original.put(slot, value)


DECLARATION: Final = Declaration(
    "join",
    "Join",
    "Flow",
    "Waits until all the copies that a fork made of an entity are in. The entity then goes on, "
    "with the attributes that its copies were given.",
    Join,
    (TO,),
    (
        Statistic(
            "wait", Measure.TALLY, "Each copy's wait for the last.", is_time=True, by_type=True
        ),
        Statistic("queue", Measure.LEVEL, "Copies waiting.", by_type=True),
        Statistic("count", Measure.COUNT, "Entities sent on.", by_type=True),
    ),
)
