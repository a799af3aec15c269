# mypyc: compile
"""The record block: tallies a value of the user's choice."""

from typing import Final, final

from mypy_extensions import mypyc_attr

from queuewright.expressions.formula import Formula
from queuewright.kernel.entity import Entity
from queuewright.runtime.block import Block
from queuewright.runtime.declaration import (
    TO,
    Declaration,
    Key,
    Kind,
    Measure,
    Statistic,
)
from queuewright.runtime.keys import Keys
from queuewright.runtime.picture import Picture
from queuewright.runtime.run import Run


@final
@mypyc_attr(serializable=True)
class Record(Block):
    value: Formula

    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.values = self.tally("value")

    def configure(self, keys: Keys) -> None:
        self.value = keys.formula("value")

    def enter(self, entity: Entity) -> Block | None:
        self.values.observe_for(entity, self.value.number(entity))
        return self.to

    def picture(self, most: int) -> Picture:
        if self.values.count == 0:
            return Picture()
        mean = self.values.read("mean")
        return Picture(f"mean {mean:,.0f}" if 1000.0 <= abs(mean) < 1e12 else f"mean {mean:.4g}")


DECLARATION: Final = Declaration(
    "record",
    "Record",
    "Data",
    "Notes a value for each entity that passes, and keeps its statistics.",
    Record,
    (
        Key(
            "value",
            Kind.NUMBER,
            "Value",
            "What to note.",
            initial="entity.age",
            required=True,
            common=True,
        ),
        TO,
    ),
    (Statistic("value", Measure.TALLY, "The values noted.", by_type=True),),
    synonyms="tally, counter, monitor, statistic",
)
