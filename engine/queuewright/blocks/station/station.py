# mypyc: compile
"""What all stations do, however they serve: they let entities in, and keep them in line."""

import math
from typing import final

from mypy_extensions import i64, mypyc_attr

from queuewright.blocks.parts.server_needs import may_be_set, pool_will_change, will_be_up
from queuewright.blocks.parts.server_wording import describe_pool, explain_pool, pool_caption
from queuewright.blocks.parts.servers import Server, ServerOwner, ServerPool
from queuewright.blocks.parts.waiting import WaitingLine, growth
from queuewright.blocks.resource.repairs import staff_repairs
from queuewright.blocks.station.admission import ADMIT, BALK, HOLD, REJECT, Admission
from queuewright.errors import Problem
from queuewright.expressions.formula import Formula
from queuewright.kernel.clock import RESUME, SETTLE, Event
from queuewright.kernel.collectors import Counter
from queuewright.kernel.entity import Entity
from queuewright.kernel.lines import Line, RandomLine, RankedLine
from queuewright.runtime.block import Block, token
from queuewright.runtime.declaration import Measure, Statistic, Table
from queuewright.runtime.handover import Entrance, Handover
from queuewright.runtime.keys import Keys
from queuewright.runtime.needs import Need, Outlook, Room, Wording
from queuewright.runtime.picture import Picture, Seat
from queuewright.runtime.run import Run


@mypyc_attr(serializable=True)
class Station(ServerOwner):
    """Each subclass is one way of serving, and fills in the methods under "Serving"."""

    service: Formula
    jockeyed: Counter

    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.waiting = WaitingLine(self)
        self.pool = ServerPool(self)
        self.services = self.tally("service")
        self.times = self.tally("time")
        self.contents = self.level("contents")
        self.blocked = self.level("blocked")
        self.balked = self.counter("balked")
        self.rejected = self.counter("rejected")
        self.preempted = self.counter("preempted")
        self.admission: Admission | None = None
        self.jockey_to: list[Station] | None = None
        self.listeners: list[Block] | None = None  # polled when a server or a place may be free
        self.resuming = Event(self, "next in line")
        self.settling = Event(self, "sorting out the line")

    def measure(self, table: Table) -> None:
        self.waiting.measure(table)
        self.pool.measure(table, "servers")
        if "jockey" in table:
            help = "Those who switched to another line."
            self.jockeyed = self.declare(Statistic("jockeyed", Measure.COUNT, help), Counter())
        if "queue_capacity" in table or "balk" in table:
            self.entrance = Entrance(self, table.get("when_full") == "block")

    def configure(self, keys: Keys) -> None:
        self.pool.configure(keys)
        staff_repairs(self, keys)
        self.waiting.configure(keys, self._new_line(keys))
        size, least = keys.number("batch_size", 1.0), keys.number("batch_min", 1.0)
        if not 1.0 <= size <= 1e9:
            keys.refuse("batch_size", "must be from 1 to 1,000,000,000.")
        if not 1.0 <= least <= size:
            keys.refuse("batch_min", f"must be from 1 to the batch size, {size:g}.")
        self.configure_service(keys)
        if self.entrance is not None:
            self.admission = Admission(keys)
        if keys.has("jockey"):
            if keys.text("discipline") != "fifo" or not self.serves_singly():
                keys.refuse("jockey", "works only first come, first served, and one at a time.")
            self.jockey_to = [entry.values["block"] for entry in keys.parts("jockey")]

    def _new_line(self, keys: Keys) -> Line:
        discipline = keys.text("discipline")
        if discipline == "random":
            return RandomLine(self.run.scope.stream(keys.place_of("discipline")))
        return Line() if discipline == "fifo" else RankedLine(discipline == "lifo")

    def connect(self) -> None:
        super().connect()
        for other in self.jockey_to or []:
            if other is self or not other.serves_singly():
                message = f"{other.name} is not another station that serves one at a time."
                self.fail("jockey", message)
            other.call_when_idle(self)

    def passes_to(self) -> list[Block]:
        admission = self.admission
        exits = [] if admission is None else [admission.on_balk, admission.on_reject]
        return [block for block in exits if block is not None]

    def can_end_a_journey(self) -> bool:
        has_limits = self.admission is not None or self.waiting.patience is not None
        return has_limits or self.pool.may_close()

    def slips(self) -> list[Problem]:
        found = [*self.waiting.slips(), *self.pool.slips()]
        if not self.has_one_priority():
            return found
        message = "it is the same for everyone, so nobody goes first. Give the types priorities."
        return [*found, *self.doubt("priority", message)]

    def has_one_priority(self) -> bool:
        priority = self.waiting.priority
        return priority is not None and priority.is_constant and self.waiting.escalation is None

    def used_on_entry(self) -> list[object]:
        waiting = self.waiting
        line = waiting.line
        counts = [self.contents, waiting.queue, waiting.arrived]
        return [line, line.places, self, waiting, self.pool, *counts]

    # Serving.

    def configure_service(self, keys: Keys) -> None:
        raise NotImplementedError

    def serves_singly(self) -> bool:
        return False

    def smallest_batch(self) -> int:
        return 1

    def vacancies(self) -> i64:
        """How many more could be served at once. Negative by the length of the line if none."""
        raise NotImplementedError

    def would_preempt(self, entity: Entity) -> bool:
        return False

    def serve_newcomer(self, entity: Entity, deadline: float) -> None:
        """Start its service, or put it in line."""
        raise NotImplementedError

    def serve_line(self) -> None:
        """Servers may have come free, and somebody waits."""

    def serve_after_moves(self) -> None:
        """Everyone who comes at this instant is here. Ask for this with `settle_soon`."""

    def stop_serving(self, entity: Entity) -> None:
        """Part of `evict`, for one who is not in line."""
        raise NotImplementedError

    def stop_waiting(self, entity: Entity) -> None:
        """Take out one who waits, and is not to be served."""
        self.waiting.remove(entity)

    def is_waiting(self, entity: Entity) -> bool:
        return self.waiting.line.has(entity)

    def seat(self, server: Server) -> Seat:
        raise NotImplementedError

    def in_service(self) -> list[tuple[Entity, str]]:
        """Part of `residents`."""
        raise NotImplementedError

    def shown_line(self) -> Line:
        return self.waiting.line

    def count_out(self, type: i64, arrived: float, began: float, work: float) -> None:
        self.services.observe_from(type, began, work)
        self.times.observe_as(type, self.clock.now - arrived)
        self.waiting.served.add_as(type)
        self.contents.add_as(type, -1.0)

    # Letting in.

    def enter(self, entity: Entity) -> Block | None:
        self.waiting.set_priority(entity)
        entrance = self.entrance
        if entrance is None:
            self._take_in(entity, self.clock.now, math.inf)
            return None
        handover = entity.handover
        if isinstance(handover, Handover) and handover.origin is self and not entrance.holds_back:
            handover.end(entity)  # it must not find its own server in its way
        is_behind = entrance.undecided.size > 0 or self.resuming.is_scheduled()
        if not is_behind and not self._may_free_a_place(entrance, not self.clock.is_tied()):
            return self._decide(entity, entrance)
        entrance.undecided.add(entity)
        self.settle_soon()
        return None

    def _may_free_a_place(self, entrance: Entrance, all_have_moved: bool) -> bool:
        """Whether somebody may yet leave at this instant, and so change a decision."""
        if self.departing > 0:
            return True
        return (
            not (all_have_moved or entrance.holds_back)
            and self.blocked.value > 0.0
            and self.is_full()
        )

    def _decide(self, entity: Entity, entrance: Entrance) -> Block | None:
        admission = self.admission
        assert admission is not None
        decision = admission.decide(entity, self.is_full(), entrance.held.size > 0)
        if decision == ADMIT or (decision == REJECT and self.would_preempt(entity)):
            self.admit(entity)
            return None
        if decision == REJECT and admission.displaces and self._push_out_for(entity):
            self.admit(entity)
            return None
        if decision == HOLD:
            entrance.hold(entity)
            return None
        has_balked = decision == BALK
        self.waiting.turn_away(entity)
        (self.balked if has_balked else self.rejected).add_for(entity)
        self.note(entity, "balked" if has_balked else "rejected")
        exit = admission.on_balk if has_balked else admission.on_reject
        if exit is None:
            self.run.dispose(entity, self)
        return exit

    def _push_out_for(self, newcomer: Entity) -> bool:
        line = self.waiting.line
        least = line.last() if line.size > 0 else None
        if least is None or least.rank <= newcomer.rank:
            return False
        self.stop_waiting(least)
        self.waiting.push_out(least)
        self.reject(least, "pushed out")
        return True

    def reject(self, entity: Entity, what: str) -> None:
        """One who had been let in, and is now neither in line nor in service."""
        assert self.admission is not None
        self.rejected.add_for(entity)
        self.note(entity, what)
        self.contents.add_for(entity, -1.0)
        self.send_soon(entity, self.admission.on_reject)

    def _serve_entrance(self, entrance: Entrance, all_have_moved: bool) -> None:
        """Let in those held back as far as there is room, then decide on the newcomers."""
        while entrance.held.size > 0 and not self.is_full():
            entrance.let_in()
        # One who is turned away may come straight back, and then waits for the next round.
        for _round in range(entrance.undecided.size):
            if self._may_free_a_place(entrance, all_have_moved):
                break
            entity = entrance.undecided.take()
            handover = entity.handover
            exit = self._decide(entity, entrance)
            if exit is not None:
                self.run.send(entity, self, exit)
            elif isinstance(handover, Handover):
                handover.end_unless_waiting(entity)
        if entrance.undecided.size > 0:
            self.settle_soon()
        entrance.check_for_deadlock()

    def admit(self, entity: Entity) -> None:
        self._take_in(entity, self.clock.now, math.inf)

    def _take_in(self, entity: Entity, since: float, deadline: float) -> None:
        """One from another line brings its time of arrival and its deadline."""
        self.waiting.arrived.add_for(entity)
        self.contents.add_for(entity, 1.0)
        patience = self.waiting.start_wait(entity, since)
        entity.work = -1.0
        self.serve_newcomer(entity, deadline if deadline < math.inf else self.clock.now + patience)

    def is_full(self) -> bool:
        return self.admission is not None and float(self.vacancies()) + self.admission.places <= 0.0

    def _outside(self) -> i64:
        if self.entrance is None:
            return 0
        return self.entrance.size()

    def has_idle_server(self) -> bool:
        if self.vacancies() <= 0:
            return False
        is_changing = self.departing > 0 or self.resuming.is_scheduled()
        return self.entrance is None or not (is_changing or self._outside() > 0)

    def call_when_idle(self, feeder: Block) -> bool:
        self.listeners = [*(self.listeners or []), feeder]
        return not self.pool.is_unlimited

    def crowding(self) -> float:
        if self.vacancies() > 0 and self._outside() == 0:
            return -1.0
        waiting = float(self.shown_line().size + self._outside())
        return waiting / float(self.pool.on_shift) if self.pool.on_shift > 0 else math.inf

    # The line.

    def wake(self) -> None:
        """Serve those who wait, once everything that ends at this instant has ended."""
        is_awaited = self.waiting.line.size > 0 or self.listeners is not None or self._outside() > 0
        if is_awaited and not self.resuming.is_scheduled():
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
                self.dispatch()
        elif entity.timer is event:
            self.stop_waiting(entity)
            self.waiting.renege(entity)
            self.contents.add_for(entity, -1.0)
            self.dispatch()
            self.run.send(entity, self, self.waiting.on_renege)
        else:
            self.run.send(entity, self, self.to)

    def change_priority(self, entity: Entity, rank: float) -> None:
        self.waiting.change_priority(entity, rank)
        self.wake()

    def dispatch(self) -> None:
        """Hand out the servers and places that are free."""
        if self.waiting.line.size > 0:
            self.serve_line()
        if self.entrance is not None:
            self._serve_entrance(self.entrance, False)
        if self.listeners is not None:
            self._tell_listeners()

    def _settle(self) -> None:
        before = self.waiting.line.size, self.occupancy()
        self.serve_after_moves()
        if self.jockey_to is not None:
            self._switch_lines(self.jockey_to)
        if self.entrance is not None:
            self._serve_entrance(self.entrance, True)
        # Lines that listen to each other would otherwise wake each other for ever.
        if before != (self.waiting.line.size, self.occupancy()) or self.has_idle_server():
            self._tell_listeners()

    def _tell_listeners(self) -> None:
        if self.listeners is not None:
            for listener in self.listeners:
                listener.poll()

    def _switch_lines(self, others: list["Station"]) -> None:
        """The last in line goes to a free server, or to where fewer would be ahead of it."""
        line = self.waiting.line
        while line.size > 0:
            best: Station | None = None
            for other in others:
                if other.pool.on_shift > 0 and self._would_gain_at(other):
                    if best is None or other.vacancies() > best.vacancies():
                        best = other
            entity = line.last()
            if best is None or entity.work >= 0.0:  # work that was handed over stays
                return
            deadline = self.waiting.remove(entity)
            self.contents.add_for(entity, -1.0)
            self.jockeyed.value += 1.0
            self.note(entity, "switched")
            if self.run.observer is not None:
                self.run.observer.moved(entity, self, best)
            entity.place = best
            best.waiting.set_priority(entity)
            best._take_in(entity, entity.entered, deadline)

    def _would_gain_at(self, other: "Station") -> bool:
        is_open = not other.is_full() and other._outside() == 0
        return is_open and -other.vacancies() < self.waiting.line.size - 1

    # Who waits for whom.

    def waiters(self, most: int) -> list[Entity]:
        return self.shown_line().listed(most)

    def needs(self, entity: Entity) -> list[Need]:
        return [FreeServer(self)] if self.shown_line().has(entity) else []

    def room(self, place: Block) -> Need:
        return WaitingPlace(self, place)

    def will_serve(self, outlook: Outlook) -> bool:
        """Whether a server will ever be free and on shift."""
        pool = self.pool
        if pool.is_unlimited or may_be_set(pool, outlook):
            return True
        most, is_held = pool.most_to_come(), False
        for server in pool.servers:
            if len(server.departures) > 0:
                is_held = True
                if all(outlook.moves(entity) for entity in server.occupants()):
                    if will_be_up(server, outlook):
                        return True
            elif server.index < most:
                is_held = True
                if will_be_up(server, outlook) and self.will_come_free(server, outlook):
                    return True
        return outlook.only_rings and not is_held  # one that has closed is in no ring

    def will_come_free(self, server: Server, outlook: Outlook) -> bool:
        """Of one that is not blocked, and will be up and on shift."""
        return True

    def may_push_out(self, outlook: Outlook) -> bool:
        return self.admission is not None and self.admission.displaces and outlook.reaches(self)

    def will_switch(self, other: "Station", outlook: Outlook) -> bool:
        if self.waiting.line.size == 0:
            return False
        if other.pool.most_to_come() > 0 and self._would_gain_at(other):
            return True
        return outlook.meets(other.room(self))

    def will_shorten_line(self, outlook: Outlook) -> bool:
        if self.will_serve(outlook) or self.may_push_out(outlook):
            return True
        return any(self.will_switch(other, outlook) for other in self.jockey_to or [])

    def will_have_room(self, outlook: Outlook) -> bool:
        return self.waiting.impatient > 0 or self.will_shorten_line(outlook)

    def will_send(self, target: Block | None, outlook: Outlook) -> bool:
        for other in self.jockey_to or []:
            if target is None or target is other:
                if self.will_switch(other, outlook) or outlook.reaches(self):
                    return True
        if target is None or target is self.waiting.on_renege or target in self.passes_to():
            if self.waiting.impatient > 0 or self._will_turn_away(outlook):
                return True
        for server in self.pool.servers:
            if server.entity is not None and (len(server.departures) == 0 or target is None):
                if any(outlook.moves(entity) for entity in server.occupants()):
                    return True
        return self.will_start_work(outlook)

    def will_start_work(self, outlook: Outlook) -> bool:
        return self.will_have_work(outlook) and outlook.meets(FreeServer(self))

    def will_have_work(self, outlook: Outlook) -> bool:
        return self.shown_line().size > 0 or outlook.reaches(self)

    def _will_turn_away(self, outlook: Outlook) -> bool:
        admission = self.admission
        may_lose = admission is not None and (admission.balk is not None or not admission.blocks)
        return (may_lose or self.waiting.patience is not None) and outlook.reaches(self)

    def will_change(self, statistic: str, outlook: Outlook) -> bool:
        return pool_will_change(self.pool, statistic, outlook) or super().will_change(
            statistic, outlook
        )

    # What people see and change.

    def occupancy(self) -> float:
        return self.contents.value + float(self._outside())

    def residents(self) -> list[tuple[Entity, str]]:
        outside = [] if self.entrance is None else self.entrance.residents()
        return [*self.waiting.residents(), *self.in_service(), *outside]

    def picture(self, most: int) -> Picture:
        pool, line = self.pool, self.shown_line()
        return Picture(
            pool_caption(pool),
            int(line.size),
            [token(entity) for entity in line.listed(most)],
            pool.shown_count(),
            int(pool.busy.value),
            [self.seat(server) for server in pool.shown(most)],
            held_back=int(self._outside()),
            wanted=self.smallest_batch(),
            is_shared=line is not self.waiting.line,
        )

    def describe_state(self) -> str:
        line = self.shown_line()
        held = 0.0 if self.entrance is None else self.entrance.held_back.value
        word = "waiting" if line is self.waiting.line else "sharing"
        return f"{line.size:,} {word}, {describe_pool(self.pool, self.blocked.value, held)}"

    def warnings(self) -> list[Problem]:
        entrance = self.entrance
        if entrance is None or self.admission is None or self.admission.places == math.inf:
            return self.line_warnings()
        held = entrance.held_back
        arrived = self.waiting.arrived.value + held.value
        return growth(self, held, held.value, entrance.held_since, arrived)

    def line_warnings(self) -> list[Problem]:
        return self.waiting.growth()

    def evict(self, entity: Entity) -> None:
        if self.is_waiting(entity):
            self.stop_waiting(entity)
        else:
            self.stop_serving(entity)
        self.contents.add_for(entity, -1.0)
        self.wake()

    def objection(self, key: str, twin: Block) -> str:
        is_tunable = key in ("servers", "schedule", "period", "queue_capacity")
        return "" if is_tunable else super().objection(key, twin)

    def retune(self, key: str, twin: Block) -> None:
        assert isinstance(twin, Station)
        if key in ("servers", "schedule", "period") and not self.pool.is_unlimited:
            self.pool.retune(twin.pool)
        elif key == "queue_capacity" and self.admission is not None and twin.admission is not None:
            self.admission.places = twin.admission.places
            self.wake()


def _closed(station: Block) -> str:
    return f"{station.name} has no shift to come. Add one, or repeat its schedule."


@final
class FreeServer(Need):
    def __init__(self, station: Station) -> None:
        super().__init__(station, station, is_held=True)
        self.station = station

    def can_be_met(self, outlook: Outlook) -> bool:
        return self.station.will_shorten_line(outlook)

    def explain(self) -> list[str]:
        station = self.station
        if station.pool.free == 0:
            return [f"No server is free. {explain_pool(station.pool)}"]
        return ["A server has come free at this instant."] if station.serves_singly() else []

    def wording(self) -> Wording | None:
        is_blocked = self.station.blocked.value > 0.0
        who = "a blocked entity" if is_blocked else "the one before it"
        return Wording("a server", who, "", _closed(self.block))


@final
class WaitingPlace(Room):
    def __init__(self, station: Station, place: Block) -> None:
        super().__init__(station, place)
        self.station = station

    def explain(self) -> list[str]:
        station = self.station
        full = f"{station.name} is full, with {station.waiting.line.size:,} waiting."
        return [full, explain_pool(station.pool)]

    def wording(self) -> Wording | None:
        advice = "Add waiting places, or let one of these stations reject."
        return Wording(f"room in {self.block.name}", "an entity", advice, _closed(self.block))
