"""The values of `column(...)`: read from a data file, once for each state of the file."""

import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from queuewright import ordinary_files
from queuewright.errors import DataError, ExpressionError, Problem
from queuewright.expressions.place import Place
from queuewright.tables.notes import with_arguments


@dataclass(frozen=True)
class RowsRead:
    """Which of a table's rows gave a column's values."""

    file: str
    column: str
    table: tuple[object, ...]  # equal for the columns of one table, with the same filters
    first: int
    last: int  # less than `first` if the rows are newest first
    faults: dict[int, str]  # why a wanted row gave no value
    keeping: str  # a filter that keeps only the rows with something in this column

    def shift_against(self, other: "RowsRead") -> int | None:
        """The first row that only the other has, if both go on after it."""
        way = -1 if self.last < self.first else 1
        end = min(way * self.last, way * other.last)
        lone = (row for row in self.faults if row not in other.faults and way * row < end)
        return min(lone, key=lambda row: way * row, default=None)


@dataclass(frozen=True)
class DataColumn:
    values: tuple[float, ...]
    notes: tuple[str, ...]  # what was left out or is doubtful
    rows: RowsRead | None = None  # None if the values are not one to a row


@dataclass(frozen=True)
class Files:
    """Where a model's data files are, and the unit that their times are wanted in."""

    folder: Path = Path()
    time_unit: str = "minute"
    carried: dict[object, DataColumn] | None = None  # looked in first, and filled with what is read

    def read(self, file: str, options: Mapping[str, object]) -> DataColumn:
        """`options` are the fields of a Recipe. Raises ExpressionError."""
        if self.carried is None:
            return self._from_disk(file, options)
        key = file, tuple(options.items())
        if key not in self.carried:
            self.carried[key] = self._from_disk(file, options)
        return self.carried[key]

    def examine(self, file: str) -> tuple[Path, os.stat_result]:
        """The path of an ordinary file, under the name that the model uses. Raises DataError."""
        _, status = ordinary_files.examine(file, self.folder)
        return (self.folder / file.replace("\\", "/")).absolute(), status

    def _from_disk(self, file: str, options: Mapping[str, object]) -> DataColumn:
        try:
            path, status = self.examine(file)
            state = status.st_mtime_ns, status.st_size
            return _read(path, state, tuple({"unit": self.time_unit, **options}.items()))
        except DataError as error:
            raise ExpressionError(with_arguments(error)) from None


class ColumnsInOrder:
    """The columns that a model reads row by row, which must keep in step with each other."""

    def __init__(self) -> None:
        self._reads: list[tuple[Place, RowsRead]] = []
        self._by_parameter: dict[str, list[RowsRead]] = {}

    def add(self, place: Place, rows: RowsRead | None) -> None:
        if rows and place.section == "parameters":
            # Whether the order matters depends on where the parameter is used.
            self._by_parameter.setdefault(place.key, []).append(rows)
        elif rows:
            self._reads.append((place, rows))

    def add_parameter(self, place: Place, name: str) -> None:
        for rows in tuple(self._by_parameter.get(name, ())):
            self.add(place, rows)

    def shifts(self, skips_first: Callable[[Place], bool]) -> Iterator[Problem]:
        """An error for each column with a hole that puts its later values beside the wrong rows.

        `skips_first` says whether a place needs no value from the first row. The columns are
        forgotten, so that no checkpoint carries them.
        """
        reads, self._reads, self._by_parameter = self._reads, [], {}
        distinct = {id(rows): rows for _, rows in reads}.values()
        for place, rows in reads:
            if rows.faults and skips_first(place) and (row := min(rows.faults)) < rows.first:
                rows = replace(rows, faults={k: why for k, why in rows.faults.items() if k != row})
            for other in distinct if rows.faults else ():
                lone = rows.shift_against(other) if other.table == rows.table else None
                if lone is not None:
                    yield place.problem(_shifted(rows, other, lone))
                    break


def _shifted(rows: RowsRead, other: RowsRead, row: int) -> str:
    text = (
        f"{rows.file}, {rows.column}, row {row}: {rows.faults[row]}, so the later values would be "
        f"out of step with those of {other.column}. Mend or remove the row"
    )
    is_blank = rows.faults[row] in ("empty cell", "empty cell, or an error")
    return f"{text}, or give both columns where={rows.keeping!r}." if is_blank else f"{text}."


@lru_cache(maxsize=32)
def _read(
    path: Path, state: tuple[int, int], options: tuple[tuple[str, object], ...]
) -> DataColumn:
    from queuewright.tables.choice import chosen_columns
    from queuewright.tables.recipe import Recipe
    from queuewright.tables.sample import take
    from queuewright.tables.table import read_table

    recipe = Recipe.from_dict({name: _as_toml(value) for name, value in options})
    table = read_table(path, recipe)
    sample = take(table, recipe)
    notes = [f"{path.name}: {with_arguments(warning)}" for warning in sample.warnings]
    if sample.skipped:
        first, more = sample.skipped[0], len(sample.skipped) - 1
        rest = f", and {more:,} more" if more else ""
        notes.append(f"{path.name}: row {first.row} was left out ({first.reason}){rest}.")
    rows, source = None, sample.provenance
    if source and sample.is_ordered and not recipe.pool:
        first, last = source.rows[[0, -1]].tolist()
        key = path.resolve(), recipe.sheet, source.block, frozenset(recipe.where), recipe.one_per
        faults = {skip.row: skip.reason for skip in source.faults}
        keeping = f"{table.reference(chosen_columns(table, recipe)[0])}!="
        rows = RowsRead(path.name, sample.column, key, first, last, faults, keeping)
    return DataColumn(tuple(sample.values.tolist()), tuple(notes), rows)


def _as_toml(value: object) -> object:
    if isinstance(value, tuple):
        return [_as_toml(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value
