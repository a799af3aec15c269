# mypyc: compile
"""The servers of a station or the units of a resource, and their shifts."""

import math
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64, mypyc_attr

from queuewright.blocks.parts.breakdown import Breakdown, Failures
from queuewright.blocks.parts.footprint import Footprint
from queuewright.blocks.parts.timetable import Timetable
from queuewright.expressions.formula import Formula
from queuewright.formatting import nonzero, numbered
from queuewright.kernel.clock import END, Event, Handler
from queuewright.kernel.collectors import Level
from queuewright.kernel.entity import Entity
from queuewright.kernel.prefetch import prefetch_object
from queuewright.kernel.ratios import Ratio
from queuewright.runtime.block import Block
from queuewright.runtime.declaration import Measure, Statistic
from queuewright.runtime.handover import Handover
from queuewright.runtime.keys import Keys
from queuewright.runtime.run import Run

MOST_SERVERS: Final = 100_000


@mypyc_attr(serializable=True)
class ServerOwner(Block):
    """A block with a pool of servers."""

    pool: "ServerPool"

    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.noun = "server"
        self.footprint: Footprint | None = None

    def on_run_start(self) -> None:
        self.pool.start()

    def finish(self, server: "Server") -> None:
        """The server's work has ended."""

    def on_server_change(self, server: "Server") -> None:
        """The server has come on or gone off shift, failed, or been repaired."""

    def server_name(self, index: int) -> str:
        """As in "Ann" or "server 2". Empty for the only one, unless it has a name."""
        servers = self.pool.servers
        if index < 0:
            return ""
        return servers[index].name or (f"{self.noun} {index + 1}" if len(servers) > 1 else "")


def pool_of(block: Block) -> "ServerPool | None":
    return block.pool if isinstance(block, ServerOwner) else None


@final
@mypyc_attr(serializable=True)
class Server(Handler):
    def __init__(self, block: ServerOwner, index: i64) -> None:
        self.block = block
        self.index = index
        self.name = ""
        self.on_shift = False
        self.is_down = False
        self.is_working = False
        self.is_free = False
        self.is_present = False
        self.is_listed = False  # by its pool, whose list may hold servers that are no longer free
        self.entity: Entity | None = None  # who has it, working or not
        self.companions: list[Entity] | None = None  # the rest of a batch
        self.ending = Event(self, "end of service")
        self.started = 0.0
        self.left = 0.0  # of its work, when that last began or stopped
        self.service: Formula | None = None  # its own speed
        self.last_type: str | None = None
        self.departures: list[Handover] = []  # of those who are done, and keep it until they move
        self.breakdown: Breakdown | None = None
        self.utilization: Utilization | None = None

    def fire(self, event: Event) -> None:
        if event is self.ending:
            self.block.finish(self)
        else:
            self.block.pool.fail_or_repair(self)

    def owner(self) -> str:
        return self.block.name

    def prefetch(self, is_next: bool) -> None:
        footprint = self.block.footprint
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

    def set_up_end(self) -> float:
        """When the set-up in hand ends, or 0. It is the work that is not the service."""
        entity, now = self.entity, self.block.clock.now
        if entity is None or len(self.departures) > 0:
            return 0.0
        end = self.ending.time if self.ending.is_scheduled() else now + self.left
        return end - entity.left if end - now > entity.left + 1e-12 * end else 0.0

    def occupants(self) -> list[Entity]:
        if len(self.departures) > 0:
            return [entity for one in self.departures for entity in one.pending()]
        return [] if self.entity is None else [self.entity, *(self.companions or [])]


@final
@mypyc_attr(serializable=True)
class Utilization(Ratio):
    """Time spent working over time present."""

    def __init__(self, busy: Level, present: Level) -> None:
        self.busy = busy
        self.present = present

    def part(self) -> float:
        return self.busy.area()

    def whole(self) -> float:
        return self.present.area()

    def restart(self) -> None:
        self.busy.restart()
        self.present.restart()


@final
@mypyc_attr(serializable=True)
class ServerPool(Handler):
    """Hands out the first free server in order of preference. Its own event is the next shift."""

    def __init__(self, block: ServerOwner) -> None:
        self.block = block
        self.clock = block.clock
        self.busy = block.level("busy")
        self.present = block.level("present")
        self.down = block.level("down")
        self.utilization = block.collect("utilization", Utilization(self.busy, self.present))
        self.failures = block.counter("failures")
        self.servers: list[Server] = []
        self.size = 0  # any servers beyond these were taken away in mid-run, and are off shift
        self.failing: Failures | None = None
        self.named: dict[str, Utilization] = {}
        self.free: i64 = 0
        self.on_shift: i64 = 0
        self.next: Server | None = None  # the first of those listed, until it is taken
        self.heap = vec[i64]()  # the indices of the rest
        self.listed: i64 = 0
        self.roster: Timetable | None = None
        self.shift = Event(self, "change of shift")

    def measure(self, names: object) -> None:
        for name in names if isinstance(names, list) else []:
            share = self.named[str(name)] = Utilization(Level(self.clock), Level(self.clock))
            statistic = f"utilization.{str(name).replace(' ', '_')}"
            help = f"The time that {name} spent serving, over the time present."
            self.block.declare(Statistic(statistic, Measure.RATIO, help), share)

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
        self.servers = [Server(self.block, index) for index in range(count)]
        self.size = count
        self.failing = Failures(keys.part("failures")) if keys.has("failures") else None
        self.heap = vec[i64]([0] * count)
        for server, name in zip(self.servers, names or [], strict=False):
            server.name = name
            server.utilization = self.named[name]

    def start(self) -> None:
        self._staff(len(self.servers) if self.roster is None else int(self.roster.value()))
        self._plan_shift()
        self._plan_failures(self.servers)

    def _plan_failures(self, servers: list[Server]) -> None:
        if self.failing is not None:
            for server in servers:
                server.breakdown = Breakdown(Event(server, ""), self.failing, server.index)

    def retune(self, twin: "ServerPool") -> None:
        """Take on another pool's size and roster. Any that it drops finish the work in hand."""
        self._add_servers(twin.size)
        self.size = twin.size
        if self.shift.is_scheduled():
            self.clock.cancel(self.shift)
            self.block.run.background -= 1
        roster = self.roster = twin.roster
        if roster is not None:
            roster.seek(self.clock.now)
        for server in self._staff(self.size if roster is None else int(roster.value())):
            self.block.on_server_change(server)
        self._plan_shift()

    def _add_servers(self, count: int) -> None:
        added = [Server(self.block, index) for index in range(len(self.servers), count)]
        self.servers += added
        heap = vec[i64]([0] * len(self.servers))
        for slot in range(self.listed):
            heap[slot] = self.heap[slot]
        self.heap = heap
        self._plan_failures(added)

    def owner(self) -> str:
        return self.block.name

    def fire(self, event: Event) -> None:
        assert self.roster is not None
        self.block.run.background -= 1
        self.roster.advance()
        self.block.note(None, "shift", self.roster.value())
        for server in self._staff(int(self.roster.value())):
            self.block.on_server_change(server)
        self._plan_shift()

    def _plan_shift(self) -> None:
        if self.roster is not None and self.roster.end() < math.inf:
            self.clock.at(max(self.roster.end(), self.clock.now), END, self.shift)
            self.block.run.background += 1

    def _staff(self, count: int) -> list[Server]:
        """Put the first `count` servers on shift, and give those whose state that changes."""
        before = int(self.on_shift)
        changed = self.servers[min(count, before) : max(count, before)]
        self.on_shift = count
        for server in changed:
            server.on_shift = count > before
            self.refresh(server)
        return changed

    def fail_or_repair(self, server: Server) -> None:
        breakdown = server.breakdown
        assert breakdown is not None
        server.is_down = not server.is_down
        self.down.add(1.0 if server.is_down else -1.0)
        if server.is_down:
            self.failures.value += 1.0
            breakdown.plan_repair()
        else:
            breakdown.plan_failure()
            breakdown.follow_work(server.is_working)
        what = "failed" if server.is_down else "repaired"
        self.block.note(server.entity, what, float(server.index))
        self.refresh(server)
        self.block.on_server_change(server)

    def will_change(self, statistic: str) -> bool:
        """Whether shifts or failures may yet change a statistic, if no entity moves."""
        failing = self.failing
        if statistic == "present":
            return self.shift.is_scheduled()
        if failing is None or statistic not in ("busy", "down", "failures"):
            return False
        return self.busy.value + self.down.value > 0.0 or (failing.by_clock and statistic != "busy")

    def pattern(self) -> object:
        """Equal for pools that always have the same number on shift."""
        roster = self.roster
        if roster is None:
            return self.size
        return roster.pattern()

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
        if server.utilization is not None:
            server.utilization.busy.add(change)
        if server.breakdown is not None and not server.is_down:
            server.breakdown.follow_work(is_working)
        if is_working:
            self.report(server)

    def report(self, server: Server) -> None:
        """Tell the observer of a server's state, which may be the same as before."""
        observer = self.block.run.observer
        if observer is not None:
            observer.changed(self.block, server.index, server.state())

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
            if server.utilization is not None:
                server.utilization.present.set(1.0 if is_present else 0.0)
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

    def describe_state(self, blocked: float = 0.0, held_back: float = 0.0) -> str:
        present = max(self.present.value, self.busy.value)
        others = [(blocked, "blocked"), (held_back, "held back"), (self.down.value, "down")]
        return ", ".join([f"{self.busy.value:,.0f} of {present:,.0f} busy", *nonzero(others)])

    def explain(self) -> str:
        """As in "Till has 2 busy (with #3, #4), 1 down."."""
        parts: list[str] = []
        for state in ("busy", "blocked", "down", "off"):
            servers = [server for server in self.servers if server.state() == state]
            ids = [int(entity.id) for server in servers for entity in server.occupants()]
            note = f" (with {numbered(ids)})" if len(ids) > 0 else ""
            if state == "off":
                has_change = self.shift.is_scheduled()
                note = f" shift (next change at {self.shift.time:.6g})" if has_change else " shift"
            if len(servers) > 0:
                parts.append(f"{len(servers):,} {state}{note}")
        parts += nonzero([(float(self.free), "free")])
        return f"{self.block.name} has {', '.join(parts)}."
