# mypyc: compile
"""The sink: where entities leave."""

from typing import Final, final

from mypy_extensions import mypyc_attr

from queuewright.blocks.parts.targets import DueTime, Target
from queuewright.kernel.entity import Entity
from queuewright.runtime.block import Block
from queuewright.runtime.declaration import Declaration, Key, Kind, Measure, Statistic, Table
from queuewright.runtime.keys import Keys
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
        self.target: Target | None = None
        self.due: DueTime | None = None

    def measure(self, table: Table) -> None:
        if "target" in table:
            self.target = Target(self, "The share whose time in the model was within the target.")
        if "due" in table:
            self.due = DueTime(self)

    def configure(self, keys: Keys) -> None:
        if self.target is not None:
            self.target.configure(keys)
        if self.due is not None:
            self.due.configure(keys)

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
        if self.target is not None:
            self.target.judge(entity, entity.born)
        if self.due is not None:
            self.due.judge(entity)

    def picture(self, most: int) -> Picture:
        return Picture(f"{self.count.value:,.0f} out")


DECLARATION: Final = Declaration(
    "sink",
    "Sink",
    "Queues",
    "Takes entities out of the model, and notes how long they were in it.",
    Sink,
    (
        Key(
            "target",
            Kind.DURATION,
            "Target time",
            "The longest time in the model that is good enough. The statistic within_target is "
            "the share who left that soon.",
            group="Targets",
            can_draw=False,
            placeholder="none",
        ),
        Key(
            "due",
            Kind.TIME,
            "Due at",
            "The clock time by which an entity should leave, such as entity.due. It gives the "
            "share on_time and the tally tardiness.",
            group="Targets",
            can_draw=False,
            placeholder="never",
        ),
    ),
    (
        Statistic("time", Measure.TALLY, "Time in the model.", is_time=True, by_type=True),
        Statistic("count", Measure.COUNT, "Entities that left, in batches or not.", by_type=True),
    ),
    summary="the way out",
    synonyms="dispose, exit, terminate, leave",
)
