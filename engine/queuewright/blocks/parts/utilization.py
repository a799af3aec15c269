# mypyc: compile
"""The share of their time that servers work."""

import math
from typing import final

from mypy_extensions import mypyc_attr

from queuewright.kernel.collectors import Level
from queuewright.kernel.ratios import Ratio


@final
@mypyc_attr(serializable=True)
class Utilization(Ratio):
    """Time spent working over time present."""

    def __init__(self, busy: Level, present: Level) -> None:
        self.busy = busy
        self.present = present

    def part(self) -> float:
        return self.busy.area()

    def whole(self) -> float:
        return self.present.area()

    def restart(self) -> None:
        self.busy.restart()
        self.present.restart()

    def caption(self) -> str:
        share = self.read("")
        return "" if math.isnan(share) else f"{share:.0%} busy"
