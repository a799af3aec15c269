"""The data behind the dialog, and the slow steps on it. Nothing here touches a widget."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from queuewright.errors import DataError
from queuewright.model.paths import literal, written_path
from queuewright.tables import choice, roles
from queuewright.tables.columns import counted_form
from queuewright.tables.hints import hinted
from queuewright.tables.recipe import Recipe
from queuewright.tables.sample import Sample, column_kinds, take, take_groups
from queuewright.tables.table import Table, read_table, sheets, table_from_text
from queuewright.tables.times import ORIGINS
from queuewright_studio.fitting.outcome import FitPurpose

STAMPS = ("clock time", "date and time", "date")
# The fields of a Recipe that change the table itself.
TABLE_FIELDS = ("sheet", "encoding", "separator", "layout", "header")

_TIME = re.compile("time|duration|service|length", re.IGNORECASE)
_START = re.compile("start|beg[aiu]n", re.IGNORECASE)
_END = re.compile("(?<![a-z])end|finish|done", re.IGNORECASE)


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
    measured: list[int]  # the columns of values that do not just number the rows
    pools: dict[str, list[int]]  # "all", and each name that several of those share

    def reference(self, index: int) -> str | int:
        return self.table.reference(index)

    def index(self, column: str | int | None) -> int | None:
        try:
            return None if column is None else self.table.find(column)
        except DataError:
            return None

    def label(self, index: int) -> str:
        name = self.table.label(index)
        return f"{index + 1}: {name}" if len(self.table.named(name)) > 1 else name

    def chosen(self, recipe: Recipe) -> list[int]:
        """The column that the recipe names, or those that it pools."""
        try:
            is_named = recipe.pool or recipe.column is not None
            return choice.chosen_columns(self.table, recipe) if is_named else []
        except DataError:
            return []

    def measured_numbers(self) -> list[int]:
        return [index for index in self.of_kind("number") if index in self.measured]

    def of_kind(self, *kinds: str) -> list[int]:
        return [index for index, kind in enumerate(self.kinds) if kind in kinds]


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
    measured = roles.measured_columns(table)
    pools = {choice.ALL: choice.poolable(table, Recipe())}
    for index in measured:
        pools.setdefault(table.headers[index], []).append(index)
    pools = {name: columns for name, columns in pools.items() if name and len(columns) > 1}
    return LoadedTable(table, column_kinds(table, recipe), measured, pools)


def take_sample(table: Table, recipe: Recipe, group: str) -> TakenSample:
    kinds = column_kinds(table, recipe)
    if recipe.group_by is None:
        return TakenSample(hinted(take(table, recipe), table, recipe), {}, "", kinds)
    groups = take_groups(table, recipe)
    if group not in groups:
        group = max(groups, key=lambda name: len(groups[name].values))
    return TakenSample(hinted(groups[group], table, recipe), groups, group, kinds)


def of_group(recipe: Recipe, group: str) -> Recipe:
    """The recipe that gives one group alone."""
    if recipe.group_by is None:
        return recipe
    condition = f"{recipe.group_by}={'' if group == '(empty)' else group}"
    return replace(recipe, group_by=None, where=(*recipe.where, condition))


def first_guess(loaded: LoadedTable, recipe: Recipe, purpose: FitPurpose) -> Recipe:
    """Choose what to fit in a table that has just been opened, or leave the reader to ask."""
    table = loaded.table
    if (classes := roles.frequency_table(table)) and classes[2]:
        return recipe
    forms = filter(None, (counted_form(table, index) for index in loaded.of_kind("number")))
    if form := next((name for name, is_sure in forms if is_sure), None):
        recipe = replace(recipe, time_format=form)
        loaded = replace(loaded, kinds=column_kinds(table, recipe))
    stamps = loaded.of_kind(*STAMPS[:2]) or loaded.of_kind(*STAMPS)
    measured = loaded.measured_numbers()
    index, minus, gaps = roles.likeliest_column(table, measured), None, False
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
        gaps = roles.rises(table, index)
    if (
        loaded.kinds[index] == "number"
        and len(table.headers) > 1
        and roles.is_identifier(table, index)
    ):
        return recipe
    flags = (i for i, name in enumerate(table.headers) if name.casefold() == "censored")
    censored = next((loaded.reference(i) for i in flags if i != index), None)
    recipe = replace(recipe, time_format=time_format_for(loaded, index, recipe))
    guessed = {"minus": minus, "gaps": gaps, "censored": None if gaps else censored}
    return recipe.changed({"column": loaded.reference(index), **guessed})


def time_format_for(loaded: LoadedTable, index: int, recipe: Recipe) -> str | None:
    """What a newly chosen column's numbers count. That of another column must not stay."""
    form = counted_form(loaded.table, index)
    if form and (form[1] or form[0] == recipe.time_format):
        return form[0]
    return None if recipe.time_format in ORIGINS else recipe.time_format


def _wants_numbers(loaded: LoadedTable, measured: list[int], purpose: FitPurpose) -> bool:
    """Beside a start and an end, a number is a till's or a basket's unless it is named a time."""
    table = loaded.table
    return not purpose.is_time or any(
        table.unit(i) or _TIME.search(table.headers[i]) for i in measured
    )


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
    return loaded.table.unit(index) or otherwise


def partner(loaded: LoadedTable, recipe: Recipe, indexes: dict[str, int], name: str) -> Sample:
    """Another column from the same rows, to pair with the fitted one."""
    index = indexes[name]
    other = recipe.beside(loaded.reference(index))
    return take(loaded.table, replace(other, value_unit=unit_of(loaded, index, None)))


def in_order(source: DataSource, recipe: Recipe, sample: Sample, model_path: Path | None) -> str:
    """The expression that gives the sample's values one after another."""
    if source.path is None:
        return f"trace([{', '.join(f'{value:.12g}' for value in sample.values)}])"
    options = recipe.to_dict()
    arguments = [literal(written_path(source.path, model_path))]
    arguments += [literal(options.pop("column"))] if "column" in options else []
    options.pop("watched", None)
    # Left to itself, column(...) converts to the model's unit, also if that is changed later.
    options.pop("unit", None)
    arguments += [f"{name}={literal(value)}" for name, value in options.items()]
    return f"trace(column({', '.join(arguments)}))"
