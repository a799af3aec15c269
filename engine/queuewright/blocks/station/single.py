# mypyc: compile
"""The usual way of serving: an entity has a server to itself, until the next block takes it."""

from typing import final

from mypy_extensions import i64, mypyc_attr

from queuewright.blocks.parts.footprint import Footprint
from queuewright.blocks.parts.server_needs import may_go_off, stops_of
from queuewright.blocks.parts.servers import Server
from queuewright.blocks.station.station import Station
from queuewright.errors import Problem
from queuewright.expressions.draws import Draw
from queuewright.expressions.formula import Formula
from queuewright.kernel.clock import END, MOVE, Event
from queuewright.kernel.collectors import Tally
from queuewright.kernel.entity import Entity
from queuewright.runtime.block import token
from queuewright.runtime.declaration import Measure, Statistic, Table
from queuewright.runtime.handover import Handover, entrance_of
from queuewright.runtime.keys import Keys
from queuewright.runtime.needs import Need, Outlook, Unless
from queuewright.runtime.picture import Seat, Token
from queuewright.runtime.run import Run


@final
@mypyc_attr(serializable=True)
class Departure(Handover):
    """Keeps what the statistics need of a visit, since the blocks ahead will change the entity."""

    def __init__(self, station: Station, server: Server, entity: Entity) -> None:
        super().__init__(station, entity)
        self.server = server
        self.type = station.run.type_number(entity)
        self.arrived = entity.entered
        self.began = entity.began
        self.work = entity.work


@mypyc_attr(serializable=True)
class SingleStation(Station):
    setups: Tally

    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.setup: Formula | None = None
        self.previous_type_slot = 0
        self.may_be_blocked = False
        self.is_plain = False  # nothing notices if a server goes straight from one to the next

    def measure(self, table: Table) -> None:
        super().measure(table)
        if "setup" in table:
            help = "The set-up times that were drawn."
            self.setups = self.declare(
                Statistic("setup", Measure.TALLY, help, True), Tally(self.clock)
            )
            self.previous_type_slot = self.run.scope.declare_attribute("previous_type")

    def configure_service(self, keys: Keys) -> None:
        given, servers = keys.values["service"], self.pool.servers
        for key in ("setup", "jockey") if self.pool.is_unlimited else ():
            if keys.has(key):
                keys.refuse(key, "needs a number of servers, not inf.")
        if isinstance(given, list):
            if self.pool.is_unlimited:
                keys.refuse("service", "with no limit on servers, give one time for all.")
            if len(given) != len(servers):
                keys.refuse("service", f"has {len(given)} times for {len(servers)} servers.")
            for server in servers:
                server.service = given[server.index]
            self.pool.has_fixed_servers = True
        self.service = given[0] if isinstance(given, list) else given
        self.setup = keys.optional("setup")

    def connect(self) -> None:
        super().connect()
        assert self.to is not None
        self.may_be_blocked = self.to.may_refuse
        pool, is_read = self.pool, self.prefix in self.run.scope.blocks_read
        has_extras = len(pool.failing) > 0 or pool.costs is not None or self.entrance is not None
        self.is_plain = type(self) is SingleStation and not (
            has_extras or is_read or self.may_be_blocked
        )
        if self.run.is_large:
            draw, tallies = self.service.root, [self.services, self.times, self.waiting.waits]
            stream = draw.stream if isinstance(draw, Draw) else None
            self.footprint = Footprint(
                self.used_on_entry(), self.to.used_on_entry(), tallies, stream
            )
            self.footprint.parts += [self.waiting.served, self.pool.busy, self.service, draw]

    def slips(self) -> list[Problem]:
        if self.setup is None or self.run.may_mix_types:
            return super().slips()
        message = "has no effect, as all entities are of one type. Give the sources types."
        return [*super().slips(), *self.doubt("setup", message)]

    def serves_singly(self) -> bool:
        return not self.pool.is_unlimited

    def vacancies(self) -> i64:
        return self.pool.free - self.waiting.line.size

    def serve_newcomer(self, entity: Entity, deadline: float) -> None:
        if self.pool.free > 0:
            if self.waiting.line.size > 0:
                SingleStation.serve_line(self)  # those who were waiting go first
            if self.pool.free > 0:
                self.start_service(entity)
                return
        self.waiting.join(entity, deadline)
        if self.jockey_to is not None:
            self.settle_soon()

    def serve_line(self) -> None:
        while self.pool.free > 0 and self.waiting.line.size > 0:
            self.start_service(self.waiting.take())

    def start_service(self, entity: Entity) -> Server:
        """Start or resume it, on a server that is free."""
        server = self.pool.take(entity)
        self.begin_work(server, entity)
        return server

    def begin_work(self, server: Server, entity: Entity) -> None:
        if self.run.observer is not None:
            self.note(entity, "started" if entity.work < 0.0 else "resumed", float(server.index))
        if entity.work < 0.0:
            self.waiting.end_wait(entity)
            service = self.service if server.service is None else server.service
            entity.work = entity.left = service.duration(entity)
        server.left = entity.left
        if self.setup is not None:
            time = self._set_up(server, entity, self.setup)
            server.left = time if server.is_setting_up else server.left + time
        server.started = self.clock.now
        server.ending.entity = entity
        self._work(server)

    def _set_up(self, server: Server, entity: Entity, setup: Formula) -> float:
        """A server begins set up for whatever comes first."""
        previous, server.last_type = server.last_type, entity.type
        if previous is None or previous == entity.type:
            return 0.0
        entity.put(self.previous_type_slot, previous)
        time = setup.duration(entity)
        self.setups.observe_from(-1, self.clock.now, time)
        self.note(entity, "set-up", time)
        return time

    def _work(self, server: Server) -> None:
        self.pool.set_working(server, True)
        self.clock.after(server.left, END, server.ending)

    def interrupt(self, server: Server) -> None:
        if server.is_working:
            server.left = self.clock.whole(server.ending.time - self.clock.now, server.ending.time)
            self.clock.cancel(server.ending)
            self.pool.set_working(server, False)

    def resume(self, server: Server) -> None:
        if not server.is_working:
            server.started += self.clock.now + server.left - server.ending.time
            self._work(server)

    def cut_short(self, server: Server) -> None:
        """Free a server in mid-service. After half a set-up it is ready for no type."""
        entity = server.entity
        assert entity is not None
        self.interrupt(server)
        if server.set_up_end() > 0.0:
            server.last_type = ""
        if not server.is_setting_up:
            entity.left = min(entity.left, server.left)
        self.pool.give_back(server)

    def on_server_change(self, server: Server) -> None:
        if server.entity is not None and len(server.departures) == 0:
            # Work that ends at the instant of a failure, or with the shift, is complete.
            if not server.is_working or server.ending.time > self.clock.now:
                self.review(server)
        self.wake()

    def review(self, server: Server) -> None:
        """Bring the work of a server that has an entity into line with the server's state."""
        entity = server.entity
        assert entity is not None
        if self.pool.hands_over and not server.on_shift:
            self.cut_short(server)
            self.note(entity, "handed over", entity.left)
            self.waiting.rejoin(entity, True)
        elif server.is_stopped():
            if server.is_working and not server.is_down:
                self.note(entity, "paused", server.ending.time - self.clock.now)
            self.interrupt(server)
        else:
            if not server.is_working and self.pool.pauses:
                self.note(entity, "resumed", float(server.index))
            self.resume(server)

    def finish(self, server: Server) -> None:
        entity = server.entity
        assert entity is not None
        if self.footprint is not None:
            self.footprint.now()
        if self.is_plain and self._goes_straight_on(server):
            self.pool.busy.add(0.0)  # so that its area is summed in the same steps either way
            self.count_out(self.run.type_number(entity), entity.entered, entity.began, entity.work)
            following = server.entity = self.waiting.take()
            self.begin_work(server, following)
            self.run.send(entity, self, self.to)
            return
        self.pool.set_working(server, False)
        if self.run.observer is not None:
            self.note(entity, "finished", entity.work)
        if self.may_be_blocked:
            self.offer(server, entity, [Departure(self, server, entity)])
            return
        self.pool.give_back(server)
        self.count_out(self.run.type_number(entity), entity.entered, entity.began, entity.work)
        if self.pool.counts_uses:
            self.pool.count_use(server)
        if self.clock.is_tied():
            self.send_in_turn(entity, server.ending)
            self.wake()
        else:
            self.dispatch()
            self.run.send(entity, self, self.to)

    def _goes_straight_on(self, server: Server) -> bool:
        """Whether the first in line would take this very server, with nothing in between."""
        if self.waiting.line.size == 0 or self.pool.free > 0 or self.clock.is_tied():
            return False
        is_watched = self.run.observer is not None or self.listeners is not None
        return server.on_shift and server.shares is None and not is_watched

    def offer(self, server: Server, first: Entity, departures: list[Handover]) -> None:
        """Those who are done keep the server until the next block has taken them all."""
        self.blocked.add(1.0)
        server.departures = departures
        self.pool.report(server)
        self.clock.follow(server.ending, MOVE, Event(self, "move", first))
        if self.pool.counts_uses:
            self.pool.count_use(server)

    def fire(self, event: Event) -> None:
        first = None if event.entity is None else event.entity.handover
        if not isinstance(first, Departure):
            super().fire(event)
            return
        for departure in first.server.departures.copy():
            self.run.send(departure.entity, self, self.to)
        self.wake()

    def on_handed_over(self, handover: Handover) -> None:
        assert isinstance(handover, Departure)
        server = handover.server
        self.count_out(handover.type, handover.arrived, handover.began, handover.work)
        server.departures.remove(handover)
        if len(server.departures) == 0:
            self.blocked.add(-1.0)
            self.pool.give_back(server)
            self.wake()

    def server_of(self, entity: Entity) -> Server:
        # A blocked server still names the first of its batch, who may have come round again.
        servers = [one for one in self.pool.servers if len(one.departures) == 0]
        return next(server for server in servers if entity in server.occupants())

    def stop_serving(self, entity: Entity) -> None:
        self.cut_short(self.server_of(entity))

    def stalled(self) -> list[Entity]:
        servers = [one for one in self.pool.servers if not one.is_working]
        return [entity for one in servers if len(one.departures) == 0 for entity in one.occupants()]

    def needs(self, entity: Entity) -> list[Need]:
        if self.waiting.line.has(entity) or not (self.pool.down.value > 0.0 or self.pool.pauses):
            return super().needs(entity)
        server = self.server_of(entity)
        found = stops_of(server, self, "Its server")
        return [Unless(one, Eviction(self, server)) for one in found]

    def may_lose(self, server: Server, outlook: Outlook) -> bool:
        """Whether its entity may be sent back to the line."""
        return (self.pool.hands_over or not server.has_begun) and may_go_off(server, outlook)

    def seat(self, server: Server) -> Seat:
        state, present = server.state(), server.occupants()
        if len(present) == 0:
            return Seat(server.name, state)
        first = token(present[0])
        shown = Token(first.id, first.type, len(present)) if len(present) > 1 else first
        if not server.has_begun:
            return Seat(server.name, state, shown)
        state = "setup" if state == "busy" and server.set_up_end() > 0.0 else state
        # While a failure stops the work, the span moves with the clock, so progress stands still.
        is_stopped = not server.is_working and len(server.departures) == 0
        shift = self.clock.now + server.left - server.ending.time if is_stopped else 0.0
        return Seat(server.name, state, shown, server.started + shift, server.ending.time + shift)

    def in_service(self) -> list[tuple[Entity, str]]:
        servers = self.pool.servers
        return [(one, _doing(server, one)) for server in servers for one in server.occupants()]


@final
class Eviction(Need):
    def __init__(self, station: SingleStation, server: Server) -> None:
        super().__init__(station, station, int(server.index))
        self.station = station
        self.server = server

    def can_be_met(self, outlook: Outlook) -> bool:
        return self.station.may_lose(self.server, outlook)


def _doing(server: Server, entity: Entity) -> str:
    who = f" with {server.name}" if server.name else ""
    if len(server.departures) > 0:
        ahead = entrance_of(entity)
        return "about to move on" if ahead is None else f"blocked until {ahead.block.name} has room"
    if not server.is_working:
        cause = (
            "a repair" if server.is_down else "staff" if server.lacks_staff else "the next shift"
        )
        left = f", with {server.left:.6g} to do" if server.has_begun else ""
        return f"waiting{who} for {cause}{left}"
    doing = "being set up for, and in service" if server.set_up_end() > 0.0 else "in service"
    doing = "being set up for" if server.is_setting_up else doing
    return f"{doing}{who} until {server.block.clock.describe(server.ending.time)}"
