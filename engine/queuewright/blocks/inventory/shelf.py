# mypyc: compile
"""The stock on hand, and its ageing."""

from collections import deque
from typing import final

from mypy_extensions import mypyc_attr

from queuewright.blocks.inventory.policy import ROUNDING
from queuewright.expressions.formula import Formula
from queuewright.kernel.clock import END, Event
from queuewright.kernel.ramps import plus
from queuewright.runtime.block import Block


@final
@mypyc_attr(serializable=True)
class Shelf:
    """Units on hand. With a shelf life, each delivery is a lot: an expiry with its `amount`."""

    def __init__(self, block: Block) -> None:
        self.block = block
        self.units = 0.0
        self.life: Formula | None = None
        self.lots: deque[Event] = deque()  # oldest first, with empty ones only behind the first
        self.emptied = 0  # of those lots
        self.is_refilled = False  # if so, expiries recur for ever and must not prolong a run

    def put(self, units: float) -> None:
        self.units = plus(self.units, units)
        if self.life is not None and units > 0.0:
            lot = Event(self.block, "expiry")
            lot.amount = units
            self.lots.append(lot)
            self.block.clock.after(self.life.duration(self.block.run.nobody), END, lot)
            self.block.run.background += 1 if self.is_refilled else 0

    def take(self, wanted: float) -> float:
        """Hand over what there is of `wanted`, oldest first, and say how much that was."""
        left = plus(self.units, -wanted)
        taken = wanted if left >= -ROUNDING * wanted else self.units
        self.units = left if left > ROUNDING * min(wanted, 1.0) else 0.0
        if self.life is not None:
            self._use_lots(taken)
        return taken

    def _use_lots(self, units: float) -> None:
        while len(self.lots) > 0:
            lot = self.lots[0]
            left = plus(lot.amount, -units)
            if left > 0.0 and self.units > 0.0:
                lot.amount = left
                return
            units = max(0.0, -left)
            self._drop(lot)

    def expire(self, lot: Event) -> float:
        """Throw out what is left of a lot, and say how much that was."""
        units = lot.amount
        if units > 0.0:  # or else a spread demand used it up just in time
            self._drop(lot)
            self.units = max(0.0, plus(self.units, -units)) if len(self.lots) > 0 else 0.0
        return units

    def _drop(self, lot: Event) -> None:
        lot.amount = 0.0
        self.emptied += 1
        while len(self.lots) > 0 and self.lots[0].amount == 0.0:
            self.lots.popleft()
            self.emptied -= 1
        if 2 * self.emptied > 64 + len(self.lots):
            self.lots = deque([one for one in self.lots if one.amount > 0.0])
            self.emptied = 0
        self.block.clock.cancel(lot)
        self.block.run.background -= 1 if self.is_refilled else 0
