from pathlib import Path

import pytest

from queuewright.blocks.registry import DECLARATIONS
from queuewright.model.reference import page
from queuewright.runtime.run import Run


def test_the_manual_has_the_present_declarations():
    manual = Path(__file__).parents[3] / "docs/reference/blocks.md"
    assert manual.read_text(encoding="utf-8") == page()


@pytest.mark.parametrize("declaration", DECLARATIONS.values(), ids=DECLARATIONS)
def test_a_block_collects_what_it_declares(declaration):
    run = Run(1, 0)
    declaration.make(run, "B")
    collected = {name for name in run.collectors() if name.startswith("B.")}
    assert collected == {f"B.{statistic.name}" for statistic in declaration.statistics}
