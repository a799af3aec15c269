# mypyc: compile
"""The fork: sends a copy of each entity along every exit."""

from typing import Final, final

from mypy_extensions import mypyc_attr

from queuewright.blocks.join import ForkGroup, Join
from queuewright.errors import Problem, RunError
from queuewright.graphs import reachable
from queuewright.kernel.entity import Entity
from queuewright.runtime import captions
from queuewright.runtime.block import Block
from queuewright.runtime.declaration import (
    BLOCK,
    Declaration,
    Happening,
    Key,
    Kind,
    Measure,
    Statistic,
    Table,
)
from queuewright.runtime.picture import Picture
from queuewright.runtime.run import Run

MOST_NESTED: Final = 30  # deeper chains would overflow the stack when a run is pickled


@final
@mypyc_attr(serializable=True)
class Fork(Block):
    """The entity itself takes the first exit, with all that it holds."""

    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.count = self.counter("count")
        self.join: Join | None = None  # None if the copies never meet again

    def connect(self) -> None:
        reached = [_joins_from(exit) for exit in self.exits]
        joins = [join for found in reached for join in found]
        for join in joins:
            join.has_fork = True
            if self.join is None and all(join in found for found in reached):
                self.join = join
        if len(joins) > 0 and self.join is None:
            stray = next(e for n, e in enumerate(self.exits) if joins[0] not in reached[n])
            message = (
                f"it can never complete, because the copy that {self.name} sends to {stray.name} "
                "cannot reach it. Lead all exits of a fork to one join, and give each fork a "
                "join of its own."
            )
            raise RunError(Problem(message, joins[0].name, others=(self.name, stray.name)))

    def enter(self, entity: Entity) -> Block | None:
        self.count.add_for(entity)
        group = None if self.join is None else self._new_group(entity, self.join)
        for index in range(1, len(self.exits)):
            copy = self.run.create(self, entity.type)
            copy.born = entity.born
            copy.attributes = entity.values()
            self.note(copy, "forked", float(entity.id))
            if group is not None:
                group.entities.append(copy)
                copy.attach(group)
            self.send_as_part(copy, entity, self.exits[index])
        return self.exits[0]

    def _new_group(self, entity: Entity, join: Join) -> ForkGroup:
        group = ForkGroup(self, join, entity)
        if group.depth > MOST_NESTED:
            self.fail(
                "to",
                f"entity {entity.id} has been forked more than {MOST_NESTED} times without "
                f"being joined. Lead it through {join.name} before it comes back here.",
            )
        entity.attach(group)
        return group

    def can_end_a_journey(self) -> bool:
        return False

    def picture(self, most: int) -> Picture:
        return Picture(f"{self.count.value:,.0f} forked")


def _joins_from(start: Block) -> list[Join]:
    """The joins that a copy can reach, passing over those that close forks met on the way."""
    ahead = reachable([(start, 0)], _onward)
    return [block for block, depth in ahead if isinstance(block, Join) and depth == 0]


def _onward(step: tuple[Block, int]) -> list[tuple[Block, int]]:
    """A step is a block, and how many forks a copy has passed unjoined when it comes there."""
    block, depth = step
    depth += int(isinstance(block, Fork)) - int(isinstance(block, Join))
    return [(exit, depth) for exit in block.exits] if 0 <= depth <= MOST_NESTED else []


def _summary(table: Table) -> str:
    count = len(captions.items(table, "to"))
    return f"{count} copies" if count > 1 else "a copy to each"


DECLARATION: Final = Declaration(
    "fork",
    "Fork",
    "Flow",
    "Sends a copy of each entity to every exit, for work that goes on side by side. A join "
    "brings them together again.",
    Fork,
    (
        Key(
            "to",
            Kind.EXITS,
            "Exits",
            "The blocks that each get a copy. The first gets the entity itself, with any "
            "resources that it holds.",
            required=True,
            common=True,
            parts=(BLOCK,),
        ),
    ),
    (Statistic("count", Measure.COUNT, "Entities that came in.", by_type=True),),
    summary=_summary,
    happenings=(Happening("forked", "forks", "is a copy of #{number}"),),
    synonyms="separate, clone, parallel",
)
