"""One row for each stay of an entity in a block that can hold it."""

import math
from collections.abc import Container, Iterator
from dataclasses import dataclass

from queuewright.blocks.registry import HAPPENINGS
from queuewright.control.timeline import ALL, Cursor
from queuewright.control.trace.notes import Filter, Note, NoteRecorder
from queuewright.control.trace.rows import SLICE
from queuewright.control.trace.wording import server_name
from queuewright.runtime.block import Block

HEADINGS = (
    *("entity", "type", "block", "arrived", "admitted", "started", "left"),
    *("wait", "service", "server", "outcome"),
)


@dataclass(slots=True)
class Visit:
    entity: int
    type: str
    block: str
    arrived: float
    admitted: float | None  # later than `arrived` if it was held back
    started: float | None = None
    left: float | None = None
    service: float | None = None
    server: str = ""
    outcome: str = ""

    def cells(self) -> tuple[object, ...]:
        """In the order of HEADINGS."""
        end = self.left if self.started is None else self.started
        wait = None if end is None or self.admitted is None else end - self.admitted
        times = self.arrived, self.admitted, self.started, self.left, wait, self.service
        return self.entity, self.type, self.block, *times, self.server, self.outcome

    def note(self, note: Note) -> None:
        if note.what in ("held back", "balked", "rejected") and self.started is None:
            self.admitted = None
        if note.what == "admitted":
            self.admitted = note.time
        elif HAPPENINGS[note.what].is_loss:
            self.outcome = note.what
        elif HAPPENINGS[note.what].ends_wait and self.started is None:
            self.started = note.time
        if note.what in ("started", "resumed"):
            self.server = server_name(note.block, int(note.amount))
        elif note.what in ("finished", "delayed"):
            self.service = note.amount

    def close(self, time: float) -> None:
        self.left = time
        if not self.outcome:
            self.outcome = "done"
            self.started = time if self.started is None else self.started


def follow(note: Note, inside: dict[int, Visit], holders: Container[Block]) -> Visit | None:
    """Bring the visits under way up to date, and give the one that this ends, if any."""
    ended = None
    if visit := inside.get(note.entity):
        visit.note(note)
        if note.what in ("moved", "left", "batched"):
            visit.close(note.time)
            ended = inside.pop(note.entity)
    if note.what == "moved" and note.entity > 0 and note.block in holders:
        inside[note.entity] = Visit(note.entity, note.type, note.block.name, note.time, note.time)
    return ended


def visits(
    cursor: Cursor, filter: Filter, until: float = math.inf, last: int = ALL
) -> Iterator[Visit | None]:
    """Visits as they end, and then those under way, with a None now and then.

    The cursor must be at the beginning. Of the filter, only the block and the entity count.
    """
    run = cursor.run
    recorder = run.observer = NoteRecorder(run, filter.entity)
    holders = {b for b in run.blocks if b.describe_state() and filter.block in ("", b.name)}
    inside: dict[int, Visit] = {}
    is_over = False
    while not is_over:
        is_over = run.events >= last or cursor.advance(until, min(SLICE, last - run.events))
        for note in recorder.take():
            if ended := follow(note, inside, holders):
                yield ended
        yield None
    for visit in inside.values():
        visit.outcome = "still there"
        yield visit
