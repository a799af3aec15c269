# mypyc: compile
"""A waiting line with its order, its patience and its statistics."""

import math
from typing import final

from mypy_extensions import i64, mypyc_attr

from queuewright.blocks.parts.escalation import Escalation
from queuewright.blocks.parts.targets import Target
from queuewright.errors import Problem
from queuewright.expressions.formula import Formula
from queuewright.expressions.slips import expects_to_change
from queuewright.kernel.clock import CHECK, Event
from queuewright.kernel.collectors import Gauge
from queuewright.kernel.entity import Entity
from queuewright.kernel.lines import Line, RankedLine
from queuewright.runtime.block import Block
from queuewright.runtime.declaration import Table
from queuewright.runtime.keys import Keys


@final
@mypyc_attr(serializable=True)
class WaitingLine:
    """When an entity's patience runs out, the event goes to the block, which calls `renege`."""

    def __init__(self, block: Block) -> None:
        self.block = block
        self.clock = block.clock
        self.waits = block.tally("wait")
        self.queue = block.level("queue")
        self.arrived = block.counter("arrived")
        self.served = block.counter("served")
        self.waited = block.counter("waited")
        self.reneged = block.counter("reneged")
        self.line = Line()
        self.priority: Formula | None = None
        self.patience: Formula | None = None
        self.on_renege: Block | None = None
        self.impatient: i64 = 0  # how many in line will give up
        self.crowded_since = 0.0  # when the line was last empty
        self.target: Target | None = None
        self.escalation: Escalation | None = None

    def measure(self, table: Table) -> None:
        if "target" in table:
            help = "The share whose wait was within the target. Those who were lost missed it."
            self.target = Target(self.block, help)

    def configure(self, keys: Keys, line: Line) -> None:
        self.line = line
        self.priority = keys.optional("priority")
        self.patience = keys.optional("patience")
        self.on_renege = keys.exit("on_renege")
        if len(keys.parts("escalate")) > 0:
            self.escalation = Escalation(self.block, keys)
        if self.target is not None:
            self.target.configure(keys)

    def set_priority(self, entity: Entity) -> None:
        entity.timer = None
        entity.rank = 0.0 if self.priority is None else self.priority.number(entity)

    def start_wait(self, entity: Entity, since: float) -> float:
        """Set the entity's place in the order of arrival, and give its patience.

        Everyone draws one, so that each has the same patience whoever else has to wait.
        """
        self.clock.serial += 1
        entity.turn = self.clock.serial
        entity.entered = since
        return math.inf if self.patience is None else self.patience.duration(entity)

    def join(self, entity: Entity, deadline: float) -> None:
        self._add(entity, False)
        self._set_timers(entity, deadline)

    def rejoin(self, entity: Entity, is_first: bool) -> None:
        """One whose service was cut short. It keeps its priority, and never gives up."""
        self._add(entity, is_first)

    def _add(self, entity: Entity, is_first: bool) -> None:
        if self.line.size == 0:
            self.crowded_since = self.clock.now
        if is_first:
            self.put_first(entity)
        else:
            self.line.add(entity)
        self.queue.add_for(entity, 1.0)
        observer = self.block.run.observer
        if observer is not None:
            observer.noted(self.block, entity, "queued", float(self.line.size))

    def put_first(self, entity: Entity) -> None:
        """Ahead of all who are as urgent. It is already counted, or will be by the caller."""
        line = self.line
        if isinstance(line, RankedLine) and line.is_reversed:
            self.clock.serial += 1
            entity.turn = self.clock.serial
        line.add_first(entity)

    def wait_apart(self, entity: Entity, deadline: float) -> None:
        """Count a newcomer that waits outside the line, with a server but without its staff."""
        self.queue.add_for(entity, 1.0)
        self._set_timers(entity, deadline)

    def _set_timers(self, entity: Entity, deadline: float) -> None:
        if deadline < math.inf:
            self.impatient += 1
            timer = Event(self.block, "end of patience", entity)
            entity.timer = timer
            self.clock.at(deadline, CHECK, timer)
        if self.escalation is not None:
            self.escalation.start(entity)

    def change_priority(self, entity: Entity, rank: float) -> None:
        self.line.remove(entity)
        entity.rank = rank
        self.line.add(entity)

    def will_escalate(self) -> bool:
        return self.escalation is not None and len(self.escalation.events) > 0

    def take(self) -> Entity:
        entity = self.line.take()
        self.count_off(entity)
        return entity

    def remove(self, entity: Entity) -> float:
        """Take an entity out of the line, and give the time at which it would have given up."""
        self.line.remove(entity)
        return self.count_off(entity)

    def count_off(self, entity: Entity) -> float:
        """It is out of the line, and no longer waits."""
        self.queue.add_for(entity, -1.0)
        if self.escalation is not None:
            self.escalation.stop(entity)
        timer = entity.timer
        if not isinstance(timer, Event):
            return math.inf
        self.impatient -= 1
        entity.timer = None
        self.clock.cancel(timer)
        return timer.time

    def end_wait(self, entity: Entity) -> None:
        wait = self.clock.now - entity.entered
        self.waits.observe_for(entity, wait)
        if self.clock.is_wait(wait):
            self.waited.value += 1.0
        entity.began = self.clock.now
        if self.target is not None:
            self.target.judge(entity, entity.entered)

    def turn_away(self, entity: Entity) -> None:
        """Count a newcomer that balks or is rejected."""
        self.arrived.add_for(entity)
        if self.target is not None:
            self.target.miss(entity, self.clock.now)

    def push_out(self, entity: Entity) -> None:
        """Count one that has been taken out of the line for a more urgent newcomer."""
        if self.target is not None and entity.work < 0.0:
            self.target.miss(entity, entity.entered)

    def renege(self, entity: Entity) -> None:
        """Count one that has been taken out of the line, as its patience is over."""
        self.reneged.add_for(entity)
        if self.target is not None:
            self.target.miss(entity, entity.entered)
        self.block.note(entity, "reneged", self.clock.now - entity.entered)

    def residents(self) -> list[tuple[Entity, str]]:
        found: list[tuple[Entity, str]] = []
        for entity in self.line.all():
            timer = entity.timer
            when = self.clock.describe
            until = f", and gives up at {when(timer.time)}" if isinstance(timer, Event) else ""
            found.append((entity, f"waiting, number {len(found) + 1} in line{until}"))
        return found

    def slips(self) -> list[Problem]:
        if self.priority is None or not expects_to_change(self.priority.root):
            return []
        message = (
            "it reads the clock, but a priority is worked out only once, on arrival, and does not "
            "change while the entity waits. To serve by due time, give that time itself. To move "
            "up those who have waited long, use escalate."
        )
        return self.block.doubt("priority", message)

    def growth(self) -> list[Problem]:
        if self.patience is not None:
            return []
        queue = self.queue
        return growth(self.block, queue, queue.value, self.crowded_since, self.arrived.value)


def growth(
    block: Block, queue: Gauge, count: float, crowded_since: float, arrived: float
) -> list[Problem]:
    """A warning if a queue has grown through most of the run, by more than chance would do.

    A rush hour leaves the queue far below its peak, or fills only the last part of the run. A
    queue that has levelled off is near its mean. `count` is how many wait now, since `queue` may
    measure something else, such as the units that they are owed.
    """
    run, last = block.run, queue.read("last")
    span = run.counted.read("")
    if not run.finished or span <= 0.0 or count < 10.0:
        return []
    crowded = (run.clock.now - crowded_since) / span
    is_rising = last >= 0.8 * queue.read("max") and last >= 1.2 * queue.read("mean")
    is_beyond_chance = count >= 2.5 * math.sqrt(arrived) and crowded >= 0.5
    is_steady_climb = crowded >= 0.85 and last >= 0.95 * queue.read("max")
    if not (is_rising and (is_beyond_chance or is_steady_climb)):
        return []
    message = (
        f"its queue keeps growing, and holds {count:,.0f} at the end. Work comes faster than it "
        "is done, so the mean wait depends on the length of the run and means nothing by itself."
    )
    return [Problem(message, block.name, is_error=False)]
