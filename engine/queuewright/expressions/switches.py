# mypyc: compile
"""The places where an expression of continuous quantities jumps, and the search for when it does.

While the switches of an expression are held, it is smooth, and so is each switch's margin.
"""

import math
from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from queuewright.errors import ExpressionError
from queuewright.expressions.linear import Horizon
from queuewright.expressions.nodes import ORDERINGS, Node
from queuewright.expressions.values import FLOOR_DIVIDE, calculate
from queuewright.kernel.clock import Clock
from queuewright.kernel.curves import Curve
from queuewright.kernel.entity import Entity

BELOW: Final = ORDERINGS.index("<")
AT_MOST: Final = ORDERINGS.index("<=")
ABOVE: Final = ORDERINGS.index(">")
AT_LEAST: Final = ORDERINGS.index(">=")
QUOTIENT: Final = -1  # left // right

_SAMPLES: Final = 8
_TINY: Final = 1e-300


@final
class CurveValue(Node):
    """A continuous level's value now."""

    def __init__(self, curve: Curve) -> None:
        self.curve = curve

    def number(self, entity: Entity) -> float:
        return self.curve.present()


@final
@mypyc_attr(serializable=True)
class Latches:
    """While it is on, each of its switches keeps the first answer that it gives."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.is_on = False
        self.held: list[Switch] = []

    def release(self) -> None:
        self.is_on = False
        for switch in self.held:
            switch.is_held = False
        self.held.clear()


@final
class Switch(Node):
    """A comparison or a floor division, in an expression of the block named `block`."""

    def __init__(
        self, operator: i64, left: Node, right: Node, latches: Latches, block: str
    ) -> None:
        self.operator = operator
        self.left = left
        self.right = right
        self.latches = latches
        self.block = block
        self.is_held = False
        self.answer = 0.0

    def number(self, entity: Entity) -> float:
        if self.is_held and self.latches.is_on:
            return self.answer
        answer = self._answer(self.left.number(entity), self.right.number(entity))
        if self.latches.is_on:
            self.answer = answer
            self.is_held = True
            self.latches.held.append(self)
        return answer

    def _answer(self, left: float, right: float) -> float:
        if self.operator == QUOTIENT:
            return calculate(FLOOR_DIVIDE, left, right)
        if left == right:
            return 1.0 if self.operator == AT_MOST or self.operator == AT_LEAST else 0.0
        return 1.0 if (left < right) == (self.operator <= AT_MOST) else 0.0

    def _margin(self, entity: Entity, time: float) -> float:
        """How far it is from another answer at `time`, and negative if it has one."""
        self.latches.clock.now = time
        try:
            left, right = self.left.number(entity), self.right.number(entity)
            is_same = self._answer(left, right) == self.answer
        except ExpressionError:  # stop there, and let the expression's owner report it
            return -_TINY
        gap = left - right
        if self.operator == QUOTIENT:
            part = left / right - self.answer
            gap = min(part, 1.0 - part)
        return math.fabs(gap) if is_same else -math.fabs(gap) - _TINY

    def first_change(self, entity: Entity, start: float, end: float) -> float:
        """The first time after `start`, up to `end`, when `answer` is wrong, or infinity."""
        clock = self.latches.clock
        now = clock.now
        time = self._search(entity, start, end)
        clock.now = now
        return time

    def _search(self, entity: Entity, start: float, end: float) -> float:
        times = [start + (end - start) * float(n) / _SAMPLES for n in range(_SAMPLES)] + [end]
        margins = [self._margin(entity, time) for time in times]
        for n in range(_SAMPLES):
            late = times[n + 1]
            if margins[n + 1] >= 0.0:
                # A curve sags below its chord by about an eighth of its second difference.
                sag = 0.0
                for k in range(max(n - 1, 1), min(n + 3, _SAMPLES)):
                    sag = max(sag, margins[k - 1] - 2.0 * margins[k] + margins[k + 1])
                if min(margins[n], margins[n + 1]) >= sag:
                    continue
                late = self._negative_near_minimum(entity, times[n], late)
            if late < math.inf:
                return self._bisect(entity, times[n], late)
        return math.inf

    def _negative_near_minimum(self, entity: Entity, early: float, late: float) -> float:
        """A time with a negative margin, found on the way to the least margin, or infinity."""
        for _ in range(36):
            one, other = early + 0.45 * (late - early), early + 0.55 * (late - early)
            first, second = self._margin(entity, one), self._margin(entity, other)
            if first < 0.0 or second < 0.0:
                return one if first < 0.0 else other
            if first < second:
                late = other
            else:
                early = one
        return math.inf

    def _bisect(self, entity: Entity, early: float, late: float) -> float:
        for _ in range(70):
            middle = early + 0.5 * (late - early)
            if middle <= early or middle >= late:
                break
            if self._margin(entity, middle) < 0.0:
                late = middle
            else:
                early = middle
        return late


@final
class ContinuousCondition(Node):
    """A condition on continuous levels, which tells the horizon when it may next change."""

    def __init__(self, test: Node, curve: Curve, latches: Latches, horizon: Horizon) -> None:
        self.test = test
        self.curve = curve  # any that it reads, since all share their steps
        self.latches = latches
        self.horizon = horizon

    def number(self, entity: Entity) -> float:
        if not self.horizon.is_after:  # if an entity has to wait, it is asked again with is_after
            return self.test.number(entity)
        now = self.horizon.clock.now
        end = self.curve.until if self.curve.until < math.inf else 1e6 * (now + 1.0)
        self.latches.is_on = True
        try:
            answer = self.test.number(entity)
            for switch in self.latches.held.copy():
                if end > now:
                    self.horizon.note(switch.first_change(entity, now, end))
            return answer
        finally:
            self.latches.release()
