# mypyc: compile
"""Demands that are not yet settled: those that are owed units, and those still being spread."""

from collections import deque
from typing import TYPE_CHECKING, final

from mypy_extensions import i64, mypyc_attr

from queuewright.blocks.inventory.policy import ROUNDING
from queuewright.kernel.clock import Clock, Event
from queuewright.kernel.entity import Entity
from queuewright.kernel.ramps import plus

if TYPE_CHECKING:
    from queuewright.blocks.inventory.orders import Supply


@final
@mypyc_attr(serializable=True)
class Demand:
    """The demand of an entity, of another inventory (`buyer`), or else the opening backlog."""

    def __init__(self, units: float, due: float, entity: Entity | None) -> None:
        self.units = units
        self.due = due  # when it has asked for everything
        self.entity = entity
        self.buyer: Supply | None = None
        self.number: i64 = 0  # of a buyer's order, for its token
        self.short = 0.0  # asked for and not handed over
        self.tolerance = ROUNDING * units  # a shortage no greater than this is none
        self.rate = 0.0
        self.unasked = 0.0
        self.is_spreading = False

    def describe(self, clock: Clock) -> str:
        if self.is_spreading:
            return f"drawing {self.units:g} units until {clock.describe(self.due)}"
        return f"waiting for {self.short:g} more units"


@final
@mypyc_attr(serializable=True)
class Backlog:
    """Open demands in order of arrival."""

    def __init__(self) -> None:
        self.line: deque[Demand] = deque()
        self.spreading: dict[Event, Demand] = {}  # by the event that ends each
        self.owed = 0.0
        self.rate = 0.0  # at which those that are spreading ask
        self.unasked = 0.0

    def spread(self, demand: Demand, end: Event, now: float) -> None:
        demand.is_spreading = True
        demand.unasked = demand.units
        demand.rate = demand.units / (demand.due - now)
        demand.tolerance += demand.rate * demand.due * 1e-15
        self.line.append(demand)
        self.spreading[end] = demand
        self._add_up()

    def end_spread(self, end: Event) -> Demand:
        demand = self.spreading.pop(end)
        demand.is_spreading = False
        self._add_up()
        return demand

    def _add_up(self) -> None:
        self.rate = self.unasked = 0.0
        for demand in self.spreading.values():
            self.rate += demand.rate
            self.unasked += demand.unasked

    def ask(self, now: float) -> float:
        """Bring the spreading demands up to `now`, and give the units that they asked for."""
        asked = 0.0
        for demand in self.spreading.values():
            unasked = min(demand.unasked, demand.rate * (demand.due - now))
            asked = plus(asked, demand.unasked - unasked)
            demand.unasked = unasked
        self._add_up()
        return asked

    def share_shortage(self, units: float) -> None:
        for demand in self.spreading.values():
            demand.short = plus(demand.short, units * (demand.rate / self.rate))

    def close(self, demand: Demand) -> None:
        """Take out a demand that is owed nothing but rounding error."""
        self.line.remove(demand)
        self._forget(demand.short)

    def pay(self, units: float, settled: list[Demand]) -> float:
        """Meet what is owed, first come first. Gives the units left over, and fills `settled`."""
        still_spreading: list[Demand] = []
        while len(self.line) > 0 and units > 0.0:
            demand = self.line[0]
            units = plus(units, -demand.short)
            if units < -demand.tolerance:
                self.owed = plus(self.owed, -units - demand.short)
                demand.short = -units
                break
            self.line.popleft()
            if demand.is_spreading:
                still_spreading.append(demand)
            else:
                settled.append(demand)
            self._forget(demand.short)
            demand.short = 0.0
        self.line.extendleft(reversed(still_spreading))
        if units > 0.0:
            self.owed = 0.0
        return max(0.0, units)

    def _forget(self, units: float) -> None:
        is_clear = len(self.line) == 0 and len(self.spreading) == 0
        self.owed = 0.0 if is_clear else max(0.0, plus(self.owed, -units))
