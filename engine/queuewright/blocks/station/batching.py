# mypyc: compile
"""Serving several entities together, in one service time."""

from typing import final

from mypy_extensions import i64, mypyc_attr

from queuewright.blocks.parts.servers import Server
from queuewright.blocks.station.single import Departure, SingleStation
from queuewright.kernel.entity import Entity
from queuewright.runtime.keys import Keys
from queuewright.runtime.needs import Need, Outlook, Wording


@final
@mypyc_attr(serializable=True)
class BatchStation(SingleStation):
    size: i64
    least: i64

    def configure_service(self, keys: Keys) -> None:
        super().configure_service(keys)
        if keys.has("preempt"):
            keys.refuse("preempt", "a batch cannot be preempted. Remove this, or the batch size.")
        self.size, self.least = int(keys.number("batch_size")), int(keys.number("batch_min"))

    def serves_singly(self) -> bool:
        return False

    def smallest_batch(self) -> int:
        return self.least

    def can_end_a_journey(self) -> bool:
        return self.least > 1 or super().can_end_a_journey()

    def vacancies(self) -> i64:
        return self.pool.free * self.size - self.waiting.line.size

    def serve_newcomer(self, entity: Entity, deadline: float) -> None:
        self.waiting.join(entity, deadline)
        self.settle_soon()

    def _can_start(self) -> bool:
        return self.pool.free > 0 and self.waiting.line.size >= self.least

    def serve_line(self) -> None:
        if self._can_start():
            self.settle_soon()

    def serve_after_moves(self) -> None:
        waiting = self.waiting
        while self._can_start():
            first = waiting.take()
            companions: list[Entity] = []
            server = self.start_service(first)
            server.companions = companions
            while waiting.line.size > 0 and len(companions) + 1 < self.size:
                companions.append(waiting.take())
                waiting.end_wait(companions[-1])
                companions[-1].work = first.work
                self.note(companions[-1], "started", float(server.index))

    def finish(self, server: Server) -> None:
        done = server.occupants()
        server.companions = None
        self.pool.set_working(server, False)
        for entity in done:
            self.note(entity, "finished", entity.work)
        if self.may_be_blocked:
            self.offer(server, done[0], [Departure(self, server, entity) for entity in done])
            return
        self.pool.give_back(server)
        for entity in done:
            self.count_out(self.run.type_number(entity), entity.entered, entity.began, entity.work)
            self.send_soon(entity, self.to)
        self.wake()

    def stop_serving(self, entity: Entity) -> None:
        """The rest of the batch carries on."""
        server = self.server_of(entity)
        companions = server.companions or []
        if len(companions) == 0:
            server.companions = None
            self.cut_short(server)
        elif server.entity is entity:
            companions[0].left = entity.left
            server.entity = server.ending.entity = companions.pop(0)
        else:
            companions.remove(entity)

    def will_have_work(self, outlook: Outlook) -> bool:
        return self.waiting.line.size >= self.least or outlook.meets(SmallestBatch(self))

    def needs(self, entity: Entity) -> list[Need]:
        line = self.waiting.line
        is_short = line.has(entity) and line.size < self.least
        return [*super().needs(entity), *([SmallestBatch(self)] if is_short else [])]


@final
class SmallestBatch(Need):
    def __init__(self, station: BatchStation) -> None:
        super().__init__(station, station)
        self.least = station.least
        self.count = station.waiting.line.size

    def can_be_met(self, outlook: Outlook) -> bool:
        return outlook.reaches(self.block)

    def explain(self) -> list[str]:
        return [f"Service starts with a batch of {self.least:,}, and {self.count:,} are here."]

    def wording(self) -> Wording | None:
        if self.count == 0:
            return None
        advice = f"Make the smallest batch at {self.block.name} smaller."
        who = f"the next for {self.block.name}"
        return Wording(f"a batch of {self.least:,}", who, advice, f"No more can come. {advice}")
