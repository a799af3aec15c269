# mypyc: compile
"""The memory that the end of a service will use, asked for in three waves.

Each wave follows the pointers that the one before has brought in.
"""

from typing import cast, final

from mypy_extensions import mypyc_attr

from queuewright.kernel.collectors import Tally
from queuewright.kernel.lines import Line
from queuewright.kernel.prefetch import (
    prefetch_batch,
    prefetch_draw,
    prefetch_entity,
    prefetch_objects,
    prefetch_place,
)
from queuewright.kernel.streams import Stream


@final
@mypyc_attr(serializable=True)
class Footprint:
    def __init__(
        self, own: list[object], next: list[object], tallies: list[Tally], stream: Stream | None
    ) -> None:
        """`own` and `next` are what `used_on_entry` gives for a station and for its next block."""
        buckets = [tally.positive for tally in tallies]
        self.parts: list[object] = [*own, *next, *tallies, *buckets, stream]
        self.line = cast(Line, own[0])
        self.next_line = cast(Line, (next or own)[0])
        self.services, self.times, self.waits = buckets
        self.stream = stream

    def two_events_ahead(self) -> None:
        prefetch_objects(self.parts)

    def one_event_ahead(self) -> None:
        prefetch_batch(self.services)
        prefetch_batch(self.times)
        prefetch_batch(self.waits)
        if self.stream is not None:
            prefetch_draw(self.stream)
        prefetch_place(self.line.places, self.line.front)
        prefetch_place(self.next_line.places, self.next_line.end)

    def now(self) -> None:
        prefetch_entity(self.line.places, self.line.front)
        prefetch_entity(self.line.places, self.line.front + 1)
