"""The future event list, in the order of happening."""

from collections.abc import Iterator
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import islice

import numpy as np

from queuewright.kernel.clock import Event
from queuewright.runtime.block import token
from queuewright.runtime.picture import Token
from queuewright.runtime.run import Run

_MOST_WALKED = 5000  # events found one by one from the top of the heap, before all are sorted


@dataclass(frozen=True)
class Due:
    time: float
    block: str
    kind: str
    entity: Token | None
    units: float | None  # of a delivery or an expiry


class Agenda:
    """It is valid until the run moves."""

    def __init__(self, run: Run) -> None:
        self._heap = run.clock.heap
        self._walk = _in_order(self._heap)
        self._slots: list[int] = []

    def __len__(self) -> int:
        return len(self._heap)

    def __getitem__(self, index: int) -> Due:
        heap, missing = self._heap, index + 1 - len(self._slots)
        if missing > 0 and index < _MOST_WALKED:
            self._slots += islice(self._walk, missing)
        elif missing > 0:
            times = np.fromiter((event.time for event in heap), float, len(heap))
            orders = np.fromiter((event.order for event in heap), np.int64, len(heap))
            self._slots = np.lexsort((orders, times)).tolist()
        event = heap[self._slots[index]]
        whose = token(event.entity) if event.entity else None
        return Due(event.time, event.handler.owner(), event.kind, whose, event.amount or None)


def _in_order(heap: list[Event]) -> Iterator[int]:
    frontier = [(0.0, 0, 0)] if heap else []
    while frontier:
        slot = heappop(frontier)[2]
        yield slot
        for child in range(2 * slot + 1, min(2 * slot + 3, len(heap))):
            heappush(frontier, (heap[child].time, heap[child].order, child))
