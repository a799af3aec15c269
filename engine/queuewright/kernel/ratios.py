# mypyc: compile
"""Statistics that are one total over another."""

import math
from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from queuewright.kernel.collectors import Collector
from queuewright.kernel.periods import ByPeriod

WHOLE: Final = "whole"  # a summary that is not listed, by which experiments weigh a ratio


@mypyc_attr(serializable=True)
class Ratio(Collector):
    """A part of a whole. Both are totals over the counted time, so they can be split by period."""

    def part(self) -> float:
        raise NotImplementedError

    def whole(self) -> float:
        raise NotImplementedError

    def read(self, summary: str) -> float:
        return self.whole() if summary == WHOLE else ratio(self.part(), self.whole())


def ratio(part: float, whole: float) -> float:
    # The two may be summed in different steps, so rounding could take their ratio past 1.
    return min(1.0, part / whole) if whole > 0.0 else math.nan


@final
@mypyc_attr(serializable=True)
class Share(Ratio):
    """The entities that passed a test, among those that took it."""

    def __init__(self) -> None:
        self.passed = 0.0
        self.count = 0.0
        self.parts: list[Share] = []
        self.by_period: ByPeriod | None = None

    def observe(self, type: i64, began: float, has_passed: bool) -> None:
        """`type` is the number of an entity type, or -1. What was tested started at `began`."""
        self.count += 1.0
        if has_passed:
            self.passed += 1.0
        if type >= 0:
            self.parts[type].observe(-1, began, has_passed)
        if self.by_period is not None:
            self.by_period.observe_from(began, 1.0 if has_passed else 0.0)

    def split(self, type: str) -> Collector:
        self.parts.append(Share())
        return self.parts[-1]

    def part(self) -> float:
        return self.passed

    def whole(self) -> float:
        return self.count

    def restart(self) -> None:
        self.passed = self.count = 0.0
