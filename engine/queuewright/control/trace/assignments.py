"""What the assign blocks on an entity's journey did to its attributes."""

from collections import deque

from queuewright.control.state import shown
from queuewright.control.timeline import ALL, Cursor, Moment, Timeline
from queuewright.control.trace.replay import head_for, moved_to
from queuewright.expressions.statements import SetAttribute
from queuewright.kernel.entity import Entity
from queuewright.runtime.block import Block
from queuewright.runtime.observer import Observer

_LONGEST_VALUE = 60


class Assignments(Observer):
    """It observes only the events that it is asked about, on a replay of its own."""

    def __init__(self, timeline: Timeline, entity: int) -> None:
        self._timeline = timeline
        self._entity = entity
        self._cursor: Cursor | None = None
        self._told: deque[str] = deque()

    def next_in(self, moment: Moment) -> str:
        """As in ", which sets size to 3", for its next pass in the event before this moment."""
        cursor, before = self._cursor, max(0, moment.events - 1)
        if cursor is None or cursor.run.events < before:
            cursor = self._cursor = moved_to(self._timeline, cursor, before)
        if cursor.moment < moment:
            self._told.clear()
            cursor.run.observer = self
            head_for(cursor, moment, ALL)
            cursor.run.observer = None
        return self._told.popleft() if self._told else ""

    def moved(self, entity: Entity, origin: Block, target: Block) -> None:
        if entity.id == self._entity and assigns(origin):
            self._told.append(_describe(origin, entity))


def assigns(block: Block) -> bool:
    """Whether it runs statements on those who pass through it."""
    return bool(block.statements and block.feeders)


def _describe(block: Block, entity: Entity) -> str:
    slots = {one.attribute.slot for one in block.statements if isinstance(one, SetAttribute)}
    parts = [
        f"{name} to {shown(entity.get(slot))[:_LONGEST_VALUE]}"
        for name, slot in block.run.scope.attribute_slots.items()
        if slot in slots
    ]
    return f", which sets {' and '.join(parts)}" if parts else ""
