# mypyc: compile
"""The join: waits for all the copies that a fork made of an entity."""

from typing import Final, final

from mypy_extensions import mypyc_attr

from queuewright.blocks.parts.holding_area import HoldingArea
from queuewright.blocks.resource.holdings import all_holdings
from queuewright.errors import Problem, RunError
from queuewright.formatting import numbered
from queuewright.kernel.entity import Attachment, Entity
from queuewright.runtime.block import Block
from queuewright.runtime.declaration import (
    TO,
    Declaration,
    Face,
    Happening,
    Measure,
    Statistic,
)
from queuewright.runtime.needs import Need, Outlook, Wording
from queuewright.runtime.picture import Picture
from queuewright.runtime.run import Run


@final
@mypyc_attr(serializable=True)
class ForkGroup(Attachment):
    """Carried by an entity and its copies, from their fork to their join."""

    def __init__(self, fork: Block, join: "Join", original: Entity) -> None:
        self.fork = fork
        self.join = join  # where the first of them arrived; until then, where the links lead
        self.entities = [original]  # in the order of the fork's exits
        self.attributes = original.values()  # as they were at the fork
        self.arrived = 0
        self.is_cancelled = False  # the user has removed the original
        outer = fork_group_of(original)
        self.depth: int = 1 if outer is None else outer.depth + 1

    def on_exit(self, entity: Entity, block: str) -> None:
        message = (
            f"it can never complete: at {self.fork.clock.reading()} a copy of entity "
            f"{self.entities[0].id}, made by {self.fork.name}, left the model at {block}. "
            f"Lead every copy to {self.join.name}."
        )
        raise RunError(Problem(message, self.join.name, others=(self.fork.name, block)))

    def dependants(self, entity: Entity) -> list[Entity]:
        return self.entities[1:] if entity is self.entities[0] else []

    def on_removal(self, entity: Entity) -> None:
        entity.detach(self)
        if entity is self.entities[0]:
            self.is_cancelled = True
        elif not self.is_cancelled:
            self.join.give_up(self, entity)

    def describe(self) -> str:
        return f"one of {len(self.entities)} that {self.fork.name} made of {self.entities[0].id}"


def fork_group_of(entity: Entity) -> ForkGroup | None:
    """From the last fork that the entity passed and has not yet been joined after."""
    found: ForkGroup | None = None
    for attachment in entity.attachments or []:
        if isinstance(attachment, ForkGroup):
            found = attachment
    return found


@final
@mypyc_attr(serializable=True)
class Join(HoldingArea):
    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.count = self.counter("count")
        self.has_fork = False

    def enter(self, entity: Entity) -> Block | None:
        group = fork_group_of(entity)
        if group is None:
            self.waits.observe_for(entity, 0.0)
            self.count.add_for(entity)
            return self.to
        if group.arrived > 0 and group.join is not self:
            message = (
                f"it can never complete: at {self.clock.reading()} a copy of entity "
                f"{group.entities[0].id} came here, while another waits at {group.join.name}. "
                f"Lead all copies from {group.fork.name} to the same join."
            )
            raise RunError(Problem(message, self.name, others=(group.join.name, group.fork.name)))
        group.join = self
        group.arrived += 1
        self.start_wait(entity)
        if group.arrived == len(group.entities):
            self._unite(group)
            return None
        self.note(entity, "awaiting", float(len(group.entities) - group.arrived))
        for holding in all_holdings(entity)[:1]:
            holding.resource.allocator.on_holder_waiting()
        return None

    def _unite(self, group: ForkGroup) -> None:
        original = group.entities[0]
        for entity in group.entities:
            self.end_wait(entity)
            entity.detach(group)
            self.note(entity, "joined", float(original.id))
            if entity is not original:
                _take_changes(original, entity, group.attributes)
                self.run.dispose(entity, self)
        self.count.add_for(original)
        self.send_soon(original, self.to)

    def needs(self, entity: Entity) -> list[Need]:
        group = fork_group_of(entity)
        assert group is not None
        return [Copies(self, group)]

    def will_send(self, target: Block | None, outlook: Outlook) -> bool:
        return outlook.reaches(self)

    def evict(self, entity: Entity) -> None:
        group = fork_group_of(entity)
        assert group is not None
        group.arrived -= 1
        self.leave_line(entity)

    def give_up(self, group: ForkGroup, copy: Entity) -> None:
        """Wait no longer for a copy that has been removed."""
        group.entities.remove(copy)
        if group.arrived == len(group.entities):
            self._unite(group)

    def residents(self) -> list[tuple[Entity, str]]:
        return [(entity, "waiting for its other copies") for entity in self.line.all()]

    def picture(self, most: int) -> Picture:
        return Picture(f"{self.count.value:,.0f} joined", int(self.line.size), self.tokens(most))

    def warnings(self) -> list[Problem]:
        if self.has_fork or self.count.value == 0.0:
            return []
        message = "no fork sends copies to it, so it joined nothing. To gather, use a batch."
        return [Problem(message, self.name, is_error=False)]


@final
class Copies(Need):
    def __init__(self, join: Join, group: ForkGroup) -> None:
        super().__init__(join, join, group, is_held=True)
        self.missing = [one for one in group.entities if not join.line.has(one)]

    def can_be_met(self, outlook: Outlook) -> bool:
        return all(outlook.moves(copy) for copy in self.missing)

    def explain(self) -> list[str]:
        ids = [int(copy.id) for copy in self.missing]
        return [f"{self.block.name} still waits for {numbered(ids)}."]

    def wording(self) -> Wording | None:
        advice = "A copy that waits at a join still holds its resources."
        return Wording("its other copies", "one of those", advice)


def _take_changes(original: Entity, copy: Entity, at_fork: list[object]) -> None:
    """Give the original what the copy changed, unless an earlier path changed it too."""
    for slot, value in enumerate(copy.values()):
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
    face=Face.LINE,
    summary="waits for all copies",
    happenings=(
        Happening("awaiting", "forks", "waits at {block} for {amount} more of its copies"),
        Happening("joined", "forks", "is joined with its copies at {block}", ends_wait=True),
    ),
    synonyms="match, synchronize, all of",
)
