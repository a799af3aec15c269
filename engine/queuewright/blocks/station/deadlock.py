# mypyc: compile
"""Finding rings of blocked stations."""

from typing import TYPE_CHECKING

from queuewright.blocks.station.departure import Departure
from queuewright.errors import Problem, RunError

if TYPE_CHECKING:
    from queuewright.blocks.station.station import Station


def stop_if_deadlocked(start: "Station") -> None:
    """Raise RunError if `start` waits on a ring of stations, none of which can ever make room."""
    if not _is_jammed(start):
        return
    # For each jammed station, the stations that each of its servers waits for.
    waits: dict[str, list[list[str]]] = {}
    frontier = [start]
    while frontier:
        station = frontier.pop()
        if station.name not in waits and _is_jammed(station):
            awaited = _awaited(station)
            waits[station.name] = [[target.name for target in targets] for targets in awaited]
            for targets in awaited:
                frontier += targets
    while start.name in waits:
        hopeful = [name for name, servers in waits.items() if not _all_stuck(servers, waits)]
        if not hopeful:
            _fail(start, waits)
        for name in hopeful:
            del waits[name]


def _is_jammed(station: "Station") -> bool:
    """Whether it is full, nobody is at work, and nobody in its line will give up or switch."""
    crew, line = station.crew, station.waiting.line
    if station.blocked.value == 0.0 or crew.busy.value > 0.0 or crew.free > 0:
        return False
    if station.door is None or not station.door.is_full():
        return False
    if line.size > 0 and station.jockeying is not None:
        return False
    return all(entity.timer is None for entity in line.listed(int(line.size)))


def _awaited(station: "Station") -> list[list["Station"]]:
    """For each server that is or will be on shift, or is blocked, where its entities wait."""
    found: list[list[Station]] = []
    most = station.crew.most_to_come()
    for server in station.crew.servers:
        if server.index < most or len(server.departures) > 0:
            found.append([])
            for departure in server.departures:
                assert isinstance(departure, Departure)
                if departure.is_refused and departure.waits_at is not None:
                    found[-1].append(departure.waits_at)
    return found


def _all_stuck(servers: list[list[str]], waits: dict[str, list[list[str]]]) -> bool:
    return all(any(target in waits for target in targets) for targets in servers)


def _fail(start: "Station", waits: dict[str, list[list[str]]]) -> None:
    path = [start.name]
    while path[-1] not in path[:-1]:
        path.append(next(target for target in waits[path[-1]][0] if target in waits))
    ring = path[path.index(path[-1]) :]
    message = (
        f"deadlock at time {start.clock.now:g}. Each station in the ring {' → '.join(ring)} is "
        "full, and waits for room in the next. Add waiting places, or let one of them reject."
    )
    raise RunError(Problem(message, ring[0], others=tuple(ring[1:-1])))
