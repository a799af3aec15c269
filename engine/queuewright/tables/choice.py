"""Which columns hold the values, where the recipe names several, or none."""

from collections import Counter

from queuewright.errors import DataError
from queuewright.tables import cells, roles
from queuewright.tables.columns import kind_of
from queuewright.tables.notes import Offer, Question
from queuewright.tables.recipe import COLUMN_FIELDS, Recipe
from queuewright.tables.table import Table

ALL = "all"
_MOMENTS = ("clock time", "date and time")


def chosen_columns(table: Table, recipe: Recipe) -> list[int]:
    """Raises Question where the table leaves it open."""
    if recipe.column is not None:
        return [table.find(recipe.column)]
    if not recipe.pool:
        return [_only_column(table, recipe)]
    found: list[int] = []
    for name in recipe.pool:
        named = table.named(name) if isinstance(name, str) else []
        found += named or (poolable(table, recipe) if name == ALL else [table.find(name)])
    if not found:
        raise DataError(f"{table.name} has no columns of numbers to pool.")
    return list(dict.fromkeys(found))


def poolable(table: Table, recipe: Recipe) -> list[int]:
    """Return the columns that "all" stands for: the days, or else the commonest kind."""
    columns = _unused(table, recipe, roles.day_columns(table) or roles.likely_columns(table))
    columns = [index for index in columns if not cells.is_summary(table.headers[index])]
    # Whether 7:05 is a time of day or a duration is a guess, which may differ between days.
    kinds = [kind_of(table, index, recipe).replace("clock time", "duration") for index in columns]
    commonest = [kind for kind, _ in Counter(kinds).most_common(1)]
    return [index for index, kind in zip(columns, kinds, strict=True) if kind in commonest]


def pooling_offer(table: Table, recipe: Recipe) -> Offer | None:
    """Return the offer to pool the columns, if they look like days."""
    others = (recipe.minus, recipe.censored, recipe.counts, recipe.one_per)
    days = poolable(table, recipe) if roles.day_columns(table) else []
    if len(days) < 2 or any(other is not None for other in others):
        return None
    instead = {} if recipe.column is None else {"column": None}
    return Offer(f"Pool all {len(days)} columns", {"pool": (ALL,), **instead})


def counting_offer(table: Table, values: int, counts: int) -> Offer:
    changes = {"column": table.reference(values), "counts": table.reference(counts)}
    return Offer("Read it as a frequency table", changes)


def _unused(table: Table, recipe: Recipe, columns: list[int]) -> list[int]:
    named = (getattr(recipe, field) for field in COLUMN_FIELDS[1:])
    used = {table.find(name) for name in named if name not in (None, 0, "0")}
    return [index for index in columns if index not in used]


def _only_column(table: Table, recipe: Recipe) -> int:
    is_plain = not (recipe.gaps or recipe.minus is not None)
    classes = roles.frequency_table(table) if is_plain else None
    if classes and recipe.counts is not None and table.find(recipe.counts) == classes[1]:
        return classes[0]
    offers = [counting_offer(table, *classes[:2])] if classes and recipe.counts is None else []
    if classes and classes[2] and offers:
        cause = f"{table.name} looks like a table of values and their frequencies."
        answers = [(f"only {name}", place) for name, place in _answers(table, list(classes[:2]))]
        raise Question(cause, "column", answers, offers)
    measured = _unused(table, recipe, roles.measured_columns(table))
    likely = measured or _unused(table, recipe, table.number_columns)
    if len(likely) > 1:
        kinds = {index: kind_of(table, index, recipe) for index in likely}
        moments = [index for index in likely if kinds[index] in _MOMENTS]
        if is_plain:
            likely = [i for i in likely if i not in moments and kinds[i] != "date"] or likely
        else:
            likely = moments or [index for index in likely if kinds[index] != "date"] or likely
    if len(likely) > 1:
        offers += filter(None, [pooling_offer(table, recipe)])
        if not any(table.headers):
            offers.append(Offer("Read them all as one list", {"layout": "list"}))
        cause = f"{table.name} has several columns of values."
        raise Question(cause, "column", _answers(table, likely), offers)
    if not likely and len(table.headers) > 1:
        raise DataError(f"{table.name} has no column of numbers.")
    if likely and len(table.headers) > 1 and roles.is_identifier(table, likely[0]):
        cause = f"{table.place(likely[0])} seems to number the rows, and not to measure anything."
        filled = [at for at in range(len(table.headers)) if kind_of(table, at, recipe) != "empty"]
        raise Question(cause, "column", _answers(table, filled))
    return likely[0] if likely else 0


def _answers(table: Table, columns: list[int]) -> list[tuple[str, str | int]]:
    return [(table.label(index), table.position(index)) for index in columns]
