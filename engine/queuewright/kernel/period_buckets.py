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
_BATCH: Final = 64
_GOLDEN: Final = 2654435769  # 2 ** 32 over the golden ratio, for Fibonacci hashing


@final
@mypyc_attr(serializable=True)
class PeriodBuckets:
    """Values are counted a batch at a time, so that the cache misses overlap."""

    def __init__(self) -> None:
        self.slots = vec[i64]()
        self.used: i64 = 0
        self.batch = vec[i64]()  # each a period and a bucket
        self.batched: i64 = 0
        self.seen: i64 = 0  # kept only so that the compiler keeps the reads that give it
        self.ordered = vec[i64]()  # the slots in use, if they were read since the last batch

    def add(self, period: i64, value: float) -> None:
        bucket: i64 = _ZERO
        if value > 0.0:
            bucket += bucket_of(value)
        elif value < 0.0:
            bucket -= bucket_of(-value)
        if len(self.batch) == 0:
            self.batch = vec[i64]([0] * _BATCH)
        self.batch[self.batched] = (period << _BUCKET_BITS) + bucket
        self.batched += 1
        if self.batched == _BATCH:
            self._count_batch()

    def _count_batch(self) -> None:
        while 4 * (self.used + self.batched) > 3 * len(self.slots):
            self._grow()
        slots, batch = self.slots, self.batch
        # This loop has no branch to guess wrong, so its reads all go to memory at once.
        size: i64 = len(slots)
        seen: i64 = 0
        for index in range(self.batched):
            seen |= slots[_first_place(batch[index], size)]
        self.seen = seen
        for index in range(self.batched):
            place = _place_of(slots, batch[index])
            self.used += i64(slots[place] == 0)
            slots[place] = (slots[place] | (batch[index] << _COUNT_BITS)) + 1
        self.batched = 0
        if len(self.ordered) > 0:
            self.ordered = vec[i64]()

    def _grow(self) -> None:
        old = self.slots
        size: i64 = 2 * len(old) if len(old) > 0 else _FIRST_SIZE
        slots = vec[i64]([0] * size)
        for index in range(len(old)):
            if old[index] != 0:
                slots[_place_of(slots, old[index] >> _COUNT_BITS)] = old[index]
        self.slots = slots

    def holding(self, period: i64, rank: i64) -> tuple[float, float]:
        """The edges of the bucket with a period's `rank`-th smallest value, counted from 1."""
        if self.batched > 0:
            self._count_batch()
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


def _first_place(key: i64, size: i64) -> i64:
    return (((key * _GOLDEN) & 0xFFFFFFFF) * size) >> 32


def _place_of(slots: vec[i64], key: i64) -> i64:
    """Of the key's slot, or of the free one that it would take."""
    size: i64 = len(slots)
    place = _first_place(key, size)
    while slots[place] != 0 and slots[place] >> _COUNT_BITS != key:
        place = (place + 1) & (size - 1)
    return place
