# mypyc: compile
"""Serving by priority, and putting an entity out of service for a more urgent one."""

import math
from typing import final

from mypy_extensions import mypyc_attr

from queuewright.blocks.parts.servers import Server
from queuewright.blocks.station.single import SingleStation
from queuewright.kernel.entity import Entity
from queuewright.kernel.lines import RankedLine
from queuewright.runtime.keys import Keys
from queuewright.runtime.run import Run


@final
@mypyc_attr(serializable=True)
class PreemptiveStation(SingleStation):
    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.restarts = False
        self.preemptible = RankedLine(True)  # of those in service, least urgent first

    def configure_service(self, keys: Keys) -> None:
        super().configure_service(keys)
        self.restarts = keys.text("preempt") == "restart"

    def would_preempt(self, entity: Entity) -> bool:
        return self.preemptible.size > 0 and entity.rank < self.preemptible.first().rank

    def serve_newcomer(self, entity: Entity, deadline: float) -> None:
        super().serve_newcomer(entity, deadline)
        self._preempt()

    def serve_line(self) -> None:
        super().serve_line()
        self._preempt()

    def _preempt(self) -> None:
        line = self.waiting.line
        while line.size > 0 and self.pool.free == 0 and self.would_preempt(line.first()):
            victim = self.preemptible.first()
            server = victim.server
            assert isinstance(server, Server)
            self.cut_short(server)
            victim.left = victim.work if self.restarts else min(victim.left, server.left)
            self.note(victim, "preempted", victim.left)
            self.start_service(self.waiting.take())
            self.preempted.add_for(victim)
            admission = self.admission
            if admission is not None and not admission.blocks and self.is_full():
                self.rejected.add_for(victim)
                self.note(victim, "rejected")
                self.contents.add_for(victim, -1.0)
                self.send_soon(victim, admission.on_reject)
            else:
                self.waiting.join(victim, math.inf)

    def start_service(self, entity: Entity) -> Server:
        server = super().start_service(entity)
        self._track(server, True)
        return server

    def cut_short(self, server: Server) -> None:
        self._track(server, False)
        super().cut_short(server)

    def finish(self, server: Server) -> None:
        self._track(server, False)
        super().finish(server)

    def on_server_change(self, server: Server) -> None:
        """A server that is down or on overtime takes nobody new, so its entity is safe."""
        super().on_server_change(server)
        if len(server.departures) == 0:
            self._track(server, server.is_working and server.on_shift and not server.is_down)

    def _track(self, server: Server, is_preemptible: bool) -> None:
        entity = server.entity
        if entity is not None and is_preemptible != self.preemptible.has(entity):
            entity.server = server if is_preemptible else None
            if is_preemptible:
                self.preemptible.add(entity)
            else:
                self.preemptible.remove(entity)
