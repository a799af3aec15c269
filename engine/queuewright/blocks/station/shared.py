# mypyc: compile
"""Processor sharing: everyone inside is served at once, each at most as fast as one server."""

from typing import final

from mypy_extensions import i64, mypyc_attr

from queuewright.blocks.parts.servers import Server
from queuewright.blocks.parts.waiting import growth
from queuewright.blocks.station.station import Station
from queuewright.errors import Problem
from queuewright.kernel.clock import END, Event
from queuewright.kernel.entity import Entity
from queuewright.kernel.lines import Line, RankedLine
from queuewright.runtime.keys import Keys
from queuewright.runtime.observer import Observer
from queuewright.runtime.picture import Seat
from queuewright.runtime.run import Run


@final
@mypyc_attr(serializable=True)
class SharedStation(Station):
    """All jobs advance at one speed, so each is ranked by the progress at which it is done."""

    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.jobs = RankedLine()
        self.progress = 0.0
        self.speed = 0.0
        self.updated = 0.0
        self.crowded_since = 0.0  # when there was last a server for each job
        self.ending = Event(self, "end of service")

    def configure_service(self, keys: Keys) -> None:
        for key in ("patience", "setup", "batch_size", "jockey", "needs"):
            if key in keys.table:
                keys.refuse(key, "has no meaning when the servers are shared, as nobody waits.")
        for key in ("servers", "service"):
            if isinstance(keys.values.get(key), list):
                keys.refuse(key, "shared servers are all alike, so this cannot be a list.")
        if self.pool.is_unlimited:
            keys.refuse("servers", "with no limit, there is nothing to share. Give a number.")
        if not self.pool.works_overtime:
            keys.refuse("shift_end", "has no meaning for shared servers, as all slow down at once.")
        if not all(kind.by_clock for kind in self.pool.failing):
            keys.refuse("failures", "shared servers fail by the clock only.")
        self.service = keys.formula("service")

    def vacancies(self) -> i64:
        return self.pool.free - self.jobs.size

    def _progress_now(self) -> float:
        return self.progress + self.speed * (self.clock.now - self.updated)

    def serve_newcomer(self, entity: Entity, deadline: float) -> None:
        self.waiting.end_wait(entity)
        entity.work = self.service.duration(entity)
        entity.rank = self._progress_now() + entity.work
        if self.jobs.size <= self.pool.free:
            self.crowded_since = self.clock.now
        self.jobs.add(entity)
        self.note(entity, "started", -1.0)
        self._replan()

    def on_server_change(self, server: Server) -> None:
        self._replan()
        self.wake()

    def _replan(self) -> None:
        clock, jobs = self.clock, self.jobs
        self.progress = self._progress_now() if jobs.size > 0 else 0.0
        self.updated = clock.now
        at_work = min(self.pool.free, jobs.size)
        if self.run.observer is not None:
            self._report(self.run.observer, at_work)
        self.pool.busy.set(float(at_work))
        self.speed = float(at_work) / float(jobs.size) if jobs.size > 0 else 0.0
        if self.ending.is_scheduled() and self.ending.time == clock.now:
            return
        clock.cancel(self.ending)
        if self.speed > 0.0:
            self.ending.entity = jobs.first()
            clock.after(max(0.0, jobs.first().rank - self.progress) / self.speed, END, self.ending)

    def _report(self, observer: Observer, at_work: int) -> None:
        """The first free servers count as the ones at work."""
        most = max(at_work, int(self.pool.busy.value)) + 1  # a repair can push one further along
        seen = 0
        for server in self.pool.servers:
            if seen >= most:
                break
            if server.is_free:
                observer.changed(self, server.index, "busy" if seen < at_work else "idle")
                seen += 1

    def fire(self, event: Event) -> None:
        if event is not self.ending:
            super().fire(event)
            return
        self.progress = self.jobs.first().rank
        self.updated = self.clock.now
        while self.jobs.size > 0 and self.jobs.first().rank <= self.progress * (1.0 + 1e-14):
            entity = self.jobs.take()
            self.note(entity, "finished", entity.work)
            self.count_out(self.run.type_number(entity), entity.entered, entity.began, entity.work)
            self.send_soon(entity, self.to)
        self._replan()
        self.wake()

    def stop_serving(self, entity: Entity) -> None:
        self.jobs.remove(entity)
        self.clock.cancel(self.ending)
        self._replan()

    def crowding(self) -> float:
        crowding = super().crowding()
        return max(0.0, crowding - 1.0) if crowding >= 0.0 else crowding

    def shown_line(self) -> Line:
        """The jobs have no server of their own."""
        return self.jobs

    def seat(self, server: Server) -> Seat:
        ahead = len([one for one in self.pool.servers[: server.index] if one.is_free])
        return Seat(
            "", "busy" if server.is_free and ahead < self.pool.busy.value else server.state()
        )

    def in_service(self) -> list[tuple[Entity, str]]:
        done = self._progress_now()
        jobs = self.jobs.heap
        return [(job, f"sharing the servers, with {job.rank - done:.6g} to do") for job in jobs]

    def line_warnings(self) -> list[Problem]:
        contents = self.contents
        return growth(
            self, contents, contents.value, self.crowded_since, self.waiting.arrived.value
        )
