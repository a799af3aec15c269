# mypyc: compile
"""Judging entities against a longest duration, or a time at which they are due."""

from typing import final

from mypy_extensions import mypyc_attr

from queuewright.expressions.formula import Formula
from queuewright.kernel.collectors import Tally
from queuewright.kernel.entity import Entity
from queuewright.kernel.ratios import Share
from queuewright.runtime.block import Block
from queuewright.runtime.declaration import Measure, Statistic
from queuewright.runtime.keys import Keys


@final
@mypyc_attr(serializable=True)
class Target:
    """Make it in `Block.measure`, since it adds the statistic `within_target`."""

    def __init__(self, block: Block, help: str) -> None:
        self.run = block.run
        statistic = Statistic("within_target", Measure.RATIO, help, by_type=True)
        self.share = block.declare(statistic, Share())
        self.longest: Formula | None = None

    def configure(self, keys: Keys) -> None:
        self.longest = keys.optional("target")

    def judge(self, entity: Entity, began: float) -> None:
        """What is timed ends now."""
        assert self.longest is not None
        clock = self.run.clock
        is_late = clock.is_wait(clock.now - began - self.longest.duration(entity))
        self.share.observe(self.run.type_number(entity), began, not is_late)

    def miss(self, entity: Entity, began: float) -> None:
        self.share.observe(self.run.type_number(entity), began, False)


@final
@mypyc_attr(serializable=True)
class DueTime:
    """Make it in `Block.measure`, since it adds the statistics `on_time` and `tardiness`."""

    def __init__(self, block: Block) -> None:
        self.run = block.run
        help = "The share who left no later than they were due."
        self.on_time = block.declare(
            Statistic("on_time", Measure.RATIO, help, False, True), Share()
        )
        help = "How long after their due time entities left; 0 for those on time."
        self.tardiness = block.declare(
            Statistic("tardiness", Measure.TALLY, help, True, True), Tally(block.clock)
        )
        self.due: Formula | None = None

    def configure(self, keys: Keys) -> None:
        self.due = keys.optional("due")

    def judge(self, entity: Entity) -> None:
        assert self.due is not None
        clock = self.run.clock
        late = clock.since(self.due.number(entity))
        late = late if clock.is_wait(late) else 0.0
        type = self.run.type_number(entity)
        self.on_time.observe(type, entity.born, late == 0.0)
        self.tardiness.observe_from(type, entity.born, late)
