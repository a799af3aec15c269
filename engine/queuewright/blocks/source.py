# mypyc: compile
"""The source: where entities come from."""

import math
from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from queuewright.blocks.parts.mix import Mix
from queuewright.blocks.parts.shared_keys import FROM, period
from queuewright.blocks.parts.timetable import Timetable
from queuewright.errors import Problem
from queuewright.expressions.formula import Formula
from queuewright.expressions.place import TraceUsedUp
from queuewright.expressions.slips import usual_value
from queuewright.kernel.clock import MOVE, SETTLE, Event
from queuewright.kernel.streams import Stream
from queuewright.runtime import captions
from queuewright.runtime.block import Block
from queuewright.runtime.declaration import (
    TO,
    UNNAMED_TYPE,
    Declaration,
    Key,
    Kind,
    Measure,
    Statistic,
    Table,
)
from queuewright.runtime.keys import Keys
from queuewright.runtime.needs import Outlook
from queuewright.runtime.picture import Picture
from queuewright.runtime.run import MOST_ENTITIES, Run

MOST_TIED_ARRIVALS: Final = 100_000


@final
@mypyc_attr(serializable=True)
class Source(Block):
    gap: Formula | None
    batch: Formula
    stream: Stream

    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.count = self.counter("count")
        self.arrival = Event(self, "arrival")
        self.times: list[float] = []
        self.rate: Timetable | None = None
        self.is_saturated = False
        self.fed: Block | None = None  # the station that it keeps saturated
        self.entity_type = UNNAMED_TYPE
        self.mix: Mix | None = None
        self.first: Formula | None = None
        self.limit = math.inf
        self.until = math.inf
        self.made = 0.0
        self.arrivals: i64 = 0
        self.tied_arrivals: i64 = 0

    def configure(self, keys: Keys) -> None:
        self.gap = keys.optional("interarrival")
        self.first = keys.optional("first")
        self.batch = keys.formula("batch")
        self.limit = keys.number("limit", math.inf)
        self.until = keys.number("until", math.inf)
        self.entity_type = keys.entity_type("entity_type")
        self.mix = Mix(self, keys) if keys.has("mix") else None
        self.is_saturated = keys.flag("saturated")
        ways = [way for way in ("interarrival", "times", "rate") if keys.has(way)]
        ways += ["saturated"] if self.is_saturated else []
        if len(ways) == 0:
            keys.refuse(
                "interarrival",
                "say when entities come: give interarrival, times, rate or saturated.",
            )
        if len(ways) > 1:
            keys.refuse(ways[1], f"give either {ways[0]} or {ways[1]}, not both.")
        if keys.has("times"):
            self._take_times(keys)
        if keys.has("rate"):
            self.rate = Timetable(keys, "rate")
            self.stream = self.run.scope.stream(keys.place_of("rate"))

    def connect(self) -> None:
        if not self.is_saturated:
            return
        block, passed = self.to, 0
        while block is not None and not block.call_when_idle(self):
            onward, passed = block.passes_to(), passed + 1
            block = onward[0] if len(onward) == 1 and passed <= len(self.run.blocks) else None
        if block is None:
            self.fail("saturated", "a saturated source must lead straight to a station.")
        self.fed = block

    def _take_times(self, keys: Keys) -> None:
        value = keys.formula("times").value(self.run.nobody)
        for time in value if isinstance(value, tuple) else (value,):
            if not isinstance(time, float) or time < 0.0:
                keys.refuse("times", f"{time!r} is not a time. Times are numbers from 0 up.")
            if self.times and time < self.times[-1]:
                early, late = self.clock.describe(time), self.clock.describe(self.times[-1])
                keys.refuse("times", f"{early} comes after {late}. Put them in order.")
            self.times.append(time)

    def is_endless(self) -> bool:
        is_bounded = self.limit < math.inf or self.until < math.inf or self.batch.uses_trace
        if self.rate is not None:
            is_repeating = self.rate.period < math.inf and self.rate.most_to_come() > 0.0
            return (is_repeating or self.rate.values[-1] > 0.0) and not is_bounded
        is_recurring = self.is_saturated or (self.gap is not None and not self.gap.uses_trace)
        return is_recurring and not is_bounded

    def last_arrival(self) -> float:
        first = None if self.first is None else usual_value(self.first.root)
        return max([first or 0.0, self.until if self.until < math.inf else 0.0, *self.times[-1:]])

    def slips(self) -> list[Problem]:
        rate, end = self.rate, min(self.run.length, self.until)
        if rate is None:
            return []
        if rate.plan is not None:
            is_idle = self.until > self.run.length and rate.mean(end) == 0.0
            return self.doubt("rate", f"{rate.plan.name} is 0 all through the run.") * is_idle
        busiest = rate.starts[rate.values.index(max(rate.values))]
        if busiest < end or self.until <= self.run.length:
            return []
        ends, peak = self.clock.describe(end), self.clock.describe(busiest)
        message = f"the run ends at {ends}, before the rate is highest, from {peak} on."
        return self.doubt("rate", f"{message} Lengthen the run.")

    def on_run_start(self) -> None:
        if self.is_saturated:
            self.poll()
        else:
            self._schedule()

    def poll(self) -> None:
        """The station that it keeps saturated may have a free server."""
        if (
            self.made < self.limit
            and self.clock.now <= self.until
            and not self.arrival.is_scheduled()
        ):
            self.clock.after(0.0, SETTLE, self.arrival)

    def fire(self, event: Event) -> None:
        if self.fed is None:
            self._arrive()
            self._schedule()
            return
        self.tied_arrivals = 0
        while self.made < self.limit and self.fed.has_idle_server():
            self._count_tie()
            self._arrive()

    def _arrive(self) -> None:
        self.arrivals += 1
        try:
            size = self.batch.amount(self.run.nobody)
            if size > MOST_ENTITIES and self.limit - self.made > MOST_ENTITIES:
                self.fail(
                    "batch", f"one arrival cannot bring more than {MOST_ENTITIES:,} entities."
                )
            while size > 0.0 and self.made < self.limit:
                size -= 1.0
                self.made += 1.0
                self.count.value += 1.0
                self._emit()
        except TraceUsedUp as error:
            if error.problem.block != self.name:
                raise
            self.limit = self.made

    def _emit(self) -> None:
        entity = self.run.create(self, self.entity_type if self.mix is None else self.mix.draw())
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
        if time == math.inf or (time > self.until and not self.clock.is_same(time, self.until)):
            return
        if time > self.clock.now:
            self.tied_arrivals = 0
        else:
            self._count_tie()
        self.clock.at(time, MOVE, self.arrival)

    def _next_time(self) -> float:
        if self.rate is not None:
            return self.rate.reach(self.clock.now, -math.log1p(-self.stream.uniform()))
        if self.gap is None:
            return self.times[self.arrivals] if self.arrivals < len(self.times) else math.inf
        if self.arrivals == 0 and self.first is not None:
            return self.first.duration(self.run.nobody)
        return self.clock.now + self.gap.duration(self.run.nobody)

    def _count_tie(self) -> None:
        self.tied_arrivals += 1
        if self.tied_arrivals <= MOST_TIED_ARRIVALS or len(self.times) > 0:
            return
        stuck = f"the clock is stuck at {self.clock.describe(self.clock.now)}, because"
        if self.fed is not None:
            self.fail("saturated", f"{stuck} {self.fed.name} takes in none of its entities.")
        self.fail(
            "interarrival" if self.rate is None else "rate",
            f"{stuck} the time between arrivals is always 0 there. For many entities at once, use "
            "batch.",
        )

    def will_send(self, target: Block | None, outlook: Outlook) -> bool:
        if self.fed is None:
            return self.arrival.is_scheduled()
        is_open = self.made < self.limit and self.clock.now <= self.until
        return is_open and outlook.meets(self.fed.room(self))

    def objection(self, key: str, twin: Block) -> str:
        return "" if key in ("rate", "period") else super().objection(key, twin)

    def retune(self, key: str, twin: Block) -> None:
        """Poisson arrivals have no memory, so the next one can be drawn afresh."""
        assert isinstance(twin, Source)
        if key in ("rate", "period") and twin.rate is not None:
            self.rate = twin.rate
            self.rate.seek(self.clock.now)
            self.clock.cancel(self.arrival)
            self._schedule()

    def picture(self, most: int) -> Picture:
        return Picture(f"{self.count.value:,.0f} in")


def _has_a_mix(table: Table) -> str:
    return "with a mix of types" if "mix" in table else ""


def _summary(table: Table) -> str:
    if table.get("saturated") is True:
        return "never runs dry"
    if isinstance(table.get("rate"), str):
        return f"rate by {table['rate']}"
    if "rate" in table:
        span = captions.span(captions.items(table, "rate"))
        return f"rate {span}" if span else "varying rate"
    if captions.is_amount(table.get("interarrival")):
        return f"every {captions.short(table['interarrival'])}"
    return f"at {captions.short(table['times'])}" if "times" in table else ""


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
            one_of="Arrivals",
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
            one_of="Arrivals",
            starter=[0, 10, 20],
        ),
        Key(
            "rate",
            Kind.STEPS,
            "Rate over time",
            "Random (Poisson) arrivals, in place of a time between them: the name of a timetable, "
            "or the arrivals per unit of time from each time on, as [from, rate].",
            group="Timing",
            parts=(
                FROM,
                Key("rate", Kind.NUMBER, "Rate", "Arrivals per unit of time.", per_time=True),
            ),
            one_of="Arrivals",
            starter=[[0, 0.1], [120, 0.2], [360, 0.15]],
        ),
        period("rate", "Timing"),
        Key(
            "saturated",
            Kind.FLAG,
            "Saturated",
            "Make an entity whenever the station that it feeds has a free server, in place of a "
            "time between arrivals.",
            False,
            group="Timing",
            one_of="Arrivals",
            starter=True,
        ),
        Key(
            "first",
            Kind.TIME,
            "First arrival",
            "When the first arrival comes.",
            group="Timing",
            has_entity=False,
            only_at_start=True,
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
            is_limit=True,
            placeholder="no limit",
        ),
        Key(
            "until",
            Kind.TIME,
            "Until",
            "Nothing arrives after this time.",
            group="Timing",
            fixed=True,
            is_limit=True,
            placeholder="the end",
        ),
        Key(
            "entity_type",
            Kind.ENTITY_TYPE,
            "Type",
            "The type of its entities. Each type has its own look and its own statistics.",
            group="Entities",
            placeholder=UNNAMED_TYPE,
            unused=_has_a_mix,
        ),
        Key(
            "mix",
            Kind.SHARES,
            "Mix of types",
            "Each entity's type is drawn at random, in proportion to these shares.",
            group="Entities",
            has_entity=False,
            placeholder="one type",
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
    summary=_summary,
    synonyms="create, arrivals, generator",
)
