# mypyc: compile
"""The sink: where entities leave."""

from typing import Final, final

from mypy_extensions import mypyc_attr

from queuewright.kernel.entity import Entity
from queuewright.runtime.block import Block
from queuewright.runtime.declaration import (
    Declaration,
    Measure,
    Statistic,
)
from queuewright.runtime.members import unpacked
from queuewright.runtime.picture import Picture
from queuewright.runtime.run import Run


@final
@mypyc_attr(serializable=True)
class Sink(Block):
    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.time = self.tally("time")
        self.count = self.counter("count")

    def enter(self, entity: Entity) -> Block | None:
        if entity.attachments is None:
            self._count(entity)
        else:
            for single in unpacked(entity):
                self._count(single)
        self.run.dispose(entity, self)
        return None

    def _count(self, entity: Entity) -> None:
        self.time.observe_for(entity, self.clock.now - entity.born)
        self.count.add_for(entity)

    def picture(self, most: int) -> Picture:
        return Picture(f"{self.count.value:,.0f} out")


DECLARATION: Final = Declaration(
    "sink",
    "Sink",
    "Queues",
    "Takes entities out of the model, and notes how long they were in it.",
    Sink,
    (),
    (
        Statistic("time", Measure.TALLY, "Time in the model.", is_time=True, by_type=True),
        Statistic("count", Measure.COUNT, "Entities that left, in batches or not.", by_type=True),
    ),
    summary="the way out",
    synonyms="dispose, exit, terminate, leave",
)
