"""One replication, moved in both directions and open to inspection. The studio draws this."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from operator import attrgetter

from queuewright.control.breakpoints import Breakpoint
from queuewright.control.histories import Histories
from queuewright.control.removal import locate
from queuewright.control.timeline import ALL, Change, Cursor, Moment, Placed, Timeline
from queuewright.control.triggers import Trigger, TriggerObserver
from queuewright.errors import Problem, RunError
from queuewright.kernel.collectors import Gauge, Tally
from queuewright.model.building import build
from queuewright.model.checks import require_sound
from queuewright.model.model import Model
from queuewright.model.statistics import StatisticInfo, describe, read_statistics
from queuewright.model.watching import watched
from queuewright.runtime.block import token
from queuewright.runtime.gridlock import Chain
from queuewright.runtime.needs import Outlook, needs_of
from queuewright.runtime.observer import MoveRecorder
from queuewright.runtime.picture import Move, Picture, Token
from queuewright.runtime.run import Run

_SLICE = 2000  # events of a search between reports of its progress


@dataclass(frozen=True)
class EntityView:
    token: Token
    block: str
    doing: str  # "waiting, number 3 in line"
    born: float
    entered: float
    attributes: dict[str, object]
    reasons: list[str]  # why it cannot go on


class Controller:
    """Raises ModelError if the model has mistakes.

    Going forward raises RunError if the run fails. Going back from there mends it.
    """

    def __init__(self, model: Model, replication: int = 0, antithetic: bool = False) -> None:
        require_sound(model)
        self.model = model
        self.replication = replication
        self._histories = Histories(model)
        run = build(model, replication, antithetic)
        self._histories.keep_values(run)
        self.timeline = Timeline(run, self._histories.attach)
        self.breakpoints: list[Breakpoint] = []
        self.hit: Breakpoint | None = None
        self._recorder: MoveRecorder | None = None
        self._triggers: dict[Breakpoint, Trigger] = {}
        self._quantities: tuple[int, list[StatisticInfo]] = (-1, [])

    @property
    def run(self) -> Run:
        """A jump replaces it, so nobody should keep it or its parts."""
        return self.timeline.present.run

    @property
    def now(self) -> float:
        return self.run.clock.now

    @property
    def events(self) -> int:
        """How many events have happened."""
        return int(self.run.events)

    @property
    def moment(self) -> Moment:
        return self.timeline.present.moment

    @property
    def frontier(self) -> Moment:
        return self.timeline.frontier

    @property
    def finished(self) -> bool:
        return self.run.finished and self.timeline.present.upcoming is None

    @property
    def length(self) -> float | None:
        return None if math.isinf(self.run.length) else self.run.length

    @property
    def next_time(self) -> float:
        """When the next event is due, or infinity."""
        return self.run.next_time()

    def record_moves(self, wanted: bool) -> None:
        self._recorder = (self._recorder or MoveRecorder()) if wanted else None

    def take_moves(self) -> list[Move]:
        """As `MoveRecorder.take`. A jump reports none."""
        return self._recorder.take() if self._recorder else []

    def add_breakpoint(self, kind: str, subject: str | float) -> Breakpoint:
        """Raises QueuewrightError if the subject is wrong."""
        added = Breakpoint(kind, subject)
        added.trigger(self.run)
        self.breakpoints.append(added)
        return added

    def advance(
        self, until: float = math.inf, most_events: int = ALL, goal: Breakpoint | None = None
    ) -> bool:
        """Run up to `until`. False if it stopped short: at `hit`, or after `most_events`."""
        run, self.hit = self.run, None
        armed = [one for one in [goal, *self.breakpoints] if one and one.is_enabled]
        alarm = min(
            (one for one in armed if one.time > self.now), key=attrgetter("time"), default=None
        )
        stop = min(until, alarm.time) if alarm else until
        # They are kept between calls, so that slicing a run hides no change between events.
        kept = self._triggers
        self._triggers = {
            one: kept.get(one) or one.trigger(run) for one in armed if one.kind != "time"
        }
        if goal in self._triggers:
            self._triggers[goal].while_true = True
        triggers = {trigger: one for one, trigger in self._triggers.items()}
        observer = TriggerObserver(list(triggers), self._recorder)
        run.observer = observer if triggers else self._recorder
        last = self.events + most_events
        try:
            while not self.timeline.advance(stop, last - self.events):
                triggered = (
                    [triggers[trigger] for trigger in observer.triggered] if run.was_stopped else []
                )
                self.hit = next(iter([one for one in triggered if one.note(self.moment)]), None)
                if self.hit or self.events >= last:
                    return False
        finally:
            run.observer = None
        if alarm and self.now == alarm.time and alarm.note(self.moment):
            self.hit = alarm
        return self.hit is None

    def next_event(self) -> None:
        """Make one event happen, or end the run if there is none."""
        moment = self.moment
        while not self.advance(math.inf, 1) and self.events == moment.events:
            pass  # a breakpoint at a time on the way

    def step(self) -> str:
        """Make one event happen, and say what it was."""
        sentence = "The run has ended."
        if not self.finished and self.next_time <= min(self.run.length, 1e308):
            event = self.run.clock.first()
            whose = f" of #{event.entity.id}" if event.entity else ""
            sentence = f"{event.handler.owner()}: {event.kind}{whose}."
        self.next_event()
        return sentence

    def step_back(self) -> None:
        """Go to just after the previous event."""
        self.go_to_event(self.timeline.previous())

    def go_to_event(self, events: int) -> None:
        self._before_jump()
        self.timeline.go_to_event(events)

    def go_to(self, moment: Moment) -> None:
        self.go_to_event(moment.events)
        self.timeline.present.catch_up(moment.time)

    def seek(self, time: float) -> None:
        self._before_jump()
        self.timeline.seek(time)

    def apply(self, change: Change) -> Placed:
        """Make a change now. Raises QueuewrightError, and changes nothing, if it can't be made."""
        placed = self.timeline.place(change)
        self._forget_after(self.moment)
        return placed

    def take_back(self, placed: Placed) -> None:
        """Undo a change, and stay at the present time. Later changes keep their times."""
        now, events = self.moment, placed.events
        was_made = self.timeline.changes.index(placed) < self.timeline.present.applied
        self.timeline.withdraw(placed)
        if events is not None:
            self._forget_after(Moment(events, placed.time))
        if was_made and (events, placed.time) == now:
            self.go_to(now)
        elif was_made:
            self.seek(now.time)

    def search_back(self, breakpoints: Iterable[Breakpoint]) -> Iterator[float]:
        """Go to the last earlier moment at which one was hit, or a condition held.

        It yields its progress now and then. Unless it is exhausted, nothing has moved.
        """
        armed = [one for one in breakpoints if one.is_enabled]
        now, self.hit = self.moment, None
        alarms = [one for one in armed if one.time < now.time]
        alarm = max(alarms, key=attrgetter("time"), default=None)
        tested = [one for one in armed if one.kind != "time"]
        end = self.timeline.previous()
        found: list[tuple[Moment, Breakpoint]] = []
        for start in reversed(self.timeline.stretches() if tested else []):
            if start >= end:
                continue
            cursor = self.timeline.replay(start)
            began = cursor.moment.time
            for _ in _search(cursor, end, tested, found):
                yield 1 - end / max(1, now.events)
            if found or (alarm and began <= alarm.time):
                break
            end = start
        if found and not (alarm and alarm.time >= found[0][0].time):
            self.go_to_event(found[0][0].events)
            self.hit = found[0][1]
        elif alarm:
            self.seek(alarm.time)
            self.hit = alarm

    def _before_jump(self) -> None:
        self.hit = None
        self._triggers = {}
        self._quantities = (-1, [])
        self._recorder = self._recorder and MoveRecorder()

    def _forget_after(self, moment: Moment) -> None:
        self._triggers = {}  # they hold the values of parameters
        self._histories.cut(moment.time)
        for breakpoint in self.breakpoints:
            breakpoint.forget_after(moment.events)

    def watch(self, text: str) -> object:
        """The present value of an expression. Raises ExpressionError."""
        return watched(self.run, text).value(self.run.nobody)

    def peak_time(self, quantity: str) -> float | None:
        """When a tally or level such as "Till.queue" first had its maximum so far."""
        collector = self.run.collectors()[quantity]
        if not isinstance(collector, Tally | Gauge) or math.isnan(collector.read("max")):
            return None
        return collector.peak_time if isinstance(collector, Tally) else collector.peak()

    def picture(self, block: str, most: int = 24) -> Picture:
        return self.run.by_name[block].picture(most)

    def entity(self, id: int) -> EntityView | None:
        """Where an entity is, what it carries and what it waits for. None once it has left."""
        run, found = self.run, locate(self.run, id)
        if found is None:
            return None
        entity, carrier = found.entity, found.carrier
        doing = dict(found.block.residents()).get(carrier, "about to move on")
        notes = [note for one in carrier.attachments or () if (note := one.describe())]
        doing = "; ".join([doing, *notes])
        if entity is not carrier:
            doing = f"inside batch #{carrier.id}, which is {doing}"
        values = {name: entity.get(slot) for name, slot in run.scope.attribute_slots.items()}
        attributes = {name: value for name, value in values.items() if value is not None}
        reasons = [sentence for need in needs_of(carrier) for sentence in need.explain()]
        if obstacle := (outlook := Outlook(run)).obstacle(carrier):
            reasons.append(f"It can never move again: {Chain(outlook, obstacle).describe(0)}")
        place = found.block.name
        return EntityView(
            token(entity), place, doing, entity.born, carrier.entered, attributes, reasons
        )

    def statistics(self) -> dict[str, float | None]:
        return read_statistics(self.run)

    def read(self, quantity: str, summary: str = "") -> float | None:
        """One statistic, as in `read("Till.wait", "mean")` or `read("Till.utilization")`."""
        value = self.run.collectors()[quantity].read(summary)
        return value if math.isfinite(value) else None

    def quantities(self) -> list[StatisticInfo]:
        """What the run measures, in the order of the statistics table."""
        count = len(self.run.collectors())  # a user's change can add a server
        if count != self._quantities[0]:
            self._quantities = count, describe(self.run)
        return list(self._quantities[1])

    def series(self, level: str) -> tuple[list[float], list[float]]:
        """The history of a level such as "Till.queue", as points to join by straight lines."""
        return self._histories.outline(self.run, level)

    def warnings(self) -> list[Problem]:
        return self.run.warnings()


def _search(
    cursor: Cursor, end: int, armed: list[Breakpoint], found: list[tuple[Moment, Breakpoint]]
) -> Iterator[None]:
    """Replay up to `end` events, leaving the last hit in `found`."""
    run = cursor.run
    triggers = {one.trigger(run): one for one in armed}
    for trigger in triggers:
        trigger.while_true = True
    observer = run.observer = TriggerObserver(list(triggers), None)
    with suppress(RunError):
        while run.events < end:
            pause = min(end, run.events + _SLICE)
            while run.events < pause:
                if cursor.advance(math.inf, pause - run.events):
                    return
                if run.was_stopped:
                    found[:] = [(cursor.moment, triggers[observer.triggered[0]])]
            yield
