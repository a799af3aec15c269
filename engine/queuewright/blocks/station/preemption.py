# mypyc: compile
"""Putting an entity out of service for a more urgent one."""

import math
from typing import TYPE_CHECKING, final

from mypy_extensions import mypyc_attr

from queuewright.blocks.parts.crew import Server
from queuewright.blocks.parts.lines import RankedLine
from queuewright.kernel.entity import Entity

if TYPE_CHECKING:
    from queuewright.blocks.station.station import Station


@final
@mypyc_attr(serializable=True)
class Preemption:
    def __init__(self, station: "Station", restarts: bool) -> None:
        self.station = station
        self.restarts = restarts
        self.exposed = RankedLine(True)  # those in service who can be put out, least urgent first

    def follow(self, server: Server) -> None:
        """A server that is down, blocked or on overtime takes nobody new, so its entity is safe."""
        entity = server.entity
        if entity is None or len(server.departures) > 0:
            return
        is_exposed = server.is_working and server.on_shift and not server.is_down
        if is_exposed and not self.exposed.has(entity):
            entity.server = server
            self.exposed.add(entity)
        elif not is_exposed and self.exposed.has(entity):
            entity.server = None
            self.exposed.remove(entity)

    def favours(self, entity: Entity) -> bool:
        return self.exposed.size > 0 and entity.rank < self.exposed.first().rank

    def enforce(self) -> None:
        station = self.station
        line = station.waiting.line
        while line.size > 0 and station.crew.free == 0 and self.favours(line.first()):
            victim = self.exposed.first()
            self._put_out(victim)
            if station.run.observer is not None:
                station.run.observer.noted(station, victim, "preempted", victim.left)
            station.begin(station.waiting.take())
            station.preempted.add_for(victim)
            door = station.door
            if door is not None and not door.blocks and door.is_full():
                station.rejected.add_for(victim)
                if station.run.observer is not None:
                    station.run.observer.noted(station, victim, "rejected")
                station.contents.add_for(victim, -1.0)
                station.send_soon(victim, door.on_reject)
            else:
                station.waiting.join(victim, math.inf)

    def _put_out(self, victim: Entity) -> None:
        server = victim.server
        assert isinstance(server, Server)
        self.station.interrupt(server)
        self.follow(server)
        if self.station.setups is not None:
            self.station.setups.abandon(server, victim)
        victim.left = victim.work if self.restarts else min(victim.left, server.left)
        self.station.crew.give_back(server)
