# mypyc: compile
"""An inventory's statistics and costs."""

import math
from typing import Final, final

from mypy_extensions import mypyc_attr

from queuewright.kernel.collectors import Collector
from queuewright.kernel.ramps import Meter, Ramp, plus
from queuewright.kernel.ratios import Ratio
from queuewright.runtime.block import Block
from queuewright.runtime.keys import Keys

_DERIVED: Final = (
    "cost.order",
    "cost.holding",
    "cost.backorder",
    "cost.lost",
    "cost.total",
)


@final
@mypyc_attr(serializable=True)
class Ledger:
    def __init__(self, block: Block) -> None:
        self.on_hand = block.collect("on_hand", Ramp(block.clock, 0.0))
        self.backorders = block.collect("backorders", Ramp(block.clock, 0.0))
        self.position = block.collect("position", Ramp(block.clock, -math.inf))
        self.waits = block.tally("wait")
        self.demanded = block.collect("demanded", Meter(block.clock))
        self.filled = block.collect("filled", Meter(block.clock))
        self.lost = block.collect("lost", Meter(block.clock))
        self.expired = block.counter("expired")
        self.ordered = block.counter("ordered")
        self.orders = block.counter("orders")
        self.prices: dict[str, float] = {}
        block.collect("fill_rate", FillRate(self.filled, self.demanded))
        for name in _DERIVED:
            block.collect(name, Derived(self, name))

    def configure(self, costs: Keys) -> None:
        self.prices = {name: costs.number(name) for name in costs.declared}

    def note_demand(self, units: float, filled: float, lost: float) -> None:
        self.demanded.add(units)
        self.filled.add(filled)
        self.lost.add(lost)

    def note_rates(self, asking: float, selling: float, losing: float) -> None:
        self.demanded.rate = asking
        self.filled.rate = selling
        self.lost.rate = losing

    def note_order(self, units: float) -> None:
        self.orders.value += 1.0
        self.ordered.value = plus(self.ordered.value, units)

    def derive(self, statistic: str) -> float:
        prices = self.prices
        costs = {
            "cost.order": prices["order"] * self.orders.value + prices["unit"] * self.ordered.value,
            "cost.holding": prices["holding"] * self.on_hand.area(),
            "cost.backorder": prices["backorder"] * self.backorders.area(),
            "cost.lost": prices["lost"] * self.lost.read(""),
        }
        if statistic != "cost.total":
            return costs[statistic]
        total = -prices["salvage"] * self.expired.value
        for cost in costs.values():
            total += cost
        return total + 0.0  # never -0


@final
@mypyc_attr(serializable=True)
class FillRate(Ratio):
    def __init__(self, filled: Meter, demanded: Meter) -> None:
        self.filled = filled
        self.demanded = demanded

    def part(self) -> float:
        return self.filled.read("")

    def whole(self) -> float:
        return self.demanded.read("")


@final
@mypyc_attr(serializable=True)
class Derived(Collector):
    """A statistic that is worked out from the others when it is read."""

    def __init__(self, ledger: Ledger, name: str) -> None:
        self.ledger = ledger
        self.name = name

    def read(self, summary: str) -> float:
        return self.ledger.derive(self.name)
