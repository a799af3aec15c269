"""A compact store for the cells of a large table."""

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import overload

Row = tuple[str, ...]

_PAGE = 2048
_BETWEEN = "\0"


class Rows(Sequence[Row]):
    """Rows of text, kept as one string for each column of each page.

    A string for each cell would take ten times the memory. Rows may come back padded with "".
    """

    def __init__(self, rows: Iterator[Sequence[str]]) -> None:
        self._pages: list[list[str]] = []
        self._length = 0
        self._open: tuple[int, list[Row]] = (-1, [])
        while page := [row for _, row in zip(range(_PAGE), rows, strict=False)]:
            self._pages.append([_joined(column) for column in zip_longest(*page, fillvalue="")])
            self._length += len(page)
        self.width = max(map(len, self._pages), default=0)

    def __len__(self) -> int:
        return self._length

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> list[Row]: ...
    def __getitem__(self, index: int | slice) -> Row | list[Row]:
        if isinstance(index, slice):
            return [self[place] for place in range(self._length)[index]]
        page, place = divmod(range(self._length)[index], _PAGE)
        opened = self._open
        if opened[0] != page:
            columns = (column.split(_BETWEEN) for column in self._pages[page])
            opened = self._open = (page, list(zip(*columns, strict=True)))
        return opened[1][place]

    def column(self, index: int, limit: int | None = None) -> list[str]:
        cells: list[str] = []
        for page in self._pages:
            cells += page[index].split(_BETWEEN) if index < len(page) else [""] * _PAGE
            if limit is not None and len(cells) >= limit:
                break
        del cells[self._length if limit is None else min(limit, self._length) :]
        return cells

    def containing(self, index: int, word: str) -> Iterator[tuple[int, str]]:
        """Yield the place and text of each cell of a column that has a lower-case word in it."""
        for number, page in enumerate(self._pages):
            if index < len(page) and word in page[index].lower():
                for place, cell in enumerate(page[index].split(_BETWEEN), number * _PAGE):
                    if word in cell.lower():
                        yield place, cell

    def starting(self, index: int, pattern: re.Pattern[str]) -> Iterator[int]:
        """Yield the places of a column's cells that match a pattern made by `cell_start`."""
        for number, page in enumerate(self._pages):
            size = min(_PAGE, self._length - number * _PAGE)
            text = _BETWEEN + (page[index] if index < len(page) else _BETWEEN * (size - 1))
            place, counted = number * _PAGE, 0
            for found in pattern.finditer(text):
                place += text.count(_BETWEEN, counted, found.start())
                counted = found.start()
                yield place


def cell_start(pattern: str) -> re.Pattern[str]:
    """Return a pattern for the start of a cell, in which `$` is the cell's end."""
    return re.compile(f"{_BETWEEN}(?={pattern.replace('$', f'(?:{_BETWEEN}|$)')})")


def _joined(column: Sequence[str]) -> str:
    text = _BETWEEN.join(column)
    if text.count(_BETWEEN) >= len(column):
        return _BETWEEN.join(cell.replace(_BETWEEN, "\ufffd") for cell in column)
    return text
