# mypyc: compile
"""A list that statements change in place, so that one change doesn't cost a copy of it all."""

from typing import final

from mypy_extensions import i64, mypyc_attr


@final
@mypyc_attr(serializable=True)
class Draft:
    """It has one holder: a variable, an attribute or an outer draft. Others get it `frozen`."""

    def __init__(self, items: tuple[object, ...]) -> None:
        self.items = list(items)
        self.front: i64 = 0  # the items before it have been removed
        self.count = count_of(items)  # its items, at all depths
        self.whole: tuple[object, ...] | None = items  # until the next change

    def size(self) -> i64:
        return len(self.items) - self.front

    def item(self, position: i64) -> object:
        return self.items[self.front + position]

    def part(self, start: i64, stop: i64) -> tuple[object, ...]:
        return tuple([frozen(item) for item in self.items[self.front + start : self.front + stop]])

    def put(self, position: i64, item: object, growth: i64) -> None:
        self.items[self.front + position] = item
        self._changed(growth)

    def insert(self, position: i64, item: object) -> None:
        if position == 0 and self.front == 0:
            self.front = 1 + len(self.items) // 2
            self.items[:0] = [0.0] * self.front
        if position == 0:
            self.front -= 1
            self.items[self.front] = item
        else:
            self.items.insert(self.front + position, item)
        self._changed(1 + count_of(item))

    def remove(self, position: i64) -> None:
        self._changed(-1 - count_of(self.item(position)))
        if position > 0:
            del self.items[self.front + position]
            return
        self.items[self.front] = 0.0
        self.front += 1
        if self.front > 16 + 2 * self.size():
            del self.items[: self.front]
            self.front = 0

    def _changed(self, growth: i64) -> None:
        self.count += growth
        self.whole = None


def frozen(held: object) -> object:
    """The value that a variable or attribute holds, with any list as a tuple."""
    if not isinstance(held, Draft):
        return held
    if held.whole is None:
        held.whole = held.part(0, held.size())
    return held.whole


def count_of(held: object) -> i64:
    """The items in it, at all depths."""
    if isinstance(held, Draft):
        return held.count
    count: i64 = 0
    if isinstance(held, tuple):
        for item in held:
            count += 1 + count_of(item)
    return count
