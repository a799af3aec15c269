# mypyc: compile
"""When servers fail and are repaired."""

from typing import final

from mypy_extensions import i64, mypyc_attr

from queuewright.expressions.formula import Formula
from queuewright.expressions.place import Place
from queuewright.kernel.clock import END, Event
from queuewright.runtime.keys import Keys


@final
@mypyc_attr(serializable=True)
class Failures:
    """What a pool's servers have in common. Time up is counted by the clock, or by time at work."""

    def __init__(self, keys: Keys) -> None:
        self.run = keys.run
        self.formulas = {name: keys.formula(name) for name in ("up", "down")}
        self.sources = {
            name: keys.table[name]
            for name, formula in self.formulas.items()
            if formula.is_random and not formula.uses_trace
        }
        self.by_clock = keys.text("by") == "clock"
        if keys.formula("up").is_constant and keys.number("up") == 0.0:
            keys.refuse("up", "must be more than 0.")

    def own_copy(self, name: str, index: i64) -> Formula:
        """A formula with a stream of its own, so that adding a server leaves the others' draws."""
        shared = self.formulas[name]
        if index == 0 or name not in self.sources:
            return shared
        place = shared.place
        own = Place(place.block, place.key, place.section, f"{place.stream}#{int(index)}")
        return self.run.scope.formula(self.sources[name], own, False)


@final
@mypyc_attr(serializable=True)
class Breakdown:
    """Schedules one server's `event`, from the moment that it is made."""

    def __init__(self, event: Event, failures: Failures, index: i64) -> None:
        self.run = failures.run
        self.event = event
        self.failures = failures
        self.index = index
        self.up = failures.own_copy("up", index)
        self.down: Formula | None = None
        self.by_clock = failures.by_clock
        self.life = 0.0  # the working time left, while it isn't working
        self.run.background += 1 if self.by_clock else 0
        self.plan_failure()

    def plan_failure(self) -> None:
        self.event.kind = "failure"
        self.life = self.up.duration(self.run.nobody)
        if self.by_clock:
            self.run.clock.after(self.life, END, self.event)

    def plan_repair(self) -> None:
        self.event.kind = "repair"
        if self.down is None:
            self.down = self.failures.own_copy("down", self.index)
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
