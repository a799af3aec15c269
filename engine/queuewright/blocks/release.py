# mypyc: compile
"""The release: gives resources back."""

from typing import Final, final

from mypy_extensions import mypyc_attr

from queuewright.blocks.resource.lending import Holding, Resource, holdings
from queuewright.expressions.formula import Formula
from queuewright.kernel.entity import Entity
from queuewright.runtime import captions
from queuewright.runtime.block import Block
from queuewright.runtime.declaration import (
    TO,
    Declaration,
    Key,
    Kind,
    Table,
)
from queuewright.runtime.keys import Keys
from queuewright.runtime.run import Run


@final
@mypyc_attr(serializable=True)
class Release(Block):
    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.amounts: list[tuple[Block, Formula]] = []

    def configure(self, keys: Keys) -> None:
        self.amounts = keys.amounts("give")

    def gives_back(self, resource: Resource) -> bool:
        return len(self.amounts) == 0 or any(one is resource for one, _ in self.amounts)

    def enter(self, entity: Entity) -> Block | None:
        given = [(holding, len(holding.units)) for holding in holdings(entity)]
        if len(self.amounts) > 0:
            given = self._named(entity)
        for holding, count in given:
            holding.give(count)
        if len(given) > 0:
            given[0][0].resource.allocator.serve()
        return self.to

    def _named(self, entity: Entity) -> list[tuple[Holding, int]]:
        given: list[tuple[Holding, int]] = []
        for resource, amount in self.amounts:
            assert isinstance(resource, Resource)
            count, holding = amount.whole(entity), resource.holding_of(entity)
            held = 0 if holding is None else len(holding.units)
            if count > held:
                amount.fail(
                    f"entity {entity.id} is to give back {count} of {resource.name} at "
                    f"{self.clock.reading()}, and holds {held or 'none'}."
                )
            if holding is not None:
                given.append((holding, count))
        return given


def _summary(table: Table) -> str:
    return captions.amounts("frees", table.get("give"))


DECLARATION: Final = Declaration(
    "release",
    "Release",
    "Resources",
    "Gives back resources that the entity holds.",
    Release,
    (
        Key(
            "give",
            Kind.AMOUNTS,
            "Give back",
            "The units of each resource to give back.",
            common=True,
            accepts=("resource",),
            placeholder="all that it holds",
        ),
        TO,
    ),
    summary=_summary,
    synonyms="free",
)
