# mypyc: compile
"""Waiting lines. Joining, being taken and leaving cost at most the logarithm of the length."""

from bisect import bisect_left
from heapq import heappop, heappush
from typing import final

from mypy_extensions import i64, mypyc_attr

from queuewright.kernel.entity import Entity
from queuewright.kernel.streams import Stream


@mypyc_attr(serializable=True)
class Line:
    """First come, first served. One who leaves from the middle leaves a gap behind."""

    def __init__(self) -> None:
        self.size: i64 = 0
        self.places: list[Entity | None] = []
        self.front: i64 = 0
        self.end: i64 = 0  # the places from here on are spare
        self.dropped: i64 = 0  # places removed from the list's start, so that slots stay valid

    def add(self, entity: Entity) -> None:
        entity.slot = self.dropped + self.end
        if self.end < len(self.places):
            self.places[self.end] = entity
        else:
            self.places.append(entity)
        self.end += 1
        self.size += 1

    def add_first(self, entity: Entity) -> None:
        """A line that has an order of its own keeps to that."""
        if self.size == 0:
            self.add(entity)
            return
        if self.front == 0:
            self.places.insert(0, None)
            self.front, self.end, self.dropped = 1, self.end + 1, self.dropped - 1
        self.front -= 1
        self.places[self.front] = entity
        entity.slot = self.dropped + self.front
        self.size += 1

    def first(self) -> Entity:
        entity = self.places[self.front]
        assert entity is not None
        return entity

    def last(self) -> Entity:
        while self.places[self.end - 1] is None:
            self.end -= 1
        entity = self.places[self.end - 1]
        assert entity is not None
        return entity

    def behind(self, entity: Entity) -> Entity | None:
        for index in range(entity.slot - self.dropped + 1, self.end):
            if self.places[index] is not None:
                return self.places[index]
        return None

    def has(self, entity: Entity) -> bool:
        index = entity.slot - self.dropped
        return 0 <= index < self.end and self.places[index] is entity

    def take(self) -> Entity:
        entity = self.places[self.front]
        assert entity is not None
        self._clear(self.front)
        return entity

    def remove(self, entity: Entity) -> None:
        self._clear(entity.slot - self.dropped)

    def _clear(self, index: i64) -> None:
        places = self.places
        places[index] = None
        self.size -= 1
        if self.size == 0:
            self.front = self.end = 0
            return
        while places[self.front] is None:
            self.front += 1
        if self.front > 64 and 2 * self.front > self.end:
            places[:] = places[self.front : self.end]
            self.dropped += self.front
            self.end -= self.front
            self.front = 0
        elif self.end - self.front > 64 + 2 * self.size:
            self._close_gaps()

    def _close_gaps(self) -> None:
        waiting = self.all()
        self.places.clear()
        self.size = self.front = self.end = 0
        for entity in waiting:
            self.add(entity)

    def all(self) -> list[Entity]:
        return self.listed(int(self.size))

    def listed(self, most: int) -> list[Entity]:
        """The first `most`, in the order in which they would be served."""
        found: list[Entity] = []
        for index in range(self.front, self.end):
            entity = self.places[index]
            if len(found) >= most:
                break
            if entity is not None:
                found.append(entity)
        return found


@mypyc_attr(serializable=True)
class RankedLine(Line):
    """A heap by each entity's `rank` and then its `turn`: lowest first, or highest if reversed."""

    def __init__(self, is_reversed: bool = False) -> None:
        super().__init__()
        self.heap: list[Entity] = []
        self.is_reversed = is_reversed

    def add(self, entity: Entity) -> None:
        self.heap.append(entity)
        self.size += 1
        self._place(entity, self.size - 1)

    def add_first(self, entity: Entity) -> None:
        self.add(entity)

    def first(self) -> Entity:
        return self.heap[0]

    def last(self) -> Entity:
        """It looks at half of the line."""
        found = self.heap[self.size - 1]
        for slot in range(self.size >> 1, self.size):
            if self._precedes(found, self.heap[slot]):
                found = self.heap[slot]
        return found

    def take(self) -> Entity:
        entity = self.heap[0]
        self.remove(entity)
        return entity

    def remove(self, entity: Entity) -> None:
        last = self.heap.pop()
        self.size -= 1
        if last is not entity:
            self._place(last, entity.slot)

    def has(self, entity: Entity) -> bool:
        return 0 <= entity.slot < self.size and self.heap[entity.slot] is entity

    def _precedes(self, one: Entity, other: Entity) -> bool:
        if one.rank != other.rank:
            return (one.rank < other.rank) != self.is_reversed
        return (one.turn < other.turn) != self.is_reversed

    def _place(self, entity: Entity, slot: i64) -> None:
        heap = self.heap
        while slot > 0 and self._precedes(entity, heap[(slot - 1) >> 1]):
            slot = self._shift((slot - 1) >> 1, slot)
        while 2 * slot + 1 < self.size:
            child = 2 * slot + 1
            if child + 1 < self.size and self._precedes(heap[child + 1], heap[child]):
                child += 1
            if not self._precedes(heap[child], entity):
                break
            slot = self._shift(child, slot)
        heap[slot] = entity
        entity.slot = slot

    def _shift(self, origin: i64, slot: i64) -> i64:
        moved = self.heap[origin]
        self.heap[slot] = moved
        moved.slot = slot
        return origin

    def listed(self, most: int) -> list[Entity]:
        sign = -1 if self.is_reversed else 1
        found: list[Entity] = []
        frontier: list[tuple[float, int, int]] = [(0.0, 0, 0)] if self.size > 0 else []
        while frontier and len(found) < most:
            slot = heappop(frontier)[2]
            found.append(self.heap[slot])
            for child in range(2 * slot + 1, min(2 * slot + 3, len(self.heap))):
                entity = self.heap[child]
                heappush(frontier, (sign * entity.rank, sign * int(entity.turn), child))
        return found


@final
@mypyc_attr(serializable=True)
class RandomLine(RankedLine):
    """Everyone who waits is equally likely to be next."""

    def __init__(self, stream: Stream) -> None:
        super().__init__()
        self.stream = stream

    def take(self) -> Entity:
        entity = self.heap[i64(self.stream.uniform() * float(self.size))]
        self.remove(entity)
        return entity


@final
@mypyc_attr(serializable=True)
class SortedLine(Line):
    """By rank and then turn. It leaves `Entity.slot` alone, so one may be in another line too."""

    def __init__(self) -> None:
        super().__init__()
        self.entities: list[Entity] = []
        self.keys: list[tuple[float, int]] = []

    def _index(self, entity: Entity) -> int:
        return bisect_left(self.keys, (entity.rank, int(entity.turn)))

    def add(self, entity: Entity) -> None:
        index = self._index(entity)
        self.entities.insert(index, entity)
        self.keys.insert(index, (entity.rank, int(entity.turn)))
        self.size += 1

    def first(self) -> Entity:
        return self.entities[0]

    def remove(self, entity: Entity) -> None:
        index = 0 if self.entities[0] is entity else self._index(entity)
        del self.entities[index]
        del self.keys[index]
        self.size -= 1

    def listed(self, most: int) -> list[Entity]:
        return self.entities[:most]
