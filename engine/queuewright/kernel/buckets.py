# mypyc: compile
"""Counts of positive values in geometric buckets, which give quantiles in constant memory."""

import math
from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64, mypyc_attr

RATIO: Final = 1.0099  # of a bucket's edges, so any number in a bucket is within 1% of any other
_PER_LOG: Final = 1.0 / math.log(RATIO)
_SHIFT: Final = 80000.0  # makes every float's bucket number positive, so truncation rounds down
_MARGIN: Final = 128
_BATCH: Final = 128
MOST_DISTINCT: Final = 40
_ALIKE: Final = 1e-8  # of a value; differences of clock readings carry this much rounding error


@final
@mypyc_attr(serializable=True)
class DistinctValues:
    """How often each value has come, until there are more than `MOST_DISTINCT` of them."""

    def __init__(self) -> None:
        self.values = vec[float]()
        self.counts = vec[i64]()
        self.are_too_many = False

    def count(self, batch: vec[float], size: i64) -> None:
        for index in range(size):
            value, values = batch[index], self.values
            slack = _ALIKE * value
            place: i64 = 0
            while place < len(values) and abs(values[place] - value) > slack:
                place += 1
            if place < len(values):
                self.counts[place] += 1
            elif place < MOST_DISTINCT:
                self.values = append(values, value)
                self.counts = append(self.counts, 1)
            else:
                self.are_too_many = True
                return


@final
@mypyc_attr(serializable=True)
class Buckets:
    """Values are counted a batch at a time, so that the cache misses overlap."""

    def __init__(self) -> None:
        self.counts = vec[i64]()
        self.first: i64 = 0
        self.size: i64 = 0
        self.per_log = _PER_LOG
        self.batch = vec[float]()
        self.batched: i64 = 0
        self.distinct: DistinctValues | None = None  # only in a run that may be charted

    def add(self, value: float) -> None:
        if self.batched == len(self.batch):
            self._make_room()
        self.batch[self.batched] = value
        self.batched += 1

    def _make_room(self) -> None:
        if len(self.batch) == 0:
            self.batch = vec[float]([0.0] * _BATCH)
        self._count_batch()

    def _count_batch(self) -> None:
        batch, batched, per_log = self.batch, self.batched, self.per_log
        if batched == 0:
            return
        if self.distinct is not None and not self.distinct.are_too_many:
            self.distinct.count(batch, batched)
        low, high = math.inf, 0.0
        for index in range(batched):
            bucket = math.log(batch[index]) * per_log + _SHIFT
            batch[index] = bucket
            low = min(low, bucket)
            high = max(high, bucket)
        if low < float(self.first) or high >= float(self.first + len(self.counts)):
            self._widen(i64(low), i64(high))
        counts, first = self.counts, self.first
        for index in range(batched):
            counts[i64(batch[index]) - first] += 1
        self.size += batched
        self.batched = 0

    def _widen(self, least: i64, most: i64) -> None:
        old, first = self.counts, self.first
        size = len(old)
        if size == 0:
            first = least
        margin = _MARGIN + size // 4
        low = least - margin if least <= first else first
        high = most + margin if most >= first + size else first + size
        counts = vec[i64]([0] * (high - low))
        for index in range(size):
            counts[index + first - low] = old[index]
        self.counts = counts
        self.first = low

    def clear(self) -> None:
        self.counts = vec[i64]()
        self.size = self.batched = 0
        if self.distinct is not None:
            self.distinct = DistinctValues()

    def total(self) -> i64:
        return self.size + self.batched

    def edges(self, index: i64) -> tuple[float, float]:
        return edges_of(index + self.first)

    def holding(self, rank: i64) -> tuple[float, float]:
        """The edges of the bucket with the `rank`-th smallest value, counted from 1."""
        self._count_batch()
        counts = self.counts
        # From the top, which most quantiles that are asked for are near.
        index: i64 = len(counts) - 1
        above = self.size - rank
        while above >= counts[index]:
            above -= counts[index]
            index -= 1
        return self.edges(index)

    def filled(self) -> list[tuple[float, float, int]]:
        """(low, high, count) of each bucket in use, in rising order."""
        self._count_batch()
        found: list[tuple[float, float, int]] = []
        for index in range(len(self.counts)):
            if self.counts[index] > 0:
                low, high = self.edges(index)
                found.append((low, high, int(self.counts[index])))
        return found

    def frequencies(self) -> list[tuple[float, int]] | None:
        """Each value with its count, or None if they were not kept or are too many."""
        self._count_batch()
        distinct = self.distinct
        if distinct is None or distinct.are_too_many:
            return None
        return [(distinct.values[n], int(distinct.counts[n])) for n in range(len(distinct.values))]


def bucket_of(value: float) -> i64:
    """Above 0 and below 2 ** 18, for any positive value."""
    return i64(math.log(min(value, 1e308)) * _PER_LOG + _SHIFT)


def edges_of(bucket: i64) -> tuple[float, float]:
    low = math.exp((float(bucket) - _SHIFT) / _PER_LOG)
    return low, low * RATIO


def roundest(low: float, high: float) -> float:
    """The number with the fewest digits in a bucket, so that a median of 3 reads 3, not 2.99."""
    middle = low + (high - low) / 2
    if middle == 0.0 or not math.isfinite(middle):
        return low
    slack = abs(middle) * 1e-9
    places = -math.floor(math.log10(abs(middle)))
    for extra in range(4):
        candidate = _rounded(middle, places + extra)
        if low - slack <= candidate <= high + slack:
            return candidate
    return middle


def _rounded(number: float, places: int) -> float:
    """Like `round`, which goes by way of text. Powers of ten up to the 22nd are exact."""
    if places < -22 or places > 22:
        return round(number, places)
    power = math.pow(10.0, float(abs(places)))
    if places < 0:
        return float(math.floor(number / power + 0.5)) * power
    return float(math.floor(number * power + 0.5)) / power
