# mypyc: compile
"""The units that entities hold."""

from typing import TYPE_CHECKING, final

from mypy_extensions import mypyc_attr

from queuewright.blocks.parts.servers import Server
from queuewright.errors import Problem, RunError
from queuewright.kernel.entity import Attachment, Entity
from queuewright.runtime.handover import place_of
from queuewright.runtime.members import layers, members_of
from queuewright.runtime.needs import Need, Outlook

if TYPE_CHECKING:
    from queuewright.blocks.resource.lending import Lender, Supply


@mypyc_attr(serializable=True)
class Task:
    """Work that has its staff only while it lasts: a service, a set-up or a repair."""

    def on_granted(self, entity: Entity) -> None:
        self.review(entity)

    def review(self, entity: Entity) -> None:
        """The entity has lost or regained staff, or they have stopped or gone back to work."""
        raise NotImplementedError

    def on_preempted(self, entity: Entity, restarts: bool) -> None:
        """Its work has already stopped."""

    def may_ask(self, outlook: Outlook) -> bool:
        """Whether it may ever be given staff again."""
        return True

    def interruption(self, entity: Entity) -> Need | None:
        """What would make it give its staff back, or stop asking, without having finished."""
        return None

    def is_about_to_ask(self) -> bool:
        """Whether more may ask for staff at this instant, before any entity moves."""
        return False


@final
@mypyc_attr(serializable=True)
class Holding(Attachment):
    """Units of one resource, with the priority and turn that the entity had when it took them."""

    def __init__(
        self, resource: "Lender", supply: "Supply", entity: Entity, task: Task | None
    ) -> None:
        self.resource = resource
        self.supply = supply  # that it asked for: the resource, or a team
        self.entity = entity
        self.task = task  # None if a seize took it
        self.rank = entity.rank
        self.turn = entity.turn
        self.units: list[Server] = []
        self.is_ranked = False  # among its resource's `holders`
        self.is_personal = False  # after a preemption, no other member of the team will do
        self.lost = 0  # units that were taken from it, and that it waits to get back
        self.awaited = supply  # where it will get those from
        self.loss = ""  # how it lost them, in words
        self.alone: list[Attachment] | None = None  # the entity's list, while it is a unit's `loan`

    def __lt__(self, other: "Holding") -> bool:
        """Only one entity's holdings tie in a heap, and their order doesn't matter."""
        return False

    def note(self, what: str, count: int) -> None:
        if self.resource.run.observer is not None and self.entity.id != 0:
            self.resource.note(self.entity, what, float(count))

    def take(self, count: int) -> None:
        pool = self.resource.pool
        for _round in range(count):
            unit = pool.take(self.entity)
            self.units.append(unit)
            pool.set_working(unit, True)
        self.resource.rank_holder(self)
        self.note("seized", count)

    def release(self, count: int, is_used: bool) -> None:
        """`is_used` if the work is done, which counts towards a stop after so many uses."""
        if count > 0:
            self.note("released", count)
        self.give(count, is_used)

    def give(self, count: int, is_used: bool) -> None:
        """Units that are down or off shift go back first."""
        pool = self.resource.pool
        if self.alone is not None:  # it is changed below, so its unit needs another
            self.alone = self.units[0].loan = None
        if count < len(self.units):
            sound = [unit for unit in self.units if unit.is_usable()]
            unsound = [unit for unit in self.units if not unit.is_usable()]
            if pool.hands_over:
                unsound.sort(key=_is_off_shift)
            self.units = sound + unsound
        for _round in range(count):
            self.resource.take_back(self.units.pop(), is_used)
        if len(self.units) == 0 and self.lost == 0:
            self.entity.detach(self)
            self.resource.holder_count -= 1

    def give_up(self) -> None:
        """Give back all that it has, and stop waiting for what it lost."""
        if self.lost > 0:
            self.resource.allocator.displaced -= 1
            self.lost = 0
        self.release(len(self.units), False)

    def usable(self) -> int:
        return len([unit for unit in self.units if unit.is_usable()])

    def is_short(self) -> bool:
        if self.lost > 0:
            return True
        for unit in self.units:
            if unit.is_stopped():
                return True
        return False

    def review(self) -> None:
        """Stop the work that it is for, or let that go on."""
        if self.task is None:
            pause_if_short(self.resource.run.carrier(self.entity))
        else:
            self.task.review(self.entity)

    def can_be_put_out(self) -> bool:
        """A member of a batch cannot, as that would stop all the others."""
        place = place_of(self.entity)
        return self.task is not None or (place is not None and place.can_pause())

    def on_exit(self, entity: Entity, block: str) -> None:
        name = self.resource.name
        message = (
            f"entity {entity.id} leaves the model at {self.resource.clock.reading()} and still "
            f"holds {len(self.units)} of {name}. Lead it through a release first."
        )
        raise RunError(Problem(message, block, others=(name,)))

    def on_removal(self, entity: Entity) -> None:
        self.give_up()
        self.resource.allocator.serve_soon()

    def why_not_moved(self) -> str:
        is_waiting = self.lost > 0 and self.task is None
        return f"while it waits to get {self.awaited.name()} back" if is_waiting else ""

    def describe(self) -> str:
        if self.lost:
            return f"waits to get back {self.lost} of {self.awaited.name()}"
        return f"holds {len(self.units)} of {self.resource.name}"


def _is_off_shift(unit: Server) -> bool:
    return not unit.on_shift


def holdings(entity: Entity) -> list[Holding]:
    return [one for one in entity.attachments or [] if isinstance(one, Holding)]


def all_holdings(entity: Entity) -> list[Holding]:
    """Its own, and those of its members."""
    if members_of(entity) is None:
        return holdings(entity)
    return [holding for layer in layers(entity) for holding in holdings(layer)]


def pause_if_short(entity: Entity) -> None:
    """A delay runs only while the entity and its members have all their units, and they work."""
    place = place_of(entity)
    if place is not None and place.can_pause():
        place.pause(entity, any(one.is_short() for one in all_holdings(entity)))
