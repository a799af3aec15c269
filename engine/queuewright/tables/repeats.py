"""Rows that stand for many values, and many rows that stand for one."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from queuewright.errors import DataError
from queuewright.kernel.vectors import Floats
from queuewright.tables import cells
from queuewright.tables.columns import ParsedColumn, read_column
from queuewright.tables.recipe import Recipe
from queuewright.tables.table import MAX_ROWS, Table
from queuewright.tables.times import DAY


def read_counts(table: Table, index: int, recipe: Recipe) -> ParsedColumn:
    """Read how often each row's value was seen. A blank or a dash is never."""
    counts = read_column(table, index, replace(recipe, time_format=None))
    if counts.kind not in ("number", "text", "empty"):
        raise DataError(f"{table.place(index)} holds times, and not counts.")
    counts.values[[cells.tidy(text) in ("", "-", "\u2014") for text in counts.texts]] = 0
    return counts


def whole_counts(table: Table, counts: ParsedColumn, places: NDArray[np.intp]) -> NDArray[np.intp]:
    values = counts.values[places]
    for place in places.tolist():
        value, text = counts.values[place], counts.texts[place]
        if value < 0 or value % 1 or "%" in text:
            raise DataError(
                f"{table.place(counts.index)}, row {table.numbers[place]}: {cells.quoted(text)} is "
                "not a count. A fit needs to know how many were seen, and shares do not say."
            )
    if values.sum() > MAX_ROWS:
        raise DataError(f"{table.place(counts.index)}: the counts add up to over {MAX_ROWS:,}.")
    return values.astype(np.intp)


def read_classes(column: ParsedColumn) -> Floats:
    """Give cells like `5-10` or `10+` their lower ends as values, and return their widths."""
    widths = np.zeros(len(column.values))
    unread = np.flatnonzero(np.isnan(column.values)).tolist()
    ends = [end for place in unread for end in cells.numbers_in(column.texts[place])]
    decimal = cells.decimal_mark(ends)[0] or "."
    for place in unread:
        if bounds := cells.to_range(column.texts[place], decimal):
            column.values[place], widths[place] = bounds[0], bounds[1] - bounds[0]
            if bounds[1] == np.inf:
                widths[place] = 0
                column.warnings.append(
                    f"{cells.quoted(column.texts[place])} has no upper end. It was taken as "
                    f"{bounds[0]:g}, so the longest values are understated."
                )
    if widths.any():
        column.warnings.append(
            "The values of each class were spread evenly over it, so the tests are only a guide."
        )
    return widths


def spread(starts: Floats, widths: Floats, counts: NDArray[np.intp]) -> Floats:
    """Repeat each value, or fill its class evenly."""
    within = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    shares = (within + 0.5) / np.repeat(counts, counts)
    return np.asarray(np.repeat(starts, counts) + np.repeat(widths, counts) * shares)


def leaders(
    keys: list[str], values: Floats, are_stamps: bool, is_dated: bool
) -> tuple[NDArray[np.intp], list[str]]:
    """Return for each row the row that stands for its key, and any warnings.

    That is the earliest if the values are stamps, and otherwise the first.
    """
    codes: dict[str, int] = {}
    coded = np.empty(len(keys), dtype=np.int64)
    for at, key in enumerate(keys):
        if key := cells.lowered(key):
            coded[at] = codes.setdefault(key, at)
        else:
            # A number is often written only on the first row of its order.
            coded[at] = coded[at - 1] if at and values[at] == values[at - 1] else at
    order = np.argsort(values, kind="stable") if are_stamps else np.arange(len(keys))
    warnings = []
    if are_stamps and len(keys):
        # Without dates, a new day shows as a long fall.
        falls = np.diff(values, prepend=values[0]) < -np.ptp(values) / 2
        days = np.unique(values // DAY, return_inverse=True)[1] if is_dated else np.cumsum(falls)
        in_turn = order if is_dated else np.arange(len(keys))
        openers = coded[in_turn][np.unique(days[in_turn], return_index=True)[1]]
        if np.bincount(openers).max() >= max(2, 0.8 * len(openers)):
            coded += days * len(keys)
            warnings.append("The numbering starts again each day, so the days were kept apart.")
    _, firsts, groups = np.unique(coded[order], return_index=True, return_inverse=True)
    chosen = np.empty(len(keys), dtype=np.intp)
    chosen[order] = order[firsts][groups]
    if differing := int(np.sum(values[chosen] != values)):
        which = "earliest" if are_stamps else "first"
        warnings.append(f"{differing:,} of the repeats differ from the {which}, which was kept.")
    return chosen, warnings
