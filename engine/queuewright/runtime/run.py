# mypyc: compile
"""One replication: the event loop, the moving of entities, and the limits that stop a runaway."""

import math
from typing import Final, NoReturn, cast, final

from mypy_extensions import i64, mypyc_attr

from queuewright.errors import Problem, RunError
from queuewright.expressions.scope import Scope
from queuewright.kernel.clock import END, RESUME, Clock, Event, Handler
from queuewright.kernel.collectors import Collector, Elapsed, Level
from queuewright.kernel.entity import Entity
from queuewright.kernel.periods import Periods
from queuewright.kernel.signals import HEARD_EVERY, check_signals
from queuewright.runtime.block import Block
from queuewright.runtime.declaration import Happening
from queuewright.runtime.gridlock import find_gridlocks, stop_if_deadlocked
from queuewright.runtime.handover import Handover
from queuewright.runtime.observer import MoveRecorder, Observer

MOST_ENTITIES: Final = 5_000_000
MOST_HOPS: Final = 1_000_000  # of one entity, with no block holding it
MOST_AT_AN_INSTANT: Final = 200_000  # events, plus _PER_ENTITY for each entity in the model
MOST_WITHOUT_PROGRESS: Final = 2_000_000  # likewise, in a run with no length, while none leaves
_PER_ENTITY: Final = 20
_LISTEN_EVERY: Final = 125  # events, for Ctrl-C
_AUDIT_EVERY: Final = 400 * _LISTEN_EVERY

HAPPENINGS: Final = (
    Happening("created", "arrivals", "enters at {block}"),
    Happening("left", "departures", "leaves at {block} after {age} in the model"),
    Happening("moved", "moves", "goes to {block}"),
)


@final
@mypyc_attr(serializable=True)
class Run(Handler):
    def __init__(self, seed: int, replication: int) -> None:
        self.clock = Clock()
        self.scope = Scope(self.clock, seed, replication)
        self.blocks: list[Block] = []
        self.by_name: dict[str, Block] = {}
        self.variable_levels: dict[str, Level] = {}
        self.contents = Level(self.clock)
        self.counted = Elapsed(self.clock, True)
        self.scope.collectors["model.clock"] = Elapsed(self.clock, False)
        self.scope.collectors["model.time"] = self.counted
        self.scope.collectors["model.contents"] = self.contents
        self.nobody = Entity()  # for expressions that have no entity
        self.types: dict[str, int] | None = None  # the numbers of those with their own statistics
        self.may_mix_types = False
        self.batches: dict[int, Entity] = {}  # that entities with attachments are in, by their id
        self.shared: dict[str, object] = {}  # parts that several blocks have in common
        self.observer: Observer | None = None
        self.pollers: list[Block] = []  # a block adds itself only while it has a reason
        self.suspects: dict[int, Entity] = {}  # who may be in a deadlock when this instant is over
        self.has_suspects = False
        self.stops_at_deadlock = True
        self.length = math.inf
        self.warmup = 0.0
        self.periods: Periods | None = None
        self.is_large = False  # too large for the processor's cache
        self.finished = False
        self.was_stopped = False  # by the observer
        self.is_between_events = False
        self.failure: Problem | None = None
        self.events: i64 = 0
        self.coasted_after: i64 = -1  # equals `events` while the clock is between two of them
        self.created: i64 = 0
        # Events that recur for ever, such as reviews. Alone, they don't keep an empty model going.
        self.background: i64 = 0
        self.audited_time = -1.0
        self.audited_created: i64 = 0
        self.audited_contents = 0.0
        self.frozen_events: i64 = 0
        self.fruitless_events: i64 = 0

    def start(self) -> None:
        if self.periods is not None:
            self.periods.start()
        if self.warmup > 0.0:
            self.clock.at(self.warmup, END - RESUME, Event(self, "end of the warm-up"))
        for block in self.blocks:
            block.on_run_start()

    def fire(self, event: Event) -> None:
        self.restart_statistics()

    def restart_statistics(self) -> None:
        for collector in self.collectors().values():
            collector.restart()
        if self.periods is not None:
            self.periods.restart()

    def owner(self) -> str:
        return "Run"

    def collectors(self) -> dict[str, Collector]:
        found = dict(self.scope.collectors)
        for name, level in self.variable_levels.items():
            found[name] = level
        return found

    def create(self, origin: Block, type: str) -> Entity:
        self.created += 1
        if self.created % HEARD_EVERY == 0:
            check_signals()
        self.contents.add(1.0)
        if self.contents.value > MOST_ENTITIES:
            origin.fail("", f"the model holds more than {MOST_ENTITIES:,} entities at once.")
        entity = Entity(self.created, self.clock.now, type)
        if self.observer is not None:
            self.observer.noted(origin, entity, "created")
        return entity

    def dispose(self, entity: Entity, last: Block) -> None:
        self.contents.add(-1.0)
        entity.place = None
        if self.observer is not None:
            self.observer.noted(last, entity, "left")
        if entity.attachments is not None:
            for attachment in entity.attachments.copy():
                attachment.on_exit(entity, last.name)

    def type_number(self, entity: Entity) -> i64:
        if self.types is None:
            return -1
        return entity.number_among(self.types)

    def carrier(self, entity: Entity) -> Entity:
        """The outermost batch that an entity with attachments is in, or else the entity itself."""
        while entity.id in self.batches:
            entity = self.batches[entity.id]
        return entity

    def send(self, entity: Entity, origin: Block, target: Block | None) -> None:
        """Offer an entity to block after block, until one keeps it. With no target, it leaves."""
        if entity.handover is None:
            self._pass_along(entity, origin, target)
            return
        handover = cast(Handover, entity.handover)
        handover.set_off(entity)
        self._pass_along(entity, origin, target)
        handover.end_unless_waiting(entity)

    def _pass_along(self, entity: Entity, origin: Block, target: Block | None) -> None:
        if target is None:
            self.dispose(entity, origin)
        hops: i64 = 0
        while target is not None:
            if self.observer is not None:
                self.observer.moved(entity, origin, target)
            entity.place = origin = target
            target = origin.enter(entity)
            hops += 1
            if hops >= HEARD_EVERY and hops % HEARD_EVERY == 0:
                check_signals()
                if hops > MOST_HOPS:
                    self._fail_circling(entity, target)

    def next_time(self) -> float:
        return math.inf if self._is_spent() else self.clock.due

    def _is_spent(self) -> bool:
        return (
            self.clock.size == self.background
            and self.length == math.inf
            and self.contents.value == 0.0
            and not self.clock.is_tied()
        )

    def advance(self, until: float, most_events: i64) -> bool:
        """Run up to and including `until`.

        False if the observer stopped it, or it used up `most_events`. The clock then stays at the
        last event.
        """
        stop = min(until, self.length, 1.7e308)
        is_there = self.fire_events(stop, most_events)
        if is_there and not self.is_over():
            self.coast(stop)
        self.finished = self.is_over()
        return is_there

    def is_over(self) -> bool:
        if self.length == math.inf:
            return self.next_time() == math.inf
        return self.clock.now == self.length and self.next_time() > self.length

    def coast(self, time: float) -> None:
        """Move the clock on to a time before which no event is due."""
        time = min(time, self.length)
        if time > self.clock.now:
            if self.periods is not None:
                self.periods.move_to(time)
            self.clock.now = time
            self.coasted_after = self.events

    def complete(self, until: float) -> None:
        """Run up to and including `until`, whatever the observer says."""
        while not self.advance(until, 1 << 60):
            pass

    def fire_events(self, stop: float, most_events: i64) -> bool:
        """Like `advance`, but the clock stays at the last event."""
        self.was_stopped = self.is_between_events = False
        if self.failure is not None:
            raise RunError(self.failure)
        try:
            if self.periods is not None:
                return self._loop_by_period(self.periods, min(stop, 1.7e308), most_events)
            return self._loop(min(stop, 1.7e308), most_events)
        except RunError as error:
            self.failure = error.problem  # an event was cut short, so the state can't be trusted
            raise
        except KeyboardInterrupt:
            if not self.is_between_events:
                self.failure = Problem(
                    "The run was interrupted within an event. Go to a time to carry on from there."
                )
            raise

    def _loop_by_period(self, periods: Periods, stop: float, most_events: i64) -> bool:
        """A period ends only on the way to an event, so periods keep no run going."""
        last = self.events + most_events
        while self._loop(min(stop, math.nextafter(periods.ends, 0.0)), last - self.events):
            if self.next_time() > min(stop, self.length):
                return True
            periods.move_to(self.clock.due)
        return False

    def _loop(self, stop: float, most_events: i64) -> bool:
        clock = self.clock
        observer = self.observer
        # A level's threshold can end the run, by shortening its length.
        while clock.due <= stop and clock.due <= self.length and not self._is_spent():
            if most_events <= 0:
                return False
            most_events -= 1
            event = clock.advance()
            if self.is_large:
                clock.prefetch()
            if observer is not None:
                observer.firing(event)
            event.handler.fire(event)
            if len(self.pollers) > 0 or self.has_suspects:
                self.poll()
            self.events += 1
            is_stopped = observer is not None and observer.fired()
            if self.events % _LISTEN_EVERY == 0:
                self._pause()
            if is_stopped:
                self.was_stopped = True
                return False
        return most_events > 0

    def _pause(self) -> None:
        if self.events % _AUDIT_EVERY == 0:
            self._audit()
        self.is_between_events = True
        check_signals()
        self.is_between_events = False

    def poll(self) -> None:
        for block in self.pollers.copy():
            block.poll()
        if self.has_suspects and not self.clock.is_tied():
            suspects = list(self.suspects.values())
            self.suspects.clear()
            self.has_suspects = False
            stop_if_deadlocked(self, suspects)

    def suspect(self, entity: Entity) -> None:
        """Ask whether it is in a deadlock, once all that happens at this instant has happened."""
        if self.stops_at_deadlock:
            self.suspects[entity.id] = entity
            self.has_suspects = True

    def _audit(self) -> None:
        """Stop a run that is getting nowhere. Sources guard against their own endless arrivals."""
        arrived = self.created - self.audited_created
        has_turnover = arrived > 0 or self.contents.value != self.audited_contents
        is_frozen = self.clock.now == self.audited_time
        self.frozen_events = self.frozen_events + _AUDIT_EVERY if is_frozen else 0
        self.fruitless_events = 0 if has_turnover else self.fruitless_events + _AUDIT_EVERY
        self.audited_time = self.clock.now
        self.audited_created = self.created
        self.audited_contents = self.contents.value
        allowance = _PER_ENTITY * i64(self.contents.value)
        if self.frozen_events > MOST_AT_AN_INSTANT + allowance:
            self._fail_naming(
                self._busy_blocks(),
                f"the clock is stuck at {self.clock.describe(self.clock.now)}, because events "
                "follow one another with no time between them in {}. Make one of their durations "
                "more than 0.",
            )
        if self.length == math.inf and self.fruitless_events > MOST_WITHOUT_PROGRESS + allowance:
            for gridlock in find_gridlocks(self):
                raise RunError(gridlock.problem(True))
            self._fail_naming(
                self._busy_blocks(),
                "the run does not end, because events go on in {} and no entity leaves. "
                "Give the run a length.",
            )

    def _busy_blocks(self) -> list[str]:
        """Run a few more events, to see which blocks take part."""
        observer = self.observer = MoveRecorder()
        names: list[str] = []
        while len(names) < 100 and self.clock.size > 0:
            event = self.clock.advance()
            names.append(event.handler.owner())
            event.handler.fire(event)
        return names + [move.target for move in observer.moves]

    def _fail_circling(self, entity: Entity, block: Block | None) -> None:
        names: list[str] = []
        while block is not None and len(names) < 1000:
            names.append(block.name)
            block = block.enter(entity)
        if block is not None:
            self._fail_naming(
                names,
                f"at {self.clock.reading()} an entity goes round {{}} for ever, and no time "
                "passes. Put a delay in the loop, or give it a way out.",
            )

    def _fail_naming(self, names: list[str], message: str) -> NoReturn:
        distinct = list(dict.fromkeys(names))
        text = message.replace("{}", ", ".join(distinct))
        raise RunError(Problem(text, distinct[0], others=tuple(distinct[1:])))

    def warnings(self) -> list[Problem]:
        found = list(self.scope.warnings())
        gridlocks = find_gridlocks(self) if self.finished else []
        found += [gridlock.problem(False) for gridlock in gridlocks]
        stuck = {name for gridlock in gridlocks for name in gridlock.places}
        for block in self.blocks:
            if block.name not in stuck:  # that its queue grows would hide the cause
                found += block.warnings()
        if self.finished and self.warmup > 0.0 and self.clock.now <= self.warmup:
            message = "the run ended within the warm-up, so nothing was counted."
            found.append(Problem(message, "", "warmup", "run", is_error=False))
        return found
