# mypyc: compile
"""When one server fails and is repaired."""

from typing import final

from mypy_extensions import mypyc_attr

from queuewright.kernel.clock import END, Event
from queuewright.runtime.keys import Keys


@final
@mypyc_attr(serializable=True)
class Breakdown:
    """Schedules `event`. Time up is counted by the clock, or by the time that the server works."""

    def __init__(self, event: Event, keys: Keys, index: int) -> None:
        self.run = keys.run
        self.event = event
        self.up = keys.own_copy("up", index)
        self.down = keys.own_copy("down", index)
        self.by_clock = keys.text("by") == "clock"
        if self.up.is_constant and keys.number("up") == 0.0:
            keys.refuse("up", "must be more than 0.")
        self.life = 0.0  # the working time left, while it isn't working

    def start(self) -> None:
        self.run.background += 1 if self.by_clock else 0
        self.plan_failure()

    def plan_failure(self) -> None:
        self.event.kind = "failure"
        self.life = self.up.duration(self.run.nobody)
        if self.by_clock:
            self.run.clock.after(self.life, END, self.event)

    def plan_repair(self) -> None:
        self.event.kind = "repair"
        self.run.clock.after(self.down.duration(self.run.nobody), END, self.event)

    def follow_work(self, is_working: bool) -> None:
        """Only while the server is up."""
        clock = self.run.clock
        if self.by_clock:
            return
        if not self.event.is_scheduled():
            if is_working:
                clock.after(self.life, END, self.event)
        elif not is_working and self.event.time > clock.now:
            self.life = self.event.time - clock.now
            clock.cancel(self.event)
