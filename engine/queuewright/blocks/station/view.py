"""A station as people see it: its picture, who is where, and its warnings."""

from typing import TYPE_CHECKING

from queuewright.blocks.parts.crew import Server
from queuewright.blocks.parts.waiting import growth
from queuewright.blocks.station.departure import Departure, departure_of
from queuewright.errors import Problem
from queuewright.kernel.entity import Entity
from queuewright.runtime.block import token
from queuewright.runtime.picture import Picture, Seat, Token

if TYPE_CHECKING:
    from queuewright.blocks.station.station import Station


def picture(station: "Station", most: int) -> Picture:
    crew = station.crew
    # Those who share the servers are drawn in the line, as they have no server of their own.
    line = station.sharing.jobs if station.sharing else station.waiting.line
    return Picture(
        crew.caption(),
        line.size,
        [token(entity) for entity in line.listed(most)],
        len(crew.servers),
        int(crew.busy.value),
        [_seat(station, server) for server in crew.servers[:most]],
        held_back=station.door.outside() if station.door else 0,
    )


def _seat(station: "Station", server: Server) -> Seat:
    state, present = _state(station, server), _on(server)
    if not present:
        return Seat(server.name, state)
    first = token(present[0])
    shown = Token(first.id, first.type, len(present)) if len(present) > 1 else first
    # While a failure stops the work, the span moves with the clock, so that progress stands still.
    is_stopped = not server.is_working and not server.departures
    shift = station.clock.now + server.left - server.ending.time if is_stopped else 0.0
    return Seat(server.name, state, shown, server.started + shift, server.ending.time + shift)


def _state(station: "Station", server: Server) -> str:
    state, entity = server.state(), server.entity
    if station.sharing and server.is_free:
        ahead = sum(other.is_free for other in station.crew.servers[: server.index])
        return "busy" if ahead < station.crew.busy.value else state
    if state == "busy" and entity and station.setups:
        left = server.ending.time - station.clock.now
        return "setup" if station.setups.is_under_way(server, entity, left) else state
    return state


def _on(server: Server) -> list[Entity]:
    if server.departures:
        return [one.entity for one in server.departures if isinstance(one, Departure)]
    return [server.entity, *(server.companions or ())] if server.entity else []


def residents(station: "Station") -> list[tuple[Entity, str]]:
    found = station.waiting.residents()
    for server in station.crew.servers:
        found += [(entity, _doing(station, server, entity)) for entity in _on(server)]
    if sharing := station.sharing:
        done = sharing.progress_now()
        found += [
            (job, f"sharing the servers, with {job.rank - done:.6g} to do")
            for job in sharing.jobs.heap
        ]
    if door := station.door:
        outside = [*door.held, *door.undecided]
        found += [(one, "outside, waiting for room") for one in outside if not departure_of(one)]
    return found


def _doing(station: "Station", server: Server, entity: Entity) -> str:
    who = f" with {server.name}" if server.name else ""
    if server.departures:
        departure = departure_of(entity)
        ahead = departure.waits_at if departure else None
        return f"blocked until {ahead.name} has room" if ahead else "about to move on"
    if not server.is_working:
        return f"waiting{who} for a repair, with {server.left:.6g} to do"
    doing = (
        "being set up for, and in service" if _state(station, server) == "setup" else "in service"
    )
    return f"{doing}{who} until {server.ending.time:.6g}"


def warnings(station: "Station") -> list[Problem]:
    door, arrived = station.door, station.waiting.arrived.value
    if door and door.room < float("inf"):
        return growth(station, door.held_back, door.held_since, arrived + len(door.held))
    if station.sharing:
        return growth(station, station.contents, station.sharing.crowded_since, arrived)
    return station.waiting.growth()
