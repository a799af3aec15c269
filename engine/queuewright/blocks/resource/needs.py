# mypyc: compile
"""Waiting for resources, in the account of who waits for whom."""

from typing import final

from queuewright.blocks.parts.server_needs import may_be_set, may_go_off, stops_of, will_be_up
from queuewright.blocks.parts.servers import ServerPool
from queuewright.blocks.parts.timetable import telling_moments
from queuewright.blocks.resource.groups import Group, members_of_all
from queuewright.blocks.resource.holdings import Holding
from queuewright.blocks.resource.lending import Lender, Supply
from queuewright.formatting import listed
from queuewright.kernel.entity import Entity
from queuewright.runtime.block import Block
from queuewright.runtime.needs import Need, Outlook, Wording


@final
class Units(Need):
    """So many at once from those supplies together, for an entity with priority `rank`."""

    def __init__(
        self, supplies: list[Supply], place: Block, count: int, rank: float, preempts: bool = False
    ) -> None:
        self.supplies = supplies
        self.members = members_of_all(supplies)
        self.count = count
        # Priority gains it a unit that is held only where there is preemption.
        self.rank = rank if any(one.holders is not None for one in self.members) else 0.0
        key = count, self.rank, preempts, tuple(supplies)
        super().__init__(supplies[0].block, place, key, is_held=True)
        self.preempts = preempts
        self.loss = ""  # how it came to lose them, if it had them

    def _most(self) -> int:
        return sum([member.pool.most_to_come() for member in self.members])

    def can_be_met(self, outlook: Outlook) -> bool:
        if any(outlook.is_acting(one) or may_be_set(one.pool, outlook) for one in self.members):
            return True
        missing = self.count
        if missing > self._most():
            return outlook.only_rings  # one that has closed is in no ring
        for member in self.members:
            pool = member.pool
            if pool.is_unlimited:
                return True
            for unit in pool.servers[: pool.most_to_come()]:
                if missing <= 0:
                    break
                holder = unit.entity
                is_let_go = holder is None or outlook.moves(holder)
                if is_let_go or self._may_be_taken(member.holding_of(unit), outlook):
                    missing -= int(will_be_up(unit, outlook))
        return missing <= 0

    def _may_be_taken(self, holding: Holding, outlook: Outlook) -> bool:
        resource, pool = holding.resource, holding.resource.pool
        if not holding.can_be_put_out():
            return False
        escape = None if holding.task is None else holding.task.interruption(holding.entity)
        if escape is not None and outlook.whole().meets(escape):
            return True
        if pool.hands_over and any(not u.on_shift or may_go_off(u, outlook) for u in holding.units):
            return True
        if resource.holders is None:
            return False
        if self.preempts and self.rank < holding.rank:
            return True
        if self.rank > holding.rank and len(holding.units) == 1 and not holding.supply.is_team():
            return False  # if another put the holder out, it would still be the next to be served
        whole = outlook.whole()
        takers = resource.allocator.takers(resource)
        return any(one.preempt and one.may_ask(whole) for one in takers)

    def _name(self) -> str:
        return listed([supply.name() for supply in self.supplies])

    def explain(self) -> list[str]:
        state = " ".join([supply.explain() for supply in self.supplies])
        if self.loss:
            return [f"It lost {self._name()} {self.loss}. {state}"]
        if sum([int(member.pool.free) for member in self.members]) >= self.count:
            return []
        if len(self.supplies) > 1:
            return [f"It needs {self.count:,} in all from {self._name()}, who share members."]
        return [f"It needs {self.count:,} of {self._name()}. {state}"]

    def wording(self) -> Wording | None:
        name, most = self._name(), self._most()
        left = f"at most {most:,} on shift from now on" if most > 0 else "no shift to come"
        return Wording(
            f"{self.count:,} of {name}",
            f"a holder of {name}",
            "Seize resources all at once, or always in the same order.",
            f"{name} has {left}. Add a shift, or repeat its schedule.",
        )


def ever_together(groups: list[Group], counts: list[int], own: ServerPool | None) -> bool:
    """Whether enough will be on shift at one moment, with a server of `own` too. Yes if unknown."""
    pools = [member.pool for group in groups for member in group.members]
    pools += [] if own is None else [own]
    rosters = [pool.roster for pool in dict.fromkeys(pools) if pool.roster is not None]
    if len(rosters) < 2 or any(len(pool.setters) > 0 for pool in pools):
        return True
    moments = telling_moments(rosters, pools[0].clock.now)
    for time in moments:
        if own is None or own.count_at(time) > 0:
            if all(
                sum([one.pool.count_at(time) for one in group.members]) >= group.wanted(counts)
                for group in groups
            ):
                return True
    return len(moments) == 0


@final
class Overlap(Need):
    """A moment at which enough of each resource are on shift."""

    def __init__(self, place: Block, groups: list[Group], counts: list[int]) -> None:
        super().__init__(place, place, (tuple(counts), tuple([g.supplies[0] for g in groups])))
        self.groups = groups
        self.counts = counts

    def can_be_met(self, outlook: Outlook) -> bool:
        return ever_together(self.groups, self.counts, None)

    def wording(self) -> Wording | None:
        members: list[Lender] = [member for group in self.groups for member in group.members]
        names = listed(dict.fromkeys([one.name for one in members if one.pool.roster is not None]))
        return Wording(names, "", "", "They are never again on shift together. Change a schedule.")


@final
class Turn(Need):
    """Nobody passes the first in line."""

    def __init__(self, place: Block, line: object, first: Entity, is_all_it_lacks: bool) -> None:
        super().__init__(place, place, line, is_held=True)
        self.first = first
        self.is_all_it_lacks = is_all_it_lacks

    def can_be_met(self, outlook: Outlook) -> bool:
        return outlook.moves(self.first)

    def explain(self) -> list[str]:
        is_told = self.is_all_it_lacks and self.first.id != 0
        return [f"#{self.first.id} is ahead of it, and goes first."] if is_told else []

    def wording(self) -> Wording | None:
        return Wording("its turn", "the first in line")


def shortfall(holding: Holding, place: Block) -> list[Need]:
    """What a holder at `place` lacks of the units that it took."""
    found: list[Need] = []
    if holding.lost > 0:
        need = Units([holding.awaited], place, holding.lost, holding.rank)
        need.loss = holding.loss
        found.append(need)
    subject = f"A unit of {holding.resource.name} that it holds"
    for unit in holding.units:
        stops = stops_of(unit, place, subject)
        # One that is down may yet be exchanged for another.
        is_sure = holding.resource.pool.hands_over and holding.can_be_put_out()
        found += [one.assured() for one in stops] if is_sure else stops
    return found
