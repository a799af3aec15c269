# mypyc: compile
"""The failures and repairs of one server."""

from typing import TYPE_CHECKING, final

from mypy_extensions import mypyc_attr

from queuewright.kernel.clock import END, Event, Handler
from queuewright.runtime.keys import Keys

if TYPE_CHECKING:
    from queuewright.blocks.parts.crew import Crew, Server


@final
@mypyc_attr(serializable=True)
class Breakdown(Handler):
    """Time up is counted by the clock, or by the time that the server has worked."""

    def __init__(self, crew: "Crew", server: "Server", keys: Keys) -> None:
        self.crew = crew
        self.server = server
        self.up = keys.own_copy("up", int(server.index))
        self.down = keys.own_copy("down", int(server.index))
        self.by_clock = keys.text("by") == "clock"
        if self.up.is_constant and keys.number("up") == 0.0:
            keys.refuse("up", "must be more than 0.")
        self.event = Event(self, "failure")
        self.life = 0.0  # the working time left, while it isn't working

    def owner(self) -> str:
        return self.crew.employer.name

    def start(self) -> None:
        self.crew.employer.run.background += 1 if self.by_clock else 0
        self._renew()

    def _renew(self) -> None:
        self.event.kind = "failure"
        self.life = self.up.duration(self.crew.employer.run.nobody)
        if self.by_clock:
            self.crew.clock.after(self.life, END, self.event)

    def follow_work(self) -> None:
        clock = self.crew.clock
        if self.by_clock or self.server.is_down:
            return
        if not self.event.is_scheduled():
            if self.server.is_working:
                clock.after(self.life, END, self.event)
        elif not self.server.is_working and self.event.time > clock.now:
            self.life = self.event.time - clock.now
            clock.cancel(self.event)

    def fire(self, event: Event) -> None:
        crew, server = self.crew, self.server
        server.is_down = not server.is_down
        crew.down.add(1.0 if server.is_down else -1.0)
        if server.is_down:
            crew.failures.value += 1.0
            event.kind = "repair"
            crew.clock.after(self.down.duration(crew.employer.run.nobody), END, event)
        else:
            self._renew()
            self.follow_work()
        observer = crew.employer.run.observer
        if observer is not None:
            what = "failed" if server.is_down else "repaired"
            observer.noted(crew.employer, server.entity, what, float(server.index))
        crew.refresh(server)
        crew.employer.reconsider(server)
