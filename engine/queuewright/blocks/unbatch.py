# mypyc: compile
"""The unbatch block: takes a batch apart."""

from typing import Final, final

from mypy_extensions import mypyc_attr

from queuewright.kernel.entity import Entity
from queuewright.runtime.block import Block
from queuewright.runtime.declaration import (
    TO,
    Declaration,
    Happening,
    Measure,
    Statistic,
)
from queuewright.runtime.members import members_of
from queuewright.runtime.picture import Picture
from queuewright.runtime.run import Run


@final
@mypyc_attr(serializable=True)
class Unbatch(Block):
    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.count = self.counter("count")

    def enter(self, entity: Entity) -> Block | None:
        members = members_of(entity)
        if members is None:
            self.count.add_for(entity)
            return self.to
        entity.detach(members)
        for member in members.entities:
            self.note(member, "unbatched", float(entity.id))
        members.unpack()
        self.run.dispose(entity, self)
        for member in members.entities:
            self.count.add_for(member)
            self.send_as_part(member, entity, self.to)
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
    summary="splits a batch",
    happenings=(Happening("unbatched", "batches", "is unpacked from batch #{number} at {block}"),),
    synonyms="separate, split",
)
