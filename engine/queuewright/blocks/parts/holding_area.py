# mypyc: compile
"""What gates, batches and joins have in common: entities wait in order, and nobody serves them."""

from mypy_extensions import mypyc_attr

from queuewright.kernel.entity import Entity
from queuewright.kernel.lines import Line
from queuewright.runtime.block import Block, token
from queuewright.runtime.picture import Token
from queuewright.runtime.run import Run


@mypyc_attr(serializable=True)
class HoldingArea(Block):
    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.waits = self.tally("wait")
        self.queue = self.level("queue")
        self.line = Line()

    def start_wait(self, entity: Entity) -> None:
        entity.entered = self.clock.now
        self.line.add(entity)
        self.queue.add_for(entity, 1.0)

    def end_wait(self, entity: Entity) -> None:
        self.waits.observe_for(entity, self.clock.now - entity.entered)
        self.leave_line(entity)

    def leave_line(self, entity: Entity) -> None:
        self.line.remove(entity)
        self.queue.add_for(entity, -1.0)

    def waiters(self, most: int) -> list[Entity]:
        return self.line.listed(most)

    def tokens(self, most: int) -> list[Token]:
        return [token(entity) for entity in self.line.listed(most)]

    def occupancy(self) -> float:
        return self.queue.value
