# mypyc: compile
"""The gate: holds entities while a condition is false."""

import math
from collections import deque
from itertools import islice
from typing import Final, final

from mypy_extensions import mypyc_attr

from queuewright.errors import RunError
from queuewright.expressions.formula import Formula
from queuewright.expressions.linear import Horizon
from queuewright.expressions.timing import Timing
from queuewright.kernel.clock import END, MOVE, Event
from queuewright.kernel.entity import Entity
from queuewright.runtime.block import Block, token
from queuewright.runtime.declaration import TO, Declaration, Key, Kind, Measure, Statistic
from queuewright.runtime.keys import Keys
from queuewright.runtime.picture import Picture
from queuewright.runtime.run import Run


@final
@mypyc_attr(serializable=True)
class Gate(Block):
    """Lets one through at a time, and asks again, since each may shut it behind itself."""

    condition: Formula

    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.waits = self.tally("wait")
        self.queue = self.level("queue")
        self.line: deque[Entity] = deque()
        self.horizon = Horizon(run.clock)
        self.is_timed = False
        self.reads_entity = False
        self.alarm = Event(self, "look at the clock")
        self.opening = Event(self, "next through the gate")

    def configure(self, keys: Keys) -> None:
        self.to = keys.exit("to")
        self.condition = keys.formula("open")
        self._prepare_condition()

    def _prepare_condition(self) -> None:
        timing = Timing(self.condition, self.horizon)
        self.is_timed = timing.is_timed
        self.reads_entity = timing.reads_entity

    def enter(self, entity: Entity) -> Block | None:
        if len(self.line) == 0:
            if self._is_open_to(entity):
                self.waits.observe_for(entity, 0.0)
                return self.to
            self.run.pollers.append(self)
        entity.entered = self.clock.now
        self.line.append(entity)
        self.queue.add_for(entity, 1.0)
        if self.run.observer is not None:
            self.run.observer.noted(self, entity, "stopped", float(len(self.line)))
        return None

    def _is_open_to(self, entity: Entity) -> bool:
        if self.condition.truth(entity):
            return True
        if not self.is_timed:
            return False
        # `now > 60` has no first moment, so it opens at 60.
        self.horizon.is_after = True
        try:
            return self.condition.truth(entity)
        finally:
            self.horizon.is_after = False

    def _first_to_pass(self) -> Entity | None:
        if not self.reads_entity:
            return self.line[0] if self._is_open_to(self.line[0]) else None
        for entity in self.line:
            if self._is_open_to(entity):
                return entity
        return None

    def poll(self) -> None:
        if self.opening.is_scheduled():
            return
        self.horizon.time = math.inf
        if self._first_to_pass() is not None:
            self.clock.cancel(self.alarm)
            self.clock.after(0.0, MOVE, self.opening)
        elif not self.alarm.is_scheduled() or self.alarm.time != self.horizon.time:
            self.clock.cancel(self.alarm)
            if self.horizon.time < math.inf:
                self.clock.at(self.horizon.time, END, self.alarm)

    def fire(self, event: Event) -> None:
        """The alarm has nothing to do, since a poll follows every event."""
        entity = self._first_to_pass() if event is self.opening else None
        if entity is None:
            return
        self.line.remove(entity)
        if len(self.line) == 0:
            self.run.pollers.remove(self)
        self.queue.add_for(entity, -1.0)
        if self.run.observer is not None:
            self.run.observer.noted(self, entity, "passed", self.clock.now - entity.entered)
        self.waits.observe_for(entity, self.clock.now - entity.entered)
        self.run.send(entity, self, self.to)

    def evict(self, entity: Entity) -> None:
        self.line.remove(entity)
        self.queue.add_for(entity, -1.0)
        self.evicted += 1.0
        if len(self.line) == 0:
            self.run.pollers.remove(self)
            self.clock.cancel(self.alarm)
            self.clock.cancel(self.opening)

    def retune(self, key: str, twin: Block) -> None:
        self._prepare_condition()

    def crowd(self) -> float:
        return self.queue.value

    def residents(self) -> list[tuple[Entity, str]]:
        return [(e, f"waiting at the gate, number {n + 1}") for n, e in enumerate(self.line)]

    def _looks_open(self) -> bool:
        if self.reads_entity:
            return len(self.line) == 0
        try:
            return self._is_open_to(self.run.nobody)
        except RunError:  # it is reported if an entity ever meets it
            return False

    def picture(self, most: int) -> Picture:
        is_open = self._looks_open()
        first = [token(entity) for entity in islice(self.line, most)]
        return Picture("open" if is_open else "shut", len(self.line), first, is_open=is_open)


DECLARATION: Final = Declaration(
    "gate",
    "Gate",
    "Flow",
    "Holds entities while a condition is false, as a traffic light or a limit on work does.",
    Gate,
    (
        Key(
            "open",
            Kind.CONDITION,
            "Open when",
            "Entities wait while this is false, and then pass one by one while it stays true. "
            "Examples: now >= 60, Till.queue < 5.",
            initial="now % 20 < 10",
            required=True,
            common=True,
        ),
        TO,
    ),
    (
        Statistic("wait", Measure.TALLY, "Time spent at the gate.", is_time=True, by_type=True),
        Statistic("queue", Measure.LEVEL, "Entities waiting.", by_type=True),
    ),
)
