# mypyc: compile
"""The servers of a station or the units of a resource, and their shifts."""

import math
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64, mypyc_attr

from queuewright.blocks.parts.breakdown import Breakdown, Failures
from queuewright.blocks.parts.costs import Costs
from queuewright.blocks.parts.footprint import Footprint
from queuewright.blocks.parts.timetable import Timetable
from queuewright.blocks.parts.utilization import Utilization
from queuewright.errors import ExpressionError, Problem
from queuewright.expressions.formula import Formula
from queuewright.expressions.state import Setting
from queuewright.kernel.clock import END, Event, Handler
from queuewright.kernel.collectors import Level
from queuewright.kernel.entity import Entity
from queuewright.kernel.prefetch import prefetch_object
from queuewright.runtime.block import Block
from queuewright.runtime.declaration import Measure, Statistic, Table
from queuewright.runtime.handover import Handover
from queuewright.runtime.keys import Keys, is_infinite
from queuewright.runtime.run import Run

MOST_SERVERS: Final = 100_000
UNLIMITED: Final = 1 << 40  # the count of a pool that makes servers as they are needed


@mypyc_attr(serializable=True)
class ServerOwner(Block):
    """A block with a pool of servers."""

    pool: "ServerPool"

    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.noun = "server"
        self.footprint: Footprint | None = None

    def connect(self) -> None:
        self.pool.connect()

    def on_run_start(self) -> None:
        self.pool.start()

    def finish(self, server: "Server") -> None:
        """The server's work has ended."""

    def on_server_change(self, server: "Server") -> None:
        """The server has come on or gone off shift, failed, or been repaired."""

    def on_head_count_set(self) -> None:
        """A statement has set it, and each server's change has been told."""

    def server_name(self, index: int) -> str:
        """As in "Ann" or "server 2". Empty for the only one, unless it has a name."""
        servers = self.pool.servers
        if index < 0 or self.pool.is_unlimited:
            return ""
        return servers[index].name or (f"{self.noun} {index + 1}" if len(servers) > 1 else "")


def pool_of(block: Block) -> "ServerPool | None":
    """None too if it has no limit, since its servers then stand for nobody."""
    return block.pool if isinstance(block, ServerOwner) and not block.pool.is_unlimited else None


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
        self.has_staff = False  # they were granted, though some may since have stopped or gone
        self.lacks_staff = False  # its work waits for them
        self.has_begun = True  # with its entity; not while that waits for staff to start
        self.is_setting_up = False  # in a set-up that has staff of its own, or waiting to
        self.entity: Entity | None = None  # who has it, working or not
        self.companions: list[Entity] | None = None  # the rest of a batch
        self.ending = Event(self, "end of service")
        self.started = 0.0
        self.left = 0.0  # of its work, when that last began or stopped
        self.service: Formula | None = None  # its own speed
        self.last_type: str | None = None
        self.departures: list[Handover] = []  # of those who are done, and keep it until they move
        self.breakdowns: list[Breakdown] | None = None  # one for each kind of stop
        self.loan: object = None  # of a unit: its holding for simple tasks, which is used again
        self.stop: Breakdown | None = None  # the one that it is down for
        self.shares: list[Utilization] | None = None  # its own, and those of its teams

    def fire(self, event: Event) -> None:
        if event is self.ending:
            self.block.finish(self)
            return
        for breakdown in self.breakdowns or []:
            if breakdown.event is event:
                breakdown.on_event()
                self.block.pool.fail_or_repair(self, breakdown)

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

    def is_usable(self) -> bool:
        return self.on_shift and not self.is_down

    def is_paused(self) -> bool:
        return not self.on_shift and self.block.pool.pauses

    def is_stopped(self) -> bool:
        """Whether any work that it has stands still."""
        return self.is_down or self.is_paused()

    def state(self) -> str:
        if self.is_down and self.is_present:
            return "down"
        if self.entity is not None:
            if len(self.departures) > 0:
                return "blocked"
            return "paused" if self.is_paused() else "unstaffed" if self.lacks_staff else "busy"
        if self.on_shift:
            return "idle"
        return "break" if self.block.pool.is_on_break(self) else "off"

    def set_up_end(self) -> float:
        """When the set-up in hand ends, or 0. It is the work that is not the service."""
        entity, now = self.entity, self.block.clock.now
        if entity is None or len(self.departures) > 0 or not self.has_begun:
            return 0.0
        end = self.ending.time if self.ending.is_scheduled() else now + self.left
        if self.is_setting_up:
            return end
        return end - entity.left if end - now > entity.left + 1e-12 * end else 0.0

    def occupants(self) -> list[Entity]:
        if len(self.departures) > 0:
            return [entity for one in self.departures for entity in one.pending()]
        return [] if self.entity is None else [self.entity, *(self.companions or [])]


@final
@mypyc_attr(serializable=True)
class HeadCount(Setting):
    """How many are on shift, as in Desk.servers."""

    def __init__(self, pool: "ServerPool") -> None:
        super().__init__(Level(pool.clock))
        self.pool = pool

    def allow(self, block: str) -> None:
        if self.pool.is_unlimited:
            raise ExpressionError(f"{self.pool.block.name} has no limit, so none can be set.")
        if block not in self.pool.setters:
            self.pool.setters.append(block)

    def set(self, value: int) -> None:
        pool = self.pool
        if value > pool.most_ever():
            raise ExpressionError(
                f"{pool.block.name} can have at most {pool.most_ever():,}, and is set to {value:,}."
            )
        pool.set_head_count(value)


@final
@mypyc_attr(serializable=True)
class ServerPool(Handler):
    """Hands out the first free server in order of preference. Its own event is the next shift."""

    def __init__(self, block: ServerOwner) -> None:
        self.block = block
        self.clock = block.clock
        self.key = ""  # that gives its size
        self.busy = block.level("busy")
        self.present = block.level("present")
        self.down = block.level("down")
        self.utilization = block.collect("utilization", Utilization(self.busy, self.present))
        self.failures = block.counter("failures")
        self.head_count = HeadCount(self)
        self.setters: list[str] = []  # the blocks whose statements set its head count
        self.servers: list[Server] = []
        self.size = 0  # any servers beyond these were taken away in mid-run, and are off shift
        self.is_unlimited = False
        self.has_fixed_servers = False  # its servers have names, or times of their own
        self.failing: list[Failures] = []
        self.counts_uses = False
        self.named: dict[str, Utilization] = {}
        self.shares: list[Utilization] = []  # that all its servers count in, besides its own
        self.costs: Costs | None = None
        self.free: i64 = 0
        self.on_shift: i64 = 0
        self.on_break: i64 = 0  # these come next after those on shift
        self.pauses = False
        self.hands_over = False
        self.works_overtime = True
        self.tracks_idleness = False
        self.idle_since = 0.0  # when a unit last came free, if that is tracked
        self.next: Server | None = None  # the first of those listed, until it is taken
        self.heap = vec[i64]()  # the indices of the rest
        self.listed: i64 = 0
        self.roster: Timetable | None = None
        self.shift = Event(self, "change of shift")

    # Building.

    def measure(self, table: Table, key: str) -> None:
        block, given = self.block, table.get(key)
        self.key = key
        self.is_unlimited = is_infinite(given) and "schedule" not in table
        block.run.scope.settings[f"{block.prefix}.{key}"] = self.head_count
        for name in given if isinstance(given, list) else []:
            share = self.named[str(name)] = Utilization(Level(self.clock), Level(self.clock))
            statistic = f"utilization.{str(name).replace(' ', '_')}"
            help = f"The time that {name} spent serving, over the time present."
            block.declare(Statistic(statistic, Measure.RATIO, help), share)
        if "costs" in table:
            self.costs = Costs(block, self.busy)

    def configure(self, keys: Keys) -> None:
        key = self.key
        if self.costs is not None:
            self.costs.configure(keys.part("costs"))
        if self.is_unlimited:
            self._configure_unlimited(keys)
            return
        names = keys.values[key] if isinstance(keys.values.get(key), list) else None
        count = len(names) if names is not None else int(keys.number(key))
        if keys.has("schedule"):
            self.roster = Timetable(keys, "schedule")
            most = int(self.roster.most_to_come())
            if names is not None and most > count:
                keys.refuse("schedule", f"asks for {most} servers, and only {count} are named.")
            if names is None:
                count, key = most, "schedule"
        if count > MOST_SERVERS or (count == 0 and (key == "schedule" or names is not None)):
            keys.refuse(key, _out_of_range(count))
        self.pauses = keys.text("shift_end") == "pause"
        self.hands_over = keys.text("shift_end") == "hand_over"
        self.works_overtime = not (self.pauses or self.hands_over)
        self.failing = [Failures(kind) for kind in keys.parts("failures")]
        self.counts_uses = any(kind.by_count for kind in self.failing)
        self.size = count
        self._add_servers(count)
        self.has_fixed_servers = names is not None
        for server, name in zip(self.servers, names or [], strict=False):
            server.name = name
            server.shares = [self.named[name]]

    def _configure_unlimited(self, keys: Keys) -> None:
        if len(keys.parts("failures")) > 0:
            keys.refuse("failures", f"needs a number of {self.block.noun}s that can fail, not inf.")
        if self.costs is not None and self.costs.charges["present"].price != 0.0:
            keys.refuse("costs.present", f"needs a number of {self.block.noun}s to pay, not inf.")
        self.size = UNLIMITED
        self.free = self.on_shift = UNLIMITED

    def connect(self) -> None:
        if self.size == 0 and len(self.setters) == 0:
            self.block.fail(self.key, _out_of_range(0))
        for kind in self.failing:
            if kind.repairers is not None:
                kind.repairers.connect()

    def slips(self) -> list[Problem]:
        if (self.pauses or self.hands_over) and self.roster is None and len(self.setters) == 0:
            return self.block.doubt("shift_end", "has no effect without shifts.")
        return []

    def add_to(self, share: Utilization) -> None:
        """Count all its servers in a further utilization."""
        self.shares.append(share)
        for server in self.servers:
            server.shares = [*(server.shares or []), share]

    def _add_servers(self, count: int) -> list[Server]:
        """Make them that many, and give the new ones."""
        added = [Server(self.block, index) for index in range(len(self.servers), count)]
        self.servers += added
        if len(self.heap) < count:
            heap = vec[i64]([0] * (2 * count if self.is_unlimited else count))
            for slot in range(self.listed):
                heap[slot] = self.heap[slot]
            self.heap = heap
        for server in added:
            server.shares = self.shares if len(self.shares) > 0 else None
        return added

    def start(self) -> None:
        if not self.is_unlimited:
            self._follow_roster()
            self._plan_shift()
            self._plan_failures(self.servers)

    # Shifts.

    def retune(self, twin: "ServerPool") -> None:
        """Take on another pool's size and roster. Any that it drops go off shift."""
        self._plan_failures(self._add_servers(twin.size))
        self.size = twin.size
        if self.shift.is_scheduled():
            self.clock.cancel(self.shift)
            self.block.run.background -= 1
        self.roster = twin.roster
        if self.roster is not None:
            self.roster.seek(self.clock.now)
        self._tell(self._follow_roster())
        self._plan_shift()

    def set_head_count(self, count: int) -> None:
        """With a roster, this holds until its next change."""
        if count == self.on_shift:
            return
        self._plan_failures(self._add_servers(count))
        if self.roster is None:
            self.size = count
        self.block.note(None, "opened", float(count))
        self._tell(self._staff(count, 0, float(count)))
        self.block.on_head_count_set()

    def owner(self) -> str:
        return self.block.name

    def fire(self, event: Event) -> None:
        assert self.roster is not None
        self.block.run.background -= 1
        self.roster.advance()
        self.block.note(None, "shift", self.roster.value())
        self._tell(self._follow_roster())
        self._plan_shift()

    def _plan_shift(self) -> None:
        if self.roster is not None and self.roster.end() < math.inf:
            self.clock.at(max(self.roster.end(), self.clock.now), END, self.shift)
            self.block.run.background += 1

    def _follow_roster(self) -> list[Server]:
        roster = self.roster
        if roster is None:
            return self._staff(self.size, 0, float(self.size))
        return self._staff(int(roster.value()), int(roster.on_break()), roster.paid())

    def _staff(self, count: int, on_break: int, paid: float) -> list[Server]:
        """Put the first `count` servers on shift, and give those who come or go."""
        before, rested = int(self.on_shift), int(self.on_shift + self.on_break)
        changed = self.servers[min(count, before) : max(count, before)]
        self.on_shift, self.on_break = count, on_break
        self.head_count.level.set(float(count))
        for server in changed:
            server.on_shift = count > before
            self.refresh(server)
        for server in self.servers[max(count, before) : max(count + on_break, rested)]:
            self.report(server)
        if self.costs is not None:
            self.costs.paid.set(paid)
            self._count_overtime(self.costs)
        return changed

    def _tell(self, changed: list[Server]) -> None:
        # Work that is handed over goes to the front, so the last to have come goes back first.
        for server in sorted(changed, key=_latest_first) if self.hands_over else changed:
            self.block.on_server_change(server)

    def is_on_break(self, server: Server) -> bool:
        return self.on_shift <= server.index < self.on_shift + self.on_break

    def _count_overtime(self, costs: Costs) -> None:
        """Work in a break is not overtime, since breaks are paid."""
        resting = self.servers[int(self.on_shift) : int(self.on_shift + self.on_break)]
        paid = int(self.on_shift) + len([server for server in resting if server.is_present])
        costs.overtime.set(max(0.0, self.present.value - float(paid)))

    # Failures.

    def _plan_failures(self, servers: list[Server]) -> None:
        for server in servers if len(self.failing) > 0 else []:
            server.breakdowns = [
                Breakdown(Event(server, ""), kind, server.index) for kind in self.failing
            ]

    def count_use(self, server: Server) -> None:
        for breakdown in server.breakdowns or []:
            if breakdown.count_use():
                self.fail_or_repair(server, breakdown)

    def fail_or_repair(self, server: Server, breakdown: Breakdown) -> None:
        """A stop that comes while the server is down for another follows that one."""
        if breakdown is server.stop:
            breakdown.end_repair()
            breakdown.follow_work(server.is_working)
            due = [one for one in server.breakdowns or [] if one.is_due]
            self._set_stop(server, due[0] if len(due) > 0 else None)
        else:
            breakdown.is_due = True
            if server.stop is None:
                self._set_stop(server, breakdown)

    def _set_stop(self, server: Server, stop: Breakdown | None) -> None:
        self.down.add(float(stop is not None) - float(server.is_down))
        server.stop, server.is_down = stop, stop is not None
        if stop is not None:
            self.failures.value += 1.0
            stop.plan_repair()
        entity = server.entity
        subject = None if entity is None or entity.id == 0 else entity
        self.block.note(subject, "repaired" if stop is None else "failed", float(server.index))
        self.refresh(server)
        self.block.on_server_change(server)

    # What may yet happen.

    def may_close(self) -> bool:
        """Whether servers may go off shift, or wait for repairers who do."""
        is_repaired = any(kind.repairers is not None for kind in self.failing)
        return self.roster is not None or len(self.setters) > 0 or is_repaired

    def pattern(self) -> object:
        """Equal for pools that always have the same number on shift."""
        return self.size if self.roster is None else self.roster.pattern()

    def count_at(self, time: float) -> int:
        """How many are on shift then, as if no date were closed."""
        return self.size if self.roster is None else int(self.roster.value_at(time, True))

    def most_to_come(self) -> int:
        """The most servers that are on shift, now or later, unless a statement sets more."""
        roster = self.roster
        if roster is None:
            return self.size
        is_last = roster.end() == math.inf  # so a count that a statement has set stays
        return max(0 if is_last else int(roster.most_to_come()), int(self.on_shift))

    def most_ever(self) -> int:
        if len(self.setters) == 0:
            return self.size
        return len(self.servers) if self.has_fixed_servers else MOST_SERVERS

    # Taking and giving back.

    def take(self, entity: Entity) -> Server:
        """The preferred free server, of which there must be one."""
        server = self._pop()
        while not server.is_free:
            server = self._pop()
        server.entity = entity
        server.is_free = False
        self.free -= 1
        if self.costs is not None:
            self.costs.uses.value += 1.0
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
        if server.shares is not None:
            for share in server.shares:
                share.busy.add(change)
        if server.breakdowns is not None:
            for breakdown in server.breakdowns:
                breakdown.follow_work(is_working)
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
        is_present = server.on_shift or (server.entity is not None and self.works_overtime)
        if is_present != server.is_present:
            self._set_present(server, is_present)
        self.report(server)

    def _set_present(self, server: Server, is_present: bool) -> None:
        server.is_present = is_present
        change = 1.0 if is_present else -1.0
        self.present.add(change)
        for share in server.shares or []:
            share.present.add(change)
        if self.costs is not None:
            self._count_overtime(self.costs)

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
        if self.listed == 0:  # so it has no limit. The new server was always counted as free.
            server = self._add_servers(len(self.servers) + 1)[0]
            server.on_shift = server.is_free = server.is_present = True
            return server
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

    # What people see.

    def shown(self, most: int) -> list[Server]:
        """With no limit, only those in use."""
        if not self.is_unlimited:
            return self.servers[:most]
        return [server for server in self.servers if server.entity is not None][:most]

    def shown_count(self) -> int:
        return UNLIMITED - int(self.free) if self.is_unlimited else len(self.servers)


def _latest_first(server: Server) -> int:
    return 0 if server.entity is None else -int(server.entity.turn)


def _out_of_range(count: int) -> str:
    return f"comes to {count:,}, and must be from 1 to {MOST_SERVERS:,}."
