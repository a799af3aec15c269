"""With the same seed, a released model gives the numbers that it gave then.

examples/ has the examples as release 204751a shipped them, each beside every estimate that the
release gave for it. They are never edited, unless a number is shown to have been wrong.
"""

import json
from pathlib import Path

import pytest

import queuewright as qw

MODELS = sorted((Path(__file__).parent / "examples").glob("*.qwm"))


@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_every_statistic_is_as_it_was(path):
    pinned = json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))
    results = qw.run(qw.load(path))
    for name, value in pinned.items():
        # The margin is for another platform's logarithms, which may differ in the last place.
        wanted = None if value is None else pytest.approx(value, rel=1e-10, abs=1e-12)
        assert results[name].estimate == wanted, name
