# mypyc: compile
"""Counts of positive values in geometric buckets, which give quantiles in constant memory."""

import math
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64, mypyc_attr

RATIO: Final = 1.0099  # of a bucket's edges, so any number in a bucket is within 1% of any other
_PER_LOG: Final = 1.0 / math.log(RATIO)
_SHIFT: Final = 80000.0  # makes every float's bucket number positive, so truncation rounds down
_MARGIN: Final = 128


@final
@mypyc_attr(serializable=True)
class Buckets:
    def __init__(self) -> None:
        self.counts = vec[i64]()
        self.first: i64 = 0
        self.size: i64 = 0
        self.per_log = _PER_LOG

    def add(self, value: float) -> None:
        index = i64(math.log(value) * self.per_log + _SHIFT) - self.first
        if index < 0 or index >= len(self.counts):
            index = self._widen(index + self.first)
        self.counts[index] += 1
        self.size += 1

    def _widen(self, bucket: i64) -> i64:
        size = len(self.counts)
        if size == 0:
            self.first = bucket
        margin = _MARGIN + size // 4
        low = bucket - margin if bucket <= self.first else self.first
        high = bucket + margin if bucket >= self.first + size else self.first + size
        counts = vec[i64]([0] * (high - low))
        for index in range(size):
            counts[index + self.first - low] = self.counts[index]
        self.counts = counts
        self.first = low
        return bucket - low

    def total(self) -> i64:
        return self.size

    def edges(self, index: i64) -> tuple[float, float]:
        low = math.exp((float(index + self.first) - _SHIFT) / self.per_log)
        return low, low * RATIO

    def holding(self, rank: i64) -> tuple[float, float]:
        """The edges of the bucket with the `rank`-th smallest value, counted from 1."""
        index: i64 = 0
        while rank > self.counts[index]:
            rank -= self.counts[index]
            index += 1
        return self.edges(index)

    def filled(self) -> list[tuple[float, float, int]]:
        """(low, high, count) of each bucket in use, in rising order."""
        found: list[tuple[float, float, int]] = []
        for index in range(len(self.counts)):
            if self.counts[index] > 0:
                low, high = self.edges(index)
                found.append((low, high, int(self.counts[index])))
        return found


def roundest(low: float, high: float) -> float:
    """The number with the fewest digits in a bucket, so that a median of 3 reads 3, not 2.99."""
    middle = low + (high - low) / 2
    if middle == 0.0 or not math.isfinite(middle):
        return low
    slack = abs(middle) * 1e-9
    places = -math.floor(math.log10(abs(middle)))
    for extra in range(4):
        candidate = round(middle, places + extra)
        if low - slack <= candidate <= high + slack:
            return candidate
    return middle
