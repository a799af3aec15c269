# mypyc: compile
"""The observers behind the trace. They run for every event, and make no sentences."""

from typing import final

from mypy_extensions import i64

from queuewright.blocks.registry import KINDS
from queuewright.kernel.clock import Event
from queuewright.kernel.entity import Entity
from queuewright.runtime.block import Block
from queuewright.runtime.observer import Observer
from queuewright.runtime.run import Run


@final
class Filter:
    """An event passes if one thing that happens in it meets every part that is given."""

    def __init__(self, block: str = "", entity: i64 = 0, kind: str = "") -> None:
        self.block = block
        self.entity = entity
        self.kind = kind
        self.whats = KINDS[kind] if kind else set()
        self.is_empty = block == "" and entity == 0 and kind == ""

    def admits(self, block: str, entity: Entity | None, what: str) -> bool:
        return (
            (self.entity == 0 or (entity is not None and entity.id == self.entity))
            and (self.block == "" or block == self.block)
            and (self.kind == "" or what in self.whats)
        )

    def admits_move(self, entity: Entity, origin: Block, target: Block) -> bool:
        return self.admits(target.name, entity, "moved") or self.admits(
            origin.name, entity, "moved"
        )


@final
class EventFinder(Observer):
    """Collects the numbers of the events that pass a filter. The first event is number 1."""

    def __init__(self, run: Run, filter: Filter) -> None:
        self.run = run
        self.filter = filter
        self.passes = False
        self.found: list[int] = []

    def firing(self, event: Event) -> None:
        self.passes = self.filter.admits(event.handler.owner(), event.entity, "")

    def moved(self, entity: Entity, origin: Block, target: Block) -> None:
        self.passes = self.passes or self.filter.admits_move(entity, origin, target)

    def noted(self, block: Block, entity: Entity | None, what: str, amount: float = 0.0) -> None:
        self.passes = self.passes or self.filter.admits(block.name, entity, what)

    def fired(self) -> bool:
        if self.passes:
            self.found.append(self.run.events)
        return False


@final
class Note:
    """One thing that happened, with what is needed of the entity as it then was."""

    def __init__(
        self, block: Block, entity: Entity | None, what: str, amount: float, events: i64
    ) -> None:
        self.block = block
        self.what = what
        self.amount = amount
        self.events = events  # how many have happened, once this has
        self.time = block.clock.now
        self.entity: i64 = 0 if entity is None else entity.id
        self.type = "" if entity is None else entity.type
        self.age = 0.0 if entity is None else self.time - entity.born
        self.waited = 0.0 if entity is None else self.time - entity.entered
        self.attributes: list[object] | None = None  # after a block that it passed has set them


class NoteRecorder(Observer):
    """Keeps notes until they are taken: of one entity, or with 0 of everything."""

    def __init__(self, run: Run, entity: i64 = 0) -> None:
        self.run = run
        self.entity = entity
        self.notes: list[Note] = []
        self.is_firing = False  # the user's changes come between events

    def take(self) -> list[Note]:
        notes = self.notes
        self.notes = []
        return notes

    def firing(self, event: Event) -> None:
        self.is_firing = True

    def moved(self, entity: Entity, origin: Block, target: Block) -> None:
        if entity.id == self.entity and self.notes and self.notes[-1].what == "moved":
            self.notes[-1].attributes = entity.values()
        self.noted(target, entity, "moved")

    def noted(self, block: Block, entity: Entity | None, what: str, amount: float = 0.0) -> None:
        if self.entity == 0 or (entity is not None and entity.id == self.entity):
            events = self.run.events + (1 if self.is_firing else 0)
            self.notes.append(Note(block, entity, what, amount, events))

    def fired(self) -> bool:
        self.is_firing = False
        return False


@final
class EventRecorder(NoteRecorder):
    """Stops the run after each event that passes a filter, and holds all that happened in it."""

    def __init__(self, run: Run, filter: Filter) -> None:
        super().__init__(run)
        self.finder = EventFinder(run, filter)
        self.levels = list(run.variable_levels.values())
        self.before: list[float] = []  # the variables
        self.owner = ""
        self.kind = ""
        self.subject: i64 = 0  # the event's entity

    def firing(self, event: Event) -> None:
        self.finder.firing(event)
        self.before = [level.value for level in self.levels]
        self.notes = []
        self.owner = event.handler.owner()
        self.kind = event.kind
        self.subject = 0 if event.entity is None else event.entity.id

    def moved(self, entity: Entity, origin: Block, target: Block) -> None:
        self.finder.moved(entity, origin, target)
        super().noted(target, entity, "moved")

    def noted(self, block: Block, entity: Entity | None, what: str, amount: float = 0.0) -> None:
        self.finder.noted(block, entity, what)
        super().noted(block, entity, what, amount)

    def fired(self) -> bool:
        return self.finder.passes
