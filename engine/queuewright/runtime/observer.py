# mypyc: compile
"""Watching a run from outside. An observer never changes it, and is no part of its state."""

from typing import final

from mypy_extensions import mypyc_attr

from queuewright.kernel.clock import Event
from queuewright.kernel.entity import Entity
from queuewright.runtime.block import Block, token
from queuewright.runtime.handover import entrance_of
from queuewright.runtime.picture import Move


@mypyc_attr(allow_interpreted_subclasses=True)
class Observer:
    """Subclasses may be compiled or not."""

    def firing(self, event: Event) -> None:
        """An event is about to happen. The clock is already at its time."""

    def moved(self, entity: Entity, origin: Block, target: Block) -> None:
        """An entity is about to enter `target`."""

    def noted(self, block: Block, entity: Entity | None, what: str, amount: float = 0.0) -> None:
        """Something worth telling has happened in a block."""

    def changed(self, block: Block, index: int, state: str) -> None:
        """A server, or a unit of a resource, is in a new state."""

    def fired(self) -> bool:
        """The event is over. True stops the run here."""
        return False


@final
class MoveRecorder(Observer):
    def __init__(self) -> None:
        self.moves: list[Move] = []
        self._movers: list[Entity] = []  # one for each move
        self._postponed: dict[int, list[Move]] = {}

    def moved(self, entity: Entity, origin: Block, target: Block) -> None:
        self._release(entity)
        self.moves.append(Move(origin.clock.now, token(entity), origin.name, target.name))
        self._movers.append(entity)

    def noted(self, block: Block, entity: Entity | None, what: str, amount: float = 0.0) -> None:
        if entity is not None and entity.id in self._postponed and entrance_of(entity) is None:
            self._release(entity)

    def _release(self, entity: Entity) -> None:
        if entity.id in self._postponed:
            for move in self._postponed.pop(entity.id):
                self.moves.append(move)
                self._movers.append(entity)

    def take(self) -> list[Move]:
        """The moves along links since the last call, in order.

        An entity that keeps its server while the next block holds it back has not left yet, so its
        moves come only once it has been let in.
        """
        taken: list[Move] = []
        for move, entity in zip(self.moves, self._movers, strict=True):
            if entity.handover is not None and entrance_of(entity) is not None:
                self._postponed.setdefault(entity.id, []).append(move)
            else:
                taken.append(move)
        self.moves, self._movers = [], []
        return taken
