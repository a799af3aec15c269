# mypyc: compile
"""A value at which a level makes something happen."""

import math
from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from queuewright.expressions.switches import ABOVE, BELOW, CurveValue, Latches, Switch
from queuewright.kernel.clock import MOVE, Event, Handler
from queuewright.kernel.curves import Curve
from queuewright.runtime.block import Block
from queuewright.runtime.keys import Keys

_MOST_CLOSE_CALLS: Final = 3  # crossings in a row that the clock can hardly tell apart


@final
@mypyc_attr(serializable=True)
class Threshold(Handler):
    """It acts when the level comes to it from one side, by moving or by a jump."""

    def __init__(self, block: Block, curve: Curve, latches: Latches, keys: Keys, type: str) -> None:
        self.block = block
        self.curve = curve
        self.value = keys.formula("value")
        self.direction = keys.text("direction")
        self.statements = keys.statements("set")
        self.sends = keys.flag("send")
        self.stops = keys.flag("stop")
        self.type = type
        self.switch = Switch(ABOVE, CurveValue(curve), self.value.root, latches, block.name)
        self.side = 0.0  # 1 while the level is above it, -1 below, 0 on it
        self.side_from = 0.0  # before this time, the level is still on it
        self.pending: list[str] = []  # crossings that have yet to act: "rose" or "fell"
        self.latest = -math.inf
        self.close_calls: i64 = 0

    def owner(self) -> str:
        return self.block.name

    def look(self) -> None:
        """Note a crossing, if the level, which is being held, has made one."""
        clock, curve = self.block.clock, self.curve
        target = self.value.number(self.block.run.nobody)
        before = self.side if clock.now >= self.side_from else 0.0
        gap = curve.c0 - target
        if before != 0.0 and before * gap <= 0.0:
            rounding = 1e-9 * (math.fabs(curve.c1) + math.fabs(target))
            if not curve.was_set and math.fabs(gap) <= rounding:
                curve.snap(target)
                gap = curve.c0 - target
            if self.direction != ("rising" if before > 0.0 else "falling"):
                clock.after(0.0, MOVE, Event(self, "threshold"))
                self.pending.append("fell" if before > 0.0 else "rose")
        self.side = 0.0 if gap == 0.0 else math.copysign(1.0, gap)
        self.side_from = clock.now

    def first_crossing(self, end: float) -> float:
        """When the level next comes to it, up to `end`, or infinity."""
        if self.side == 0.0:
            self._find_side(end)
        if self.side == 0.0:
            return math.inf
        self.switch.operator = ABOVE if self.side > 0.0 else BELOW
        self.switch.right = self.value.root
        self.switch.answer = 1.0
        return self.switch.first_change(self.block.run.nobody, self.side_from, end)

    def _find_side(self, end: float) -> None:
        """Look further and further ahead, until the level has clearly left."""
        clock = self.block.clock
        now = clock.now
        for power in range(-48, 1, 3):
            clock.now = now + (end - now) * math.pow(2.0, float(power))
            target = self.value.number(self.block.run.nobody)
            gap = self.curve.present() - target
            if math.fabs(gap) > 1e-13 * math.fabs(target):
                self.side = math.copysign(1.0, gap)
                self.side_from = clock.now
                break
        clock.now = now

    def fire(self, event: Event) -> None:
        block, run = self.block, self.block.run
        self._guard(run.clock.now)
        block.note(None, self.pending.pop(0), self.curve.c0)
        entity = run.create(block, self.type) if self.sends else run.nobody
        for statement in self.statements:
            statement.run(entity)
        if self.sends:
            run.send(entity, block, block.to)
        if self.stops:
            run.length = run.clock.now
            block.note(None, "ended")

    def _guard(self, now: float) -> None:
        if now > self.latest:
            self.close_calls = self.close_calls + 1 if now - self.latest < 1e-9 * now else 0
            self.latest = now
        if self.close_calls >= _MOST_CLOSE_CALLS:
            when = self.block.clock.reading()
            self.value.fail(
                f"the level chatters at {when}: it comes back to this threshold ever "
                "sooner. Let it come to rest, or leave a gap between switching on and off."
            )
