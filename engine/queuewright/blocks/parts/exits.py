# mypyc: compile
"""The exits of a branch or a route, each with a count of those who took it."""

from typing import final

from mypy_extensions import mypyc_attr

from queuewright.expressions.formula import Formula
from queuewright.kernel.collectors import Counter
from queuewright.runtime.block import Block
from queuewright.runtime.declaration import Measure, Statistic
from queuewright.runtime.keys import Keys


@final
@mypyc_attr(serializable=True)
class Exit:
    def __init__(self, block: Block, formula: Formula | None, count: Counter) -> None:
        self.block = block
        self.formula = formula  # its probability, condition or time
        self.count = count


def count_exits(block: Block, entries: object) -> dict[str, Counter]:
    """Give a block a count for each target in its list of exits, which is not yet checked."""
    counts: dict[str, Counter] = {}
    for entry in entries if isinstance(entries, list) else [entries]:
        target = entry.get("block") if isinstance(entry, dict) else entry
        if isinstance(target, str) and target not in counts:
            name = f"to.{target.replace(' ', '_')}"
            counts[target] = block.declare(
                Statistic(name, Measure.COUNT, f"Entities sent to {target}."), Counter()
            )
    return counts


def counted_exit(entry: Keys, formula: str, counts: dict[str, Counter]) -> Exit:
    block = entry.exit("block")
    assert block is not None
    return Exit(block, entry.optional(formula), counts[entry.table["block"]])
