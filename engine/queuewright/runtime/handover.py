# mypyc: compile
"""The one rule for handing over: the next block takes an entity, or calls back when it has room.

A block that may lack room has an `Entrance`, at which entities wait. A block that has a place to
keep meanwhile, such as a server, sends its entity in a `Handover`. The blocks between the two need
know of neither.
"""

from typing import TYPE_CHECKING, cast, final

from mypy_extensions import i64, mypyc_attr

from queuewright.graphs import reachable
from queuewright.kernel.collectors import Level
from queuewright.kernel.entity import Entity
from queuewright.kernel.lines import Line
from queuewright.runtime.declaration import Happening, Measure, Statistic

if TYPE_CHECKING:
    from queuewright.runtime.block import Block


@mypyc_attr(serializable=True)
class Handover:
    """It lasts until the entity has been taken, with any copies or members that it became."""

    def __init__(self, origin: "Block", entity: Entity) -> None:
        self.origin = origin
        self.entity = entity
        self.is_taken = False  # the entity itself
        self.parts: dict[int, Entity] | None = None  # those not yet taken, by id
        self._begin(entity)

    def add(self, part: Entity) -> None:
        self.parts = self.parts or {}
        self.parts[part.id] = part
        self._begin(part)

    def _begin(self, entity: Entity) -> None:
        entity.handover = self
        entity.place = None
        self.origin.departing += 1

    def pending(self) -> list[Entity]:
        parts = [] if self.parts is None else list(self.parts.values())
        return parts if self.is_taken else [self.entity, *parts]

    def set_off(self, entity: Entity) -> None:
        if entity.place is None:
            self.origin.departing -= 1

    def end_unless_waiting(self, entity: Entity) -> None:
        if entity.handover is not self or entrance_of(entity) is None:
            self.end(entity)

    def end(self, entity: Entity) -> None:
        """The entity no longer keeps its place. Saying so twice does no harm."""
        parts = self.parts
        if entity is self.entity and not self.is_taken:
            self.is_taken = True
        elif parts is None or parts.pop(entity.id, None) is None:
            return
        if entity.handover is self:
            entity.handover = None
        if self.is_taken and (parts is None or len(parts) == 0):
            self.origin.on_handed_over(self)


@final
@mypyc_attr(serializable=True)
class Entrance:
    """Entities that have been offered to a block, and not yet taken."""

    def __init__(self, block: "Block", holds_back: bool = True) -> None:
        """Make it in the block's constructor or `measure`."""
        self.block = block
        self.holds_back = holds_back  # or else it only puts off a decision
        self.held = Line()
        self.undecided = Line()  # only within an instant
        self.held_back = Level(block.clock)
        self.held_since = 0.0
        self.may_deadlock = False
        if holds_back:
            help = "Entities outside that wait for room."
            block.declare(Statistic("held_back", Measure.LEVEL, help), self.held_back)

    def size(self) -> i64:
        return self.held.size + self.undecided.size

    def hold(self, entity: Entity) -> None:
        if self.held.size == 0:
            self.held_since = self.block.clock.now
        self.held.add(entity)
        self.held_back.add(1.0)
        self.block.note(entity, "held back")
        self.check_for_deadlock()

    def let_in(self) -> None:
        """Give the first who is held back to the block, and tell its sender."""
        entity = self.held.take()
        handover = entity.handover
        self.held_back.add(-1.0)
        self.block.note(entity, "admitted")
        self.block.admit(entity)
        if isinstance(handover, Handover):
            handover.end(entity)

    def check_for_deadlock(self) -> None:
        """Call this whenever the block's hope of room may have ended."""
        if self.may_deadlock and self.held.size > 0:
            self.block.run.suspect(self.held.first())

    def withdraw(self, entity: Entity) -> None:
        """The user takes it away. The block never counts it, and its sender counts it as gone."""
        if self.held.has(entity):
            self.held.remove(entity)
            self.held_back.add(-1.0)
        else:
            self.undecided.remove(entity)
        self.block.wake()
        handover = entity.handover
        if isinstance(handover, Handover):
            handover.end(entity)

    def residents(self) -> list[tuple[Entity, str]]:
        """Those for whom no other block keeps a place."""
        outside = [*self.held.all(), *self.undecided.all()]
        return [(one, "outside, waiting for room") for one in outside if one.handover is None]


def place_of(entity: Entity) -> "Block | None":
    return cast("Block | None", entity.place)


def entrance_of(entity: Entity) -> Entrance | None:
    """The one at which it waits, if any."""
    place = place_of(entity)
    entrance = None if place is None else place.entrance
    if entrance is not None and (entrance.held.has(entity) or entrance.undecided.has(entity)):
        return entrance
    return None


def mark_links(blocks: list["Block"]) -> None:
    """Find where an entity may be held back, and where a ring may close, to spare the others."""
    refusing = [one for one in blocks if one.entrance is not None and one.entrance.holds_back]
    if len(refusing) == 0:
        return
    passers: dict[Block, list[Block]] = {}
    followers: dict[Block, list[Block]] = {}
    for block in blocks:
        for target in block.passes_to():
            passers.setdefault(target, []).append(block)
        for feeder in block.feeders:
            followers.setdefault(feeder, []).append(block)
    for block in reachable(refusing, passers.get):
        block.may_refuse = True
    # A topological sort leaves out the blocks that are in a loop or after one.
    unsorted = {block: len(block.feeders) for block in blocks}
    ready = [block for block in blocks if len(block.feeders) == 0]
    while len(ready) > 0:
        for block in followers.get(ready.pop(), []):
            unsorted[block] -= 1
            if unsorted[block] == 0:
                ready.append(block)
    for block in blocks:
        if block.entrance is not None:
            block.entrance.may_deadlock = unsorted[block] > 0


HAPPENINGS = (
    Happening("held back", "blocking", "is held back, because {block} is full"),
    Happening("admitted", "blocking", "is let into {block}"),
)
