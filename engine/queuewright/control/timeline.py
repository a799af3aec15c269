"""The past of a run: checkpoints to replay from, and the changes that the user made on the way."""

import math
from bisect import bisect_right
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from queuewright.errors import QueuewrightError, RunError
from queuewright.kernel import clock
from queuewright.runtime.checkpoint import freeze, thaw
from queuewright.runtime.run import Run

BUDGET = 128_000_000  # bytes of checkpoints
ALL = 2**62  # events

# A checkpoint costs about as much as one event for every 20 of its bytes, so this spacing keeps
# their cost to about a tenth. In a long run they are further apart, but under 1/400 of it.
_EVENTS_PER_BYTE = 0.75
_LEAST_SPACING = 2000 if clock.__file__.endswith(".py") else 60_000  # about 10 ms either way
_SPACINGS_PER_RUN = 400
_NEARBY = 300  # events before the target of a jump, so that further steps back are cheap


class Moment(NamedTuple):
    """Just after so many events, with the clock at `time`."""

    events: int
    time: float


class Change:
    """Something that the user does to a paused run. It must act alike on every replay."""

    def describe(self) -> str:
        raise NotImplementedError

    def apply(self, run: Run) -> None:
        """Raises QueuewrightError, before touching anything, if it cannot be done."""
        raise NotImplementedError


@dataclass(eq=False)
class Placed:
    """A change at its moment. After an earlier change, only its time is known until it is met."""

    change: Change
    time: float
    events: int | None
    fault: str = ""  # why it no longer applies


@dataclass(frozen=True)
class _Checkpoint:
    moment: Moment
    applied: int
    frozen: bytes


class Cursor:
    """A run that follows a timeline, making the user's changes as it comes to them."""

    def __init__(self, timeline: "Timeline", run: Run, applied: int = 0) -> None:
        self.timeline = timeline
        self.run = run
        self.applied = applied

    @property
    def moment(self) -> Moment:
        return Moment(int(self.run.events), self.run.clock.now)

    @property
    def upcoming(self) -> Placed | None:
        changes = self.timeline.changes
        return changes[self.applied] if self.applied < len(changes) else None

    def advance(self, until: float = math.inf, most_events: int = ALL) -> bool:
        """As `Run.advance`."""
        run = self.run
        last = run.events + most_events
        while (placed := self.upcoming) and placed.time <= until:
            if not self._is_due(placed):
                stop = last if placed.events is None else min(last, placed.events)
                run.fire_events(placed.time, stop - run.events)
                if run.was_stopped:
                    return False
            if run.events == last:
                return False
            self._make(placed)
        return run.advance(until, last - run.events)

    def catch_up(self, time: float) -> None:
        """Move the clock to `time` with no event on the way, making the changes up to it."""
        while (placed := self.upcoming) and placed.time <= time and self._is_due(placed):
            self._make(placed)
        if not self.run.is_over():
            self.run.coast(min(time, self.run.next_time(), self.run.length))
        self.run.finished = self.run.is_over()

    def _is_due(self, placed: Placed) -> bool:
        if placed.events is None:
            return self.run.next_time() > placed.time
        return placed.events == self.run.events

    def _make(self, placed: Placed) -> None:
        run = self.run
        run.coast(placed.time)
        placed.events = int(run.events)
        self.applied += 1
        try:
            placed.change.apply(run)
            placed.fault = ""
        except QueuewrightError as error:
            placed.fault = str(error)
        run.poll()
        run.finished = run.is_over()


class Timeline:
    """`present` is the run that the user sees. Going back replaces it with a replayed one."""

    def __init__(
        self, run: Run, prepare: Callable[[Run], None] = lambda run: None, budget: int = BUDGET
    ) -> None:
        """`prepare` is given each run that becomes the present."""
        self._prepare = prepare
        self.present = Cursor(self, run)
        prepare(run)
        self.changes: list[Placed] = []
        self.budget = budget
        self._furthest = self.present.moment
        self._rewrites: list[int] = []
        self._checkpoints = [self._checkpoint(self.present)]
        self._nearby: _Checkpoint | None = None

    @property
    def frontier(self) -> Moment:
        """The furthest that the run has been."""
        self._furthest = max(self._furthest, self.present.moment)
        return self._furthest

    @property
    def revision(self) -> int:
        return len(self._rewrites)

    def rewritten_from(self, revision: int) -> int:
        """How many events are still as they were at that revision."""
        return min(self._rewrites[revision:], default=ALL)

    @property
    def size(self) -> int:
        return sum(len(checkpoint.frozen) for checkpoint in self._checkpoints)

    def stretches(self) -> list[int]:
        """The event counts from which a replay starts at no cost."""
        return [checkpoint.moment.events for checkpoint in self._checkpoints]

    def advance(self, until: float = math.inf, most_events: int = ALL) -> bool:
        """Advance the present, keeping checkpoints. As `Run.advance`."""
        run = self.present.run
        last = run.events + most_events
        while True:
            due = self._next_checkpoint()
            if self.present.advance(until, min(last, due) - run.events):
                return True
            if run.events == due:
                self._keep()
            if run.events >= last or run.was_stopped:
                return False

    def replay(self, events: int) -> Cursor:
        """A run of its own, just after that many events, or as far as the run goes."""
        cursor = self._resume(self._before(Moment(events, math.inf)))
        with suppress(RunError):
            cursor.advance(math.inf, max(0, events - cursor.run.events))
        return cursor

    def previous(self) -> int:
        """The event count that a step back leads to."""
        run = self.present.run
        is_past_it = run.failure is not None or run.coasted_after == run.events
        return max(0, int(run.events) - (not is_past_it))

    def seek(self, time: float) -> None:
        """Go to a time, earlier or later, just after all that happens at it."""
        if not time >= 0:
            raise QueuewrightError(f"There is no time {time:g}: a run begins at 0.")
        self.rewind(Moment(ALL, time))
        self._approach(time)
        while not self.advance(time):
            pass  # the observer has stopped it

    def rewind(self, target: Moment) -> None:
        """Put the present at or before `target`, as near as is cheap."""
        checkpoint, now = self._before(target), self.present.moment
        is_ahead = now.events > target.events or now.time > target.time
        if is_ahead or checkpoint.moment > now or self.present.run.failure is not None:
            self._furthest = self.frontier
            self._set_present(target)

    def _set_present(self, target: Moment) -> None:
        """Put it at the last checkpoint that is not after `target`."""
        self.present = self._resume(self._before(target))
        self._prepare(self.present.run)

    def go_to_event(self, events: int) -> None:
        """Go to just after that many events, before any change that the user made there."""
        self._furthest = self.frontier
        self._set_present(Moment(events, math.inf))
        run = self.present.run
        if events - run.events > 4 * _NEARBY and not self.advance(
            math.inf, events - _NEARBY - run.events
        ):
            self._nearby = self._checkpoint(self.present)
        if events > run.events:
            self.advance(math.inf, events - run.events)

    def _approach(self, time: float) -> None:
        """Advance the present to a little before a time that the run has already passed."""
        events, furthest = self.frontier
        margin = _NEARBY * furthest / max(events, 1)
        if self.present.moment.time + 4 * margin < time <= furthest:
            self.advance(time - margin)
            if not self.advance(time, 1):  # a checkpoint stands just after an event
                self._nearby = self._checkpoint(self.present)

    def place(self, change: Change) -> Placed:
        """Make a change now. Raises QueuewrightError, and changes nothing, if it can't be made."""
        cursor = self.present
        if cursor.run.failure is not None:
            raise QueuewrightError("The run has failed. Step back before changing it.")
        change.apply(thaw(freeze(cursor.run)))
        placed = Placed(change, cursor.moment.time, cursor.moment.events)
        self._rewrite(cursor.applied, cursor.moment.events)
        self.changes.insert(cursor.applied, placed)
        cursor._make(placed)
        self._furthest = cursor.moment
        return placed

    def withdraw(self, placed: Placed) -> None:
        """Forget a change. If it had been made, the present goes back to before it."""
        index = self.changes.index(placed)
        if placed.events is not None:
            self._rewrite(index, placed.events, keeps=placed)
            self._furthest = min(self.frontier, Moment(placed.events, placed.time))
        if index < self.present.applied:
            assert placed.events is not None
            self._set_present(Moment(placed.events, placed.time))
        del self.changes[index]

    def _rewrite(self, applied: int, events: int, keeps: Placed | None = None) -> None:
        """Drop what depends on anything after that many changes and events."""
        self._rewrites.append(events)
        self._checkpoints = [
            one
            for one in self._checkpoints
            if one.moment.events <= events and one.applied <= applied
        ]
        self._nearby = None
        for later in self.changes[applied:]:
            if later is not keeps:
                later.events = None

    def _before(self, target: Moment) -> _Checkpoint:
        points = self._checkpoints
        index = min(
            bisect_right(points, target.events, key=lambda one: one.moment.events),
            bisect_right(points, target.time, key=lambda one: one.moment.time),
        )
        found, nearby = points[max(index, 1) - 1], self._nearby
        if nearby and found.moment < nearby.moment <= target and nearby.moment.time <= target.time:
            return nearby
        return found

    def _resume(self, checkpoint: _Checkpoint) -> Cursor:
        return Cursor(self, thaw(checkpoint.frozen), checkpoint.applied)

    def _checkpoint(self, cursor: Cursor) -> _Checkpoint:
        return _Checkpoint(cursor.moment, cursor.applied, freeze(cursor.run))

    def _next_checkpoint(self) -> int:
        last = self._checkpoints[-1]
        by_size = int(len(last.frozen) * _EVENTS_PER_BYTE)
        spacing = max(_LEAST_SPACING, by_size, last.moment.events // _SPACINGS_PER_RUN)
        return max(last.moment.events + spacing, int(self.present.run.events) + 1)

    def _keep(self) -> None:
        points = self._checkpoints
        points.append(self._checkpoint(self.present))
        size = self.size
        while size > self.budget and len(points) > 2:
            events = self.stretches()
            # The one whose loss leaves the smallest gap. Old ones are the closest together.
            index = min(range(1, len(points) - 1), key=lambda n: events[n + 1] - events[n - 1])
            size -= len(points.pop(index).frozen)
