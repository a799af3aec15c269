# mypyc: compile
"""The gate: holds entities while a condition is false."""

import math
from collections import deque
from heapq import heappop, heappush
from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from queuewright.blocks.parts.holding_area import HoldingArea
from queuewright.blocks.parts.waiting import growth
from queuewright.errors import ExpressionError, Problem, RunError
from queuewright.expressions.formula import Formula
from queuewright.expressions.linear import Horizon
from queuewright.expressions.nodes import Logic, Node
from queuewright.expressions.readings import Readings
from queuewright.expressions.timing import Timing
from queuewright.kernel.clock import END, MOVE, Event
from queuewright.kernel.entity import Entity
from queuewright.kernel.signals import HEARD_EVERY, check_signals
from queuewright.runtime import captions
from queuewright.runtime.block import Block
from queuewright.runtime.declaration import (
    TO,
    Declaration,
    Face,
    Happening,
    Key,
    Kind,
    Measure,
    Statistic,
    Table,
)
from queuewright.runtime.inputs import may_change
from queuewright.runtime.keys import Keys
from queuewright.runtime.needs import Need, Outlook, Wording
from queuewright.runtime.picture import Picture
from queuewright.runtime.run import Run

_MOST_FORESEEN: Final = 200  # changes of a condition that reads only the clock


@final
@mypyc_attr(serializable=True)
class Gate(HoldingArea):
    """Lets one through at a time, and asks again, since each may shut it behind itself."""

    condition: Formula

    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.crowded_since = 0.0  # when the line was last empty
        self.turns: i64 = 0
        self.source = ""  # of the condition
        self.horizon = Horizon(run.clock)
        self.is_timed = False
        self.reads_entity = False
        self.refusals: Refusals | None = None  # if it reads the entity
        self.alarm = Event(self, "look at the clock")
        self.opening = Event(self, "next through the gate")

    def configure(self, keys: Keys) -> None:
        self.condition = keys.formula("open")
        self.source = str(keys.table["open"])
        self._prepare_condition()

    def _prepare_condition(self) -> None:
        timing = Timing(self.condition, self.horizon)
        self.is_timed = timing.is_timed
        self.reads_entity = timing.reads_entity
        self.refusals = Refusals(self, timing) if timing.reads_entity else None
        self.reconsider()

    def reconsider(self) -> None:
        if self.refusals is not None:
            self.refusals.forget()

    def enter(self, entity: Entity) -> Block | None:
        if self.line.size == 0:
            if self.holds(self.condition.root, entity):
                self.waits.observe_for(entity, 0.0)
                return self.to
            self.run.pollers.append(self)
            self.crowded_since = self.clock.now
        self.start_wait(entity)
        self.turns += 1
        entity.turn = self.turns
        if self.refusals is not None:
            self.refusals.add(entity)
        self.note(entity, "stopped", float(self.line.size))
        return None

    def holds(self, test: Node, entity: Entity) -> bool:
        """The condition, or a part of it. `now > 60` has no first moment, so it holds at 60."""
        try:
            if test.number(entity) != 0.0:
                return True
            self.horizon.is_after = True
            return self.is_timed and test.number(entity) != 0.0
        except ExpressionError as error:
            raise self.condition.place.failure(error) from None
        finally:
            self.horizon.is_after = False

    def _first_to_pass(self) -> Entity | None:
        """If there is none, the horizon is the next time at which there may be."""
        self.horizon.time = math.inf
        if self.line.size == 0:
            return None
        if self.refusals is not None:
            return self.refusals.first_to_pass()
        return self.line.first() if self.holds(self.condition.root, self.line.first()) else None

    def poll(self) -> None:
        if self.opening.is_scheduled():
            return
        if self._first_to_pass() is not None:
            self.clock.cancel(self.alarm)
            self.clock.after(0.0, MOVE, self.opening)
        elif not self.alarm.is_scheduled() or self.alarm.time != self.horizon.time:
            self.clock.cancel(self.alarm)
            if self.horizon.time < math.inf:
                self.clock.exactly_at(self.horizon.time, END, self.alarm)

    def fire(self, event: Event) -> None:
        """The alarm has nothing to do, since a poll follows every event."""
        entity = self._first_to_pass() if event is self.opening else event.entity
        if entity is None:
            return
        if event is self.opening:
            if self.refusals is not None:
                self.refusals.move_on(entity)
            self.end_wait(entity)
            self.note(entity, "passed", self.clock.now - entity.entered)
        self.run.send(entity, self, self.to)

    def leave_line(self, entity: Entity) -> None:
        super().leave_line(entity)
        if self.line.size == 0:
            self.run.pollers.remove(self)

    def needs(self, entity: Entity) -> list[Need]:
        return [Opening(self, entity)]

    def will_send(self, target: Block | None, outlook: Outlook) -> bool:
        if self.reads_entity:
            return outlook.reaches(self) or any(outlook.moves(one) for one in self.line.all())
        has_entities = self.line.size > 0 or outlook.reaches(self)
        return has_entities and outlook.meets(Opening(self, self.run.nobody))

    def evict(self, entity: Entity) -> None:
        self.leave_line(entity)
        self.reconsider()
        if self.line.size == 0:
            self.clock.cancel(self.alarm)
            self.clock.cancel(self.opening)

    def retune(self, key: str, twin: Block) -> None:
        self._prepare_condition()

    def residents(self) -> list[tuple[Entity, str]]:
        return [(e, f"waiting at the gate, number {n + 1}") for n, e in enumerate(self.line.all())]

    def warnings(self) -> list[Problem]:
        queue = self.queue
        arrived = float(self.waits.count) + queue.value
        return growth(self, queue, queue.value, self.crowded_since, arrived)

    def _looks_open(self) -> bool:
        if self.reads_entity:
            return self.line.size == 0
        try:
            return self.holds(self.condition.root, self.run.nobody)
        except RunError:  # it is reported if an entity ever meets it
            return False

    def picture(self, most: int) -> Picture:
        is_open, first = self._looks_open(), self.tokens(most)
        return Picture("open" if is_open else "shut", int(self.line.size), first, is_open=is_open)


@final
@mypyc_attr(serializable=True)
class Refusals:
    """Whom a gate has refused, and until when, so that nobody is asked again without a reason."""

    def __init__(self, gate: Gate, timing: Timing) -> None:
        self.gate = gate
        self.inputs = Readings(timing.inputs(), gate.run.nobody)
        self.reads_curve = timing.reads_curve  # whose course is known for only one step
        self.unasked: Entity | None = None  # the first in line of those who have no answer
        self.timed: list[tuple[float, int, Entity]] = []  # a heap, by when the answer may change
        # Most times come in order. Those are kept here instead, which is far cheaper.
        self.in_order: deque[Entity] = deque()
        self.ordered_times: deque[float] = deque()
        self.due: list[tuple[int, Entity]] = []  # a heap by turn, of those whose time has come

    def add(self, entity: Entity) -> None:
        if self.unasked is None:
            self.unasked = entity

    def forget(self) -> None:
        line = self.gate.line
        self.unasked = line.first() if line.size > 0 else None
        self.timed.clear()
        self.in_order.clear()
        self.ordered_times.clear()
        self.due.clear()

    def first_to_pass(self) -> Entity | None:
        gate, horizon = self.gate, self.gate.horizon
        if self.reads_curve or self.inputs.have_changed():
            self.inputs.take()
            self.forget()
        while len(self.timed) > 0 and self.timed[0][0] <= gate.clock.now:
            _time, turn, woken = heappop(self.timed)
            heappush(self.due, (turn, woken))
        times = self.ordered_times
        while len(times) > 0 and times[0] <= gate.clock.now:
            times.popleft()
            woken = self.in_order.popleft()
            heappush(self.due, (int(woken.turn), woken))
        asked: i64 = 0
        while (entity := self.due[0][1] if len(self.due) > 0 else self.unasked) is not None:
            horizon.time = math.inf
            if gate.holds(gate.condition.root, entity):
                return entity
            self.move_on(entity)
            if len(times) > 0 and horizon.time < times[-1]:
                heappush(self.timed, (horizon.time, int(entity.turn), entity))
            elif horizon.time < math.inf:
                times.append(horizon.time)
                self.in_order.append(entity)
            asked += 1
            if asked % HEARD_EVERY == 0:
                check_signals()
        horizon.time = self.timed[0][0] if len(self.timed) > 0 else math.inf
        if len(times) > 0:
            horizon.time = min(horizon.time, times[0])
        return None

    def move_on(self, entity: Entity) -> None:
        """From the one who was asked last."""
        if entity is self.unasked:
            self.unasked = self.gate.line.behind(entity)
        else:
            heappop(self.due)


@final
class Opening(Need):
    def __init__(self, gate: Gate, entity: Entity) -> None:
        super().__init__(gate, gate, entity if gate.reads_entity else None)
        self.gate = gate
        self.entity = entity

    def can_be_met(self, outlook: Outlook) -> bool:
        return self._may_hold(self.gate.condition.root, outlook)

    def _may_hold(self, test: Node, outlook: Outlook) -> bool:
        if isinstance(test, Logic):
            answers = [self._may_hold(operand, outlook) for operand in test.operands]
            if not (any(answers) if test.stops_at else all(answers)):
                return False
        return may_change(test, outlook) or self._holds_in_time(test)

    def _holds_in_time(self, test: Node) -> bool:
        """With nothing but the clock to change it."""
        clock, horizon = self.gate.clock, self.gate.horizon
        now, noted = clock.now, horizon.time
        try:
            for _change in range(_MOST_FORESEEN):
                horizon.time = math.inf
                if self.gate.holds(test, self.entity):
                    break
                if horizon.time == math.inf:
                    return False
                clock.now = horizon.time
        except RunError:  # the run reports it, if it gets that far
            pass
        finally:
            clock.now, horizon.time = now, noted
        return True

    def explain(self) -> list[str]:
        return [f"{self.gate.name} is shut until this holds: {self.gate.source}"]

    def wording(self) -> Wording | None:
        source = self.gate.source
        return Wording(
            "the gate to open",
            "an entity that could open it",
            f"{self.gate.name} opens only if {source}.",
            f"Nothing that is still to happen can make this true: {source}",
        )


def _summary(table: Table) -> str:
    test = table.get("open", True)
    if isinstance(test, bool):
        return "always open" if test else "always shut"
    return f"open if {captions.short(test)}"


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
    face=Face.BARRIER,
    summary=_summary,
    happenings=(
        Happening("stopped", "gates", "waits at {block}, which is shut"),
        Happening("passed", "gates", "is let through {block}{waited}", ends_wait=True),
    ),
    synonyms="hold, signal, event, condition",
)
