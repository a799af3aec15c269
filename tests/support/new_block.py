"""The turnstile block: lets entities through one at a time, no closer together than a gap."""

from typing import Final

from queuewright.kernel.clock import MOVE, Event
from queuewright.kernel.entity import Entity
from queuewright.runtime.block import Block
from queuewright.runtime.declaration import TO, Declaration, Key, Kind, Measure, Statistic
from queuewright.runtime.keys import Keys
from queuewright.runtime.run import Run


class Turnstile(Block):
    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.waits = self.tally("wait")
        self.free_at = 0.0

    def configure(self, keys: Keys) -> None:
        self.to = keys.exit("to")
        self.gap = keys.formula("gap")

    def enter(self, entity: Entity) -> Block | None:
        wait = max(0.0, self.free_at - self.clock.now)
        self.free_at = self.clock.now + wait + self.gap.duration(entity)
        self.waits.observe(wait)
        self.clock.after(wait, MOVE, Event(self, "turn", entity))
        return None


DECLARATION: Final = Declaration(
    "turnstile",
    "Turnstile",
    "Flow",
    "Lets entities through one at a time.",
    Turnstile,
    (Key("gap", Kind.DURATION, "Gap", "The least time between two.", 1, 2, common=True), TO),
    (Statistic("wait", Measure.TALLY, "The time before passing.", is_time=True),),
)
