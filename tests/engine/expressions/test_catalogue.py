from pathlib import Path

import pytest

from queuewright.expressions.catalogue import FUNCTIONS
from queuewright.expressions.tools import as_call, sample

MANUAL = Path(__file__).parents[3] / "docs/reference/expressions.md"


# Those two need a file and an entity, and have tests of their own.
@pytest.mark.parametrize(
    "name", [name for name in FUNCTIONS if name not in ("column", "correlated")]
)
def test_the_example_is_a_valid_call(name):
    example = FUNCTIONS[name].example
    assert as_call(example)[0] == name
    if name in ("insert", "remove", "slice"):
        example = f"sum({example})"
    assert sample(example, {}, count=4).shape == (4,)


def test_the_manual_lists_every_function_as_the_catalogue_does():
    rows = [f"| `{f.signature}` | {f.help} | `{f.example}` |" for f in FUNCTIONS.values()]
    lines = MANUAL.read_text(encoding="utf-8").splitlines()
    assert [row for row in rows if row not in lines] == []
