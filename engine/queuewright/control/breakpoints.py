"""Where a run should stop, and where it has."""

import math
from array import array
from bisect import bisect_left, bisect_right
from contextlib import suppress

from queuewright.control.timeline import Moment
from queuewright.control.triggers import Trigger
from queuewright.errors import QueuewrightError, suggest
from queuewright.expressions.nodes import Number
from queuewright.expressions.tokens import has_units
from queuewright.kernel.calendar import Calendar
from queuewright.model.debugging import MOST_HITS
from queuewright.model.watching import watched
from queuewright.runtime.run import Run


class Breakpoint:
    """`subject` is a block's name, an entity's number, a time, or an expression.

    Hits are counted where the run has passed while it was enabled.
    """

    def __init__(self, kind: str, subject: str | float) -> None:
        self.kind = kind
        self.subject = subject
        self.is_enabled = True
        self.from_hit = 1
        self._calendar = Calendar()  # of the run that it was last tried on
        self._meaning: tuple[str | float, float] | None = (
            None  # a time in words, and its value there
        )
        self._events = array("q")
        self._times = array("d")

    def describe(self) -> str:
        subject = self.subject if isinstance(self.subject, str) else f"{self.subject:.12g}"
        if self.kind == "time" and self._calendar.is_shown:
            with suppress(QueuewrightError):
                return f"At {self._calendar.exactly(self.time)}"
        return {
            "block": "Any event at {}",
            "entity": "Any event of #{}",
            "time": "At time {}",
            "condition": "When {}",
            "change": "When {} changes",
        }[self.kind].format(subject)

    @property
    def time(self) -> float:
        """When it stops the run, if it is of that kind; otherwise infinity."""
        return self._number() if self.kind == "time" else math.inf

    def is_like(self, kind: str, subject: str | float) -> bool:
        mine = Breakpoint(self.kind, self.subject)
        return mine.describe() == Breakpoint(kind, subject).describe()

    def _number(self) -> float:
        try:
            number = float(str(self.subject).strip().removeprefix("#"))
        except ValueError:
            words, number = self._meaning or ("", math.nan)
            number = number if words == self.subject else math.nan
        if not 0 <= number < 1e300 or (self.kind == "entity" and not (number % 1 == 0 < number)):
            wanted = "a time" if self.kind == "time" else "the number of an entity"
            raise QueuewrightError(f'"{self.subject}" is not {wanted}.')
        return number

    def trigger(self, run: Run) -> Trigger:
        """Raises QueuewrightError if the subject means nothing in this run."""
        trigger = Trigger(self.kind, run)
        if self.kind == "block":
            trigger.names = _names(run, str(self.subject))
        elif self.kind == "entity":
            trigger.entity = int(self._number())
        elif self.kind == "time":
            self._read_time(run)
        else:
            trigger.watch(watched(run, str(self.subject)))
        return trigger

    def _read_time(self, run: Run) -> None:
        """It may be written as "2 hours" or "Tue 14:35", which only a run gives a value."""
        self._calendar, self._meaning = run.scope.calendar, None
        if isinstance(self.subject, str) and has_units(self.subject):
            node = watched(run, self.subject)
            if isinstance(node, Number):
                self._meaning = self.subject, node.amount
        self._number()

    def note(self, moment: Moment) -> bool:
        """Count a hit, unless it is known already, and say whether the run should stop."""
        index = bisect_left(self._events, moment.events)
        is_known = index < len(self._events) and self._events[index] == moment.events
        if not is_known and len(self._events) < MOST_HITS:
            self._events.insert(index, moment.events)
            self._times.insert(index, moment.time)
        return index + 1 >= self.from_hit

    def hits_until(self, moment: Moment) -> int:
        by_events = bisect_right(self._events, moment.events)
        return min(by_events, bisect_right(self._times, moment.time))

    def hit_times(self, most: int) -> list[float]:
        """The times of the hits, evenly thinned to at most `most`."""
        return list(self._times[:: max(1, math.ceil(len(self._times) / most))])

    def forget_after(self, events: int) -> None:
        index = bisect_right(self._events, events)
        del self._events[index:], self._times[index:]


def _names(run: Run, name: str) -> list[str]:
    if name not in run.by_name:
        raise QueuewrightError(f"There is no block named {name}.{suggest(name, run.by_name)}")
    members = [block for block in run.blocks if block.group is run.by_name[name]]
    return [name, *(inner for member in members for inner in _names(run, member.name))]
