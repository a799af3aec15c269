# mypyc: compile
"""The buckets of a tally in every period. Few are in use, so they share one hash table."""

from typing import Final, cast, final

from librt.vecs import vec
from mypy_extensions import i64, mypyc_attr

from queuewright.kernel.buckets import bucket_of, edges_of
from queuewright.kernel.vectors import in_order

# A slot is 0, or holds a period, a signed bucket and a count, from its highest bits down.
_COUNT_BITS: Final = 32
_BUCKET_BITS: Final = 19
_ZERO: Final = 1 << 18  # the bucket of 0, with those of negative values below it
_FIRST_SIZE: Final = 64


@final
@mypyc_attr(serializable=True)
class PeriodBuckets:
    def __init__(self) -> None:
        self.slots = vec[i64]()
        self.used: i64 = 0
        self.ordered = vec[i64]()  # the slots in use, if they were read since the last value

    def add(self, period: i64, value: float) -> None:
        bucket: i64 = _ZERO
        if value > 0.0:
            bucket += bucket_of(value)
        elif value < 0.0:
            bucket -= bucket_of(-value)
        if 4 * self.used >= 3 * len(self.slots):
            self._grow()
        if len(self.ordered) > 0:
            self.ordered = vec[i64]()
        key = (period << _BUCKET_BITS) + bucket
        place = self._place_of(key)
        if self.slots[place] == 0:
            self.slots[place] = key << _COUNT_BITS
            self.used += 1
        self.slots[place] += 1

    def _place_of(self, key: i64) -> i64:
        slots = self.slots
        mask: i64 = len(slots) - 1
        mixed = key * 2654435761
        place = (mixed ^ (mixed >> 29)) & mask
        while slots[place] != 0 and slots[place] >> _COUNT_BITS != key:
            place = (place + 1) & mask
        return place

    def _grow(self) -> None:
        old = self.slots
        size: i64 = 2 * len(old) if len(old) > 0 else _FIRST_SIZE
        self.slots = vec[i64]([0] * size)
        for index in range(len(old)):
            if old[index] != 0:
                self.slots[self._place_of(old[index] >> _COUNT_BITS)] = old[index]

    def holding(self, period: i64, rank: i64) -> tuple[float, float]:
        """The edges of the bucket with a period's `rank`-th smallest value, counted from 1."""
        if len(self.ordered) == 0:
            self.ordered = cast(vec[i64], in_order(self.slots))
        ordered = self.ordered
        first = period << (_BUCKET_BITS + _COUNT_BITS)
        index: i64 = 0
        end: i64 = len(ordered)
        while index < end:
            middle = (index + end) >> 1
            if ordered[middle] < first:
                index = middle + 1
            else:
                end = middle
        rank -= ordered[index] & ((1 << _COUNT_BITS) - 1)
        while rank > 0:
            index += 1
            rank -= ordered[index] & ((1 << _COUNT_BITS) - 1)
        bucket = ((ordered[index] - first) >> _COUNT_BITS) - _ZERO
        if bucket == 0:
            return 0.0, 0.0
        if bucket > 0:
            return edges_of(bucket)
        near, far = edges_of(-bucket)
        return -far, -near
