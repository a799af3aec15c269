# mypyc: compile
"""Whom a station lets in."""

import math
from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from queuewright.kernel.entity import Entity
from queuewright.runtime.keys import Keys

ADMIT: Final = 0
HOLD: Final = 1
BALK: Final = 2
REJECT: Final = 3


@final
@mypyc_attr(serializable=True)
class Admission:
    def __init__(self, keys: Keys) -> None:
        self.places = keys.number("queue_capacity", math.inf)
        self.blocks = keys.text("when_full") == "block"
        self.displaces = keys.text("when_full") == "displace"
        if self.displaces and keys.text("discipline") != "priority":
            keys.refuse("when_full", "only a line by priority has a least urgent to push out.")
        self.balk = keys.optional("balk")
        self.on_balk = keys.exit("on_balk")
        self.on_reject = keys.exit("on_reject")

    def decide(self, entity: Entity, is_full: bool, others_are_held: bool) -> i64:
        if self.balk is not None and self.balk.truth(entity):
            return BALK
        if self.blocks:
            return HOLD if is_full or others_are_held else ADMIT
        return REJECT if is_full else ADMIT
