# mypyc: compile
"""Finding the entities that can never move again, and telling why."""

from typing import TYPE_CHECKING, Final, final

from queuewright.errors import Problem, RunError
from queuewright.formatting import listed
from queuewright.kernel.entity import Entity
from queuewright.runtime.needs import Need, Outlook, Wording, identity

if TYPE_CHECKING:
    from queuewright.runtime.block import Block
    from queuewright.runtime.run import Run

MOST_COUNTED: Final = 10_000  # in one line
_MOST_STEPS: Final = 8  # of a chain in one message


@final
class Chain:
    """Needs that each wait on the next. The last is a dead end, or repeats the one at `loop`."""

    def __init__(self, outlook: Outlook, first: Need) -> None:
        self.needs = [first]
        self.loop = -1
        seen = {identity(first): 0}
        while self.loop < 0 and (cause := _cause(outlook, self.needs[-1])) is not None:
            self.loop = seen.get(identity(cause), -1)
            seen[identity(cause)] = len(self.needs)
            self.needs.append(cause)

    def root(self) -> list[Need]:
        """The ring, or the dead end."""
        return self.needs[self.loop + 1 :] if self.loop >= 0 else self.needs[-1:]

    def culprits(self) -> list[Need]:
        """The needs to mend. A batch or a gate in a ring explains more than a held resource."""
        root = self.root()
        return [need for need in root if not need.is_held] or root

    def describe(self, start: int) -> str:
        """The steps from `start` on, then the cause and advice."""
        steps: list[str] = []
        for index in range(start, len(self.needs)):
            need = self.needs[index]
            who = _wording(self.needs[index - 1]).who if index > 0 else "an entity"
            steps.append(f"{who} waits at {need.place.name} for {_wording(need).what}")
        if len(steps) > _MOST_STEPS:
            steps[2:-3] = [f"{len(steps) - 5:,} more wait in turn"]
        if len(steps) > 1:
            steps[-1] = f"and {steps[-1]}"
        wordings = [_wording(need) for need in self.culprits()]
        endings = [one.in_a_ring if self.loop >= 0 else one.dead_end for one in wordings]
        return " ".join([f"{', '.join(steps)}.", *dict.fromkeys(filter(None, endings))])

    def names(self, start: int) -> list[str]:
        """Of the blocks in the steps from `start` on, beginning with the one to blame."""
        blocks = [block for need in self.needs[start:] for block in (need.place, need.block)]
        return list(dict.fromkeys([one.name for one in [self.culprits()[0].place, *blocks]]))


def _wording(need: Need) -> Wording:
    wording = need.wording()
    assert wording is not None
    return wording


def _cause(outlook: Outlook, need: Need) -> Need | None:
    """The nearest need in its way that has words. A batch that waits on itself has none."""
    ahead = outlook.obstacles_to(need).copy()
    seen = set() if need.is_held else {identity(need)}
    for other in ahead:
        if identity(other) not in seen:
            if other.wording() is not None:
                return other
            seen.add(identity(other))
            ahead.extend(outlook.obstacles_to(other))
    return None


def stop_if_deadlocked(run: "Run", suspects: list[Entity]) -> None:
    """Raise RunError if one of them waits on a ring of full blocks, or of held resources."""
    outlook = Outlook(run, True)
    for entity in suspects:
        need = outlook.obstacle(entity)
        if need is not None:
            chain = Chain(outlook, need)
            message = f"deadlock at {run.clock.reading()}: {chain.describe(chain.loop + 1)}"
            names = chain.names(chain.loop + 1)
            raise RunError(Problem(message, names[0], others=tuple(names[1:])))


@final
class Gridlock:
    """All who are stuck for one reason."""

    def __init__(self, chain: Chain, first: Entity) -> None:
        self.chain = chain
        self.first = int(first.id)
        self.entities: set[int] = set()
        self.places: dict[str, None] = {}
        self.is_whole = True  # or else a line was too long to count

    def problem(self, is_error: bool) -> Problem:
        chain, count = self.chain, len(self.entities)
        who = f"{'' if self.is_whole else 'at least '}{count:,} entit{'y' if count == 1 else 'ies'}"
        is_repeated = chain.loop == 0 and chain.needs[0].place is chain.needs[-1].place
        why = chain.describe(1 if is_repeated else 0)
        names = list(dict.fromkeys([*chain.names(0), *self.places]))
        message = f"{who} at {listed(self.places, 4)} can never move again: {why}"
        return Problem(message, names[0], "", "blocks", is_error, tuple(names[1:]))


def find_gridlocks(run: "Run") -> list[Gridlock]:
    """One for each cause. Unless the first in some line is stuck, this costs little."""
    if run.contents.value == 0.0:
        return []
    outlook = Outlook(run)
    by_need: dict[object, Gridlock] = {}
    by_root: dict[object, Gridlock] = {}
    for block in run.blocks:
        for line in _stuck_lines(block, outlook):
            for entity in line:
                need = outlook.obstacle(entity)
                if need is None:
                    continue
                gridlock = by_need.get(identity(need))
                if gridlock is None:
                    chain = Chain(outlook, need)
                    root = frozenset([(type(one), one.block) for one in chain.root()])
                    gridlock = by_root.setdefault(root, Gridlock(chain, entity))
                    for one in chain.needs:
                        by_need.setdefault(identity(one), gridlock)
                gridlock.entities.add(int(entity.id))
                gridlock.places[need.place.name] = None
                gridlock.is_whole = gridlock.is_whole and len(line) < MOST_COUNTED
    return list(by_root.values())


def _stuck_lines(block: "Block", outlook: Outlook) -> list[list[Entity]]:
    stalled = block.stalled()
    lines = [stalled] if len(stalled) > 0 else []
    for first in block.waiters(1):
        if not outlook.moves(first):
            lines.append(block.waiters(MOST_COUNTED))
    entrance = block.entrance
    if entrance is not None and entrance.held.size > 0 and not outlook.moves(entrance.held.first()):
        lines.append(entrance.held.listed(MOST_COUNTED))
    return lines
