# mypyc: compile
"""Admission: balking, rejection, and holding entities back until there is room."""

import math
from collections import deque
from typing import TYPE_CHECKING, final

from mypy_extensions import mypyc_attr

from queuewright.blocks.station.deadlock import stop_if_deadlocked
from queuewright.blocks.station.departure import departure_of
from queuewright.expressions.formula import Formula
from queuewright.kernel.collectors import Counter, Level
from queuewright.kernel.entity import Entity
from queuewright.runtime.block import Block
from queuewright.runtime.declaration import Measure, Statistic
from queuewright.runtime.keys import Keys

if TYPE_CHECKING:
    from queuewright.blocks.station.station import Station


@final
@mypyc_attr(serializable=True)
class Door:
    """Decides on each newcomer, and keeps outside those that it cannot yet decide on or take in."""

    def __init__(self, station: "Station", blocks: bool) -> None:
        self.station = station
        self.blocks = blocks
        self.room = math.inf
        self.balk: Formula | None = None
        self.on_balk: Block | None = None
        self.on_reject: Block | None = None
        self.undecided: deque[Entity] = deque()  # only within an instant
        self.held: deque[Entity] = deque()
        self.held_since = 0.0
        self.held_back = Level(station.clock)
        if blocks:
            help = "Entities outside that wait for room."
            station.statistics.append(Statistic("held_back", Measure.LEVEL, help))
            station.collect("held_back", self.held_back)

    def configure(self, keys: Keys) -> None:
        self.room = keys.number("queue_capacity", math.inf)
        self.balk = keys.optional("balk")
        self.on_balk = keys.exit("on_balk")
        self.on_reject = keys.exit("on_reject")

    def exits(self) -> list[Block]:
        return [block for block in (self.on_balk, self.on_reject) if block is not None]

    def is_full(self) -> bool:
        return float(self.station.vacancies()) + self.room <= 0.0

    def outside(self) -> int:
        return len(self.undecided) + len(self.held)

    def is_crowded(self) -> bool:
        return self.outside() > 0

    def is_clear(self) -> bool:
        """Whether a newcomer would be decided on at once, with nobody ahead of it."""
        station = self.station
        return (
            self.outside() == 0 and station.unsettled == 0 and not station.resuming.is_scheduled()
        )

    def enter(self, entity: Entity) -> Block | None:
        station = self.station
        departure = departure_of(entity)
        if departure is not None and departure.station is station and not self.blocks:
            departure.end_unless_stopped()  # it must not find its own server in its way
            departure = None
        is_busy = len(self.undecided) > 0 or station.resuming.is_scheduled()
        if not is_busy and not self._may_change(not station.clock.is_tied()):
            return self._decide(entity)
        self.undecided.append(entity)
        if departure is not None:
            departure.waits_at = station
        station.settle_soon()
        return None

    def _may_change(self, is_last_word: bool) -> bool:
        """Whether somebody may yet leave at this instant, and so change the answer."""
        if self.station.unsettled > 0:
            return True
        return (
            not (is_last_word or self.blocks)
            and self.station.blocked.value > 0.0
            and self.is_full()
        )

    def _decide(self, entity: Entity) -> Block | None:
        station = self.station
        if self.balk is not None and self.balk.truth(entity):
            return self._turn_away(entity, station.balked, self.on_balk)
        if self.blocks and (len(self.held) > 0 or self.is_full()):
            self._hold(entity)
        elif self.is_full() and (
            station.preemption is None or not station.preemption.favours(entity)
        ):
            return self._turn_away(entity, station.rejected, self.on_reject)
        else:
            station.admit(entity, station.clock.now, math.inf)
        return None

    def _turn_away(self, entity: Entity, count: Counter, exit: Block | None) -> Block | None:
        self.station.waiting.arrived.add_for(entity)
        count.add_for(entity)
        if self.station.run.observer is not None:
            what = "balked" if count is self.station.balked else "rejected"
            self.station.run.observer.noted(self.station, entity, what)
        if exit is None:
            self.station.run.dispose(entity, self.station)
        return exit

    def _hold(self, entity: Entity) -> None:
        if len(self.held) == 0:
            self.held_since = self.station.clock.now
        self.held.append(entity)
        self.held_back.add(1.0)
        if self.station.run.observer is not None:
            self.station.run.observer.noted(self.station, entity, "held back")
        departure = departure_of(entity)
        if departure is not None:
            departure.waits_at = self.station
            departure.is_refused = True
            stop_if_deadlocked(self.station)

    def reopen(self, is_last_word: bool) -> None:
        """Let in those held back as far as there is room, then decide on the newcomers."""
        station = self.station
        while len(self.held) > 0 and not self.is_full():
            self.held_back.add(-1.0)
            self._proceed(self.held.popleft(), True)
        # One who is turned away may come straight back, and then waits for the next round.
        for _round in range(len(self.undecided)):
            if self._may_change(is_last_word):
                break
            self._proceed(self.undecided.popleft(), False)
        if len(self.undecided) > 0:
            station.settle_soon()
        if len(self.held) > 0:
            stop_if_deadlocked(station)

    def _proceed(self, entity: Entity, is_admitted: bool) -> None:
        station = self.station
        departure = departure_of(entity)
        if departure is not None:
            departure.waits_at = None
            departure.is_refused = False
        if is_admitted:
            if station.run.observer is not None:
                station.run.observer.noted(station, entity, "admitted")
            station.admit(entity, station.clock.now, math.inf)
        else:
            exit = self._decide(entity)
            if exit is not None:
                station.run.send(entity, station, exit)
        if departure is not None:
            departure.end_unless_stopped()
