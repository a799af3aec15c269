# mypyc: compile
"""The delay: time passes, and nobody queues."""

import math
from typing import Final, final

from mypy_extensions import mypyc_attr

from queuewright.blocks.block import Block, token
from queuewright.blocks.declaration import TO, Declaration, Key, Kind, Measure, Statistic
from queuewright.blocks.keys import Keys
from queuewright.blocks.picture import Picture, Seat
from queuewright.blocks.run import Run
from queuewright.expressions.formula import Formula
from queuewright.kernel.clock import END, Event
from queuewright.kernel.entity import Entity


@final
@mypyc_attr(serializable=True)
class Delay(Block):
    """Holds each entity for its duration; any number can be inside at once."""

    duration: Formula

    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.time = self.tally("time")
        self.contents = self.level("contents")

    def configure(self, keys: Keys) -> None:
        self.to = keys.exit("to")
        self.duration = keys.formula("duration")

    def enter(self, entity: Entity) -> Block | None:
        duration = self.duration.duration(entity)
        entity.entered = self.clock.now
        self.contents.add(1.0)
        self.clock.after(duration, END, Event(self, "end of delay", entity))
        return None

    def fire(self, event: Event) -> None:
        entity = event.entity
        assert entity is not None
        if event.phase() == END:
            self.time.observe(self.clock.now - entity.entered)
            self.contents.add(-1.0)
            if self.clock.is_tied():
                self.send_in_turn(entity, event)
                return
        self.run.send(entity, self, self.to)

    def _inside(self, most: float) -> list[tuple[Entity, float]]:
        found: list[tuple[Entity, float]] = []
        for event in self.clock.heap:
            if len(found) >= min(most, self.contents.value):
                break
            if event.handler is self and event.phase() == END and event.entity is not None:
                found.append((event.entity, event.time))
        return found

    def residents(self) -> list[tuple[Entity, str]]:
        return [(entity, f"delayed until {end:.6g}") for entity, end in self._inside(math.inf)]

    def picture(self, most: int) -> Picture:
        inside = {entity.id: (entity, end) for entity, end in self._inside(float(most))}
        seats = [
            Seat("", "busy", token(inside[id][0]), inside[id][0].entered, inside[id][1])
            for id in sorted(inside)
        ]
        count = int(self.contents.value)
        return Picture(f"{count:,} inside", seat_count=count, busy=count, seats=seats)


DECLARATION: Final = Declaration(
    "delay",
    "Delay",
    "Queues",
    "Holds each entity for a time, as a walk or a journey does. Any number can be inside.",
    Delay,
    (
        Key(
            "duration",
            Kind.DURATION,
            "Duration",
            "How long each entity stays.",
            initial="uniform(1, 3)",
            required=True,
            common=True,
        ),
        TO,
    ),
    (
        Statistic("time", Measure.TALLY, "Time spent inside.", is_time=True),
        Statistic("contents", Measure.LEVEL, "Entities inside."),
    ),
)
