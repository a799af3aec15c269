# mypyc: compile
"""Nodes that are linear in time, and nodes over them that note when they will next change."""

import math
from typing import final

from mypy_extensions import mypyc_attr

from queuewright.expressions.nodes import Node
from queuewright.expressions.state import WallClock
from queuewright.expressions.values import DIVIDE, FLOOR_DIVIDE, MULTIPLY, calculate
from queuewright.kernel.calendar import DAY, HOUR
from queuewright.kernel.clock import Clock
from queuewright.kernel.entity import Entity
from queuewright.kernel.ramps import Meter, Ramp, plus


@final
@mypyc_attr(serializable=True)
class Horizon:
    """The next time at which one condition can change, which its nodes work out together."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.is_after = False  # whether values are wanted for just after now, not for now itself
        self.time = math.inf  # the first time after now at which one of them changes
        self.reach = 0.0  # how much larger than a crossing the times that it comes from may be

    def note(self, time: float) -> None:
        if self.clock.now < time < self.time:
            self.time = time

    def crossing(self, start: float, slope: float, level: float) -> float:
        time = (level - start) / slope
        if self.clock.ticks != 0.0:
            return self.clock.whole(time, math.fabs(time) + self.reach)
        if math.fabs(slope) != 1.0 and math.fabs(time) < 1e15:
            # A slope of 1 / 60 is not exact, and would miss whole times by a last digit.
            near = float(round(time * 1e6)) / 1e6
            if math.fabs(near - time) <= 1e-15 * math.fabs(time):
                return near
        return time


class Linear(Node):
    """A straight line, up to the horizon. `number` gives its value at time 0, and sets `slope`.

    Kept in that form, a crossing comes out the same whenever it is worked out, so the clock meets
    it exactly.
    """

    def __init__(self) -> None:
        self.slope = 0.0


@final
class LinearTime(Linear):
    """`now`, or `entity.age`."""

    def __init__(self, is_age: bool) -> None:
        self.slope = 1.0
        self.is_age = is_age

    def number(self, entity: Entity) -> float:
        return -entity.born if self.is_age else 0.0


@final
class LinearHour(Linear):
    """`model.hour`, which is a straight line until midnight."""

    def __init__(self, wall: WallClock, horizon: Horizon) -> None:
        self.slope = wall.unit / HOUR
        self.wall = wall
        self.horizon = horizon
        horizon.reach = DAY / wall.unit

    def number(self, entity: Entity) -> float:
        day = self.wall.day()
        self.horizon.note(self.wall.start_of(day + 1.0))
        return (self.wall.first_moment - day * DAY) / HOUR


@final
class TimedWeekday(Node):
    """`model.weekday`."""

    def __init__(self, wall: WallClock, horizon: Horizon) -> None:
        self.wall = wall
        self.horizon = horizon

    def number(self, entity: Entity) -> float:
        day = self.wall.day()
        self.horizon.note(self.wall.start_of(day + 1.0))
        return day % 7.0 + 1.0


@final
class LinearLevel(Linear):
    """An inventory's level, which slopes while demand is spread."""

    def __init__(self, ramp: Ramp) -> None:
        self.slope = 0.0
        self.ramp = ramp

    def number(self, entity: Entity) -> float:
        self.slope = self.ramp.slope
        return self.ramp.value - self.slope * self.ramp.since


@final
class LinearTotal(Linear):
    """An inventory's running total."""

    def __init__(self, meter: Meter) -> None:
        self.slope = 0.0
        self.meter = meter

    def number(self, entity: Entity) -> float:
        meter = self.meter
        self.slope = meter.rate
        return plus(meter.total, -meter.uncounted) - self.slope * meter.since


def _slope(node: Node) -> float:
    return node.slope if isinstance(node, Linear) else 0.0


@final
class LinearArithmetic(Linear):
    """A sum or difference, or a product or quotient whose right side is not linear."""

    def __init__(self, operator: int, left: Node, right: Node) -> None:
        self.slope = 0.0
        self.operator = operator
        self.left = left
        self.right = right

    def number(self, entity: Entity) -> float:
        left, right = self.left.number(entity), self.right.number(entity)
        scales = self.operator in (MULTIPLY, DIVIDE)
        other = right if scales else _slope(self.right)
        self.slope = calculate(self.operator, _slope(self.left), other)
        return calculate(self.operator, left, right)


@final
class LinearConditional(Linear):
    def __init__(self, test: Node, then: Node, otherwise: Node) -> None:
        self.slope = 0.0
        self.test = test
        self.then = then
        self.otherwise = otherwise

    def number(self, entity: Entity) -> float:
        chosen = self.then if self.test.number(entity) != 0.0 else self.otherwise
        start = chosen.number(entity)
        self.slope = _slope(chosen)
        return start


@final
class Sign(Node):
    """-1, 0 or 1."""

    def __init__(self, line: Linear, horizon: Horizon) -> None:
        self.line = line
        self.horizon = horizon

    def number(self, entity: Entity) -> float:
        start = self.line.number(entity)
        slope, now = self.line.slope, self.horizon.clock.now
        if slope == 0.0:
            return 0.0 if start == 0.0 else math.copysign(1.0, start)
        time = self.horizon.crossing(start, slope, 0.0)
        self.horizon.note(time)
        if time == now and not self.horizon.is_after:
            return 0.0
        return math.copysign(1.0, slope if time <= now else -slope)


@final
class FloorDivision(Node):
    """line // divisor."""

    def __init__(self, line: Linear, divisor: Node, horizon: Horizon) -> None:
        self.line = line
        self.divisor = divisor
        self.horizon = horizon

    def number(self, entity: Entity) -> float:
        start, divisor = self.line.number(entity), self.divisor.number(entity)
        slope, now = self.line.slope, self.horizon.clock.now
        quotient = calculate(FLOOR_DIVIDE, start + slope * now, divisor)
        if slope == 0.0:
            return quotient
        # Find the whole number passed last. Rounding can have put `quotient` one out.
        step = 1.0 if (slope > 0.0) == (divisor > 0.0) else -1.0
        passed = quotient + step
        for _ in range(3):
            if self.horizon.crossing(start, slope, passed * divisor) <= now:
                break
            passed -= step
        self.horizon.note(self.horizon.crossing(start, slope, (passed + step) * divisor))
        is_on_it = (
            self.horizon.crossing(start, slope, passed * divisor) == now
            and not self.horizon.is_after
        )
        return passed if step > 0.0 or is_on_it else passed - 1.0
