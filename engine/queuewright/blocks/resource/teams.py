# mypyc: compile
"""A team: a choice among resources."""

from typing import final

from mypy_extensions import mypyc_attr

from queuewright.blocks.parts.utilization import Utilization
from queuewright.blocks.resource.allocator import allocator_of
from queuewright.blocks.resource.lending import Lender, Supply
from queuewright.errors import Problem
from queuewright.graphs import reachable
from queuewright.kernel.collectors import Level
from queuewright.kernel.entity import Entity
from queuewright.runtime.block import Block
from queuewright.runtime.keys import Keys
from queuewright.runtime.needs import Outlook
from queuewright.runtime.picture import Picture
from queuewright.runtime.run import Run


@final
@mypyc_attr(serializable=True)
class Team(Block):
    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.supply = Supply(self)
        self.supply.served_by = run.scope.declare_attribute("served_by")
        self.named: list[Block] = []  # its resources, and the teams inside it
        self.busy = self.level("busy")
        self.present = self.level("present")
        self.utilization = self.collect("utilization", Utilization(self.busy, self.present))

    def configure(self, keys: Keys) -> None:
        self.named = keys.members("members")
        if len(self.named) == 0:
            keys.refuse(
                "members", "a team needs a member. Name the resources that can do its work."
            )
        self.supply.rule = keys.text("rule")
        self.supply.takes_first = self.supply.rule == "first"
        if self.supply.rule == "random":
            self.supply.stream = self.run.scope.stream(keys.place_of("rule"))

    def prepare(self) -> None:
        if self in reachable(self.named, _named):
            inner = [one.name for one in self.named if self in reachable([one], _named)]
            how = "" if inner[0] == self.name else f", through {inner[0]}"
            self.fail("members", f"the team is inside itself{how}. Take it out.")
        ahead = self.named[::-1]
        seen: set[Block] = set()
        while len(ahead) > 0:
            block = ahead.pop()
            if block not in seen:
                seen.add(block)
                ahead += _named(block)[::-1]
                if isinstance(block, Lender):
                    self._take_on(block)

    def _take_on(self, member: Lender) -> None:
        self.supply.members.append(member)
        member.only_served_by = [None] * (int(self.supply.served_by) + 1)
        member.only_served_by[-1] = member.name
        member.pool.add_to(self.utilization)
        member.pool.tracks_idleness |= self.supply.rule == "longest_idle"
        if self.supply.rule == "least_used" and member.workload is None:
            member.workload = Utilization(Level(self.clock), Level(self.clock))
            member.pool.add_to(member.workload)

    def slips(self) -> list[Problem]:
        is_asked = any(self.supply in one.supplies for one in allocator_of(self.run).requesters)
        is_inside = any(self in _named(block) for block in self.run.blocks)
        if is_asked or is_inside or self.prefix in self.run.scope.blocks_read:
            return []
        return self.doubt("", "nothing needs it. Drag it onto a station, or link a seize to it.")

    def waiters(self, most: int) -> list[Entity]:
        return self.supply.waiters(most)

    def will_change(self, statistic: str, outlook: Outlook) -> bool:
        return any(outlook.changes(member, statistic) for member in self.supply.members)

    def picture(self, most: int) -> Picture:
        members = self.supply.members
        seats = [seat for member in members for seat in member.picture(most).seats][:most]
        count = sum([member.picture(0).seat_count for member in members])
        return Picture(self.utilization.caption(), 0, [], count, int(self.busy.value), seats)


def _named(block: Block) -> list[Block]:
    return block.named if isinstance(block, Team) else []


def supply_of(block: Block) -> Supply:
    if isinstance(block, Team):
        return block.supply
    assert isinstance(block, Lender)
    return block.supply
