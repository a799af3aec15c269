# mypyc: compile
"""Simulated time and the future event list."""

import math
from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64, mypyc_attr

from queuewright.kernel.calendar import Calendar
from queuewright.kernel.entity import Entity

# The phases of one instant, in order. An event's `order` is its phase plus a serial number.
END: Final = 0  # services, delays and deliveries end, which frees servers, places and stock
RESUME: Final = 1 << 56  # those who were waiting take what was freed
MOVE: Final = 2 << 56  # entities move on, and newcomers arrive
SETTLE: Final = 3 << 56  # what had to wait for all the moves: refusals, batches, changing lines
CHECK: Final = 4 << 56  # patience and reviews
_SERIAL: Final = (1 << 56) - 1

ROUNDING: Final = 2e-15  # of a time: what a few sums can be out by, about ten of its last places


def nearly_whole(value: float, steps: float, size: float) -> float:
    """The nearest multiple of 1 / `steps`, if rounding in numbers of `size` explains the gap."""
    scaled = value * steps
    if not math.fabs(scaled) < 1e15:
        return value
    whole = float(i64(scaled + 0.5)) if scaled >= 0.0 else float(math.floor(scaled + 0.5))
    return whole / steps if math.fabs(scaled - whole) <= ROUNDING * size * steps else value


@mypyc_attr(serializable=True, allow_interpreted_subclasses=True)
class Handler:
    """Whatever an event wakes: a block, or a part of one."""

    def fire(self, event: "Event") -> None:
        raise NotImplementedError

    def owner(self) -> str:
        """The name of the block that this belongs to."""
        raise NotImplementedError

    def affects(self) -> list[str]:
        """The blocks in which its event may start something."""
        return [self.owner()]

    def prefetch(self, is_next: bool) -> None:
        """Its event is probably the next, or the one after, in a large model. See prefetch.py."""


@final
@mypyc_attr(serializable=True, free_list_len=1)
class Event:
    """A place in the event list. Its handler may schedule it again once it has fired."""

    def __init__(self, handler: Handler, kind: str, entity: Entity | None = None) -> None:
        self.handler = handler
        self.kind = kind  # a noun for people: "arrival", "end of service"
        self.entity = entity
        self.amount = 0.0
        self.time = 0.0
        self.order: i64 = 0
        self.slot: i64 = -1  # its index in the heap, so that it can be cancelled there

    def is_scheduled(self) -> bool:
        return self.slot >= 0

    def phase(self) -> i64:
        return self.order - (self.order & _SERIAL)


@final
@mypyc_attr(serializable=True)
class Clock:
    """The present time, and a binary heap of events by time, phase and order of scheduling.

    Most events schedule another, so the top is left as a hole for it to sink from. The list never
    shrinks; its spare places hold a blank.
    """

    def __init__(self) -> None:
        self.now = 0.0
        self.due = math.inf  # the time of the first event
        self.size: i64 = 0
        self.serial: i64 = 0
        self.slots: list[Event] = []
        self.times = vec[float]()  # of the slots, side by side, which spares a visit to each event
        self.has_hole = False
        self.blank = Event(Handler(), "")
        self.calendar = Calendar()
        self.ticks = 0.0  # whole moments in a unit of time, or 0 if times are left as they come

    @property
    def heap(self) -> list[Event]:
        """A copy of the events, each before those at 2n + 1 and 2n + 2."""
        self._close_hole()
        return self.slots[: self.size]

    def first(self) -> Event:
        self._close_hole()
        return self.slots[0]

    def at(self, time: float, phase: i64, event: Event) -> None:
        """Schedule an event that is not in the list."""
        if self.ticks != 0.0 and time > self.now:
            time = max(self.now, nearly_whole(time, self.ticks, time))
        self.exactly_at(time, phase, event)

    def exactly_at(self, time: float, phase: i64, event: Event) -> None:
        """For a time that was found by a search, and must not move by even its last place."""
        self.serial += 1
        event.time = time
        event.order = phase + self.serial
        self._push(event)

    def after(self, delay: float, phase: i64, event: Event) -> None:
        self.at(self.now + delay, phase, event)

    def whole(self, time: float, size: float) -> float:
        """A time or span without the rounding error that it got from times of up to `size`."""
        return time if self.ticks == 0.0 else nearly_whole(time, self.ticks, size)

    def is_same(self, time: float, other: float) -> bool:
        return self.whole(time, time) == self.whole(other, other)

    def since(self, then: float) -> float:
        return self.whole(self.now - then, self.now)

    def is_wait(self, span: float) -> bool:
        """Whether a span that ends now is more than rounding error."""
        return span > ROUNDING * self.now

    def describe(self, time: float) -> str:
        return self.calendar.describe(time)

    def reading(self) -> str:
        """The present, to follow "at": "time 12.5", or "Tue 2 Mar 14:35"."""
        return self.calendar.when(self.now)

    def follow(self, cause: Event, phase: i64, event: Event) -> None:
        """Schedule `event` for a later phase of this instant, in the turn that `cause` had."""
        event.time = self.now
        event.order = phase + (cause.order & _SERIAL)
        self._push(event)

    def is_tied(self) -> bool:
        """Whether another event is due now. If none is, a handler can do all its phases at once."""
        return self.due == self.now

    def due_now(self) -> list[Event]:
        """The events that are still to happen at this instant, in no order."""
        return [event for event in self.heap if event.time == self.now] if self.is_tied() else []

    def cancel(self, event: Event) -> None:
        """Take an event out of the list, if it is there."""
        if event.slot < 0:
            return
        self._close_hole()
        slot, event.slot = event.slot, -1
        self.size -= 1
        last = self.slots[self.size]
        self.slots[self.size] = self.blank
        if last is not event:
            self._sink(last, slot)
            self._rise(last, last.slot)
        self.due = self.slots[0].time if self.size > 0 else math.inf

    def advance(self) -> Event:
        """Remove the first event, and move the clock to it."""
        self._close_hole()
        slots = self.slots
        first = slots[0]
        first.slot = -1
        self.now = first.time
        self.has_hole = True
        self.size -= 1
        due = self.times[1] if self.size > 0 else math.inf
        self.due = min(due, self.times[2]) if self.size > 1 else due
        return first

    def prefetch(self) -> None:
        """Just after `advance`, tell the handlers of the two events that are now the first."""
        if self.size < 7:
            return
        times = self.times
        first: i64 = 1 + i64(times[1] > self.due)
        below = 2 * first + 1
        below += i64(times[below + 1] < times[below])
        other = 3 - first
        second = other + (below - other) * i64(times[below] < times[other])
        self.slots[first].handler.prefetch(True)
        self.slots[second].handler.prefetch(False)

    def _close_hole(self) -> None:
        if self.has_hole:
            self.has_hole = False
            last = self.slots[self.size]
            self.slots[self.size] = self.blank
            if self.size > 0:
                self._sink(last, 0)

    def _push(self, event: Event) -> None:
        slot = self.size
        self.size = slot + 1
        if event.time < self.due:
            self.due = event.time
        if self.has_hole:
            self.has_hole = False
            self._sink(event, 0)
            return
        if slot == len(self.slots):
            self.slots.append(event)
            self.times = append(self.times, event.time)
        self._rise(event, slot)

    def _rise(self, event: Event, slot: i64) -> None:
        heap, times, time = self.slots, self.times, event.time
        while slot > 0:
            above = (slot - 1) >> 1
            if times[above] < time or (times[above] == time and heap[above].order < event.order):
                break
            parent = heap[above]
            heap[slot] = parent
            times[slot] = times[above]
            parent.slot = slot
            slot = above
        heap[slot] = event
        times[slot] = time
        event.slot = slot

    def _sink(self, event: Event, slot: i64) -> None:
        heap, times, time = self.slots, self.times, event.time
        size = self.size
        while True:
            below = 2 * slot + 1
            if below >= size:
                break
            if below + 1 < size:
                left, right = times[below], times[below + 1]
                if left != right:
                    below += i64(right < left)  # a branch here would often be guessed wrong
                elif heap[below + 1].order < heap[below].order:
                    below += 1
            if times[below] > time or (times[below] == time and heap[below].order > event.order):
                break
            child = heap[below]
            heap[slot] = child
            times[slot] = times[below]
            child.slot = slot
            slot = below
        heap[slot] = event
        times[slot] = time
        event.slot = slot
