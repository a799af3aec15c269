# mypyc: compile
"""Serving several entities together, in one service time."""

from typing import final

from mypy_extensions import i64, mypyc_attr

from queuewright.blocks.parts.servers import Server
from queuewright.blocks.station.single import Departure
from queuewright.blocks.station.staffed import StaffedStation
from queuewright.kernel.entity import Entity
from queuewright.runtime.keys import Keys
from queuewright.runtime.needs import Need, Outlook, Wording


@final
@mypyc_attr(serializable=True)
class BatchStation(StaffedStation):
    size: i64
    least: i64

    def configure_service(self, keys: Keys) -> None:
        super().configure_service(keys)
        if keys.has("preempt"):
            keys.refuse("preempt", "a batch cannot be preempted. Remove this, or the batch size.")
        if self.pool.hands_over:
            keys.refuse("shift_end", "a batch cannot be handed over. Let it finish, or pause it.")
        if self.pool.is_unlimited:
            keys.refuse("batch_size", "needs a number of servers, not inf. Use a batch block.")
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
        line = self.waiting.line
        while self._can_start():
            server = self.pool.take(line.take())
            server.companions = [line.take() for _round in range(min(line.size, self.size - 1))]
            self.prepare_work(server)
        self.serve_staff()

    def begin_work(self, server: Server, entity: Entity) -> None:
        super().begin_work(server, entity)
        for companion in server.companions or []:
            self.waiting.count_off(companion)
            self.waiting.end_wait(companion)
            companion.work = entity.work
            self.note(companion, "started", float(server.index))

    def end_service(self, server: Server) -> None:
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
        if self.pool.counts_uses:
            self.pool.count_use(server)
        self.wake()

    def stop_serving(self, entity: Entity) -> None:
        """The rest of the batch carries on."""
        server = self.server_of(entity)
        companions = server.companions or []
        if len(companions) == 0:
            server.companions = None
            self.cut_short(server)
        elif server.entity is entity:
            self.give_back_staff(server)
            companions[0].left, companions[0].server = entity.left, server
            server.entity = server.ending.entity = companions.pop(0)
            self.on_server_change(server)
            self.serve_staff_soon()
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
