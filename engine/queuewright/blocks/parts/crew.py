# mypyc: compile
"""The servers of a station or the units of a resource, and their shifts."""

import math
from collections.abc import Mapping
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64, mypyc_attr

from queuewright.blocks.parts.breakdown import Breakdown
from queuewright.blocks.parts.footprint import Footprint
from queuewright.blocks.parts.shared_keys import FAILURES
from queuewright.blocks.parts.timetable import Timetable
from queuewright.expressions.formula import Formula
from queuewright.expressions.place import Place
from queuewright.kernel.clock import END, Event, Handler
from queuewright.kernel.collectors import Collector, Level
from queuewright.kernel.entity import Entity
from queuewright.kernel.prefetch import prefetch_object
from queuewright.runtime.block import Block
from queuewright.runtime.declaration import Measure, Statistic
from queuewright.runtime.keys import Keys
from queuewright.runtime.run import Run

MOST_SERVERS: Final = 100_000


@mypyc_attr(serializable=True)
class Employer(Block):
    """A block with a crew."""

    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.footprint: Footprint | None = None

    def finish(self, server: "Server") -> None:
        """The server's work has ended."""

    def reconsider(self, server: "Server") -> None:
        """The server has come on or gone off shift, failed, or been repaired."""


@final
@mypyc_attr(serializable=True)
class Server(Handler):
    def __init__(self, employer: Employer, index: i64) -> None:
        self.employer = employer
        self.index = index
        self.name = ""
        self.on_shift = False
        self.is_down = False
        self.is_working = False
        self.is_free = False
        self.is_present = False
        self.is_listed = False  # by its crew, whose list may hold servers that are no longer free
        self.entity: Entity | None = None  # who has it, working or not
        self.companions: list[Entity] | None = None  # the rest of a batch
        self.ending = Event(self, "end of service")
        self.started = 0.0
        self.left = 0.0  # of its work, while a failure interrupts that
        self.service: Formula | None = None  # its own speed
        self.last_type: str | None = None
        self.departures: list[Handler] = []  # of those who are done, and keep it until they move
        self.breakdown: Breakdown | None = None
        self.share: Share | None = None

    def fire(self, event: Event) -> None:
        self.employer.finish(self)

    def owner(self) -> str:
        return self.employer.name

    def prefetch(self, is_next: bool) -> None:
        footprint = self.employer.footprint
        if footprint is None:
            return
        if is_next:
            prefetch_object(self.entity)
            footprint.one_event_ahead()
        else:
            footprint.two_events_ahead()

    def state(self) -> str:
        if self.is_down and self.is_present:
            return "down"
        if self.entity is not None:
            return "blocked" if len(self.departures) > 0 else "busy"
        return "idle" if self.on_shift else "off"


@final
@mypyc_attr(serializable=True)
class Share(Collector):
    """Utilization: time spent working over time present."""

    def __init__(self, busy: Level, present: Level) -> None:
        self.busy = busy
        self.present = present

    def read(self, summary: str) -> float:
        present = self.present.area()
        # The two areas are summed in different steps, so rounding could take their ratio past 1.
        return min(1.0, self.busy.area() / present) if present > 0.0 else math.nan

    def restart(self) -> None:
        self.busy.restart()
        self.present.restart()


@final
@mypyc_attr(serializable=True)
class Crew(Handler):
    """Hands out the first free server in order of preference. Its own event is the next shift."""

    def __init__(self, employer: Employer) -> None:
        self.employer = employer
        self.clock = employer.clock
        self.busy = employer.level("busy")
        self.present = employer.level("present")
        self.down = employer.level("down")
        self.utilization = Share(self.busy, self.present)
        employer.collect("utilization", self.utilization)
        self.failures = employer.counter("failures")
        self.servers: list[Server] = []
        self.size = 0  # any servers beyond these were stood down in mid-run, and are off shift
        self.failure_keys: tuple[Place, Mapping[str, object]] | None = None
        self.shares: dict[str, Share] = {}
        self.free: i64 = 0
        self.on_shift: i64 = 0
        self.next: Server | None = None  # the first of those listed, until it is taken
        self.heap = vec[i64]()  # the indices of the rest
        self.listed: i64 = 0
        self.roster: Timetable | None = None
        self.shift = Event(self, "change of shift")

    def measure(self, names: object) -> None:
        for name in names if isinstance(names, list) else []:
            share = self.shares[str(name)] = Share(Level(self.clock), Level(self.clock))
            statistic = f"utilization.{str(name).replace(' ', '_')}"
            help = f"The time that {name} spent serving, over the time present."
            self.employer.statistics.append(Statistic(statistic, Measure.RATIO, help))
            self.employer.collect(statistic, share)

    def configure(self, keys: Keys, key: str) -> None:
        names = keys.values[key] if isinstance(keys.values[key], list) else None
        count = len(names) if names is not None else int(keys.number(key))
        if keys.has("schedule"):
            self.roster = Timetable(keys, "schedule")
            most = int(self.roster.most_to_come())
            if names is not None and most > count:
                keys.refuse("schedule", f"asks for {most} servers, and only {count} are named.")
            if names is None:
                count, key = most, "schedule"
        if not 1 <= count <= MOST_SERVERS:
            keys.refuse(key, f"comes to {count:,}, and must be from 1 to {MOST_SERVERS:,}.")
        self.servers = [Server(self.employer, index) for index in range(count)]
        self.size = count
        if keys.has("failures"):
            self.failure_keys = keys.part("failures").place, keys.part("failures").table
        self.heap = vec[i64]([0] * count)
        for server in self.servers:
            if names is not None:
                server.name = names[server.index]
                server.share = self.shares[server.name]
            if keys.has("failures"):
                server.breakdown = Breakdown(self, server, keys.part("failures"))

    def start(self) -> None:
        self._staff(len(self.servers) if self.roster is None else int(self.roster.value()))
        self._plan_shift()
        for server in self.servers:
            if server.breakdown is not None:
                server.breakdown.start()

    def retune(self, twin: "Crew") -> None:
        """Take on another crew's size and roster. Those stood down finish the work in hand."""
        self._hire(twin.size)
        self.size = twin.size
        if self.shift.is_scheduled():
            self.clock.cancel(self.shift)
            self.employer.run.background -= 1
        roster = self.roster = twin.roster
        if roster is not None:
            roster.seek(self.clock.now)
        for server in self._staff(self.size if roster is None else int(roster.value())):
            self.employer.reconsider(server)
        self._plan_shift()

    def _hire(self, count: int) -> None:
        hired = [Server(self.employer, index) for index in range(len(self.servers), count)]
        self.servers += hired
        heap = vec[i64]([0] * len(self.servers))
        for slot in range(self.listed):
            heap[slot] = self.heap[slot]
        self.heap = heap
        if self.failure_keys is not None and len(hired) > 0:
            place, table = self.failure_keys
            keys = Keys(self.employer.run, place, FAILURES.parts, table, [])
            for server in hired:
                server.breakdown = Breakdown(self, server, keys)
                server.breakdown.start()

    def owner(self) -> str:
        return self.employer.name

    def fire(self, event: Event) -> None:
        assert self.roster is not None
        self.employer.run.background -= 1
        self.roster.advance()
        if self.employer.run.observer is not None:
            self.employer.run.observer.noted(self.employer, None, "shift", self.roster.value())
        for server in self._staff(int(self.roster.value())):
            self.employer.reconsider(server)
        self._plan_shift()

    def _plan_shift(self) -> None:
        if self.roster is not None and self.roster.end() < math.inf:
            self.clock.at(max(self.roster.end(), self.clock.now), END, self.shift)
            self.employer.run.background += 1

    def _staff(self, count: int) -> list[Server]:
        """Put the first `count` servers on shift, and give those whose state that changes."""
        before = int(self.on_shift)
        changed = self.servers[min(count, before) : max(count, before)]
        self.on_shift = count
        for server in changed:
            server.on_shift = count > before
            self.refresh(server)
        return changed

    def most_to_come(self) -> int:
        """The most servers that are on shift, now or later."""
        return self.size if self.roster is None else int(self.roster.most_to_come())

    def take(self, entity: Entity) -> Server:
        """The preferred free server, of which there must be one."""
        server = self._pop()
        while not server.is_free:
            server = self._pop()
        server.entity = entity
        server.is_free = False
        self.free -= 1
        return server

    def give_back(self, server: Server) -> None:
        server.entity = None
        self.refresh(server)

    def set_working(self, server: Server, is_working: bool) -> None:
        if server.is_working == is_working:
            return
        server.is_working = is_working
        change = 1.0 if is_working else -1.0
        self.busy.add(change)
        if server.share is not None:
            server.share.busy.add(change)
        if server.breakdown is not None:
            server.breakdown.follow_work()
        if is_working:
            self.report(server)

    def report(self, server: Server) -> None:
        """Tell the observer of a server's state, which may be the same as before."""
        observer = self.employer.run.observer
        if observer is not None:
            observer.changed(self.employer, server.index, server.state())

    def refresh(self, server: Server) -> None:
        is_free = server.entity is None and server.on_shift and not server.is_down
        if is_free != server.is_free:
            server.is_free = is_free
            self.free += 1 if is_free else -1
            if is_free and not server.is_listed:
                self._push(server)
        is_present = server.on_shift or server.entity is not None
        if is_present != server.is_present:
            server.is_present = is_present
            self.present.add(1.0 if is_present else -1.0)
            if server.share is not None:
                server.share.present.set(1.0 if is_present else 0.0)
        self.report(server)

    def _push(self, server: Server) -> None:
        server.is_listed = True
        first = self.next
        if first is None:
            if self.listed == 0 or server.index < self.heap[0]:
                self.next = server
                return
        elif server.index < first.index:
            self.next, server = server, first
        slot = self.listed
        self.listed += 1
        while slot > 0 and self.heap[(slot - 1) >> 1] > server.index:
            self.heap[slot] = self.heap[(slot - 1) >> 1]
            slot = (slot - 1) >> 1
        self.heap[slot] = server.index

    def _pop(self) -> Server:
        server = self.next
        self.next = None
        if server is None:
            server = self._pop_heap()
        server.is_listed = False
        return server

    def _pop_heap(self) -> Server:
        server = self.servers[self.heap[0]]
        self.listed -= 1
        last = self.heap[self.listed]
        slot: i64 = 0
        while 2 * slot + 1 < self.listed:
            child = 2 * slot + 1
            if child + 1 < self.listed and self.heap[child + 1] < self.heap[child]:
                child += 1
            if self.heap[child] > last:
                break
            self.heap[slot] = self.heap[child]
            slot = child
        self.heap[slot] = last
        return server

    def caption(self) -> str:
        share = self.utilization.read("")
        return "" if math.isnan(share) else f"{share:.0%} busy"
