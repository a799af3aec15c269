# mypyc: compile
"""Serving with staff: an entity takes its server, and then waits for those that its work needs.

Batches and preemption build on this, and work without staff too.
"""

import math
from typing import final

from mypy_extensions import mypyc_attr

from queuewright.blocks.parts.server_needs import may_go_off
from queuewright.blocks.parts.servers import Server
from queuewright.blocks.resource.allocator import Allocator, allocator_of
from queuewright.blocks.resource.holdings import Task
from queuewright.blocks.resource.requests import Requester
from queuewright.blocks.station.single import SingleStation
from queuewright.errors import Problem, RunError
from queuewright.kernel.entity import Entity
from queuewright.kernel.lines import Line, RankedLine
from queuewright.runtime.keys import Keys
from queuewright.runtime.needs import Need, Outlook, Unless, Wording
from queuewright.runtime.run import Run


@mypyc_attr(serializable=True)
class StaffedStation(SingleStation):
    """One who has a server still counts as waiting, and may give up, until its work starts."""

    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.staff: Requester | None = None
        self.setup_staff: Requester | None = None
        self.allocator: Allocator | None = None  # if it has either
        self.restarts = False

    def configure_service(self, keys: Keys) -> None:
        super().configure_service(keys)
        self.restarts = keys.text("preempt") == "restart"
        self.staff = self._requester(keys, "needs")
        self.setup_staff = self._requester(keys, "setup_needs")

    def _requester(self, keys: Keys, key: str) -> Requester | None:
        if not keys.has(key):
            return None
        requester = Requester(self, keys, key, StationTask(self))
        requester.follow(self.waiting, keys)
        requester.wants_same = requester.wants_same and key == "needs"
        self.allocator = allocator_of(self.run)
        return requester

    def requesters(self) -> list[Requester]:
        return [one for one in (self.staff, self.setup_staff) if one is not None]

    def line_for_staff(self) -> Line | None:
        """The waiting line, if that is also the line for staff."""
        return None

    def connect(self) -> None:
        super().connect()
        for requester in self.requesters():
            requester.connect(self.line_for_staff())
            for problem in requester.roster_faults(self.pool, True):
                raise RunError(problem)

    def can_end_a_journey(self) -> bool:
        return super().can_end_a_journey() or any(one.may_close() for one in self.requesters())

    def slips(self) -> list[Problem]:
        return [*super().slips(), *[slip for one in self.requesters() for slip in one.slips()]]

    def has_one_priority(self) -> bool:
        ranks = {rival.fixed_rank() for one in self.requesters() for rival in one.rivals()}
        return super().has_one_priority() and len(ranks) < 2

    # Starting.

    def serve_newcomer(self, entity: Entity, deadline: float) -> None:
        if self.allocator is None:
            super().serve_newcomer(entity, deadline)
            return
        while self.pool.free > 0 and self.waiting.line.size > 0:
            self.serve_first()  # those who were waiting go first
        if self.pool.free == 0:
            super().serve_newcomer(entity, deadline)
            self.serve_staff()
            return
        self.waiting.wait_apart(entity, deadline)
        self.prepare_work(self.pool.take(entity))
        self.serve_staff()

    def serve_line(self) -> None:
        while self.pool.free > 0 and self.waiting.line.size > 0:
            self.serve_first()

    def serve_first(self) -> None:
        if self.allocator is None:
            self.start_service(self.waiting.take())
        else:
            self.prepare_work(self.pool.take(self.waiting.line.take()))

    def prepare_work(self, server: Server) -> None:
        """The server has just been taken, by one who still counts as waiting."""
        entity = server.entity
        assert entity is not None
        entity.server = server
        server.has_begun = False
        if self.setup_staff is not None:
            server.is_setting_up = server.last_type not in (None, entity.type)
        self.review(server)

    def dispatch(self) -> None:
        super().dispatch()
        self.serve_staff()

    def serve_staff(self) -> None:
        if self.allocator is not None:
            self.allocator.serve_in_turn()

    def serve_staff_soon(self) -> None:
        if self.allocator is not None:
            self.allocator.serve_soon()

    def _staff_of(self, server: Server) -> Requester | None:
        return self.setup_staff if server.is_setting_up else self.staff

    def review(self, server: Server) -> None:
        """A server that is stopped keeps no staff, so they can repair it or work elsewhere."""
        entity, staff = server.entity, self._staff_of(server)
        assert entity is not None
        if not server.has_begun and not server.on_shift:
            self.send_back(server)
        elif server.is_stopped() or (self.pool.hands_over and not server.on_shift):
            self.give_back_staff(server)
            super().review(server)
        elif staff is not None and (not server.has_staff or staff.is_short(entity)):
            self._wait_for_staff(server, entity, staff)
        elif not server.has_begun:
            server.has_begun, server.lacks_staff = True, False
            self.waiting.count_off(entity)
            self.begin_work(server, entity)
        elif server.lacks_staff:
            server.lacks_staff = False
            self.note(entity, "resumed", float(server.index))
            self.resume(server)
        else:
            super().review(server)

    def _wait_for_staff(self, server: Server, entity: Entity, staff: Requester) -> None:
        if not server.lacks_staff:
            self.interrupt(server)
            server.lacks_staff = True
            self.pool.report(server)
        if not server.has_staff and entity not in staff.requests:
            request = staff.request(entity)
            if not request.can_be_granted():
                self.note(entity, "unstaffed")
            staff.enlist(entity, request)

    def on_server_change(self, server: Server) -> None:
        super().on_server_change(server)
        self.serve_staff_soon()

    def on_staff_granted(self, entity: Entity) -> None:
        server = entity.server
        assert isinstance(server, Server)
        server.has_staff = True
        self.review(server)

    def on_staff_change(self, entity: Entity) -> None:
        server = entity.server
        assert isinstance(server, Server)
        if not server.is_working or server.ending.time > self.clock.now:
            self.review(server)

    def on_staff_preempted(self, entity: Entity, restarts: bool) -> None:
        server = entity.server
        assert isinstance(server, Server)
        self.preempted.add_for(entity)
        if restarts and not server.is_setting_up:
            server.left = max(0.0, server.left - entity.left) + entity.work
            entity.left = entity.work
            server.started, server.ending.time = self.clock.now, self.clock.now + server.left

    # Ending.

    def finish(self, server: Server) -> None:
        if self.allocator is None:
            self.end_service(server)
            return
        entity, staff = server.entity, self._staff_of(server)
        assert entity is not None
        if staff is not None:
            staff.give_back(entity, True)
            server.has_staff = False
        if server.is_setting_up:
            self.pool.set_working(server, False)
            server.is_setting_up, server.left = False, entity.left
            server.started, server.ending.time = self.clock.now, self.clock.now + entity.left
            self.review(server)
            self.wake()
            self.serve_staff_soon()
            return
        if self.may_be_blocked or self.clock.is_tied() or server.companions is not None:
            self.serve_staff_soon()  # else `dispatch` does, before the entity moves on
        self.end_service(server)

    def end_service(self, server: Server) -> None:
        super().finish(server)

    def give_back_staff(self, server: Server) -> None:
        """Or stop waiting for them."""
        staff = self._staff_of(server)
        if staff is not None and server.entity is not None:
            staff.give_back(server.entity, False)
            server.lacks_staff = server.has_staff = False
            self.serve_staff_soon()

    def cut_short(self, server: Server) -> None:
        self.give_back_staff(server)
        super().cut_short(server)
        server.is_setting_up = False

    def send_back(self, server: Server) -> None:
        """Free a server whose work has not begun. Those who had it are first in line again."""
        self.give_back_staff(server)
        for entity in reversed(server.occupants()):
            self.waiting.put_first(entity)
        server.companions = None
        server.has_begun, server.is_setting_up = True, False
        self.pool.give_back(server)
        if self.jockey_to is not None:
            self.settle_soon()

    def is_waiting(self, entity: Entity) -> bool:
        return self.waiting.line.has(entity) or not self.server_of(entity).has_begun

    def stop_waiting(self, entity: Entity) -> None:
        if not self.waiting.line.has(entity):
            self.send_back(self.server_of(entity))
        self.waiting.remove(entity)

    def change_priority(self, entity: Entity, rank: float) -> None:
        if self.waiting.line.has(entity):
            super().change_priority(entity, rank)
            return
        staff = self._staff_of(self.server_of(entity))
        if staff is None or entity not in staff.requests:
            entity.rank = rank
            return
        request = staff.withdraw(entity)
        entity.rank = rank
        staff.enlist(entity, request)
        self.serve_staff_soon()

    def crowding(self) -> float:
        crowding = super().crowding()
        if self.staff is None or crowding == math.inf:
            return crowding
        of_staff = self.staff.crowding()
        if of_staff == math.inf or max(crowding, of_staff) < 0.0:
            return of_staff
        return (self.occupancy() - self.pool.busy.value) / float(self.pool.on_shift)

    # Who waits for whom.

    def may_let_staff_go(self, server: Server, outlook: Outlook) -> bool:
        """Whether the server may yet stop, or lose its entity."""
        pool = self.pool
        if pool.pauses and may_go_off(server, outlook):
            return True
        return any(kind.by_clock for kind in pool.failing) or self.may_lose(server, outlook)

    def needs(self, entity: Entity) -> list[Need]:
        found = super().needs(entity)
        if self.allocator is None:
            return found
        if self.waiting.line.has(entity):
            return [*found, *self.later_needs(entity)]
        server = self.server_of(entity)
        staff = self._staff_of(server)
        if server.lacks_staff and staff is not None and server.entity is not None:
            escape = AskingAgain(self, server)
            found += [Unless(one, escape) for one in staff.needs(server.entity)]
        has_asked = (server.has_staff or server.lacks_staff) and not server.is_setting_up
        return found if has_asked or server.is_working else [*found, *self.later_needs(entity)]

    def later_needs(self, entity: Entity) -> list[Need]:
        """The staff that its service needs, unless entities can leave the line unserved."""
        if self.staff is None or self._may_lose_from_line():
            return []
        is_alone = self.serves_singly()  # a batch asks for what its first needs
        needs = self.staff.later_needs(entity) if is_alone else self.staff.least_needs()
        return [FutureStaff(one) for one in needs]

    def _may_lose_from_line(self) -> bool:
        admission = self.admission
        if self.jockey_to is not None or (admission is not None and admission.displaces):
            return True
        may_reject = admission is not None and admission.places < math.inf and not admission.blocks
        return may_reject and self.staff is not None and self.staff.preempt != ""

    def will_come_free(self, server: Server, outlook: Outlook) -> bool:
        entity = server.entity
        if entity is None or outlook.moves(entity):
            return True
        # One that is sent back takes a server again, unless another can go first and be served.
        is_alike = self.staff is None or self.staff.is_uniform()
        may_be_passed = isinstance(self.waiting.line, RankedLine) and not is_alike
        return (may_be_passed or not self.serves_singly()) and self.may_lose(server, outlook)

    def will_start_work(self, outlook: Outlook) -> bool:
        needs = [] if self.staff is None else self.staff.least_needs()
        return super().will_start_work(outlook) and all(outlook.meets(one) for one in needs)


@final
class Interruption(Need):
    def __init__(self, station: StaffedStation, server: Server) -> None:
        super().__init__(station, station, int(server.index))
        self.station = station
        self.server = server

    def can_be_met(self, outlook: Outlook) -> bool:
        return self.station.may_let_staff_go(self.server, outlook)


@final
class AskingAgain(Need):
    """The entity gives its staff back, and gets them when it asks again."""

    def __init__(self, station: StaffedStation, server: Server) -> None:
        super().__init__(station, station, int(server.index))
        self.station = station
        self.server = server

    def can_be_met(self, outlook: Outlook) -> bool:
        station, entity = self.station, self.server.entity
        needs = [] if entity is None else station.later_needs(entity)
        is_let_go = station.may_let_staff_go(self.server, outlook)
        return is_let_go and all(outlook.meets(need) for need in needs)


@final
class FutureStaff(Need):
    """Staff that an entity has yet to ask for, so they don't explain its present wait."""

    def __init__(self, need: Need) -> None:
        super().__init__(need.block, need.place, (type(need), need.key), need.is_held)
        self.need = need

    def can_be_met(self, outlook: Outlook) -> bool:
        return self.need.can_be_met(outlook)

    def wording(self) -> Wording | None:
        return self.need.wording()


@final
@mypyc_attr(serializable=True)
class StationTask(Task):
    def __init__(self, station: StaffedStation) -> None:
        self.station = station

    def on_granted(self, entity: Entity) -> None:
        self.station.on_staff_granted(entity)

    def review(self, entity: Entity) -> None:
        self.station.on_staff_change(entity)

    def on_preempted(self, entity: Entity, restarts: bool) -> None:
        self.station.on_staff_preempted(entity, restarts)

    def may_ask(self, outlook: Outlook) -> bool:
        station = self.station
        for server in station.pool.servers:
            if server.entity is not None and station.may_let_staff_go(server, outlook):
                return True
        is_setting_up = station.setup_staff is not None and station.will_have_work(outlook)
        return is_setting_up or outlook.sends(station, station.to)

    def interruption(self, entity: Entity) -> Need | None:
        station = self.station
        if station.waiting.line.has(entity):
            return None
        return Interruption(station, station.server_of(entity))

    def is_about_to_ask(self) -> bool:
        return self.station.resuming.is_scheduled()
