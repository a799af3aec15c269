# mypyc: compile
"""The station itself: a line and a crew, and the parts that its keys ask for."""

import math
from collections.abc import Mapping
from typing import final

from mypy_extensions import i64, mypyc_attr

from queuewright.blocks.parts.crew import Crew, Employer, Server
from queuewright.blocks.parts.lines import Line, RandomLine, RankedLine
from queuewright.blocks.parts.waiting import Waiting
from queuewright.blocks.station import eviction, view
from queuewright.blocks.station.departure import Departure
from queuewright.blocks.station.door import Door
from queuewright.blocks.station.footprint import footprint_of
from queuewright.blocks.station.jockeying import Jockeying
from queuewright.blocks.station.preemption import Preemption
from queuewright.blocks.station.setups import Setups
from queuewright.blocks.station.sharing import Sharing
from queuewright.errors import Problem
from queuewright.expressions.formula import Formula
from queuewright.kernel.clock import END, MOVE, RESUME, SETTLE, Event
from queuewright.kernel.entity import Entity
from queuewright.runtime.block import Block
from queuewright.runtime.keys import Keys
from queuewright.runtime.picture import Picture
from queuewright.runtime.run import Run


@final
@mypyc_attr(serializable=True)
class Station(Employer):
    service: Formula

    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.waiting = Waiting(self)
        self.crew = Crew(self)
        self.services = self.tally("service")
        self.times = self.tally("time")
        self.contents = self.level("contents")
        self.blocked = self.level("blocked")
        self.balked = self.counter("balked")
        self.rejected = self.counter("rejected")
        self.preempted = self.counter("preempted")
        self.door: Door | None = None
        self.preemption: Preemption | None = None
        self.setups: Setups | None = None
        self.sharing: Sharing | None = None
        self.jockeying: Jockeying | None = None
        self.batch_size: i64 = 1
        self.batch_min: i64 = 1
        self.may_block = False  # whether a full station lies ahead, so that leaving can fail
        self.unsettled: i64 = 0  # entities that are done, and have yet to try to leave
        self.followers: list[Block] = []  # polled when a server or a place may have come free
        self.is_followed = False
        self.resuming = Event(self, "next in line")
        self.settling = Event(self, "sorting out the line")

    def measure(self, table: Mapping[str, object]) -> None:
        self.crew.measure(table.get("servers"))
        if "setup" in table:
            self.setups = Setups(self)
        if "jockey" in table:
            self.jockeying = Jockeying(self)
        if "queue_capacity" in table or "balk" in table:
            self.door = Door(self, table.get("when_full") == "block")

    def configure(self, keys: Keys) -> None:
        self.to = keys.exit("to")
        self.crew.configure(keys, "servers")
        self.waiting.configure(keys, self._line(keys))
        self._take_service(keys)
        if keys.has("preempt"):
            self.preemption = Preemption(self, keys.text("preempt") == "restart")
        if keys.text("discipline") == "sharing":
            self.sharing = Sharing(self, keys)
        if self.door is not None:
            self.door.configure(keys)
        if self.setups is not None:
            self.setups.configure(keys)
        if self.jockeying is not None:
            self.jockeying.configure(keys)

    def _line(self, keys: Keys) -> Line:
        discipline = keys.text("discipline")
        if discipline == "random":
            return RandomLine(self.run.scope.stream(keys.place_of("discipline")))
        return Line() if discipline == "fifo" else RankedLine(discipline == "lifo")

    def _take_service(self, keys: Keys) -> None:
        given, servers = keys.values["service"], self.crew.servers
        if isinstance(given, list):
            if len(given) != len(servers):
                keys.refuse("service", f"has {len(given)} times for {len(servers)} servers.")
            for server in servers:
                server.service = given[server.index]
        self.service = given[0] if isinstance(given, list) else given
        size, least = keys.number("batch_size", 1.0), keys.number("batch_min", 1.0)
        if not 1.0 <= size <= 1e9:
            keys.refuse("batch_size", "must be from 1 to 1,000,000,000.")
        if not 1.0 <= least <= size:
            keys.refuse("batch_min", f"must be from 1 to the batch size, {size:g}.")
        if size > 1.0 and keys.has("preempt"):
            keys.refuse("preempt", "a batch cannot be preempted. Remove this, or the batch size.")
        self.batch_size, self.batch_min = int(size), int(least)

    def connect(self) -> None:
        if self.run.is_large:
            self.footprint = footprint_of(self)
        if self.jockeying is not None:
            self.jockeying.connect()
        ahead = [self.to] if self.to is not None and self.sharing is None else []
        seen: set[str] = set()
        while ahead and not self.may_block:
            block = ahead.pop()
            if block.name not in seen:
                seen.add(block.name)
                ahead += block.passes_to()
                self.may_block = isinstance(block, Station) and block.blocks_when_full()

    def blocks_when_full(self) -> bool:
        return self.door is not None and self.door.blocks

    def add_follower(self, block: Block) -> None:
        self.followers.append(block)
        self.is_followed = True

    def start(self) -> None:
        self.crew.start()

    def enter(self, entity: Entity) -> Block | None:
        self.waiting.greet(entity)
        if self.door is not None:
            return self.door.enter(entity)
        self.admit(entity, self.clock.now, math.inf)
        return None

    def admit(self, entity: Entity, since: float, deadline: float) -> None:
        """Let in an entity. One from another line brings its time of arrival and its deadline."""
        waiting = self.waiting
        waiting.arrived.add_for(entity)
        self.contents.add_for(entity, 1.0)
        patience = waiting.begin(entity, since)
        entity.work = -1.0
        if self.sharing is not None:
            self.sharing.add(entity)
            return
        if self.crew.free > 0 and self.batch_size == 1:
            if waiting.line.size > 0:
                self._serve_line()
            if self.crew.free > 0:
                self.begin(entity)
                return
        waiting.join(entity, deadline if deadline < math.inf else self.clock.now + patience)
        if self.preemption is not None:
            self.preemption.enforce()
        elif self.batch_size > 1 or self.jockeying is not None:
            self.settle_soon()

    def begin(self, entity: Entity) -> Server:
        """Start or resume an entity's service, on a server that is free."""
        server = self.crew.take(entity)
        if self.run.observer is not None:
            what = "started" if entity.work < 0.0 else "resumed"
            self.run.observer.noted(self, entity, what, float(server.index))
        if entity.work < 0.0:
            self.waiting.end(entity)
            service = self.service if server.service is None else server.service
            entity.work = entity.left = service.duration(entity)
        server.left = entity.left
        if self.setups is not None:
            server.left += self.setups.time_for(server, entity)
        server.started = self.clock.now
        server.ending.entity = entity
        self._work(server)
        return server

    def _work(self, server: Server) -> None:
        self.crew.set_working(server, True)
        self.clock.after(server.left, END, server.ending)
        if self.preemption is not None:
            self.preemption.follow(server)

    def interrupt(self, server: Server) -> None:
        server.left = server.ending.time - self.clock.now
        self.clock.cancel(server.ending)
        self.crew.set_working(server, False)

    def finish(self, server: Server) -> None:
        entity = server.entity
        assert entity is not None
        if self.footprint is not None:
            self.footprint.now()
        self.crew.set_working(server, False)
        if self.preemption is not None:
            self.preemption.follow(server)
        if self.run.observer is not None:
            for done in [entity, *(server.companions or [])]:
                self.run.observer.noted(self, done, "finished", done.work)
        if self.may_block or server.companions is not None:
            self._finish_in_turn(server, entity)
            return
        self.crew.give_back(server)
        self.count_out(entity)
        if self.clock.is_tied():
            self.send_in_turn(entity, server.ending)
            self.wake()
        else:
            self._dispatch()
            self.run.send(entity, self, self.to)

    def _finish_in_turn(self, server: Server, first: Entity) -> None:
        done = [first, *(server.companions or [])]
        server.companions = None
        if self.may_block:
            self.blocked.add(1.0)
            server.departures = [Departure(self, server, entity) for entity in done]
            self.crew.report(server)
            departure = server.departures[0]
            self.clock.follow(server.ending, MOVE, Event(departure, "move", first))
            return
        self.crew.give_back(server)
        for entity in done:
            self.count_out(entity)
            self.send_soon(entity, self.to)
        self.wake()

    def count_out(self, entity: Entity) -> None:
        self.services.observe_for(entity, entity.work)
        self.times.observe_for(entity, self.clock.now - entity.entered)
        self.waiting.served.add_for(entity)
        self.contents.add_for(entity, -1.0)

    def reconsider(self, server: Server) -> None:
        if self.sharing is not None:
            self.sharing.replan()
        elif server.is_down:
            # A service that ends at the instant of the failure is complete.
            if server.is_working and server.ending.time > self.clock.now:
                self.interrupt(server)
        elif server.entity is not None and not server.is_working and len(server.departures) == 0:
            server.started += self.clock.now + server.left - server.ending.time
            self._work(server)
        if self.preemption is not None:
            self.preemption.follow(server)
        self.wake()

    def wake(self) -> None:
        """Serve those who wait, once everything that ends at this instant has ended."""
        is_awaited = self.waiting.line.size > 0 or self.is_followed
        if (
            is_awaited or (self.door is not None and self.door.is_crowded())
        ) and not self.resuming.is_scheduled():
            self.clock.after(0.0, RESUME, self.resuming)

    def settle_soon(self) -> None:
        if not self.settling.is_scheduled():
            self.clock.after(0.0, SETTLE, self.settling)

    def poll(self) -> None:
        """A line that this one's entities may switch to has moved."""
        if self.waiting.line.size > 0:
            self.settle_soon()

    def fire(self, event: Event) -> None:
        entity = event.entity
        if entity is None:
            if event is self.settling:
                self._settle()
            else:
                self._dispatch()
        elif entity.timer is event:
            self.waiting.renege(entity)
            self.contents.add_for(entity, -1.0)
            self._dispatch()
            self.run.send(entity, self, self.waiting.on_renege)
        else:
            self.run.send(entity, self, self.to)

    def _dispatch(self) -> None:
        if self.batch_size == 1:
            self._serve_line()
        elif self.crew.free > 0 and self.waiting.line.size >= self.batch_min:
            self.settle_soon()
        if self.preemption is not None:
            self.preemption.enforce()
        if self.door is not None:
            self.door.reopen(False)
        if self.is_followed:
            self._tell_followers()

    def _settle(self) -> None:
        before = self.waiting.line.size, self.crowd()
        if self.batch_size > 1:
            self._serve_batches()
        if self.jockeying is not None:
            self.jockeying.switch()
        if self.door is not None:
            self.door.reopen(True)
        # Lines that follow each other would otherwise wake each other for ever.
        if before != (self.waiting.line.size, self.crowd()) or self.is_hungry():
            self._tell_followers()

    def _tell_followers(self) -> None:
        for follower in self.followers:
            follower.poll()

    def _serve_line(self) -> None:
        while self.crew.free > 0 and self.waiting.line.size > 0:
            self.begin(self.waiting.take())

    def _serve_batches(self) -> None:
        waiting = self.waiting
        while self.crew.free > 0 and waiting.line.size >= self.batch_min:
            first = waiting.take()
            companions: list[Entity] = []
            server = self.begin(first)
            server.companions = companions
            while waiting.line.size > 0 and len(companions) + 1 < self.batch_size:
                companions.append(waiting.take())
                waiting.end(companions[-1])
                companions[-1].work = first.work
                if self.run.observer is not None:
                    self.run.observer.noted(self, companions[-1], "started", float(server.index))

    def vacancies(self) -> i64:
        """How many more could be served at once. Negative by the length of the line if none."""
        inside = self.waiting.line.size if self.sharing is None else self.sharing.jobs.size
        return self.crew.free * self.batch_size - inside

    def is_hungry(self) -> bool:
        return self.vacancies() > 0 and (self.door is None or self.door.is_clear())

    def crowd(self) -> float:
        return self.contents.value + (0.0 if self.door is None else float(self.door.outside()))

    def passes_to(self) -> list[Block]:
        return [] if self.door is None else self.door.exits()

    def can_end_a_journey(self) -> bool:
        has_limits = self.door is not None or self.waiting.patience is not None
        return has_limits or self.batch_min > 1 or self.crew.roster is not None

    def evict(self, entity: Entity) -> None:
        eviction.evict(self, entity)

    def objection(self, key: str, twin: Block) -> str:
        is_tunable = key in ("servers", "schedule", "period", "queue_capacity")
        return "" if is_tunable else super().objection(key, twin)

    def retune(self, key: str, twin: Block) -> None:
        assert isinstance(twin, Station)
        if key in ("servers", "schedule", "period"):
            self.crew.retune(twin.crew)
        elif key == "queue_capacity" and self.door is not None and twin.door is not None:
            self.door.room = twin.door.room
            self.wake()

    def warnings(self) -> list[Problem]:
        return view.warnings(self)

    def residents(self) -> list[tuple[Entity, str]]:
        return view.residents(self)

    def picture(self, most: int) -> Picture:
        return view.picture(self, most)
