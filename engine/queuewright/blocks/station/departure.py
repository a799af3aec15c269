# mypyc: compile
"""Blocking after service."""

from typing import TYPE_CHECKING, final

from mypy_extensions import mypyc_attr

from queuewright.blocks.parts.crew import Server
from queuewright.kernel.clock import Event, Handler
from queuewright.kernel.entity import Entity

if TYPE_CHECKING:
    from queuewright.blocks.station.station import Station


@final
@mypyc_attr(serializable=True)
class Departure(Handler):
    """An entity that is done, and keeps its server until some block takes it in."""

    def __init__(self, station: "Station", server: Server, entity: Entity) -> None:
        self.station = station
        self.server = server
        self.entity = entity
        # The blocks ahead will change the entity before the station can count it out.
        self.visit = Entity(entity.id, entity.born, entity.type)
        self.visit.entered = entity.entered
        self.visit.work = entity.work
        self.waits_at: Station | None = None
        self.is_refused = False  # for want of room, and not just until the instant has settled
        self.is_over = False
        station.unsettled += 1

    def owner(self) -> str:
        return self.station.name

    def fire(self, event: Event) -> None:
        """Everyone on the server tries to leave."""
        station = self.station
        for departure in self.server.departures.copy():
            assert isinstance(departure, Departure)
            station.unsettled -= 1
            departure.entity.server = departure
            station.run.send(departure.entity, station, station.to)
            departure.end_unless_stopped()
        station.wake()

    def end_unless_stopped(self) -> None:
        if self.waits_at is not None or self.is_over:
            return
        self.is_over = True
        if self.entity.server is self:
            self.entity.server = None
        station = self.station
        station.count_out(self.visit)
        self.server.departures.remove(self)
        if len(self.server.departures) == 0:
            station.blocked.add(-1.0)
            station.crew.give_back(self.server)
            station.wake()


def departure_of(entity: Entity) -> Departure | None:
    kept = entity.server
    return kept if isinstance(kept, Departure) else None
