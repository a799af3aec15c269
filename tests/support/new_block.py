"""The turnstile block: it takes one entity at a time, and holds the others back meanwhile."""

from typing import Final

from queuewright.kernel.clock import END, Event
from queuewright.kernel.entity import Entity
from queuewright.runtime.block import Block, token
from queuewright.runtime.declaration import (
    TO,
    Declaration,
    Face,
    Happening,
    Key,
    Kind,
    Measure,
    Statistic,
)
from queuewright.runtime.handover import Entrance
from queuewright.runtime.keys import Keys
from queuewright.runtime.picture import Picture
from queuewright.runtime.run import Run


class Turnstile(Block):
    entrance: Entrance

    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.count = self.counter("count")
        self.entrance = Entrance(self)
        self.inside: list[Entity] = []

    def configure(self, keys: Keys) -> None:
        self.turn = keys.formula("turn")

    def passes_to(self) -> list[Block]:
        return []

    def enter(self, entity: Entity) -> Block | None:
        if self.inside:
            self.entrance.hold(entity)
        else:
            self.admit(entity)
        return None

    def admit(self, entity: Entity) -> None:
        self.inside.append(entity)
        self.note(entity, "turning")
        self.clock.after(self.turn.duration(entity), END, Event(self, "end of turn", entity))

    def fire(self, event: Event) -> None:
        if event.kind == "move":
            super().fire(event)
            return
        self.count.value += 1
        self.send_in_turn(self.inside.pop(), event)
        if self.entrance.held.size > 0:
            self.entrance.let_in()

    def occupancy(self) -> float:
        return len(self.inside) + self.entrance.size()

    def residents(self) -> list[tuple[Entity, str]]:
        return [(entity, "turning") for entity in self.inside] + self.entrance.residents()

    def picture(self, most: int) -> Picture:
        tokens = [token(entity) for entity in self.inside]
        return Picture(f"{self.count.value:,.0f} through", len(tokens), tokens)


DECLARATION: Final = Declaration(
    "turnstile",
    "Turnstile",
    "Flow",
    "Lets entities through one at a time.",
    Turnstile,
    (Key("turn", Kind.DURATION, "Turn", "How long one takes to pass.", 1, 2, common=True), TO),
    (Statistic("count", Measure.COUNT, "Entities that have passed."),),
    face=Face.LINE,
    happenings=(Happening("turning", "service", "starts to turn {block}", ends_wait=True),),
    synonyms="stile",
)
