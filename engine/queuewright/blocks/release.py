# mypyc: compile
"""The release: gives resources back."""

from typing import Final, final

from mypy_extensions import mypyc_attr

from queuewright.blocks.resource.holdings import Holding, holdings
from queuewright.blocks.resource.lending import Lender, Supply
from queuewright.blocks.resource.teams import supply_of
from queuewright.expressions.formula import Formula
from queuewright.kernel.entity import Entity
from queuewright.runtime import captions
from queuewright.runtime.block import Block
from queuewright.runtime.declaration import (
    STAFF,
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
        self.amounts: list[tuple[Supply, Formula]] = []

    def configure(self, keys: Keys) -> None:
        self.amounts = [(supply_of(block), amount) for block, amount in keys.amounts("give")]

    def gives_back(self, resource: Lender) -> bool:
        return len(self.amounts) == 0 or any(resource in one.members for one, _ in self.amounts)

    def enter(self, entity: Entity) -> Block | None:
        given = {holding: len(holding.units) for holding in holdings(entity)}
        if len(self.amounts) > 0:
            given = self._named(entity)
        for holding, count in given.items():
            holding.release(count, True)
        for holding in given:
            holding.resource.allocator.serve()
            break
        return self.to

    def _named(self, entity: Entity) -> dict[Holding, int]:
        given: dict[Holding, int] = {}
        for supply, amount in self.amounts:
            count, found = amount.whole(entity), supply.seized_by(entity)
            held = sum([len(one.units) - given.get(one, 0) for one in found])
            if count > held:
                amount.fail(
                    f"entity {entity.id} is to give back {count} of {supply.name()} at "
                    f"{self.clock.reading()}, and holds {held or 'none'}."
                )
            for holding in found:
                part = min(count, len(holding.units) - given.get(holding, 0))
                given[holding] = given.get(holding, 0) + part
                count -= part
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
            accepts=STAFF,
            placeholder="all that it holds",
        ),
        TO,
    ),
    summary=_summary,
    synonyms="free",
)
