# mypyc: compile
"""The branch: sends each entity to one of several blocks."""

from collections.abc import Mapping
from typing import Final, final

from mypy_extensions import mypyc_attr

from queuewright.blocks.block import Block
from queuewright.blocks.declaration import Declaration, Key, Kind
from queuewright.blocks.keys import Keys
from queuewright.blocks.run import Run
from queuewright.expressions.formula import Formula
from queuewright.kernel.collectors import Counter
from queuewright.kernel.entity import Entity
from queuewright.randomness.streams import Stream

_SLACK: Final = 1e-6  # lets thirds be written with six or more digits


@final
@mypyc_attr(serializable=True)
class Exit:
    def __init__(self, block: Block, test: Formula | None, count: Counter) -> None:
        self.block = block
        self.test = test  # a probability or a condition; None takes the rest
        self.count = count


@final
@mypyc_attr(serializable=True)
class Branch(Block):
    stream: Stream

    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.counts: dict[str, Counter] = {}
        self.tested: list[Exit] = []
        self.rest: Exit | None = None
        self.by_chance = False

    def measure(self, table: Mapping[str, object]) -> None:
        entries = table.get("to")
        for entry in entries if isinstance(entries, list) else [entries]:
            target = entry.get("block") if isinstance(entry, dict) else entry
            if isinstance(target, str) and target not in self.counts:
                name = f"to.{target.replace(' ', '_')}"
                self.counts[target] = self.extra_counter(name, f"Entities sent to {target}.")

    def configure(self, keys: Keys) -> None:
        self.stream = self.run.scope.stream(keys.place_of("to"))
        entries = keys.parts("to")
        self.by_chance = any(entry.has("probability") for entry in entries)
        if self.by_chance and any(entry.has("when") for entry in entries):
            keys.refuse("to", "choose either by probability or by condition, not by both.")
        for entry in entries:
            block = entry.exit("block")
            assert block is not None
            test = entry.optional("probability" if self.by_chance else "when")
            exit = Exit(block, test, self.counts[block.name])
            if test is not None:
                self.tested.append(exit)
            elif self.rest is None:
                self.rest = exit
            else:
                keys.refuse(
                    "to",
                    f"both {self.rest.block.name} and {block.name} take the rest. Give one of "
                    "them a probability or a condition.",
                )
        if self.by_chance and all(e.test is not None and e.test.is_constant for e in self.tested):
            self._by_chance(self.run.nobody, 0.0)

    def can_end_a_journey(self) -> bool:
        return False

    def enter(self, entity: Entity) -> Block | None:
        if self.by_chance:
            exit = self._by_chance(entity, self.stream.uniform())
        else:
            exit = self._by_condition(entity)
        exit.count.value += 1.0
        return exit.block

    def _by_chance(self, entity: Entity, draw: float) -> Exit:
        total = 0.0
        chosen: Exit | None = None
        last = self.tested[0]
        for exit in self.tested:
            assert exit.test is not None
            share = exit.test.number(entity)
            if share < 0.0 or share > 1.0:
                exit.test.fail(f"the probability {share:g} is not between 0 and 1.")
            total += share
            if share > 0.0:
                last = exit
            if chosen is None and draw < total:
                chosen = exit
        slack = _SLACK * len(self.tested)
        if total > 1.0 + slack or (self.rest is None and total < 1.0 - slack):
            self.fail("to", f"the probabilities add up to {total:g}, not 1.")
        if chosen is not None:
            return chosen
        return self.rest if self.rest is not None else last

    def _by_condition(self, entity: Entity) -> Exit:
        for exit in self.tested:
            if exit.test is not None and exit.test.truth(entity):
                return exit
        if self.rest is None:
            self.fail(
                "to",
                f"no condition holds for entity {entity.id} at time {self.clock.now:g}. "
                "Add an exit with no condition, to take the rest.",
            )
        return self.rest


DECLARATION: Final = Declaration(
    "branch",
    "Branch",
    "Flow",
    "Sends each entity to one of several blocks, by chance or by the first condition that holds.",
    Branch,
    (
        Key(
            "to",
            Kind.EXITS,
            "Exits",
            "The blocks to choose among. An exit with no probability or condition takes the rest.",
            required=True,
            common=True,
            parts=(
                Key("block", Kind.EXIT, "Block", "Where this exit leads.", required=True),
                Key(
                    "probability",
                    Kind.NUMBER,
                    "Probability",
                    "The chance of this exit, from 0 to 1.",
                ),
                Key("when", Kind.CONDITION, "When", "The condition for this exit."),
            ),
        ),
    ),
)
