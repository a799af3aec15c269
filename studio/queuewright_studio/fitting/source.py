"""The data behind the dialog, and the slow steps on it. Nothing here touches a widget."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

from queuewright.errors import DataError
from queuewright.model.paths import literal, written_path
from queuewright.tables import cells
from queuewright.tables.recipe import Recipe
from queuewright.tables.sample import Sample, column_kinds, take, take_groups
from queuewright.tables.table import Table, read_table, sheets, table_from_text
from queuewright.tables.units import unit_in_name
from queuewright_studio.fitting.outcome import FitPurpose

STAMPS = ("clock time", "date and time", "date")
# The fields of a Recipe that change the table itself.
TABLE_FIELDS = ("sheet", "encoding", "separator", "layout", "header")

_ROWS_LOOKED_AT = 300
_TIME = re.compile("time|duration|service|length", re.IGNORECASE)
_START = re.compile("start|beg[aiu]n", re.IGNORECASE)
_END = re.compile("(?<![a-z])end|finish|done", re.IGNORECASE)
_CONTROLS = {
    r"use --layout \w+": "change the layout under Reading",
    r"\(--(header|encoding|separator|decimal|date-order|time-format)\)": "under Reading",
    r"\(--(break-length|date)\)": "under “Filter, group, censor”",
    r"Leave out --censored or --gaps": "Set Censored to None",
    r" \(--[a-z-]+\)": "",
}


@dataclass(frozen=True)
class DataSource:
    """A file, or else text that has no file to go back to."""

    name: str
    path: Path | None = None
    text: str = ""


@dataclass(frozen=True)
class LoadedTable:
    table: Table
    kinds: list[str]

    def reference(self, index: int) -> str | int:
        """What a Recipe calls a column: its name if that is enough, which survives reordering."""
        name = self.table.headers[index]
        is_plain = not any(sign in name for sign in '"=<>!') and not name.isdecimal()
        return name if name and is_plain and self.index(name) == index else index + 1

    def index(self, column: str | int | None) -> int | None:
        try:
            return None if column is None else self.table.find(column)
        except DataError:
            return None

    def label(self, index: int) -> str:
        name = self.table.headers[index]
        is_repeated = name and self.table.headers.count(name) > 1
        return f"{index + 1}: {name}" if is_repeated else self.table.label(index)

    def of_kind(self, *kinds: str) -> list[int]:
        return [index for index, kind in enumerate(self.kinds) if kind in kinds]

    def is_serial(self, index: int) -> bool:
        """Whether a column only numbers the rows."""
        return {b - a for a, b in pairwise(self._first_numbers(index)[:20])} == {1}

    def _first_numbers(self, index: int) -> list[float]:
        read = (cells.to_number(cell, ".") for cell in self.table.cells(index, _ROWS_LOOKED_AT))
        return [value for value in read if value is not None]

    def rises(self, index: int) -> bool:
        """Whether a column of numbers looks like the times on a stopwatch that kept running."""
        values = self._first_numbers(index)
        return len(set(values)) > 20 and all(a <= b for a, b in pairwise(values))


@dataclass(frozen=True)
class TakenSample:
    """`sample` is that of `group`, if the rows are grouped."""

    sample: Sample
    groups: dict[str, Sample]
    group: str
    kinds: list[str]


def sheet_names(source: DataSource) -> list[str]:
    return sheets(source.path) if source.path else []


def load(source: DataSource, recipe: Recipe) -> LoadedTable:
    table = read_table(source.path, recipe) if source.path else table_from_text(source.text, recipe)
    return LoadedTable(table, column_kinds(table, recipe))


def take_sample(table: Table, recipe: Recipe, group: str) -> TakenSample:
    kinds = column_kinds(table, recipe)
    if recipe.group_by is None:
        return TakenSample(_reworded(take(table, recipe)), {}, "", kinds)
    groups = take_groups(table, recipe)
    if group not in groups:
        group = max(groups, key=lambda name: len(groups[name].values))
    return TakenSample(_reworded(groups[group]), groups, group, kinds)


def without_flags(message: str) -> str:
    """A message of the reader's, pointing to the dialog's controls in place of the flags."""
    for flags, words in _CONTROLS.items():
        message = re.sub(flags, words, message)
    return message


def _reworded(sample: Sample) -> Sample:
    return replace(sample, warnings=list(map(without_flags, sample.warnings)))


def of_group(recipe: Recipe, group: str) -> Recipe:
    """The recipe that gives one group alone."""
    if recipe.group_by is None:
        return recipe
    condition = f"{recipe.group_by}={'' if group == '(empty)' else group}"
    return replace(recipe, group_by=None, where=(*recipe.where, condition))


def first_guess(loaded: LoadedTable, recipe: Recipe, purpose: FitPurpose) -> Recipe:
    """Choose what to fit in a table that has just been opened."""
    table = loaded.table
    stamps = loaded.of_kind(*STAMPS[:2]) or loaded.of_kind(*STAMPS)
    measured = [i for i in loaded.of_kind("number") if not loaded.is_serial(i)]
    index, minus, gaps = table.likeliest_column(), None, False
    if stamps and purpose.is_arrivals:
        index, gaps = stamps[0], True
    elif durations := loaded.of_kind("duration"):
        index = durations[-1]
    elif len(stamps) > 1 and not (measured and _wants_numbers(loaded, measured, purpose)):
        start, index = _start_and_end(loaded, stamps)
        minus = loaded.reference(start)
    elif stamps and not measured:
        index, gaps = stamps[0], True
    elif purpose.is_arrivals:
        gaps = loaded.rises(index)
    flags = (i for i, name in enumerate(table.headers) if name.casefold() == "censored")
    censored = next((loaded.reference(i) for i in flags if i != index), None)
    return replace(
        recipe, column=loaded.reference(index), minus=minus, gaps=gaps, censored=censored
    )


def _wants_numbers(loaded: LoadedTable, measured: list[int], purpose: FitPurpose) -> bool:
    """Beside a start and an end, a number is a till's or a basket's unless it is named a time."""
    names = [loaded.table.headers[index] for index in measured]
    return not purpose.is_time or any(unit_in_name(n) or _TIME.search(n) for n in names)


def _start_and_end(loaded: LoadedTable, stamps: list[int]) -> tuple[int, int]:
    """By their names, or else the last two."""

    def named(pattern: re.Pattern[str], among: list[int]) -> int:
        return next((i for i in among if pattern.search(loaded.table.headers[i])), among[-1])

    end = named(_END, stamps)
    others = [index for index in stamps if index != end]
    return named(_START, [index for index in others if index < end] or others), end


def unit_of(loaded: LoadedTable, index: int, otherwise: str | None) -> str | None:
    """What a column's plain numbers are taken to be in."""
    if loaded.kinds[index] != "number":
        return None
    return unit_in_name(loaded.table.headers[index]) or otherwise


def partner(loaded: LoadedTable, recipe: Recipe, indexes: dict[str, int], name: str) -> Sample:
    """Another column from the same rows, to pair with the fitted one."""
    index = indexes[name]
    unit = unit_of(loaded, index, None)
    other = replace(recipe, minus=None, gaps=False, censored=None, value_unit=unit)
    return take(loaded.table, replace(other, column=loaded.reference(index)))


def in_order(source: DataSource, recipe: Recipe, sample: Sample, model_path: Path | None) -> str:
    """The expression that gives the sample's values one after another."""
    if source.path is None:
        return f"trace([{', '.join(f'{value:.12g}' for value in sample.values)}])"
    options = recipe.to_dict()
    arguments = [literal(written_path(source.path, model_path)), literal(options.pop("column"))]
    # Left to itself, column(...) converts to the model's unit, also if that is changed later.
    options.pop("unit", None)
    arguments += [f"{name}={literal(value)}" for name, value in options.items()]
    return f"trace(column({', '.join(arguments)}))"
