# mypyc: compile
"""Waiting for resources, in the account of who waits for whom."""

from typing import final

from queuewright.blocks.parts.timetable import ever_at_once
from queuewright.blocks.resource.lending import Holding, Resource
from queuewright.formatting import listed
from queuewright.kernel.entity import Entity
from queuewright.runtime.block import Block
from queuewright.runtime.needs import Need, Outlook, Repair, Wording


@final
class Units(Need):
    """So many of one resource at once, for an entity with priority `rank`."""

    def __init__(
        self, resource: Resource, place: Block, count: int, rank: float, preempts: bool = False
    ) -> None:
        self.resource = resource
        self.count = count
        # Priority gains it a unit that is held only where there is preemption.
        self.rank = 0.0 if resource.holders is None else rank
        super().__init__(resource, place, (count, self.rank, preempts), is_held=True)
        self.preempts = preempts
        self.was_lost = False

    def can_be_met(self, outlook: Outlook) -> bool:
        pool = self.resource.pool
        most, missing = pool.most_to_come(), self.count
        if missing > most:
            return outlook.only_rings  # one that has closed is in no ring
        for index in range(most):
            if missing <= 0:
                break
            holder = pool.servers[index].entity
            if holder is None or outlook.moves(holder) or self._may_be_taken(holder, outlook):
                missing -= 1
        return missing <= 0

    def _may_be_taken(self, holder: Entity, outlook: Outlook) -> bool:
        holding = self.resource.holding_of(holder)
        if self.resource.holders is None or holding is None or not holding.can_be_put_out():
            return False
        if self.preempts and self.rank < holding.rank:
            return True
        if self.rank > holding.rank and len(holding.units) == 1:
            return False  # if another put the holder out, it would still be the next to be served
        whole = outlook.whole()
        return any(one.preempt and whole.sends(one, one.to) for one in self.resource.requesters)

    def explain(self) -> list[str]:
        name, pool = self.resource.name, self.resource.pool
        if self.was_lost:
            return [f"It lost {name} to a more urgent entity. {pool.explain()}"]
        is_free = pool.free >= self.count
        return [] if is_free else [f"It needs {self.count:,} of {name}. {pool.explain()}"]

    def wording(self) -> Wording | None:
        name, most = self.resource.name, self.resource.pool.most_to_come()
        left = f"at most {most:,} on shift from now on" if most > 0 else "no shift to come"
        return Wording(
            f"{self.count:,} of {name}",
            f"a holder of {name}",
            "Seize resources all at once, or always in the same order.",
            f"{name} has {left}. Add a shift, or repeat its schedule.",
        )


@final
class Overlap(Need):
    """A moment at which enough of each resource are on shift."""

    def __init__(self, place: Block, resources: list[Resource], counts: list[int]) -> None:
        super().__init__(place, place, tuple(counts))
        self.resources = resources
        self.counts = counts

    def can_be_met(self, outlook: Outlook) -> bool:
        rosters = [resource.pool.roster for resource in self.resources]
        wanted = [(one, float(self.counts[n])) for n, one in enumerate(rosters) if one is not None]
        return len(wanted) < 2 or ever_at_once(wanted, outlook.run.clock.now)

    def wording(self) -> Wording | None:
        names = listed([one.name for one in self.resources if one.pool.roster is not None])
        return Wording(names, "", "", "They are never again on shift together. Change a schedule.")


def shortfall(holding: Holding, place: Block) -> list[Need]:
    """What a holder at `place` lacks of the units that it took."""
    if holding.lost == 0:
        sentence = f"A unit of {holding.resource.name} that it holds is down."
        return [Repair(holding.resource, place, sentence)] if holding.has_unit_down() else []
    need = Units(holding.resource, place, holding.lost, holding.rank)
    need.was_lost = True
    return [need]
