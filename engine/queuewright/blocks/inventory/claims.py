# mypyc: compile
"""Demands that are not yet settled: those that are owed units, and those still being spread."""

from collections import deque
from typing import TYPE_CHECKING, final

from mypy_extensions import i64, mypyc_attr

from queuewright.blocks.inventory.policy import DUST
from queuewright.kernel.clock import Event
from queuewright.kernel.entity import Entity
from queuewright.kernel.ramps import plus

if TYPE_CHECKING:
    from queuewright.blocks.inventory.orders import Supply


@final
@mypyc_attr(serializable=True)
class Claim:
    """The demand of an entity, of another inventory (`buyer`), or else the opening backlog."""

    def __init__(self, units: float, due: float, entity: Entity | None) -> None:
        self.units = units
        self.due = due  # when it has asked for everything
        self.entity = entity
        self.buyer: Supply | None = None
        self.number: i64 = 0  # of a buyer's order, for its token
        self.short = 0.0  # asked for and not handed over
        self.dust = DUST * units  # a shortage no greater than this is none
        self.rate = 0.0
        self.unasked = 0.0
        self.is_spreading = False


@final
@mypyc_attr(serializable=True)
class Claims:
    """Open claims in order of arrival."""

    def __init__(self) -> None:
        self.line: deque[Claim] = deque()
        self.spreading: dict[Event, Claim] = {}  # by the event that ends each
        self.owed = 0.0
        self.rate = 0.0  # at which those that are spreading ask
        self.unasked = 0.0

    def spread(self, claim: Claim, end: Event, now: float) -> None:
        claim.is_spreading = True
        claim.unasked = claim.units
        claim.rate = claim.units / (claim.due - now)
        claim.dust += claim.rate * claim.due * 1e-15
        self.line.append(claim)
        self.spreading[end] = claim
        self._add_up()

    def end_spread(self, end: Event) -> Claim:
        claim = self.spreading.pop(end)
        claim.is_spreading = False
        self._add_up()
        return claim

    def _add_up(self) -> None:
        self.rate = self.unasked = 0.0
        for claim in self.spreading.values():
            self.rate += claim.rate
            self.unasked += claim.unasked

    def ask(self, now: float) -> float:
        """Bring the spreading claims up to `now`, and give the units that they asked for."""
        asked = 0.0
        for claim in self.spreading.values():
            unasked = min(claim.unasked, claim.rate * (claim.due - now))
            asked = plus(asked, claim.unasked - unasked)
            claim.unasked = unasked
        self._add_up()
        return asked

    def share_shortage(self, units: float) -> None:
        for claim in self.spreading.values():
            claim.short = plus(claim.short, units * (claim.rate / self.rate))

    def close(self, claim: Claim) -> None:
        """Take out a claim that is owed nothing but dust."""
        self.line.remove(claim)
        self._forget(claim.short)

    def pay(self, units: float, settled: list[Claim]) -> float:
        """Meet what is owed, first come first. Gives the units left over, and fills `settled`."""
        still_spreading: list[Claim] = []
        while len(self.line) > 0 and units > 0.0:
            claim = self.line[0]
            units = plus(units, -claim.short)
            if units < -claim.dust:
                self.owed = plus(self.owed, -units - claim.short)
                claim.short = -units
                break
            self.line.popleft()
            if claim.is_spreading:
                still_spreading.append(claim)
            else:
                settled.append(claim)
            self._forget(claim.short)
            claim.short = 0.0
        self.line.extendleft(reversed(still_spreading))
        if units > 0.0:
            self.owed = 0.0
        return max(0.0, units)

    def _forget(self, units: float) -> None:
        is_clear = len(self.line) == 0 and len(self.spreading) == 0
        self.owed = 0.0 if is_clear else max(0.0, plus(self.owed, -units))
