# mypyc: compile
"""The one account of who waits for whom, and of who can ever move again.

A block lists the `Need`s of an entity in it. A need says whether it can be met, by asking the
`Outlook` about others. Whatever cannot be traced back to something that is going to happen anyway
can never be met. In doubt the answer is yes, so nobody is called stuck who may yet move.
"""

from collections import deque
from typing import TYPE_CHECKING, Final, NamedTuple, cast, final

from mypy_extensions import mypyc_attr

from queuewright.kernel.clock import Event
from queuewright.kernel.entity import Entity
from queuewright.runtime.handover import Handover, entrance_of, place_of

if TYPE_CHECKING:
    from queuewright.runtime.block import Block
    from queuewright.runtime.run import Run

_DEEPEST: Final = 40  # needs within needs; any deeper wait their turn, so that the stack is safe


class Wording(NamedTuple):
    """The parts of "a holder of Beds waits at Ask for 1 of Doctor", and of what follows."""

    what: str  # "1 of Doctor"
    who: str  # that this in turn waits on: "a holder of Doctor"
    in_a_ring: str = ""  # advice
    dead_end: str = ""  # why it can never be met, when it waits on nobody, and advice


@mypyc_attr(allow_interpreted_subclasses=True)
class Need:
    """Something of `block`'s that is waited for at `place`. It is no part of a run's state."""

    def __init__(
        self, block: "Block", place: "Block", key: object = None, is_held: bool = False
    ) -> None:
        self.block = block
        self.place = place
        self.key = key  # what tells it from other needs of its class at that block
        # Whether entities keep it from each other. Only a ring of such needs stops a run.
        self.is_held = is_held

    def can_be_met(self, outlook: "Outlook") -> bool:
        raise NotImplementedError

    def explain(self) -> list[str]:
        """What stands in the way just now, in sentences."""
        return []

    def wording(self) -> Wording | None:
        """None for a step of reasoning that messages leave out."""
        return None

    def assured(self) -> "Need":
        """The same explanation, for an entity that may get by without it."""
        return Assured(self.block, self.place, self.explain())


@mypyc_attr(allow_interpreted_subclasses=True)
class Room(Need):
    def __init__(self, block: "Block", place: "Block") -> None:
        super().__init__(block, place, None, True)

    def can_be_met(self, outlook: "Outlook") -> bool:
        return self.block.will_have_room(outlook)

    def explain(self) -> list[str]:
        return [f"{self.block.name} is full."]

    def wording(self) -> Wording | None:
        name = self.block.name
        return Wording(f"room in {name}", "an entity", "", f"{name} will never have room.")


@final
class _Arrival(Need):
    def can_be_met(self, outlook: "Outlook") -> bool:
        block = self.block
        for feeder in block.feeders:
            if outlook.sends(feeder, block):
                return True
        entrance = block.entrance
        return (
            entrance is not None and entrance.held.size > 0 and outlook.moves(entrance.held.first())
        )


@final
class _Sending(Need):
    def can_be_met(self, outlook: "Outlook") -> bool:
        return self.block.will_send(cast("Block | None", self.key), outlook)


@final
class _Change(Need):
    def can_be_met(self, outlook: "Outlook") -> bool:
        return self.block.will_change(str(self.key), outlook)


@final
class Assured(Need):
    """It always comes, as the end of a repair does."""

    def __init__(self, block: "Block", place: "Block", sentences: list[str]) -> None:
        super().__init__(block, place)
        self.sentences = sentences

    def can_be_met(self, outlook: "Outlook") -> bool:
        return True

    def explain(self) -> list[str]:
        return self.sentences


@final
class Unless(Need):
    """A need that the entity is rid of, if an `escape` can be met."""

    def __init__(self, need: Need, escape: Need) -> None:
        super().__init__(need.block, need.place, (identity(need), identity(escape)), need.is_held)
        self.need = need
        self.escape = escape

    def can_be_met(self, outlook: "Outlook") -> bool:
        return self.need.can_be_met(outlook) or outlook.whole().meets(self.escape)

    def explain(self) -> list[str]:
        return self.need.explain()

    def wording(self) -> Wording | None:
        return self.need.wording()


def needs_of(entity: Entity) -> list[Need]:
    """What an entity that is in no batch is waiting for."""
    place = place_of(entity)
    if place is None:
        return []
    if entrance_of(entity) is None:
        return place.needs(entity)
    handover = entity.handover
    return [place.room(handover.origin if isinstance(handover, Handover) else place)]


@final
class _Answer:
    def __init__(self, need: Need) -> None:
        self.need = need
        self.is_met = False
        self.is_queued = False
        self.askers: list[_Answer] = []  # to be worked out again if this turns to yes
        self.obstacles: list[Need] = []  # that it asked about, and was told no


@final
class Outlook:
    """Answers about the future of a run as it stands. It is valid until the run moves.

    Every answer starts as no, and is worked out again when one that it depends on turns to yes.
    Only what a question depends on is looked at. With `only_rings`, every need is taken to be met
    unless entities hold it.
    """

    def __init__(self, run: "Run", only_rings: bool = False) -> None:
        self.run = run
        self.only_rings = only_rings
        self.notes: dict[str, object] = {}  # for needs to keep what is costly to find
        self._whole: Outlook | None = None
        self._answers: dict[object, _Answer] = {}
        self._queue: deque[_Answer] = deque()
        self._asking: list[_Answer] = []
        # Anything may follow in a block that has yet to act at this instant.
        self._acting = {name for event in run.clock.due_now() for name in event.handler.affects()}

    def whole(self) -> "Outlook":
        """One that looks into every kind of need."""
        if self.only_rings and self._whole is None:
            self._whole = Outlook(self.run)
        return self._whole or self

    def moves(self, entity: Entity) -> bool:
        """Whether it can ever leave the block that it is in."""
        return self.obstacle(entity) is None

    def obstacle(self, entity: Entity) -> Need | None:
        """One of its needs that can never be met."""
        entity = self.run.carrier(entity)
        timer = entity.timer
        if isinstance(timer, Event) and timer.is_scheduled():
            return None
        for need in needs_of(entity):
            if not self.meets(need):
                return need
        return None

    def reaches(self, block: "Block") -> bool:
        """Whether anything can ever come to a block again."""
        return self.meets(_Arrival(block, block))

    def sends(self, block: "Block", target: "Block | None") -> bool:
        return self.meets(_Sending(block, block, target))

    def changes(self, block: "Block", statistic: str) -> bool:
        return self.meets(_Change(block, block, statistic))

    def is_acting(self, block: "Block") -> bool:
        return block.name in self._acting

    def meets(self, need: Need) -> bool:
        if (self.only_rings and not need.is_held) or self.is_acting(need.block):
            return True
        key = identity(need)
        answer = self._answers.get(key)
        if answer is None:
            answer = self._answers[key] = _Answer(need)
            if len(self._asking) < _DEEPEST:
                self._work_out(answer)
            else:
                self._enqueue(answer)
        if len(self._asking) == 0:
            while len(self._queue) > 0:
                self._work_out(self._queue.popleft())
        elif not answer.is_met:
            answer.askers.append(self._asking[-1])
            self._asking[-1].obstacles.append(need)
        return answer.is_met

    def obstacles_to(self, need: Need) -> list[Need]:
        """For a need that was found never to be met, the others that stand in its way."""
        return self._answers[identity(need)].obstacles

    def _enqueue(self, answer: _Answer) -> None:
        if not answer.is_queued and not answer.is_met:
            answer.is_queued = True
            self._queue.append(answer)

    def _work_out(self, answer: _Answer) -> None:
        answer.is_queued = False
        if answer.is_met:
            return
        answer.obstacles = []
        self._asking.append(answer)
        answer.is_met = answer.need.can_be_met(self)
        self._asking.pop()
        if answer.is_met:
            for asker in answer.askers:
                self._enqueue(asker)


def identity(need: Need) -> object:
    return type(need), need.block, need.key
