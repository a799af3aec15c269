# mypyc: compile
"""Simulated time and the future event list."""

from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from queuewright.kernel.entity import Entity

# The phases of one instant, in order. An event's `order` is its phase plus a serial number.
END: Final = 0  # services, delays and deliveries end, which frees servers, places and stock
RESUME: Final = 1 << 56  # those who were waiting take what was freed
MOVE: Final = 2 << 56  # entities move on, and newcomers arrive
SETTLE: Final = 3 << 56  # what had to wait for all the moves: refusals, batches, changing lines
CHECK: Final = 4 << 56  # patience and reviews
_SERIAL: Final = (1 << 56) - 1


@mypyc_attr(serializable=True)
class Handler:
    """Whatever an event wakes: a block, or a part of one."""

    def fire(self, event: "Event") -> None:
        raise NotImplementedError

    def owner(self) -> str:
        """The name of the block that this belongs to."""
        raise NotImplementedError


@final
@mypyc_attr(serializable=True)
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

    def precedes(self, other: "Event") -> bool:
        return self.time < other.time or (self.time == other.time and self.order < other.order)


@final
@mypyc_attr(serializable=True)
class Clock:
    """The present time, and a binary heap of events by time, phase and order of scheduling."""

    def __init__(self) -> None:
        self.now = 0.0
        self.heap: list[Event] = []
        self.serial: i64 = 0

    def at(self, time: float, phase: i64, event: Event) -> None:
        """Schedule an event that is not in the list."""
        self.serial += 1
        event.time = time
        event.order = phase + self.serial
        self._push(event)

    def after(self, delay: float, phase: i64, event: Event) -> None:
        self.at(self.now + delay, phase, event)

    def follow(self, cause: Event, phase: i64, event: Event) -> None:
        """Schedule `event` for a later phase of this instant, in the turn that `cause` had."""
        event.time = self.now
        event.order = phase + (cause.order & _SERIAL)
        self._push(event)

    def is_tied(self) -> bool:
        """Whether another event is due now. If none is, a handler can do all its phases at once."""
        return len(self.heap) > 0 and self.heap[0].time == self.now

    def cancel(self, event: Event) -> None:
        """Take an event out of the list, if it is there."""
        slot = event.slot
        if slot < 0:
            return
        event.slot = -1
        last = self.heap.pop()
        if last is not event:
            self._sink(last, slot)
            self._rise(last, last.slot)

    def advance(self) -> Event:
        """Remove the first event, and move the clock to it."""
        first = self.heap[0]
        first.slot = -1
        last = self.heap.pop()
        if last is not first:
            self._sink(last, 0)
        self.now = first.time
        return first

    def _push(self, event: Event) -> None:
        slot: i64 = len(self.heap)
        self.heap.append(event)
        event.slot = slot
        if slot > 0:
            self._rise(event, slot)

    def _rise(self, event: Event, slot: i64) -> None:
        heap = self.heap
        while slot > 0:
            above = (slot - 1) >> 1
            parent = heap[above]
            if not event.precedes(parent):
                break
            heap[slot] = parent
            parent.slot = slot
            slot = above
        heap[slot] = event
        event.slot = slot

    def _sink(self, event: Event, slot: i64) -> None:
        heap = self.heap
        size: i64 = len(heap)
        while True:
            below = 2 * slot + 1
            if below >= size:
                break
            child = heap[below]
            if below + 1 < size:
                right = heap[below + 1]
                if right.precedes(child):
                    child = right
                    below += 1
            if not child.precedes(event):
                break
            heap[slot] = child
            child.slot = slot
            slot = below
        heap[slot] = event
        event.slot = slot
