# mypyc: compile
"""The assign block: changes attributes and variables."""

from typing import Final, final

from mypy_extensions import mypyc_attr

from queuewright.kernel.entity import Entity
from queuewright.runtime.block import Block
from queuewright.runtime.declaration import (
    TO,
    Declaration,
    Key,
    Kind,
)


@final
@mypyc_attr(serializable=True)
class Assign(Block):
    def enter(self, entity: Entity) -> Block | None:
        for statement in self.statements:
            statement.run(entity)
        return self.to


DECLARATION: Final = Declaration(
    "assign",
    "Assign",
    "Data",
    "Changes an entity's attributes, or the model's variables, as the entity passes.",
    Assign,
    (
        Key(
            "set",
            Kind.STATEMENTS,
            "Set",
            "Statements, run in order, such as entity.bill = uniform(2, 6).",
            common=True,
        ),
        TO,
    ),
    synonyms="attribute, variable, set",
)
