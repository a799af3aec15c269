# mypyc: compile
"""Serving with no limit but the staff, so that the station's line is the line for them."""

from typing import final

from mypy_extensions import i64, mypyc_attr

from queuewright.blocks.parts.servers import Server
from queuewright.blocks.resource.requests import Requester
from queuewright.blocks.station.staffed import StaffedStation
from queuewright.kernel.entity import Entity
from queuewright.kernel.lines import Line
from queuewright.runtime.keys import Keys
from queuewright.runtime.needs import Need, Outlook


@final
@mypyc_attr(serializable=True)
class UnlimitedStation(StaffedStation):
    """An entity gets a server only once it has its staff."""

    requester: Requester

    def configure_service(self, keys: Keys) -> None:
        super().configure_service(keys)
        assert self.staff is not None
        self.requester = self.staff
        if keys.text("discipline") in ("lifo", "random"):
            message = "with no limit on servers, staff take the most urgent or the first to come."
            keys.refuse("discipline", message)
        if keys.number("queue_capacity", 1.0) == 0.0:
            if keys.text("when_full") == "block" or not self.requester.is_uniform():
                keys.refuse(
                    "queue_capacity",
                    "with no limit on servers, it can be 0 only where all need the same staff, "
                    "and newcomers are rejected. Give it a waiting place.",
                )

    def line_for_staff(self) -> Line | None:
        return self.waiting.line

    def vacancies(self) -> i64:
        if self.waiting.line.size > 0:
            return -self.waiting.line.size
        return 1 if self.requester.last.can_be_granted() else 0

    def serve_newcomer(self, entity: Entity, deadline: float) -> None:
        requester = self.requester
        request = requester.request(entity)
        if request.can_be_granted():
            requester.grant(entity, request)
            self._start(entity)
            return
        self.waiting.join(entity, deadline)
        requester.enlist(entity, request)
        requester.allocator.serve()

    def serve_line(self) -> None:
        """The allocator does."""

    def on_staff_granted(self, entity: Entity) -> None:
        self.waiting.remove(entity)
        self._start(entity)
        if self.entrance is not None and self.entrance.held.size > 0:
            self.wake()

    def _start(self, entity: Entity) -> None:
        server = entity.server = self.start_service(entity)
        server.has_staff = True

    def is_waiting(self, entity: Entity) -> bool:
        return self.waiting.line.has(entity)

    def stop_waiting(self, entity: Entity) -> None:
        self.requester.withdraw(entity)
        self.waiting.remove(entity)
        self.serve_staff_soon()  # it may have stood in the way of a smaller request

    def change_priority(self, entity: Entity, rank: float) -> None:
        request = self.requester.withdraw(entity)
        self.waiting.change_priority(entity, rank)
        self.requester.enlist(entity, request)
        self.serve_staff_soon()

    def crowding(self) -> float:
        return self.requester.crowding()

    def server_of(self, entity: Entity) -> Server:
        server = entity.server
        assert isinstance(server, Server)
        return server

    def stalled(self) -> list[Entity]:
        return [*super().stalled(), *self.requester.passed_over()]

    def needs(self, entity: Entity) -> list[Need]:
        found = self.requester.needs(entity)
        admission = self.admission
        may_go = admission is not None and admission.displaces and self.is_waiting(entity)
        return [one.assured() for one in found] if may_go else found

    def will_serve(self, outlook: Outlook) -> bool:
        return self.waiting.line.size == 0 or self.requester.will_grant(outlook)

    def will_start_work(self, outlook: Outlook) -> bool:
        return self.requester.will_grant(outlook)
