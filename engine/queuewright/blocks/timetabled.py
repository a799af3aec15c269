"""Which timetable a block of a run follows."""

from queuewright.blocks.parts.servers import pool_of
from queuewright.blocks.parts.timetable import Timetable
from queuewright.blocks.source import Source
from queuewright.runtime.block import Block


def timetable_of(block: Block) -> Timetable | None:
    """A source's rate, or the shifts of a block with servers."""
    if isinstance(block, Source):
        return block.rate
    pool = pool_of(block)
    return None if pool is None else pool.roster
