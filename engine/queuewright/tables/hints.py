"""Signs that a sample is not what its owner meant, each with the option that would mend it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from queuewright.errors import DataError
from queuewright.tables import choice, roles
from queuewright.tables.columns import counted_form, kind_of
from queuewright.tables.notes import Note, Offer
from queuewright.tables.recipe import Recipe
from queuewright.tables.sample import Sample
from queuewright.tables.table import Table

_ROWS_COMPARED = 2000
_MOST_KEYS_TRIED = 50
_OF_SEVERAL_ROWS = {"order", "case", "ticket", "invoice", "receipt", "transaction", "basket"}


def hinted(sample: Sample, table: Table, recipe: Recipe) -> Sample:
    """Return the sample with those hints first among its warnings.

    They are for one who fits. A model may well read a column of counts or of identifiers.
    """
    hints: list[Note] = []
    with suppress(DataError):
        if not recipe.pool:
            (index,) = choice.chosen_columns(table, recipe)
            for find in (_identifiers, _moments, _frequencies, _days, _repeats):
                hints += find(table, recipe, index)
    return replace(sample, warnings=[*hints, *sample.warnings])


def _identifiers(table: Table, recipe: Recipe, index: int) -> Iterator[Note]:
    # Stamps rise and never repeat, as tickets' numbers do, and so do a frequency table's values.
    by_values = not (recipe.gaps or recipe.minus is not None) and roles.may_identify(table, index)
    if recipe.counts is None and (by_values or roles.is_identifier(table, index)):
        yield Note(
            f"{table.label(index)} seems to number the rows, and not to measure anything.", "column"
        )


def _moments(table: Table, recipe: Recipe, index: int) -> Iterator[Note]:
    """With gaps or a start, the reader has said this already."""
    is_plain = not (recipe.gaps or recipe.minus is not None or recipe.time_format)
    form = counted_form(table, index) if is_plain else None
    if form and form[1]:
        offer = Offer("Fit the gaps between them", {"gaps": True, "time_format": form[0]})
        yield Note("These numbers look like dates and times, not like durations.", offers=[offer])
    elif form and form[0] == "serial" and max(roles.first_numbers(table, index)) < 30_000:
        offer = Offer("Read them as times", {"time_format": "serial"})
        yield Note("These numbers look like a spreadsheet's fractions of a day.", offers=[offer])


def _frequencies(table: Table, recipe: Recipe, index: int) -> Iterator[Note]:
    if recipe.gaps or any(x is not None for x in (recipe.minus, recipe.counts, recipe.one_per)):
        return
    if (found := roles.frequency_table(table)) and index in found[:2]:
        values, counts = map(table.label, found[:2])
        text = f"Each row was taken once, but {counts} may say how often each of {values} was seen."
        yield Note(text, offers=[choice.counting_offer(table, *found[:2])])


def _days(table: Table, recipe: Recipe, index: int) -> Iterator[Note]:
    offer = choice.pooling_offer(table, recipe)
    if offer and index in choice.poolable(table, recipe):
        text = f"Only {table.label(index)} was read, and other columns look like more of the same."
        yield Note(text, offers=[offer])


def _repeats(table: Table, recipe: Recipe, index: int) -> Iterator[Note]:
    """Look for a column whose value stays the same over the rows of one order."""
    if not recipe.gaps or recipe.one_per is not None:
        return
    stamps = np.array([text.strip() for text in table.cells(index, _ROWS_COMPARED)], dtype=object)
    tied = (stamps[1:] == stamps[:-1]) & (stamps[1:] != "")
    for key in table.block(index)[:_MOST_KEYS_TRIED]:
        keys = np.array([text.strip() for text in table.cells(key, _ROWS_COMPARED)], dtype=object)
        if key == index or kind_of(table, key, recipe) not in ("number", "text"):
            continue
        same = (keys[1:] == keys[:-1]) | (keys[1:] == "")
        goes_with_ties = (
            tied.mean() > 0.1 and same[tied].mean() > 0.7 and (same & ~tied).sum() < same.sum() / 10
        )
        words = set(roles.words_in(table.headers[key]))
        is_named = words & _OF_SEVERAL_ROWS and roles.has_identifying_name(table, key)
        if goes_with_ties or (
            is_named and max(10, len(keys) / 50) < len(set(keys)) < 0.8 * len(keys)
        ):
            name = table.label(key)
            offer = Offer(f"Count each {name} once", {"one_per": table.reference(key)})
            yield Note(
                f"Several rows have the same {name}, and each was an arrival.", offers=[offer]
            )
            return
