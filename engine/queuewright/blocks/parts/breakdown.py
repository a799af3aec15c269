# mypyc: compile
"""When servers fail and are repaired."""

from typing import final

from mypy_extensions import i64, mypyc_attr

from queuewright.expressions.formula import Formula
from queuewright.expressions.place import Place
from queuewright.kernel.clock import END, Event
from queuewright.kernel.entity import Entity
from queuewright.runtime.keys import Keys
from queuewright.runtime.needs import Need


@mypyc_attr(serializable=True)
class Repairers:
    """The staff that a kind of repair needs."""

    def connect(self) -> None:
        raise NotImplementedError

    def call(self, breakdown: "Breakdown") -> None:
        """Ask for them. The breakdown is told when the repair can start, and if it must pause."""
        raise NotImplementedError

    def dismiss(self, job: Entity) -> None:
        raise NotImplementedError

    def needs(self, job: Entity) -> list[Need]:
        raise NotImplementedError


@final
@mypyc_attr(serializable=True)
class Failures:
    """One kind of stop, for all of a pool. Time up is by the clock, time at work, or a count."""

    def __init__(self, keys: Keys) -> None:
        self.run = keys.run
        self.formulas = {name: keys.formula(name) for name in ("up", "down")}
        self.sources = {
            name: keys.table[name]
            for name, formula in self.formulas.items()
            if formula.is_random and not formula.uses_trace
        }
        self.by_clock = keys.text("by") == "clock"
        self.by_count = keys.text("by") == "count"
        self.repairers: Repairers | None = None
        if keys.formula("up").is_constant and keys.number("up") == 0.0:
            keys.refuse("up", "must be more than 0.")

    def own_copy(self, name: str, index: i64) -> Formula:
        """A formula with a stream of its own, so that adding a server leaves the others' draws."""
        shared = self.formulas[name]
        if index == 0 or name not in self.sources:
            return shared
        place = shared.place
        own = Place(place.block, place.key, place.section, f"{place.stream}#{int(index)}")
        return self.run.scope.copy_with_own_stream(shared, self.sources[name], own)


@final
@mypyc_attr(serializable=True)
class Breakdown:
    """Schedules one server's `event` for one kind of stop, from the moment that it is made."""

    def __init__(self, event: Event, failures: Failures, index: i64) -> None:
        self.run = failures.run
        self.event = event
        self.failures = failures
        self.index = index
        self.up = failures.own_copy("up", index)
        self.down: Formula | None = None
        self.by_clock = failures.by_clock
        self.life = 0.0  # the working time left while it isn't working, or the uses left
        self.is_due = False  # it has come, and its repair is not over
        self.job: Entity | None = None  # what holds the repairers, or waits for them
        self.left = -1.0  # of a repair that stands still; negative until it has begun
        self.plan_failure()

    def _schedule(self, delay: float) -> None:
        self.run.clock.after(delay, END, self.event)
        self.run.background += 1 if self.by_clock else 0

    def on_event(self) -> None:
        """Its event has fired, or was cancelled."""
        self.run.background -= 1 if self.by_clock else 0

    def plan_failure(self) -> None:
        self.event.kind = "failure"
        self.is_due = False
        self.life = self.up.duration(self.run.nobody)
        if self.by_clock:
            self._schedule(self.life)

    def follow_work(self, is_working: bool) -> None:
        clock = self.run.clock
        if self.by_clock or self.failures.by_count or self.is_due:
            return
        if not self.event.is_scheduled():
            if is_working:
                self._schedule(self.life)
        elif not is_working and self.event.time > clock.now:
            self.life = self.event.time - clock.now
            clock.cancel(self.event)

    def count_use(self) -> bool:
        """Whether that was the last use before a stop."""
        if not self.failures.by_count or self.is_due:
            return False
        self.life -= 1.0
        return self.life <= 0.0

    def plan_repair(self) -> None:
        self.event.kind = "repair"
        self.left = -1.0
        if self.failures.repairers is None:
            self.pause_repair(False)
        else:
            self.failures.repairers.call(self)

    def pause_repair(self, is_paused: bool) -> None:
        """With False, the repair starts or goes on. One that ends at this instant is complete."""
        clock, event = self.run.clock, self.event
        if not is_paused and not event.is_scheduled():
            if self.left < 0.0:
                if self.down is None:
                    self.down = self.failures.own_copy("down", self.index)
                self.left = self.down.duration(self.run.nobody)
                if self.job is not None:
                    self.job.work = self.left
            self._schedule(self.left)
        elif is_paused and event.is_scheduled() and event.time > clock.now:
            self.left = event.time - clock.now
            clock.cancel(event)
            self.on_event()

    def end_repair(self) -> None:
        if self.job is not None and self.failures.repairers is not None:
            self.failures.repairers.dismiss(self.job)
            self.job = None
        self.plan_failure()

    def needs(self) -> list[Need]:
        """What its repair is waiting for."""
        repairers = self.failures.repairers
        return [] if repairers is None or self.job is None else repairers.needs(self.job)

    def describe(self) -> str:
        if self.event.is_scheduled():
            return f"down until {self.run.clock.describe(self.event.time)}"
        return f"down, and its repair {'waits for staff' if self.left < 0.0 else 'stands still'}"
