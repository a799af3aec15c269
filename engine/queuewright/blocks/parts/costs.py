# mypyc: compile
"""What the servers of a station, or the units of a resource, cost."""

from typing import final

from mypy_extensions import mypyc_attr

from queuewright.kernel.collectors import Collector, Counter, Level
from queuewright.runtime.block import Block
from queuewright.runtime.declaration import Measure, Statistic
from queuewright.runtime.keys import Keys


@final
@mypyc_attr(serializable=True)
class Charge(Collector):
    """A price for each unit of a count, or of a level's area."""

    def __init__(self, quantity: Level | Counter) -> None:
        self.quantity = quantity
        self.price = 0.0

    def read(self, summary: str) -> float:
        quantity = self.quantity
        return self.price * (quantity.area() if isinstance(quantity, Level) else quantity.value)

    def restart(self) -> None:
        self.quantity.restart()


@final
@mypyc_attr(serializable=True)
class Total(Collector):
    def __init__(self, parts: list[Collector]) -> None:
        self.parts = parts

    def read(self, summary: str) -> float:
        total = 0.0
        for part in self.parts:
            total += part.read("")
        return total


@final
@mypyc_attr(serializable=True)
class Costs:
    """Make it in `Block.measure`, since it adds statistics."""

    def __init__(self, block: Block, busy: Level) -> None:
        self.paid = Level(block.clock)  # the head count, each weighted by its shift's pay
        self.overtime = Level(block.clock)
        self.uses = Counter()
        self.charges = {
            "present": _declare(block, "present", self.paid, "time on shift, breaks included"),
            "overtime": _declare(block, "overtime", self.overtime, "time past the shift"),
            "busy": _declare(block, "busy", busy, "time at work"),
            "use": _declare(block, "use", self.uses, "uses"),
        }
        total = Total([charge for charge in self.charges.values()])
        block.declare(Statistic("cost.total", Measure.AMOUNT, "All its costs."), total)

    def configure(self, keys: Keys) -> None:
        for name, charge in self.charges.items():
            charge.price = keys.number(name)


def _declare(block: Block, name: str, quantity: Level | Counter, what: str) -> Charge:
    statistic = Statistic(f"cost.{name}", Measure.AMOUNT, f"The cost of {what}.")
    return block.declare(statistic, Charge(quantity))
