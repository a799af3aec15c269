# mypyc: compile
"""The entities that travel inside a batch."""

from typing import final

from mypy_extensions import mypyc_attr

from queuewright.kernel.entity import Attachment, Entity
from queuewright.runtime.run import Run


@final
@mypyc_attr(serializable=True)
class Members(Attachment):
    """Carried by a batch. The model's contents count the members, and not the batch itself."""

    def __init__(self, run: Run, batch: Entity, entities: list[Entity]) -> None:
        self.run = run
        self.entities = entities
        self.total = 0
        self.depth = 1
        for entity in entities:
            inner = members_of(entity)
            self.total += 1 if inner is None else inner.total
            if inner is not None:
                self.depth = max(self.depth, inner.depth + 1)
            if entity.attachments is not None:
                run.batches[entity.id] = batch

    def unpack(self) -> None:
        """The batch is about to be disposed of."""
        self.run.contents.add(1.0)  # it was never counted, and disposing takes one off
        for entity in self.entities:
            self.run.batches.pop(entity.id, None)

    def on_exit(self, entity: Entity, block: str) -> None:
        self.unpack()
        for member in self.entities:
            self.run.dispose(member, self.run.by_name[block])

    def size(self) -> int:
        return self.total

    def describe(self) -> str:
        return f"a batch of {len(self.entities):,}"


def members_of(entity: Entity) -> Members | None:
    for attachment in entity.attachments or []:
        if isinstance(attachment, Members):
            return attachment
    return None


def layers(entity: Entity) -> list[Entity]:
    """An entity, and all the batches and single entities inside it."""
    found = [entity]
    for outer in found:
        members = members_of(outer)
        if members is not None:
            found.extend(members.entities)
    return found


def unpacked(entity: Entity) -> list[Entity]:
    """The single entities in a batch, through any batches inside it; or else the entity itself."""
    members = members_of(entity)
    if members is None:
        return [entity]
    return [single for member in members.entities for single in unpacked(member)]
