# mypyc: compile
"""Counts of positive values in narrow buckets, which give quantiles in constant memory.

A value's bucket is its exponent and the first 7 bits of its fraction, so any two numbers in a
bucket are within 1/128 of each other. Values are kept until there are enough to count at once.
"""

import math
import struct
from typing import Any, Final, final

import numpy as np
from librt.vecs import vec
from mypy_extensions import i64

_DROPPED_BITS: Final = 45
_LEAST_KEPT: Final = 128


@final
class Buckets:
    def __init__(self, first: int = 0, counts: bytes = b"", total: i64 = 0) -> None:
        self.first = first
        self.counts: Any = np.frombuffer(counts, np.int64) if counts else None
        self.cumulative: Any = None
        self.counted = total
        self.kept = vec[float]()
        self.used: i64 = 0

    def __reduce__(self) -> tuple[object, tuple[int, bytes, int]]:
        self._count()
        return Buckets, (
            self.first,
            b"" if self.counts is None else self.counts.tobytes(),
            int(self.counted),
        )

    def add(self, value: float, most_kept: i64) -> None:
        used = self.used
        if used == len(self.kept):
            self._make_room(most_kept)
            used = self.used
        self.kept[used] = value
        self.used = used + 1

    def _make_room(self, most_kept: i64) -> None:
        size = len(self.kept)
        if size >= most_kept:
            self._count()
            return
        room = np.empty(max(_LEAST_KEPT, 4 * size))
        if size > 0:
            room[:size] = _view(self.kept, np.float64, size)
        self.kept = vec[float](room)

    def _count(self) -> None:
        if self.used == 0:
            return
        buckets = _view(self.kept, np.int64, self.used) >> _DROPPED_BITS
        first, size = int(buckets.min()), 0
        if self.counts is not None:
            first = min(first, self.first)
            size = self.first - first + len(self.counts)
        buckets -= first
        counts = np.bincount(buckets, None, size)
        if self.counts is not None:
            counts[self.first - first : size] += self.counts
        self.first, self.counts, self.cumulative = first, counts, None
        self.counted += self.used
        self.used = 0

    def total(self) -> i64:
        return self.counted + self.used

    def edges(self, index: int) -> tuple[float, float]:
        bits = (self.first + index) << _DROPPED_BITS
        low, high = struct.unpack("2d", struct.pack("2q", bits, bits + (1 << _DROPPED_BITS) - 1))
        return low, high

    def holding(self, rank: i64) -> tuple[float, float]:
        """The edges of the bucket with the `rank`-th smallest value, counted from 1."""
        self._count()
        if self.cumulative is None:
            self.cumulative = self.counts.cumsum()
        return self.edges(int(self.cumulative.searchsorted(rank)))

    def filled(self) -> list[tuple[float, float, int]]:
        """(low, high, count) of each bucket in use, in rising order."""
        self._count()
        found: list[tuple[float, float, int]] = []
        for index, count in enumerate([] if self.counts is None else self.counts.tolist()):
            if count > 0:
                low, high = self.edges(index)
                found.append((low, high, count))
        return found


def _view(values: Any, kind: Any, count: int) -> Any:
    """numpy reads a vec through the buffer protocol, which its type stubs don't know."""
    return np.frombuffer(values, kind, count)


def roundest(low: float, high: float) -> float:
    """The number with the fewest digits in a bucket, so that a median of 3 reads 3, not 3.01."""
    middle = low + (high - low) / 2
    if middle == 0.0 or not math.isfinite(middle):
        return low
    places = -math.floor(math.log10(abs(middle)))
    for extra in range(4):
        candidate = round(middle, places + extra)
        if low <= candidate <= high:
            return candidate
    return middle
