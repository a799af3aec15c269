# mypyc: compile
"""Processor sharing: everyone inside is served at once, each at most as fast as one server."""

from typing import TYPE_CHECKING, final

from mypy_extensions import mypyc_attr

from queuewright.blocks.parts.lines import RankedLine
from queuewright.kernel.clock import END, Event, Handler
from queuewright.kernel.entity import Entity
from queuewright.runtime.keys import Keys
from queuewright.runtime.observer import Observer

if TYPE_CHECKING:
    from queuewright.blocks.station.station import Station


@final
@mypyc_attr(serializable=True)
class Sharing(Handler):
    """All jobs advance at one speed, so each is ranked by the progress at which it is done."""

    def __init__(self, station: "Station", keys: Keys) -> None:
        for key in ("patience", "setup", "batch_size", "jockey"):
            if key in keys.table:
                keys.refuse(key, "has no meaning when the servers are shared, as nobody waits.")
        for key in ("servers", "service"):
            if isinstance(keys.values[key], list):
                keys.refuse(key, "shared servers are all alike, so this cannot be a list.")
        if keys.has("failures") and keys.part("failures").text("by") == "busy":
            keys.refuse("failures", "shared servers fail by the clock only.")
        self.station = station
        self.clock = station.clock
        self.jobs = RankedLine()
        self.progress = 0.0
        self.speed = 0.0
        self.updated = 0.0
        self.crowded_since = 0.0  # when there was last a server for each job
        self.ending = Event(self, "end of service")

    def owner(self) -> str:
        return self.station.name

    def progress_now(self) -> float:
        return self.progress + self.speed * (self.clock.now - self.updated)

    def add(self, entity: Entity) -> None:
        self.station.waiting.end(entity)
        entity.work = self.station.service.duration(entity)
        entity.rank = self.progress_now() + entity.work
        if self.jobs.size <= self.station.crew.free:
            self.crowded_since = self.clock.now
        self.jobs.add(entity)
        if self.station.run.observer is not None:
            self.station.run.observer.noted(self.station, entity, "started", -1.0)
        self.replan()

    def replan(self) -> None:
        clock, jobs = self.clock, self.jobs
        self.progress = self.progress_now() if jobs.size > 0 else 0.0
        self.updated = clock.now
        at_work = min(self.station.crew.free, jobs.size)
        if self.station.run.observer is not None:
            self._report(self.station.run.observer, at_work)
        self.station.crew.busy.set(float(at_work))
        self.speed = float(at_work) / float(jobs.size) if jobs.size > 0 else 0.0
        if self.ending.is_scheduled() and self.ending.time == clock.now:
            return
        clock.cancel(self.ending)
        if self.speed > 0.0:
            self.ending.entity = jobs.first()
            clock.after(max(0.0, jobs.first().rank - self.progress) / self.speed, END, self.ending)

    def _report(self, observer: Observer, at_work: int) -> None:
        """The first free servers count as the ones at work."""
        crew = self.station.crew
        most = max(at_work, int(crew.busy.value)) + 1  # a repair can push one further along
        seen = 0
        for server in crew.servers:
            if seen >= most:
                break
            if server.is_free:
                observer.changed(self.station, server.index, "busy" if seen < at_work else "idle")
                seen += 1

    def fire(self, event: Event) -> None:
        station = self.station
        self.progress = self.jobs.first().rank
        self.updated = self.clock.now
        while self.jobs.size > 0 and self.jobs.first().rank <= self.progress * (1.0 + 1e-14):
            entity = self.jobs.take()
            if station.run.observer is not None:
                station.run.observer.noted(station, entity, "finished", entity.work)
            station.count_out(entity)
            station.send_soon(entity, station.to)
        self.replan()
        station.wake()
