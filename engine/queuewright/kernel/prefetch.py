# mypyc: compile
"""Prefetch hints for the processor, since a large model does not fit in its cache.

These calls change nothing. Python has no way to write them, so the compile step gives them their
bodies.
"""

from typing import Final

from mypy_extensions import i64

from queuewright.kernel.buckets import Buckets
from queuewright.kernel.entity import Entity
from queuewright.kernel.streams import Stream

MANY_BLOCKS: Final = 100


def prefetch_object(part: object) -> None:
    """The first 160 bytes of an object, which is all of most."""


def prefetch_objects(parts: list[object]) -> None:
    """Each object in a list."""


def prefetch_batch(buckets: Buckets) -> None:
    """The slot for the next value."""


def prefetch_draw(stream: Stream) -> None:
    """The stream's next number."""


def prefetch_place(places: list[Entity | None], index: i64) -> None:
    """A slot of the list, which need not exist."""


def prefetch_entity(places: list[Entity | None], index: i64) -> None:
    """The entity in that slot, if the slot exists."""
