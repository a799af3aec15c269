# mypyc: compile
"""When to order, and how much."""

import math
from typing import Final, final

from mypy_extensions import mypyc_attr

from queuewright.kernel.ramps import plus
from queuewright.runtime.keys import Keys

ROUNDING: Final = 1e-9  # the share of a quantity that is put down to rounding


@final
@mypyc_attr(serializable=True)
class Policy:
    """A rule that turns a position into an order."""

    def __init__(self, keys: Keys) -> None:
        rule = keys.text("policy")
        self.has_point = rule != "base_stock"
        self.has_lots = rule == "rQ"
        self.point = keys.number("reorder_point")
        self.lot = keys.number("order_quantity")
        self.top = self.point + self.lot if self.has_lots else keys.number("order_up_to")
        if self.has_lots and self.lot <= 0.0:
            keys.refuse("order_quantity", "must be more than 0.")
        if rule == "sS" and self.top <= self.point:
            keys.refuse("order_up_to", f"must be above the reorder point, {self.point:g}.")

    def quantity(self, position: float, blur: float) -> float:
        """The units to order, or 0. `blur` is how far the clock's rounding may move `position`."""
        if not self.has_point:
            gap = plus(self.top, -position)
            return gap if gap > blur + min(ROUNDING, ROUNDING * math.fabs(self.top)) else 0.0
        depth = self.point - position + blur + ROUNDING * min(self.top - self.point, 1000.0)
        if depth < 0.0:
            return 0.0
        if self.has_lots:
            return plus(self.lot * (depth // self.lot), self.lot)
        return plus(self.top, -position)
