# mypyc: compile
"""The unbatch block: takes a batch apart."""

from typing import Final, final

from mypy_extensions import mypyc_attr

from queuewright.blocks.parts.members import members_of
from queuewright.kernel.clock import MOVE, Event
from queuewright.kernel.entity import Entity
from queuewright.runtime.block import Block
from queuewright.runtime.declaration import TO, Declaration, Measure, Statistic
from queuewright.runtime.keys import Keys
from queuewright.runtime.picture import Picture
from queuewright.runtime.run import Run


@final
@mypyc_attr(serializable=True)
class Unbatch(Block):
    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.count = self.counter("count")

    def configure(self, keys: Keys) -> None:
        self.to = keys.exit("to")

    def enter(self, entity: Entity) -> Block | None:
        members = members_of(entity)
        if members is None:
            self.count.add_for(entity)
            return self.to
        entity.untie(members)
        if self.run.observer is not None:
            for member in members.entities:
                self.run.observer.noted(self, member, "unbatched", float(entity.id))
        self.run.contents.add(1.0)  # a batch is not counted, and disposing takes one off
        self.run.dispose(entity, self)
        for member in members.entities:
            self.count.add_for(member)
            self.clock.after(0.0, MOVE, Event(self, "move", member))
        return None

    def picture(self, most: int) -> Picture:
        return Picture(f"{self.count.value:,.0f} out")


DECLARATION: Final = Declaration(
    "unbatch",
    "Unbatch",
    "Flow",
    "Takes a batch apart. Its members go on in the order in which they came, as they were before.",
    Unbatch,
    (TO,),
    (Statistic("count", Measure.COUNT, "Entities sent on.", by_type=True),),
)
