# mypyc: compile
"""The branch: sends each entity to one of several blocks."""

import math
from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from queuewright.blocks.assign import Assign
from queuewright.blocks.parts.exits import Exit, count_exits, counted_exit
from queuewright.blocks.parts.servers import pool_of
from queuewright.blocks.record import Record
from queuewright.blocks.resource.lending import Supply
from queuewright.blocks.seize import Seize
from queuewright.errors import Problem
from queuewright.formatting import listed
from queuewright.graphs import reachable
from queuewright.kernel.collectors import Counter
from queuewright.kernel.entity import Entity
from queuewright.kernel.streams import Stream
from queuewright.runtime import captions
from queuewright.runtime.block import Block
from queuewright.runtime.declaration import (
    BLOCK,
    Declaration,
    Key,
    Kind,
    Table,
)
from queuewright.runtime.keys import Keys
from queuewright.runtime.run import Run

_SLACK: Final = 1e-6  # lets thirds be written with six or more digits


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
        self.rule = ""
        self.turn = 0
        self.queues: list[Block] = []  # for each exit, the block whose entities are counted
        self.supplies: list[list[Supply]] = []  # and those whose holders are

    def measure(self, table: Table) -> None:
        self.counts = count_exits(self, table.get("to"))

    def configure(self, keys: Keys) -> None:
        self.stream = self.run.scope.stream(keys.place_of("to"))
        entries = keys.parts("to")
        self.rule = keys.text("rule")
        if self.rule:
            if any(entry.has("probability") or entry.has("when") for entry in entries):
                keys.refuse("rule", "with a rule, the exits take no probability or condition.")
            self.tested = [counted_exit(entry, "when", self.counts) for entry in entries]
            return
        self.by_chance = any(entry.has("probability") for entry in entries)
        if self.by_chance and any(entry.has("when") for entry in entries):
            keys.refuse("to", "choose either by probability or by condition, not by both.")
        for entry in entries:
            exit = counted_exit(entry, "probability" if self.by_chance else "when", self.counts)
            if exit.formula is not None:
                self.tested.append(exit)
            elif self.rest is None:
                self.rest = exit
            else:
                keys.refuse(
                    "to",
                    f"both {self.rest.block.name} and {exit.block.name} take the rest. Give one "
                    "of them a probability or a condition, or choose a rule.",
                )
        is_fixed = all(e.formula is not None and e.formula.is_constant for e in self.tested)
        if self.by_chance and is_fixed:
            self._by_chance(self.run.nobody, 0.0)

    def connect(self) -> None:
        if self.rule not in ("shortest_queue", "least_busy"):
            return
        self.queues = [_queue_behind(exit.block) for exit in self.tested]
        taken = [one.requester.supplies if isinstance(one, Seize) else [] for one in self.queues]
        # A resource that every exit takes says nothing about which is the busiest.
        common = set(taken[0]).intersection(*taken)
        self.supplies = [[one for one in each if one not in common] for each in taken]

    def slips(self) -> list[Problem]:
        if self.rule != "shortest_queue":
            return []
        pools = [pool_of(block) for block in self.queues]
        pools += [pool_of(supply.block) for each in self.supplies for supply in each]
        staffed = [pool for pool in pools if pool is not None]
        if len({pool.pattern() for pool in staffed}) < 2:
            return []
        has_shifts = any(pool.roster is not None for pool in staffed)
        where = "a line that is closed" if has_shifts else "a line, while another has a free server"
        names = listed([pool.block.name for pool in staffed], 5)
        message = (
            f"it counts entities and not servers, and those of {names} differ in "
            f"{'their shifts' if has_shifts else 'number'}. So it may choose {where}. "
            "The rule least_busy allows for that."
        )
        return self.doubt("rule", message)

    def can_end_a_journey(self) -> bool:
        return False

    def enter(self, entity: Entity) -> Block | None:
        if self.by_chance:
            exit = self._by_chance(entity, self.stream.uniform())
        elif not self.rule:
            exit = self._by_condition(entity)
        elif self.rule == "round_robin":
            exit = self.tested[self.turn]
            self.turn = (self.turn + 1) % len(self.tested)
        elif self.rule == "least_busy":
            exit = self._least_busy()
        else:
            exit = self._shortest_queue()
        exit.count.value += 1.0
        return exit.block

    def _least_busy(self) -> Exit:
        best, least = 0, math.inf
        for index in range(len(self.queues)):
            crowding = self.queues[index].crowding()
            if crowding < least:
                best, least = index, crowding
        return self.tested[best]

    def _shortest_queue(self) -> Exit:
        best, least = 0, math.inf
        for index in range(len(self.queues)):
            holders: i64 = 0
            for supply in self.supplies[index]:
                holders = max(holders, supply.holder_count())
            count = self.queues[index].occupancy() + float(holders)
            if count < least:
                best, least = index, count
        return self.tested[best]

    def _by_chance(self, entity: Entity, draw: float) -> Exit:
        total = 0.0
        chosen: Exit | None = None
        last = self.tested[0]
        for exit in self.tested:
            assert exit.formula is not None
            share = exit.formula.number(entity)
            if share < 0.0 or share > 1.0:
                exit.formula.fail(f"the probability {share:g} is not between 0 and 1.")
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
            if exit.formula is not None and exit.formula.truth(entity):
                return exit
        if self.rest is None:
            self.fail(
                "to",
                f"no condition holds for entity {entity.id} at {self.clock.reading()}. "
                "Add an exit with no condition, to take the rest.",
            )
        return self.rest


def _queue_behind(block: Block) -> Block:
    return reachable([block], lambda one: one.exits if isinstance(one, (Assign, Record)) else [])[
        -1
    ]


def _summary(table: Table) -> str:
    if "rule" in table:
        return str(table["rule"]).replace("_", " ")
    exits = captions.items(table, "to")
    keys = {key for exit in exits if isinstance(exit, dict) for key in exit}
    return "by condition" if "when" in keys else "by chance" if "probability" in keys else ""


DECLARATION: Final = Declaration(
    "branch",
    "Branch",
    "Flow",
    "Sends each entity to one of several blocks, by chance, by the first condition that holds, "
    "or by a rule.",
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
                BLOCK,
                Key(
                    "probability",
                    Kind.NUMBER,
                    "Probability",
                    "The chance of this exit, from 0 to 1.",
                ),
                Key("when", Kind.CONDITION, "When", "The condition for this exit."),
            ),
        ),
        Key(
            "rule",
            Kind.CHOICE,
            "Rule",
            "In place of probabilities or conditions: an exit with a free server, or else the "
            "fewest waiting for each server on shift; the exit with the fewest entities inside; "
            "or each exit in turn. Ties go to the first.",
            choices=("least_busy", "shortest_queue", "round_robin"),
            labels=("Least busy", "Shortest queue", "Round robin"),
            common=True,
            placeholder="by probability or condition",
            shown_in="to",
        ),
    ),
    summary=_summary,
    synonyms="decide, choose, if, probability",
)
