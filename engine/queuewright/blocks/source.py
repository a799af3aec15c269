# mypyc: compile
"""The source: where entities come from."""

import math
from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from queuewright.blocks.block import Block
from queuewright.blocks.declaration import TO, Declaration, Key, Kind, Measure, Statistic
from queuewright.blocks.keys import Keys
from queuewright.blocks.picture import Picture
from queuewright.blocks.run import Run
from queuewright.expressions.formula import Formula, TraceUsedUp
from queuewright.expressions.scope import Statement
from queuewright.kernel.clock import MOVE, Event

MOST_TIED_ARRIVALS: Final = 100_000


@final
@mypyc_attr(serializable=True)
class Source(Block):
    gap: Formula | None
    batch: Formula

    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.count = self.counter("count")
        self.arrival = Event(self, "arrival")
        self.times: list[float] = []
        self.first: Formula | None = None
        self.statements: list[Statement] = []
        self.limit = math.inf
        self.until = math.inf
        self.made = 0.0
        self.arrivals: i64 = 0
        self.tied_arrivals: i64 = 0

    def configure(self, keys: Keys) -> None:
        self.to = keys.exit("to")
        self.gap = keys.optional("interarrival")
        self.first = keys.optional("first")
        self.batch = keys.formula("batch")
        self.statements = keys.statements("set")
        self.limit = keys.number("limit", math.inf)
        self.until = keys.number("until", math.inf)
        if keys.has("times"):
            if self.gap is not None:
                keys.refuse("times", "give either interarrival or times, not both.")
            self._take_times(keys)
        elif self.gap is None:
            keys.refuse("interarrival", "say when entities come: give interarrival or times.")

    def _take_times(self, keys: Keys) -> None:
        value = keys.formula("times").value(self.run.nobody)
        for time in value if isinstance(value, tuple) else (value,):
            if not isinstance(time, float) or time < 0.0:
                keys.refuse("times", f"{time!r} is not a time. Times are numbers from 0 up.")
            if self.times and time < self.times[-1]:
                keys.refuse("times", f"{time:g} comes after {self.times[-1]:g}. Put them in order.")
            self.times.append(time)

    def is_endless(self) -> bool:
        is_bounded = self.limit < math.inf or self.until < math.inf or self.batch.is_finite
        return self.gap is not None and not self.gap.is_finite and not is_bounded

    def start(self) -> None:
        self._schedule()

    def fire(self, event: Event) -> None:
        run = self.run
        self.arrivals += 1
        try:
            size: i64 = self.batch.whole(run.nobody)
            while size > 0 and self.made < self.limit:
                size -= 1
                self.made += 1.0
                self.count.value += 1.0
                self._emit()
        except TraceUsedUp as error:
            if error.problem.block != self.name:
                raise
            return
        self._schedule()

    def _emit(self) -> None:
        entity = self.run.create(self, "Entity")
        try:
            for statement in self.statements:
                statement.run(entity)
        except TraceUsedUp:
            self.count.value -= 1.0
            self.run.dispose(entity, self)
            raise
        self.run.send(entity, self, self.to)

    def _schedule(self) -> None:
        if self.made >= self.limit:
            return
        try:
            time = self._next_time()
        except TraceUsedUp:
            return
        if time > self.until or time == math.inf:
            return
        if time > self.clock.now:
            self.tied_arrivals = 0
        else:
            self._count_tie()
        self.clock.at(time, MOVE, self.arrival)

    def _next_time(self) -> float:
        if self.gap is None:
            return self.times[self.arrivals] if self.arrivals < len(self.times) else math.inf
        if self.arrivals == 0 and self.first is not None:
            return self.first.duration(self.run.nobody)
        return self.clock.now + self.gap.duration(self.run.nobody)

    def _count_tie(self) -> None:
        self.tied_arrivals += 1
        if self.tied_arrivals > MOST_TIED_ARRIVALS and self.gap is not None:
            self.fail(
                "interarrival",
                f"the clock is stuck at {self.clock.now:g}, because the time between arrivals "
                "is always 0 there. For many entities at once, use batch.",
            )

    def picture(self, most: int) -> Picture:
        return Picture(f"{self.count.value:,.0f} in")


DECLARATION: Final = Declaration(
    "source",
    "Source",
    "Queues",
    "Brings new entities into the model.",
    Source,
    (
        Key(
            "interarrival",
            Kind.DURATION,
            "Time between arrivals",
            "The time from one arrival to the next.",
            initial="exponential(5)",
            common=True,
            has_entity=False,
        ),
        TO,
        Key(
            "times",
            Kind.TIMES,
            "At these times",
            "Clock times of arrivals, in order, in place of a time between them.",
            group="Timing",
            fixed=True,
        ),
        Key(
            "first",
            Kind.TIME,
            "First arrival",
            "When the first arrival comes.",
            group="Timing",
            has_entity=False,
            needs=("interarrival", ()),
            placeholder="after one gap",
        ),
        Key(
            "limit",
            Kind.COUNT,
            "Limit",
            "The most entities that it makes.",
            group="Timing",
            fixed=True,
            placeholder="no limit",
        ),
        Key(
            "until",
            Kind.TIME,
            "Until",
            "Nothing arrives after this time.",
            group="Timing",
            fixed=True,
            placeholder="the end",
        ),
        Key(
            "batch",
            Kind.COUNT,
            "Group size",
            "Entities in each arrival.",
            1,
            group="Entities",
            has_entity=False,
        ),
        Key(
            "set",
            Kind.STATEMENTS,
            "Set",
            "Statements to run on each new entity, such as entity.items = integer(1, 9).",
            group="Entities",
        ),
    ),
    (Statistic("count", Measure.COUNT, "Entities made."),),
    has_entry=False,
)
