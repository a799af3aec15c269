# mypyc: compile
"""Asking the processor for memory early, since a large model does not fit in its cache.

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
    """All of it, if it is of the usual size."""


def prefetch_objects(parts: list[object]) -> None:
    """Each of them."""


def prefetch_batch(buckets: Buckets) -> None:
    """Where its next value will go."""


def prefetch_draw(stream: Stream) -> None:
    """Its next number."""


def prefetch_place(places: list[Entity | None], index: i64) -> None:
    """A place in the list, which need not exist."""


def prefetch_entity(places: list[Entity | None], index: i64) -> None:
    """Whoever is at that place, if it exists."""
