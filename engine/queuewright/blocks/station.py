# mypyc: compile
"""The station: a queue and its servers."""

import math
from collections import deque
from heapq import heappop, heappush
from typing import Final, final

from mypy_extensions import mypyc_attr

from queuewright.blocks.block import Block, token
from queuewright.blocks.declaration import TO, Declaration, Key, Kind, Measure, Statistic
from queuewright.blocks.keys import Keys
from queuewright.blocks.picture import Picture, Seat
from queuewright.blocks.run import Run
from queuewright.expressions.formula import Formula
from queuewright.kernel.clock import END, RESUME, Event, Handler
from queuewright.kernel.entity import Entity

MOST_SERVERS: Final = 100_000


@final
@mypyc_attr(serializable=True)
class Server(Handler):
    def __init__(self, station: "Station", index: int) -> None:
        self.station = station
        self.index = index
        self.ending = Event(self, "end of service")
        self.started = 0.0

    def fire(self, event: Event) -> None:
        self.station.finish(self)

    def owner(self) -> str:
        return self.station.name


@final
@mypyc_attr(serializable=True)
class Station(Block):
    service: Formula

    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.waits = self.tally("wait")
        self.services = self.tally("service")
        self.times = self.tally("time")
        self.queue = self.level("queue")
        self.busy = self.level("busy")
        self.contents = self.level("contents")
        self.derived("utilization")
        self.arrived = self.counter("arrived")
        self.served = self.counter("served")
        self.waited = self.counter("waited")
        self.rejected = self.counter("rejected")
        self.line: deque[Entity] = deque()
        self.servers: list[Server] = []
        self.idle: list[int] = []
        self.room = math.inf
        self.resuming = Event(self, "next in line")

    def configure(self, keys: Keys) -> None:
        self.to = keys.exit("to")
        self.service = keys.formula("service")
        self.room = keys.number("queue_capacity", math.inf)
        count = int(keys.number("servers"))
        if not 1 <= count <= MOST_SERVERS:
            keys.refuse("servers", f"is {count}, and must be from 1 to {MOST_SERVERS:,}.")
        self.servers = [Server(self, index) for index in range(count)]
        self.idle = list(range(count))

    def enter(self, entity: Entity) -> Block | None:
        self.arrived.value += 1.0
        if len(self.idle) == 0 and self.queue.value >= self.room:
            self.rejected.value += 1.0
            self.run.dispose(entity, self)
            return None
        entity.entered = self.clock.now
        self.contents.add(1.0)
        if len(self.idle) > 0:
            self._begin(entity)
        else:
            self.line.append(entity)
            self.queue.add(1.0)
        return None

    def _begin(self, entity: Entity) -> None:
        server = self.servers[heappop(self.idle)]
        wait = self.clock.now - entity.entered
        self.waits.observe(wait)
        if wait > 0.0:
            self.waited.value += 1.0
        self.busy.add(1.0)
        server.started = self.clock.now
        server.ending.entity = entity
        server.ending.amount = self.service.duration(entity)
        self.clock.after(server.ending.amount, END, server.ending)

    def finish(self, server: Server) -> None:
        entity = server.ending.entity
        assert entity is not None
        server.ending.entity = None
        heappush(self.idle, server.index)
        self.services.observe(server.ending.amount)
        self.times.observe(self.clock.now - entity.entered)
        self.served.value += 1.0
        self.busy.add(-1.0)
        self.contents.add(-1.0)
        if self.clock.is_tied():
            self.send_in_turn(entity, server.ending)
            if self.queue.value > 0.0 and not self.resuming.is_scheduled():
                self.clock.follow(server.ending, RESUME, self.resuming)
        else:
            self._dispatch()
            self.run.send(entity, self, self.to)

    def fire(self, event: Event) -> None:
        if event is self.resuming:
            self._dispatch()
        else:
            super().fire(event)

    def _dispatch(self) -> None:
        while self.queue.value > 0.0 and len(self.idle) > 0:
            self.queue.add(-1.0)
            self._begin(self.line.popleft())

    def can_end_a_journey(self) -> bool:
        return self.room < math.inf

    def derive(self, statistic: str) -> float:
        return self.busy.read("mean") / max(1, len(self.servers))

    def residents(self) -> list[tuple[Entity, str]]:
        found = [(e, f"waiting, number {n + 1} in line") for n, e in enumerate(self.line)]
        for server in self.servers:
            if server.ending.entity is not None:
                found.append((server.ending.entity, f"in service until {server.ending.time:.6g}"))
        return found

    def picture(self, most: int) -> Picture:
        seats: list[Seat] = []
        for server in self.servers[:most]:
            entity, name = server.ending.entity, str(server.index + 1)
            if entity is None:
                seats.append(Seat(name, "idle"))
            else:
                seats.append(Seat(name, "busy", token(entity), server.started, server.ending.time))
        share = self.derive("utilization")
        return Picture(
            "" if math.isnan(share) else f"{share:.0%} busy",
            len(self.line),
            [token(self.line[index]) for index in range(min(most, len(self.line)))],
            len(self.servers),
            int(self.busy.value),
            seats,
        )


DECLARATION: Final = Declaration(
    "station",
    "Station",
    "Queues",
    "A queue and the servers that work through it.",
    Station,
    (
        Key(
            "servers",
            Kind.COUNT,
            "Servers",
            "How many can be served at once.",
            1,
            common=True,
            fixed=True,
        ),
        Key(
            "service",
            Kind.DURATION,
            "Service time",
            "How long a server takes over one entity.",
            initial="triangular(2, 4, 6)",
            required=True,
            common=True,
        ),
        TO,
        Key(
            "queue_capacity",
            Kind.COUNT,
            "Waiting places",
            "How many can wait. An entity that finds them all taken is rejected.",
            group="Queue",
            fixed=True,
            placeholder="no limit",
        ),
    ),
    (
        Statistic(
            "wait", Measure.TALLY, "Time from arriving to the start of service.", is_time=True
        ),
        Statistic("service", Measure.TALLY, "Time in service.", is_time=True),
        Statistic("time", Measure.TALLY, "Time from arriving to leaving.", is_time=True),
        Statistic("queue", Measure.LEVEL, "Entities waiting."),
        Statistic("busy", Measure.LEVEL, "Servers serving."),
        Statistic("contents", Measure.LEVEL, "Entities waiting or with a server."),
        Statistic("utilization", Measure.RATIO, "Time spent serving over time present."),
        Statistic("arrived", Measure.COUNT, "All who came."),
        Statistic("served", Measure.COUNT, "Those who were served and left."),
        Statistic("waited", Measure.COUNT, "Those whose wait was above 0."),
        Statistic("rejected", Measure.COUNT, "Those who found no room."),
    ),
)
