# mypyc: compile
"""Variables, and the nodes that read the state of a run."""

import math
from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from queuewright.errors import ExpressionError
from queuewright.expressions.nodes import AnyNode, Node
from queuewright.expressions.place import MissingStatisticError
from queuewright.expressions.values import LARGEST, as_number, describe
from queuewright.kernel.calendar import DAY, HOUR
from queuewright.kernel.clock import Clock, nearly_whole
from queuewright.kernel.collectors import Collector, Level
from queuewright.kernel.drafts import frozen
from queuewright.kernel.entity import Entity


@final
@mypyc_attr(serializable=True)
class Variable:
    """One that starts as a number stays one, and lives in `level`. Others hold any value."""

    def __init__(self, name: str, initial: object, clock: Clock) -> None:
        self.name = name
        self.level: Level | None = Level(clock, initial) if isinstance(initial, float) else None
        self.content = initial  # perhaps a Draft

    def get(self) -> object:
        return frozen(self.content) if self.level is None else self.level.value

    def set(self, value: object) -> None:
        if self.level is None:
            self.content = value
        else:
            self.level.set(as_number(value))


@final
class VariableValue(AnyNode):
    """A variable that holds a text or a list."""

    def __init__(self, variable: Variable) -> None:
        self.variable = variable

    def value(self, entity: Entity) -> object:
        return frozen(self.variable.content)

    def peek(self, entity: Entity) -> object:
        return self.variable.content


@final
class LevelValue(Node):
    """A level's value now."""

    def __init__(self, level: Level) -> None:
        self.level = level

    def number(self, entity: Entity) -> float:
        return self.level.value


@final
class StatisticValue(Node):
    def __init__(self, name: str, collector: Collector, summary: str) -> None:
        self.name = name
        self.collector = collector
        self.summary = summary

    def number(self, entity: Entity) -> float:
        result = self.collector.read(self.summary)
        if math.fabs(result) <= LARGEST:
            return result
        raise MissingStatisticError(
            f"{self.name} has no value yet. Allow for that, as in: "
            f"{self.name} if {self.name} > 0 else 0."
        )


@final
class Now(Node):
    def __init__(self, clock: Clock) -> None:
        self.clock = clock

    def number(self, entity: Entity) -> float:
        return self.clock.now


@final
class Age(Node):
    def __init__(self, clock: Clock) -> None:
        self.clock = clock

    def number(self, entity: Entity) -> float:
        return self.clock.since(entity.born)


@final
@mypyc_attr(serializable=True)
class WallClock:
    """The present as the calendar's moment: seconds from 00:00 on the first Monday."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.unit = clock.calendar.unit
        self.first_moment = clock.calendar.first_moment

    def moment(self) -> float:
        seconds = self.clock.now * self.unit
        return nearly_whole(seconds, 1000.0, seconds) + self.first_moment

    def day(self) -> float:
        """The number of midnights since moment 0."""
        return self.moment() // DAY

    def start_of(self, day: float) -> float:
        """The clock's time at that day's 00:00."""
        time = (day * DAY - self.first_moment) / self.unit
        return self.clock.whole(time, time)


@final
class Hour(Node):
    def __init__(self, wall: WallClock) -> None:
        self.wall = wall

    def number(self, entity: Entity) -> float:
        return self.wall.moment() % DAY / HOUR


@final
class Weekday(Node):
    def __init__(self, wall: WallClock) -> None:
        self.wall = wall

    def number(self, entity: Entity) -> float:
        return self.wall.day() % 7.0 + 1.0


OF_CLOCK: Final = (Now, Age, Hour, Weekday)  # the nodes that change as time passes


@final
class Id(Node):
    def number(self, entity: Entity) -> float:
        return float(entity.id)


@final
class Type(AnyNode):
    def value(self, entity: Entity) -> object:
        return entity.type


@final
class Attribute(AnyNode):
    def __init__(self, name: str, slot: i64) -> None:
        self.name = name
        self.slot = slot

    def number(self, entity: Entity) -> float:
        value = entity.held(self.slot)
        if isinstance(value, float):
            return value
        value = self.value(entity)
        raise ExpressionError(f"A number is needed, but entity.{self.name} is {describe(value)}.")

    def value(self, entity: Entity) -> object:
        return frozen(self.peek(entity))

    def peek(self, entity: Entity) -> object:
        value = entity.held(self.slot)
        if value is None:
            raise ExpressionError(
                f"entity.{self.name} has not been set for entity {entity.id}. "
                "Set it in its source, or in an assign block on its way here."
            )
        return value


@mypyc_attr(serializable=True)
class Setting:
    """A whole number of a block's that statements can set, such as its count of servers."""

    def __init__(self, level: Level) -> None:
        self.level = level

    def allow(self, block: str) -> None:
        """That block has a statement that sets it. Raises ExpressionError if it cannot be set."""
        raise NotImplementedError

    def set(self, value: int) -> None:
        """Raises ExpressionError if it cannot have that value."""
        raise NotImplementedError
