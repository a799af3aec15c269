# mypyc: compile
"""Serving by priority, and putting an entity out of service for a more urgent one."""

from typing import final

from mypy_extensions import mypyc_attr

from queuewright.blocks.parts.server_needs import may_be_set, will_be_up
from queuewright.blocks.parts.servers import Server
from queuewright.blocks.station.staffed import StaffedStation
from queuewright.kernel.entity import Entity
from queuewright.kernel.lines import RankedLine
from queuewright.runtime.needs import Outlook
from queuewright.runtime.run import Run


@final
@mypyc_attr(serializable=True)
class PreemptiveStation(StaffedStation):
    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.preemptible = RankedLine(True)  # of those in service, least urgent first

    def would_preempt(self, entity: Entity) -> bool:
        return self.preemptible.size > 0 and entity.rank < self.preemptible.first().rank

    def serve_newcomer(self, entity: Entity, deadline: float) -> None:
        super().serve_newcomer(entity, deadline)
        self._preempt()
        self.serve_staff()

    def serve_line(self) -> None:
        super().serve_line()
        self._preempt()

    def _preempt(self) -> None:
        line = self.waiting.line
        while line.size > 0 and self.pool.free == 0 and self.would_preempt(line.first()):
            victim = self.preemptible.first()
            server = victim.server
            assert isinstance(server, Server)
            is_begun = server.has_begun
            if is_begun:
                self.cut_short(server)
                victim.left = victim.work if self.restarts else victim.left
                self.note(victim, "preempted", victim.left)
                self.preempted.add_for(victim)
            else:
                self.send_back(server)
            self.serve_first()
            admission = self.admission
            has_limit = admission is not None and not admission.blocks
            if not is_begun:
                if has_limit and self.is_over_full():
                    self.stop_waiting(victim)
                    self.waiting.push_out(victim)
                    self.reject(victim, "rejected")
            elif has_limit and self.is_full():
                self.reject(victim, "rejected")
            else:
                self.waiting.rejoin(victim, False)

    def is_over_full(self) -> bool:
        return self.admission is not None and float(self.waiting.line.size) > self.admission.places

    def start_service(self, entity: Entity) -> Server:
        server = super().start_service(entity)
        self._track(server, True)
        return server

    def prepare_work(self, server: Server) -> None:
        self._track(server, True)
        super().prepare_work(server)

    def cut_short(self, server: Server) -> None:
        self._track(server, False)
        super().cut_short(server)

    def send_back(self, server: Server) -> None:
        self._track(server, False)
        super().send_back(server)

    def end_service(self, server: Server) -> None:
        self._track(server, False)
        super().end_service(server)

    def change_priority(self, entity: Entity, rank: float) -> None:
        is_tracked = self.preemptible.has(entity)
        if is_tracked:
            self.preemptible.remove(entity)
        super().change_priority(entity, rank)
        if is_tracked:
            self.preemptible.add(entity)

    def on_server_change(self, server: Server) -> None:
        """A server that is down or on overtime takes nobody new, so its entity is safe."""
        super().on_server_change(server)
        if len(server.departures) == 0:
            self._track(server, server.is_usable())

    def _track(self, server: Server, is_preemptible: bool) -> None:
        entity = server.entity
        if entity is not None and is_preemptible != self.preemptible.has(entity):
            if is_preemptible:
                entity.server = server
                self.preemptible.add(entity)
            else:
                self.preemptible.remove(entity)

    def may_lose(self, server: Server, outlook: Outlook) -> bool:
        pool = self.pool
        is_back = server.index < pool.most_to_come() or may_be_set(pool, outlook)
        if is_back and will_be_up(server, outlook) and server.entity is not None:
            line, rank = self.waiting.line, server.entity.rank
            is_pressed = line.size > 0 and (
                line.first().rank < rank or self.waiting.will_escalate()
            )
            if is_pressed or outlook.reaches(self):
                return True
        return super().may_lose(server, outlook)
