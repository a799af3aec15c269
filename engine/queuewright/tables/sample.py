"""Takes a sample out of a table by a recipe, accounting for every row."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from queuewright.errors import DataError
from queuewright.tables import cells, selection
from queuewright.tables.columns import kind_of
from queuewright.tables.measures import Measurement
from queuewright.tables.recipe import Question, Recipe
from queuewright.tables.table import Skipped, Table


@dataclass(frozen=True)
class Sample:
    """At least one finite value, oldest first, and the rows that gave none."""

    source: str
    column: str
    values: NDArray[np.float64]
    skipped: list[Skipped]
    warnings: list[str]
    censored: NDArray[np.bool_] | None = None  # True where the real value is larger.
    is_time: bool = False  # The values are known to be times, and are in `unit`.
    step: float = 0.0  # The resolution of the record, where its form shows it.
    stamps: list[NDArray[np.float64]] | None = None  # For gaps: each sitting's arrival times.
    unit: str | None = None

    @property
    def place(self) -> str:
        """Where the values came from, to start a message with."""
        return f"{self.source}, {self.column}"

    def scaled(self, factor: float) -> "Sample":
        stamps = self.stamps and [sitting * factor for sitting in self.stamps]
        return replace(self, values=self.values * factor, step=self.step * factor, stamps=stamps)


def take(table: Table, recipe: Recipe) -> Sample:
    """Return the sample that the recipe describes, with all its groups together.

    Raises Question if the table can be read in ways that give different values.
    """
    return take_groups(table, replace(recipe, group_by=None))[""]


def take_groups(table: Table, recipe: Recipe) -> dict[str, Sample]:
    """Return a sample for each value of the column `group_by`; without one, a sample named ""."""
    return _any_order(lambda settled: _samples(table, settled), recipe)


def column_kinds(table: Table, recipe: Recipe) -> list[str]:
    """Each is "number", "duration", "clock time", "date", "date and time", "text" or "empty"."""
    return [kind_of(table, index, recipe) for index in range(len(table.headers))]


def _any_order(read: Callable[[Recipe], dict[str, Sample]], recipe: Recipe) -> dict[str, Sample]:
    """Read, and pass a question about dates on only if its answer matters."""
    try:
        return read(recipe)
    except Question as question:
        if question.field != "date_order":
            raise
        first, *others = (
            read(replace(recipe, date_order=str(order))) for _, order in question.answers
        )
        for other in others:
            if other.keys() != first.keys() or not all(
                np.array_equal(np.sort(first[name].values), np.sort(other[name].values))
                for name in first
            ):
                raise
        return first


def _samples(table: Table, recipe: Recipe) -> dict[str, Sample]:
    measure = Measurement(table, recipe)
    rows = np.arange(len(table.rows)) < table.end(measure.column.index)
    skipped = list(table.skipped)
    for place in table.summary_rows(measure.column.index):
        rows[place] = False
        skipped.append(Skipped(table.numbers[place], "total or summary row"))
    for condition in recipe.where:
        kept = selection.matching(table, condition, recipe)
        reason = f"does not meet {cells.quoted(condition)}"
        dropped = np.flatnonzero(rows & ~kept).tolist()
        skipped += (Skipped(table.numbers[place], reason) for place in dropped)
        rows &= kept
        if not rows.any():
            raise DataError(
                f"{table.name}: no row is left by the filter {cells.quoted(condition)}."
            )
    if recipe.group_by is None:
        return {"": _sample(table, measure, rows, skipped, measure.label)}
    index = table.find(recipe.group_by)
    samples, lost = {}, []
    for name, members in selection.groups(table, index, rows).items():
        label = f"{measure.label} ({table.label(index)} = {name})"
        try:
            samples[name] = _sample(table, measure, members, skipped, label)
        except DataError as error:
            lost.append(f"The group {cells.quoted(name)} was left out. {error}")
    if not samples:
        raise DataError(lost[0] if lost else f"{table.name} has no rows of data.")
    for sample in samples.values():
        sample.warnings.extend(lost)
    return samples


def _sample(
    table: Table, measure: Measurement, rows: NDArray[np.bool_], skipped: list[Skipped], label: str
) -> Sample:
    taken = measure.of(rows)
    return Sample(
        table.name,
        label,
        taken.values,
        sorted(skipped + taken.skipped, key=lambda skip: skip.row),
        [*table.warnings, *measure.warnings, *taken.warnings],
        taken.censored,
        measure.unit is not None,
        taken.step,
        taken.stamps,
        measure.unit,
    )
