"""Moving through a run in both directions, and stopping at breakpoints."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress

from queuewright.control.breakpoints import Breakpoint
from queuewright.control.timeline import ALL, Change, Cursor, Moment, Placed, Timeline
from queuewright.control.tripwires import Tripwires, Wire
from queuewright.errors import QueuewrightError, RunError
from queuewright.kernel.signals import check_signals
from queuewright.runtime.observer import MoveRecorder
from queuewright.runtime.picture import Move
from queuewright.runtime.run import Run

_SLICE = 2000  # events of a search between reports of its progress


class Navigator:
    """Going forward raises RunError if the run fails. Going back from there mends it."""

    def __init__(self, run: Run) -> None:
        self.timeline = Timeline(run)
        self.breakpoints: list[Breakpoint] = []
        self.hit: Breakpoint | None = None
        self._recorder: MoveRecorder | None = None
        self._wires: dict[Breakpoint, Wire] = {}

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

    def record_moves(self, wanted: bool) -> None:
        self._recorder = (self._recorder or MoveRecorder()) if wanted else None

    def take_moves(self) -> list[Move]:
        """The moves along links since the last call, in order. A jump reports none."""
        if self._recorder is None:
            return []
        moves, self._recorder.moves = self._recorder.moves, []
        return moves

    def add_breakpoint(self, kind: str, subject: str | float) -> Breakpoint:
        """Raises QueuewrightError if the subject is wrong."""
        added = Breakpoint(kind, subject)
        added.wire(self.run)
        self.breakpoints.append(added)
        return added

    def advance(
        self, until: float = math.inf, most_events: int = ALL, goal: Breakpoint | None = None
    ) -> bool:
        """Run up to `until`. False if it stopped short: at `hit`, or after `most_events`."""
        run, self.hit = self.run, None
        armed = [one for one in [goal, *self.breakpoints] if one and one.is_enabled]
        alarm = min((one for one in armed if one.time > self.now), key=_time, default=None)
        stop = min(until, alarm.time) if alarm else until
        # Wires are kept between calls, so that slicing a run doesn't hide a change between events.
        kept = self._wires
        self._wires = {one: kept.get(one) or one.wire(run) for one in armed if one.kind != "time"}
        if goal in self._wires:
            self._wires[goal].while_true = True
        wires = {wire: one for one, wire in self._wires.items()}
        tripwires = Tripwires(list(wires), self._recorder)
        run.observer = tripwires if wires else self._recorder
        last = self.events + most_events
        try:
            while not self.timeline.advance(stop, last - self.events):
                tripped = [wires[wire] for wire in tripwires.tripped] if run.was_stopped else []
                self.hit = next(iter([one for one in tripped if one.note(self.moment)]), None)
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

    def step_back(self) -> None:
        """Go to just after the previous event."""
        self.go_to_event(self.timeline.previous())

    def go_to_event(self, events: int) -> None:
        """Go to just after that many events, before any change that the user made there."""
        self.timeline.restore(Moment(events, math.inf))
        self._arrive()
        self.timeline.run_to(events)

    def go_to(self, moment: Moment) -> None:
        self.go_to_event(moment.events)
        self.timeline.present.catch_up(moment.time)

    def seek(self, time: float) -> None:
        """Go to a time, earlier or later, just after all that happens at it."""
        if not time >= 0:
            raise QueuewrightError(f"There is no time {time:g}: a run begins at 0.")
        self.timeline.rewind(Moment(ALL, time))
        self._arrive()
        self.timeline.approach(time)
        while not self.timeline.advance(time, 100_000):
            check_signals()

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
        alarm = max(alarms, key=_time, default=None)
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

    def _arrive(self) -> None:
        """The run may have been replaced."""
        self.hit = None
        self._wires = {}
        self.take_moves()

    def _forget_after(self, moment: Moment) -> None:
        self._wires = {}  # they hold the values of parameters
        for breakpoint in self.breakpoints:
            breakpoint.forget_after(moment.events)


def _time(breakpoint: Breakpoint) -> float:
    return breakpoint.time


def _search(
    cursor: Cursor, end: int, armed: list[Breakpoint], found: list[tuple[Moment, Breakpoint]]
) -> Iterator[None]:
    """Replay up to `end` events, leaving the last hit in `found`."""
    run = cursor.run
    wires = {one.wire(run): one for one in armed}
    for wire in wires:
        wire.while_true = True
    tripwires = run.observer = Tripwires(list(wires), None)
    with suppress(RunError):
        while run.events < end:
            pause = min(end, run.events + _SLICE)
            while run.events < pause:
                if cursor.advance(math.inf, pause - run.events):
                    return
                if run.was_stopped:
                    found[:] = [(cursor.moment, wires[tripwires.tripped[0]])]
            yield
