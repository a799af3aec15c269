# mypyc: compile
"""The submodel: a named group of blocks. No entity enters it, so it changes no number."""

from typing import Final, final

from mypy_extensions import mypyc_attr

from queuewright.kernel.collectors import Gauge, Level
from queuewright.runtime import captions
from queuewright.runtime.block import Block
from queuewright.runtime.declaration import (
    Declaration,
    Face,
    Key,
    Kind,
    Measure,
    Statistic,
    Table,
)
from queuewright.runtime.keys import Keys
from queuewright.runtime.needs import Outlook
from queuewright.runtime.picture import Picture, Token
from queuewright.runtime.run import Run

MOST_NESTING: Final = 8


@final
@mypyc_attr(serializable=True)
class Contents(Gauge):
    """A level that is noted after each event, but counted afresh when an expression reads it."""

    def __init__(self, group: Block) -> None:
        self.group = group
        self.level = Level(group.clock)
        self.series = None

    def note(self) -> None:
        inside = self.group.occupancy()
        if inside != self.level.value:
            self.level.series = self.series
            self.level.set(inside)

    def read(self, summary: str) -> float:
        return self.group.occupancy() if summary in ("", "last") else self.level.read(summary)

    def restart(self) -> None:
        self.level.series = self.series
        self.level.restart()

    def area(self) -> float:
        return self.level.area()

    def recent_extremes(self) -> tuple[float, float]:
        return self.level.recent_extremes()

    def start_period(self) -> None:
        self.level.series = self.series
        self.level.start_period()

    def peak(self) -> float:
        return self.level.peak()

    def outline(self) -> tuple[list[float], list[float]]:
        self.level.series = self.series
        return self.level.outline()


@final
@mypyc_attr(serializable=True)
class Submodel(Block):
    """Counts its members' entities after each event, so that they need not know of it."""

    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.contents = self.collect("contents", Contents(self))
        self.members: list[Block] = []

    def configure(self, keys: Keys) -> None:
        for member in keys.members("members"):
            if member.group is self:
                keys.refuse("members", f"{member.name} is listed twice.")
            if member.group is not None:
                keys.refuse(
                    "members",
                    f"{member.name} is already in {member.group.name}. A block can be in only "
                    "one submodel.",
                )
            member.group = self
            self.members.append(member)

    def connect(self) -> None:
        names = [self.name]
        outer = self.group
        while outer is not None and outer.name not in names:
            names.append(outer.name)
            outer = outer.group
        if outer is self:
            ring = " is in ".join([*names, self.name])
            self.fail("members", f"a submodel cannot be inside itself, but {ring}.")
        if len(names) == MOST_NESTING + 1:
            self.fail("members", f"submodels can be nested at most {MOST_NESTING} deep.")

    def on_run_start(self) -> None:
        self.run.pollers.append(self)

    def occupancy(self) -> float:
        inside = 0.0
        for member in self.members:
            inside += member.occupancy()
            if member.entrance is not None:
                inside -= member.entrance.held_back.value  # they are still where they were blocked
        return inside

    def will_change(self, statistic: str, outlook: Outlook) -> bool:
        return any(outlook.changes(member, statistic) for member in self.members)

    def poll(self) -> None:
        self.contents.note()

    def picture(self, most: int) -> Picture:
        first: list[Token] = []
        waiting = 0
        for member in self.members:
            if member.occupancy() > 0.0:
                inner = member.picture(most if len(first) < most else 0)
                first += [seat.token for seat in inner.seats if seat.token is not None]
                first += [one for one in inner.queue if one.id >= 0]  # an order is no entity
                has_busy_in_line = inner.is_shared or isinstance(member, Submodel)
                waiting += inner.waiting - (inner.busy if has_busy_in_line else 0)
        inside = int(self.occupancy())
        return Picture(f"{inside:,} inside", inside, first[:most], busy=max(0, inside - waiting))


def _summary(table: Table) -> str:
    return captions.counted(len(captions.items(table, "members")), "block")


DECLARATION: Final = Declaration(
    "submodel",
    "Submodel",
    "Flow",
    "A named group of blocks that folds into one and can be reused. It changes no result.",
    Submodel,
    (
        Key(
            "members",
            Kind.MEMBERS,
            "Blocks inside",
            f"The blocks in the group. They may be submodels, nested at most {MOST_NESTING} deep.",
            common=True,
        ),
        Key("folded", Kind.FLAG, "Folded", "Draw the group as one block.", False, common=True),
    ),
    (Statistic("contents", Measure.LEVEL, "Entities in all of its blocks."),),
    has_entry=False,
    face=Face.GROUP,
    summary=_summary,
    synonyms="hierarchy, subsystem",
)
