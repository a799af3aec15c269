"""Reading a small table as one who fits it would."""

from queuewright.tables.hints import hinted
from queuewright.tables.notes import note_of
from queuewright.tables.recipe import Recipe
from queuewright.tables.sample import take
from queuewright.tables.table import table_from_text


def text_of(*rows):
    """Each row is a line, or a sequence of cells."""
    return "\n".join(row if isinstance(row, str) else ",".join(map(str, row)) for row in rows)


def read(text, **options):
    """A bar stands for the end of a line."""
    recipe = Recipe.from_dict(options)
    table = table_from_text(text.replace("|", "\n"), recipe)
    return hinted(take(table, recipe), table, recipe)


def values(text, **options):
    return read(text, **options).values.tolist()


def skipped(sample):
    return {skip.row: skip.reason for skip in sample.skipped}


def offers(*messages):
    """The changes of option that warnings or errors offer."""
    return [dict(offer.changes) for message in messages for offer in note_of(message).offers]
