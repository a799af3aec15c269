"""The trace: a row for each event. Rows are not stored, but told afresh from a replay."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from queuewright.control.timeline import ALL, Cursor, Timeline
from queuewright.control.trace.notes import EventFinder, EventRecorder, Filter
from queuewright.control.trace.replay import head_for, moved_to, replay_before
from queuewright.control.trace.wording import sentences
from queuewright.formatting import format_number

_CHUNK = 8192  # events that share one count in the index
_PAGE = 16
_MOST_PAGES = 64
_MOST_STATES = 8
SLICE = 500  # events of a stream between chances to stop


class Row(NamedTuple):
    number: int  # of the event, from 1
    time: float
    block: str
    event: str  # "end of service"
    entity: int | None
    text: str
    state: str


def _row(cursor: Cursor, recorder: EventRecorder) -> Row:
    run = cursor.run
    text = sentences(recorder.notes) or f"{recorder.owner}: {recorder.kind}."
    made = cursor.timeline.changes[: cursor.applied]
    for placed in reversed(made):
        if placed.events == run.events - 1 and not placed.fault:
            when = run.clock.describe(placed.time)
            text = f"[Changed at {when}: {placed.change.describe()}] {text}"
    names = dict.fromkeys([recorder.owner, *(note.block.name for note in recorder.notes)])
    blocks = [run.by_name[name] for name in names if name in run.by_name]
    states = [f"{block.name}: {words}" for block in blocks if (words := block.describe_state())]
    for (name, level), before in zip(run.variable_levels.items(), recorder.before, strict=True):
        if level.value != before:
            states.append(f"{name} = {format_number(level.value)}")
    state = "; ".join([*states[:_MOST_STATES], f"{run.contents.value:,.0f} in the model"])
    entity = recorder.subject or next((n.entity for n in recorder.notes if n.entity > 0), None)
    return Row(int(run.events), run.clock.now, recorder.owner, recorder.kind, entity, text, state)


def stream(
    cursor: Cursor, filter: Filter, until: float = math.inf, last: int = ALL
) -> Iterator[Row | None]:
    """The rows up to a time or an event, with a None now and then while none passes the filter."""
    run = cursor.run
    recorder = run.observer = EventRecorder(run, filter)
    while run.events < last and not cursor.advance(until, min(SLICE, last - run.events)):
        yield _row(cursor, recorder) if run.was_stopped else None


class Index:
    """A rising set of event numbers, at one bit for each event."""

    def __init__(self) -> None:
        self._chunks: list[int] = []
        self._before = [0]  # how many come before each chunk, and then the total

    def __len__(self) -> int:
        return self._before[-1]

    def extend(self, numbers: list[int]) -> None:
        for number in numbers:
            chunk, bit = divmod(number, _CHUNK)
            while len(self._chunks) <= chunk:
                self._chunks.append(0)
                self._before.append(self._before[-1])
            self._chunks[chunk] |= 1 << bit
            self._before[-1] += 1

    def cut(self, last: int) -> None:
        """Forget the numbers above `last`."""
        chunk, bit = divmod(last, _CHUNK)
        if chunk < len(self._chunks):
            self._chunks[chunk:] = [self._chunks[chunk] & ((2 << bit) - 1)]
            self._before = list(accumulate((c.bit_count() for c in self._chunks), initial=0))

    def count_to(self, last: int) -> int:
        chunk, bit = divmod(last, _CHUNK)
        if chunk >= len(self._chunks):
            return len(self)
        return self._before[chunk] + (self._chunks[chunk] & ((2 << bit) - 1)).bit_count()

    def __getitem__(self, place: int) -> int:
        chunk = bisect_right(self._before, place) - 1
        packed = np.frombuffer(self._chunks[chunk].to_bytes(_CHUNK // 8, "little"), np.uint8)
        bits = np.flatnonzero(np.unpackbits(packed, bitorder="little"))
        return chunk * _CHUNK + int(bits[place - self._before[chunk]])


class Trace:
    """The events that pass a filter, as far as the run has been. `update` brings it up to date."""

    def __init__(self, timeline: Timeline, filter: Filter) -> None:
        self.timeline = timeline
        self.filter = filter
        self.searched = 0  # events
        self.revision = timeline.revision
        self._index = Index()
        self._search: Cursor | None = None
        self._reader: Cursor | None = None
        self._pages: dict[int, list[Row]] = {}

    def __len__(self) -> int:
        return self.searched if self.filter.is_empty else len(self._index)

    def update(self, most_events: int) -> bool:
        """Search some more events. True once it has reached the frontier."""
        self._drop_what_is_stale()
        frontier = self.timeline.frontier
        if self.filter.is_empty or self.searched >= frontier.events:
            self.searched = frontier.events
            return True
        cursor = self._search = self._search or self._begin_search()
        finder = cursor.run.observer = EventFinder(cursor.run, self.filter)
        is_done = head_for(cursor, frontier, most_events)
        self._index.extend(finder.found)
        self.searched = frontier.events if is_done else int(cursor.run.events)
        return is_done

    def _begin_search(self) -> Cursor:
        if self.filter.entity and not len(self._index):
            return replay_before(self.timeline, lambda run: run.created >= self.filter.entity)
        return self.timeline.replay(self.searched)

    def _drop_what_is_stale(self) -> None:
        if self.revision != self.timeline.revision:
            self.searched = min(self.searched, self.timeline.rewritten_from(self.revision))
            self.revision = self.timeline.revision
            self._index.cut(self.searched)
            self._search = self._reader = None
            self._pages.clear()

    def count_to(self, events: int) -> int:
        """How many rows there are among the first so many events."""
        return min(events, len(self)) if self.filter.is_empty else self._index.count_to(events)

    def number(self, place: int) -> int:
        """The event in a row. Rows count from 0."""
        return place + 1 if self.filter.is_empty else self._index[place]

    def row(self, place: int) -> Row | None:
        """None if there is no such row any more."""
        self._drop_what_is_stale()
        if not 0 <= place < len(self):
            return None
        page, offset = divmod(place, _PAGE)
        rows = self._pages[page] = self._pages.pop(page, [])
        while len(rows) <= offset:
            rows.append(self._tell(self.number(page * _PAGE + len(rows))))
        if len(self._pages) > _MOST_PAGES:
            del self._pages[next(iter(self._pages))]
        return rows[offset]

    def _tell(self, number: int) -> Row:
        cursor = self._reader = moved_to(self.timeline, self._reader, number - 1)
        return next(row for row in stream(cursor, Filter(), last=number) if row)
