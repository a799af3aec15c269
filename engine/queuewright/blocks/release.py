# mypyc: compile
"""The release: gives resources back."""

from typing import Final, final

from mypy_extensions import mypyc_attr

from queuewright.blocks.resource import Claim, Resource, claims
from queuewright.expressions.formula import Formula
from queuewright.kernel.entity import Entity
from queuewright.runtime.block import Block
from queuewright.runtime.declaration import TO, Declaration, Key, Kind
from queuewright.runtime.keys import Keys
from queuewright.runtime.run import Run


@final
@mypyc_attr(serializable=True)
class Release(Block):
    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.amounts: list[tuple[Block, Formula]] = []

    def configure(self, keys: Keys) -> None:
        self.to = keys.exit("to")
        self.amounts = keys.amounts("give")

    def enter(self, entity: Entity) -> Block | None:
        given = [(claim, len(claim.units)) for claim in claims(entity)]
        if len(self.amounts) > 0:
            given = self._named(entity)
        for claim, count in given:
            claim.give(count)
            if len(claim.units) == 0:
                entity.untie(claim)
        if len(given) > 0:
            given[0][0].resource.lender.serve()
        return self.to

    def _named(self, entity: Entity) -> list[tuple[Claim, int]]:
        given: list[tuple[Claim, int]] = []
        for resource, amount in self.amounts:
            assert isinstance(resource, Resource)
            count, claim = amount.whole(entity), resource.claim_of(entity)
            held = 0 if claim is None else len(claim.units)
            if count > held:
                amount.fail(
                    f"entity {entity.id} is to give back {count} of {resource.name} at time "
                    f"{self.clock.now:g}, and holds {held or 'none'}."
                )
            if claim is not None:
                given.append((claim, count))
        return given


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
)
