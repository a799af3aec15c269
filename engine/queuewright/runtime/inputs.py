"""Whether anything that an expression reads can ever change again."""

from queuewright.expressions.nodes import Node
from queuewright.expressions.smoothing import state_read
from queuewright.runtime.block import Block
from queuewright.runtime.needs import Outlook

_Writers = dict[object, list[tuple[Block, str]]]


def may_change(node: Node, outlook: Outlook) -> bool:
    """The clock and the entity are left to the caller."""
    read, run = state_read(node), outlook.run
    if read and run.clock.now < run.warmup:  # which restarts the counts
        return True
    writers = _writers(outlook) if read else {}
    return any(outlook.changes(*writer) for state in read for writer in writers.get(state, ()))


def _writers(outlook: Outlook) -> _Writers:
    """For each collector and variable, the blocks that change it, with its name there."""
    known = outlook.notes.get("writers")
    if isinstance(known, dict):
        return known
    run = outlook.run
    found: _Writers = {run.contents: [(block, "contents") for block in run.blocks]}
    owners = {block.prefix: block for block in run.blocks}
    for name, collector in run.scope.collectors.items():
        prefix, _, statistic = name.partition(".")
        if prefix in owners:
            found[collector] = [(owners[prefix], statistic)]
    for name, setting in run.scope.settings.items():
        found[setting.level] = [(owners[name.partition(".")[0]], "present")]
    for block in run.blocks:
        for statement in block.statements:
            found.setdefault(statement.target(), []).append((block, ""))
    outlook.notes["writers"] = found
    return found
