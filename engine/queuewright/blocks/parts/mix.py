# mypyc: compile
"""Drawing the types of new entities by their shares."""

from typing import final

from mypy_extensions import mypyc_attr

from queuewright.expressions.formula import Formula
from queuewright.runtime.block import Block
from queuewright.runtime.keys import Keys


@final
@mypyc_attr(serializable=True)
class Mix:
    """The shares are worked out at each draw, so they may follow the clock or a variable."""

    def __init__(self, block: Block, keys: Keys) -> None:
        self.block = block
        shares: dict[str, Formula] = keys.values["mix"]
        self.types = list(shares)
        self.shares = list(shares.values())
        self.sums = [0.0] * len(shares)  # of the shares up to each
        self.stream = block.run.scope.stream(keys.place_of("mix"))
        if all(share.is_constant for share in self.shares):
            self._add_up()

    def _add_up(self) -> float:
        total = 0.0
        for index in range(len(self.shares)):
            formula = self.shares[index]
            share = formula.number(self.block.run.nobody)
            if share < 0.0:
                formula.fail(f"is {share:g}, and a share cannot be negative.")
            total += share
            self.sums[index] = total
        if not 0.0 < total < 1e300:
            self.block.fail("mix", f"the shares add up to {total:g}, so no type can be drawn.")
        return total

    def draw(self) -> str:
        point = self.stream.uniform() * self._add_up()
        index = 0
        while self.sums[index] < point or self.sums[index] == 0.0:
            index += 1
        return self.types[index]
