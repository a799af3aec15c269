"""The one colour that each block and variable has in every chart of a run."""

from collections.abc import Iterable, Iterator
from itertools import cycle

from queuewright.blocks.registry import blocks_where
from queuewright.model.model import Model, spelled

_COMPARED = ("queue", "wait", "utilization")
_FURTHER = ("muted", "text")


class ChartColours:
    """Models that are shown together share one, so that a block looks the same in each."""

    def __init__(self, *models: Model) -> None:
        names = dict.fromkeys(spelled(name) for model in models for name in _in_order(model))
        self.places = {name: place for place, name in enumerate(names)}

    def of(self, quantity: str) -> int:
        """For a name such as "Till.queue", or a variable's."""
        return self.places.get(quantity.partition(".")[0], len(self.places))

    def of_lines(self, quantities: Iterable[str]) -> list[int | str]:
        """A block's further lines in one chart are grey, so as not to pass for other blocks'."""
        found: list[int | str] = []
        further = cycle(_FURTHER)
        for colour in map(self.of, quantities):
            found.append(next(further) if colour in found else colour)
        return found


def _in_order(model: Model) -> Iterator[str]:
    """Those that most often share a chart come first, and so get the most distinct colours."""
    blocks = model.blocks
    yield from blocks_where(blocks, lambda one: any(map(one.measures, _COMPARED)))
    yield from blocks_where(blocks, lambda one: one.measures("value"))
    yield from model.section("variables")
    yield from blocks
