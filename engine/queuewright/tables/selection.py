"""Chooses rows by what another column holds."""

import operator
import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from queuewright.errors import DataError
from queuewright.tables import cells, times
from queuewright.tables.columns import DATED, read_column
from queuewright.tables.recipe import Recipe
from queuewright.tables.table import Table

MAX_GROUPS = 50

_CONDITION = re.compile(r"(.+?)(==|!=|<>|<=|>=|=|<|>)(.*)", re.DOTALL)
_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_FLAGS = dict.fromkeys(("1", "1.0", "1,0", "yes", "y", "true", "censored"), 1.0) | dict.fromkeys(
    ("0", "0.0", "0,0", "no", "n", "false"), 0.0
)


def matching(table: Table, condition: str, recipe: Recipe) -> NDArray[np.bool_]:
    """Mark the rows that meet a condition such as `lane=2` or `arrive>=12:00`."""
    found = _CONDITION.fullmatch(condition)
    if not found:
        raise DataError(
            f"The filter {cells.quoted(condition)} needs a column, one of = != < <= > >=, "
            "and a value, as in lane=2."
        )
    index, sign, wanted = table.find(found[1]), found[2], cells.lowered(found[3].strip(" \"'"))
    if sign in _ORDERINGS:
        # The recipe's form of time is that of the fitted column, not of the times of day beside it.
        is_fitted = recipe.column is not None and index == table.find(recipe.column)
        form = recipe.time_format if is_fitted and recipe.time_format else "h:mm"
        plain = Recipe(decimal=recipe.decimal, date_order=recipe.date_order, time_format=form)
        plain = replace(plain, column=index + 1) if form in times.ORIGINS else plain
        column = read_column(table, index, recipe if cells.is_number(wanted) else plain)
        bound = _bound(wanted, column.kind, plain)
        if bound is None:
            raise DataError(
                f"The filter {cells.quoted(condition)} cannot compare {cells.quoted(wanted)} with "
                f"a column of kind {column.kind}. Write dates as 2024-12-31 and times as 13:30."
            )
        return np.asarray(_ORDERINGS[sign](column.values, bound))
    texts = table.cells(index)
    key = _key(wanted)
    equal = {text for text in set(texts) if _key(text) == key}
    marks = np.array([text in equal for text in texts])
    return marks if sign in ("=", "==") else ~marks


def groups(table: Table, index: int, rows: NDArray[np.bool_]) -> dict[str, NDArray[np.bool_]]:
    """Split the marked rows by a column's values, in order of first appearance."""
    texts = table.cells(index)
    names: dict[str | float, str] = {}
    name_of = {}
    for text in dict.fromkeys(texts[place] for place in np.flatnonzero(rows)):
        name_of[text] = names.setdefault(_key(text), cells.printable(text) or "(empty)")
        if len(names) > MAX_GROUPS:
            raise DataError(
                f"{table.place(index)} has more than {MAX_GROUPS} different values. "
                "Group by a column of categories."
            )
    codes = {name: code for code, name in enumerate(names.values())}
    coded = np.array([codes.get(name_of.get(text, ""), -1) for text in texts])
    return {name: rows & (coded == code) for name, code in codes.items()}


def flags(texts: list[str]) -> NDArray[np.float64]:
    """Return 1 for yes, 0 for no and NaN for anything else."""
    return np.array([_FLAGS.get(cells.lowered(text), np.nan) for text in texts])


def _key(text: str) -> str | float:
    number = _number(text)
    return " ".join(cells.lowered(text).split()) if number is None else number


def _number(text: str) -> float | None:
    number = cells.to_number(text, ".")
    return cells.to_number(text, ",") if number is None else number


def _bound(text: str, kind: str, recipe: Recipe) -> float | None:
    if kind == "number":
        return _number(text)
    if kind not in DATED:
        found = times.clock(text)
        if found and found[2] == "two" and recipe.time_format == "m:ss":
            return found[0] / 60
        return None if kind in ("text", "empty") else found[0] if found else times.worded(text)
    day, rest = times.split_date(text)
    orders = [recipe.date_order] if recipe.date_order else ["dmy", "mdy"]
    numbers = {times.day_number(day, order) for order in orders} if day else set()
    known = [number for number in numbers if number is not None]
    found = times.clock(rest or "0:00")
    return known[0] * times.DAY + found[0] if len(known) == 1 and found else None
