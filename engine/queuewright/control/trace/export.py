"""The trace and the visits as CSV."""

import codecs
import csv
import math
from collections.abc import Generator, Iterator
from pathlib import Path
from typing import TextIO

from queuewright.control.timeline import ALL, Cursor, Timeline
from queuewright.control.trace.notes import Filter
from queuewright.control.trace.rows import stream
from queuewright.control.trace.visits import HEADINGS, visits
from queuewright.formatting import inert
from queuewright.output_files import drafting

_TRACE_HEADINGS = ("event", "time", "block", "kind", "entity", "what happened", "state after")


def write_csv(
    file: TextIO | codecs.StreamWriter,
    cursor: Cursor,
    filter: Filter,
    of_visits: bool,
    until: float = math.inf,
    last: int = ALL,
) -> Iterator[None]:
    """Writes a little each time that it is resumed."""
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(HEADINGS if of_visits else _TRACE_HEADINGS)
    rows = (
        (visit and visit.cells() for visit in visits(cursor, filter, until, last))
        if of_visits
        else stream(cursor, filter, until, last)
    )
    for row in rows:
        if row:
            writer.writerow(map(inert, row))
        yield


def export(
    path: Path, timeline: Timeline, filter: Filter, of_visits: bool
) -> Generator[float, None, None]:
    """Write as far as the run has been, yielding the share that is done.

    Unless it is exhausted, `path` stays as it was. Raises QueuewrightError if it can't be written.
    """
    cursor, last = timeline.replay(0), timeline.frontier.events
    with drafting(path) as draft:
        # Without the byte order mark, Excel takes the file for the local code page.
        file = codecs.getwriter("utf-8-sig")(draft.file, "replace")
        for _ in write_csv(file, cursor, filter, of_visits, last=last):
            draft.lock.renew()
            yield cursor.run.events / max(1, last)
        draft.commit()
