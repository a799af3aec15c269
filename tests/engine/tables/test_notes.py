import ast
import re
from pathlib import Path

import pytest

import queuewright as qw
import queuewright_studio
from queuewright.tables.notes import Note, Offer, Question, with_arguments, with_flags

ENGINE, STUDIO = Path(qw.__file__).parent, Path(queuewright_studio.__file__).parent
SOURCES = [
    *(ENGINE / "tables").glob("*.py"),
    *(ENGINE / "fitting").glob("*.py"),
    *(ENGINE / "distributions").rglob("*.py"),
    *(STUDIO / "fitting").glob("*.py"),
    ENGINE / "expressions" / "columns.py",
    ENGINE / "experiments" / "reports" / "fits.py",
    STUDIO / "forms" / "fit_field.py",
]


def test_no_message_of_the_reader_or_the_fitter_names_a_flag():
    """The window shows them too. Only `with_flags` makes flags, and only the command calls it."""
    assert len(SOURCES) > 50
    for path in SOURCES:
        tree = ast.parse(path.read_text(encoding="utf-8"))
        docstrings = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
        constants = (node for node in ast.walk(tree) if isinstance(node, ast.Constant))
        texts = [node.value for node in constants if node not in docstrings]
        flags = [text for text in texts if re.search(r"--[a-z]|\s--$", str(text))]
        assert flags == [], path.name
    users = [
        path
        for path in (*ENGINE.rglob("*.py"), *STUDIO.rglob("*.py"))
        if "with_flags" in path.read_text(encoding="utf-8")
    ]
    assert {path.parent.name for path in users if path.name != "notes.py"} == {"cli"}


@pytest.mark.parametrize(
    ("message", "for_commands", "for_python"),
    [
        ("Plain.", "", ""),
        (Note("Plain.", "break_length"), " See --break-length.", " See the argument break_length."),
        (
            Question("Plain.", "date_order", [("day first", "dmy"), ("month first", "mdy")]),
            " Choose with --date-order: dmy (day first), mdy (month first).",
            " Choose with the argument date_order: dmy (day first), mdy (month first).",
        ),
        (
            Note("Plain.", offers=[Offer("Count it", {"one_per": "Order no", "gaps": True})]),
            ' To count it, use --one-per "Order no" and --gaps.',
            " To count it, use one_per='Order no' and gaps=True.",
        ),
        (
            Note("Plain.", offers=[Offer("Pool", {"pool": ("a", 2), "column": None})]),
            " To pool, use --pool a --pool 2, without --column.",
            " To pool, use pool=['a', 2], without the argument column.",
        ),
    ],
)
def test_each_reader_is_told_how_to_set_the_option(message, for_commands, for_python):
    assert str(message) == "Plain."
    assert with_flags(message) == "Plain." + for_commands
    assert with_arguments(message) == "Plain." + for_python
