"""Taking an entity out of a station by hand, wherever in it the entity is."""

from typing import TYPE_CHECKING

from queuewright.blocks.parts.crew import Server
from queuewright.blocks.station.departure import departure_of
from queuewright.kernel.entity import Entity

if TYPE_CHECKING:
    from queuewright.blocks.station.station import Station


def evict(station: "Station", entity: Entity) -> None:
    if departure := departure_of(entity):
        # Its service was complete, so it counts as served.
        assert departure.waits_at is not None
        _call_away(departure.waits_at, entity)
        departure.waits_at = None
        departure.end_unless_stopped()
        return
    door = station.door
    if door and (entity in door.held or entity in door.undecided):
        _call_away(station, entity)
        return
    if sharing := station.sharing:
        sharing.jobs.remove(entity)
        station.clock.cancel(sharing.ending)
        sharing.replan()
    elif server := _server_of(station, entity):
        _stop_serving(station, server, entity)
    else:
        station.waiting.remove(entity)
    station.contents.add_for(entity, -1.0)
    station.evicted += 1.0
    station.wake()


def _call_away(station: "Station", entity: Entity) -> None:
    """It was outside, and so has not been counted as arriving."""
    door = station.door
    assert door is not None
    if entity in door.held:
        door.held.remove(entity)
        door.held_back.add(-1.0)
    else:
        door.undecided.remove(entity)
    station.wake()


def _server_of(station: "Station", entity: Entity) -> Server | None:
    for server in station.crew.servers:
        # A blocked server still names the first of its batch, who may have come round again.
        if not server.departures and entity in (server.entity, *(server.companions or ())):
            return server
    return None


def _stop_serving(station: "Station", server: Server, entity: Entity) -> None:
    if server.companions:
        if server.entity is entity:
            server.entity = server.ending.entity = server.companions.pop(0)
            server.entity.left = entity.left
        else:
            server.companions.remove(entity)
        return
    server.companions = None
    if server.is_working:
        station.interrupt(server)
    if station.preemption:
        station.preemption.follow(server)
    if station.setups:
        station.setups.abandon(server, entity)
    station.crew.give_back(server)
