"""The values of `column(...)`: read from a data file, once for each state of the file."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from queuewright import ordinary_files
from queuewright.errors import DataError, ExpressionError


@dataclass(frozen=True)
class DataColumn:
    values: tuple[float, ...]
    notes: tuple[str, ...]  # what was left out or is doubtful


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
            raise ExpressionError(_in_terms_of_arguments(error)) from None


def _in_terms_of_arguments(error: DataError) -> str:
    field = getattr(error, "field", "")
    return f"{error} In column(...), that is the argument {field}=." if field else str(error)


@lru_cache(maxsize=32)
def _read(
    path: Path, state: tuple[int, int], options: tuple[tuple[str, object], ...]
) -> DataColumn:
    from queuewright.tables.recipe import Recipe
    from queuewright.tables.sample import take
    from queuewright.tables.table import read_table

    recipe = Recipe.from_dict({name: _as_toml(value) for name, value in options})
    sample = take(read_table(path, recipe), recipe)
    notes = [f"{path.name}: {warning}" for warning in sample.warnings]
    if sample.skipped:
        first, more = sample.skipped[0], len(sample.skipped) - 1
        rest = f", and {more:,} more" if more else ""
        notes.append(f"{path.name}: row {first.row} was left out ({first.reason}){rest}.")
    return DataColumn(tuple(sample.values.tolist()), tuple(notes))


def _as_toml(value: object) -> object:
    if isinstance(value, tuple):
        return [_as_toml(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value
