"""Takes a sample out of a table by a recipe, accounting for every row."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from queuewright.errors import DataError
from queuewright.formatting import listed
from queuewright.kernel.time_units import SECONDS
from queuewright.kernel.vectors import Floats
from queuewright.tables import cells, selection, summaries, times
from queuewright.tables.choice import chosen_columns
from queuewright.tables.columns import kind_of
from queuewright.tables.measures import Measured, Measurement, written
from queuewright.tables.notes import Note, Offer, Question
from queuewright.tables.recipe import Recipe
from queuewright.tables.table import Skipped, Table


@dataclass(frozen=True)
class Provenance:
    """How a sample's values stand in their file."""

    recipe: Recipe
    rows: NDArray[np.int64]  # For each value. A gap has the row of the stamp that ends it.
    faults: list[Skipped]  # The rows that were wanted, but gave no value.
    block: range  # The columns of the table that they are in.
    is_timed: bool  # Whether the cells are times, and not plain numbers.
    scale: float  # What turns a value into its plain number, or into seconds.

    def written(self, value: float) -> str:
        return written(value * self.scale, self.is_timed)

    def leaving_out(self, values: list[float], label: str) -> Offer:
        texts = dict.fromkeys([*self.recipe.leave_out, *map(self.written, values)])
        return Offer(label, {"leave_out": tuple(texts)})


@dataclass(frozen=True)
class Sample:
    """At least one finite value, oldest first, and the rows that gave none."""

    source: str
    column: str
    values: Floats
    skipped: list[Skipped]
    warnings: list[str]
    censored: NDArray[np.bool_] | None = None  # True where the real value is larger.
    is_time: bool = False  # The values are known to be times, and are in `unit`.
    step: float = 0.0  # The resolution of the record, where its form shows it.
    # For gaps: the arrival times of each sitting, in one list for each start of the clock.
    stamps: list[list[Floats]] | None = None
    unit: str | None = None
    provenance: Provenance | None = None
    named_unit: str | None = None  # What the column's name says that plain numbers are in.
    first_weekday: int | None = None  # Of the first stamp, if it has a date. 0 is Monday.

    @property
    def place(self) -> str:
        """Where the values came from, to start a message with."""
        return f"{self.source}, {self.column}"

    @property
    def known_unit(self) -> str | None:
        """The unit of the values, if they are times."""
        return self.unit or self.named_unit

    @property
    def is_ordered(self) -> bool:
        """Whether the values are in the order in which they came."""
        return self.provenance is None or self.provenance.recipe.counts is None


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
    columns = chosen_columns(table, recipe)
    skipped, wanted = list(table.skipped), np.zeros(len(table.rows), dtype=bool)
    bodies: dict[range, NDArray[np.bool_]] = {}
    for block in dict.fromkeys(map(table.block, columns)):
        end = table.end(block.start)
        body = bodies[block] = np.arange(len(table.rows)) < end
        for place in summaries.labelled(table, block, end):
            body[place] = False
            skipped.append(Skipped(table.numbers[place], "total or summary row"))
    measures = [Measurement(table, recipe, at, bodies[table.block(at)]) for at in columns]
    if len({measure.is_timed for measure in measures if measure.column.kind != "empty"}) > 1:
        raise DataError(f"{table.name}: some of the pooled columns hold times, and others numbers.")
    for measure in measures:
        wanted |= measure.rows
        skipped += measure.skipped
    for condition in recipe.where:
        kept = selection.matching(table, condition, recipe)
        reason = f"does not meet {cells.quoted(condition)}"
        dropped = np.flatnonzero(wanted & ~kept).tolist()
        skipped += (Skipped(table.numbers[place], reason) for place in dropped)
        wanted &= kept
        if not wanted.any():
            raise DataError(
                f"{table.name}: no row is left by the filter {cells.quoted(condition)}."
            )
    names = [measure.label for measure in measures]
    label = listed(names) if len(names) < 4 else f"{len(names)} columns, {names[0]} to {names[-1]}"
    label = f"gaps of {label}" if recipe.gaps else label
    if recipe.group_by is None:
        return {"": _sample(table, recipe, measures, wanted, skipped, label)}
    index = table.find(recipe.group_by)
    samples, lost = {}, []
    for name, members in selection.groups(table, index, wanted).items():
        titled = f"{label} ({table.label(index)} = {name})"
        try:
            samples[name] = _sample(table, recipe, measures, members, skipped, titled)
        except DataError as error:
            lost.append(f"The group {cells.quoted(name)} was left out. {error}")
    if not samples:
        raise DataError(lost[0] if lost else f"{table.name} has no rows of data.")
    for sample in samples.values():
        sample.warnings.extend(lost)
    return samples


def _sample(
    table: Table,
    recipe: Recipe,
    measures: list[Measurement],
    rows: NDArray[np.bool_],
    skipped: list[Skipped],
    label: str,
) -> Sample:
    taken = _pooled([measure.of(rows) for measure in measures])
    first = next((one for one in measures if one.column.kind != "empty"), measures[0])
    unit = (recipe.unit or "minute") if first.recorded_unit else None
    size, target = (SECONDS[name] if name else 1.0 for name in (first.recorded_unit, unit))
    for value in recipe.leave_out:
        _leave_out(taken, value, target if first.is_timed else None)
    if not len(taken.values):
        why = "no two time stamps in one sitting" if recipe.gaps else "no usable rows"
        example = "".join(f" Row {skip.row}: {skip.reason}." for skip in taken.skipped[-1:])
        raise DataError(f"{table.name}, {label}: there are {why}.{example}")

    def converted(values: Floats) -> Floats:
        return values.copy() if size == target else values * size / target

    steps = (step for step in (times.DAY, 60.0, 1.0) if not np.any(taken.values % step))
    warnings = [*table.warnings, *(w for one in measures for w in one.warnings), *taken.warnings]
    block = table.block(first.column.index)
    return Sample(
        table.name,
        label,
        converted(taken.values),
        sorted(dict.fromkeys(skipped + taken.skipped), key=lambda skip: skip.row),
        list(dict.fromkeys([*_named_by_number(table, recipe), *warnings])),
        taken.censored,
        unit is not None,
        next(steps, 0.0) / target if first.is_timed else 0.0,
        [list(map(converted, clock)) for clock in taken.stamps] if recipe.gaps else None,
        unit,
        Provenance(recipe, taken.rows, taken.faults, block, first.is_timed, target / size),
        table.unit(first.column.index),
        taken.first_weekday,
    )


def _pooled(parts: list[Measured]) -> Measured:
    if len(parts) == 1:
        return parts[0]
    return Measured(
        np.concatenate([part.values for part in parts]),
        np.concatenate([part.rows for part in parts]),
        [skip for part in parts for skip in part.skipped],
        [skip for part in parts for skip in part.faults],
        [warning for part in parts for warning in part.warnings],
        stamps=[clock for part in parts for clock in part.stamps],
    )


def _leave_out(taken: Measured, given: str | float, seconds: float | None) -> None:
    """For a column of times, `seconds` are those in the unit of a plain number."""
    text = cells.lowered(str(given))
    value = cells.to_number(text, ".")
    if seconds is not None:
        found = times.clock(text) if ":" in text else None
        value = found[0] if found else times.worded(text) if value is None else value * seconds
    if value is None:
        raise DataError(Note(f"{cells.quoted(text)} is not a value to leave out.", "leave_out"))
    distances = np.abs(taken.values - value)
    # A value may have been copied from a report, with six digits.
    gone = distances <= min(1e-5 * abs(value), distances.min(initial=np.inf) + 1e-12 * abs(value))
    if not gone.any():
        taken.warnings.append(Note(f"No value is {text}, so it was not left out.", "leave_out"))
    dropped = [
        Skipped(row, f"holds {text}, which is not wanted")
        for row in np.unique(taken.rows[gone]).tolist()
    ]
    taken.skipped += dropped
    taken.faults += dropped
    taken.values, taken.rows = taken.values[~gone], taken.rows[~gone]
    if taken.censored is not None:
        taken.censored = taken.censored[~gone]


def _named_by_number(table: Table, recipe: Recipe) -> list[str]:
    """Warn where a number names one column and is the place of another."""
    name = recipe.column
    if not (isinstance(name, str) and name.isdecimal() and len(name) < 5):
        return []
    if not 1 <= int(name) <= len(table.headers) or table.find(name) == int(name) - 1:
        return []
    offer = Offer(f"Read column {name} from the left", {"column": f"column {name}"})
    return [Note(f"The column named {name} was read.", offers=[offer])]
