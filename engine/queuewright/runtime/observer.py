# mypyc: compile
"""Watching a run from outside. An observer never changes it, and is no part of its state."""

from typing import final

from mypy_extensions import mypyc_attr

from queuewright.kernel.clock import Event
from queuewright.kernel.entity import Entity
from queuewright.runtime.block import Block, token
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

    def moved(self, entity: Entity, origin: Block, target: Block) -> None:
        self.moves.append(Move(origin.clock.now, token(entity), origin.name, target.name))
