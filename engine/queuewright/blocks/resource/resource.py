# mypyc: compile
"""The resource block: its keys, and what people see and change of it."""

from typing import final

from mypy_extensions import mypyc_attr

from queuewright.blocks.parts.server_needs import pool_will_change
from queuewright.blocks.parts.server_wording import describe_pool, pool_caption
from queuewright.blocks.resource.lending import Lender
from queuewright.blocks.resource.repairs import staff_repairs
from queuewright.errors import Problem
from queuewright.kernel.entity import Entity
from queuewright.runtime.block import Block, token
from queuewright.runtime.declaration import Table
from queuewright.runtime.keys import Keys
from queuewright.runtime.needs import Outlook
from queuewright.runtime.picture import Picture, Seat


@final
@mypyc_attr(serializable=True)
class Resource(Lender):
    def measure(self, table: Table) -> None:
        self.pool.measure(table, "capacity")

    def configure(self, keys: Keys) -> None:
        self.pool.configure(keys)
        # One that cannot be handed over yet stays with its holder.
        self.pool.works_overtime |= self.pool.hands_over
        staff_repairs(self, keys)

    def slips(self) -> list[Problem]:
        is_in_a_team, is_read = len(self.pool.shares) > 0, self.prefix in self.run.scope.blocks_read
        if is_in_a_team or is_read or len(self.allocator.takers(self)) > 0:
            return self.pool.slips()
        return self.doubt("", "nothing needs it. Drag it onto a station, or link a seize to it.")

    def waiters(self, most: int) -> list[Entity]:
        return self.supply.waiters(most)

    def stalled(self) -> list[Entity]:
        holders = [unit.entity for unit in self.pool.servers if unit.is_stopped()]
        return [self.run.carrier(one) for one in holders if one is not None and one.id != 0]

    def will_change(self, statistic: str, outlook: Outlook) -> bool:
        pool = self.pool
        if statistic == "contents":  # the model's, in which it has no part
            return False
        if pool_will_change(pool, statistic, outlook):
            return True
        takers = self.allocator.takers(self)
        for unit in pool.servers:
            if unit.entity is not None and outlook.moves(unit.entity):
                return True
        if self.allocator.displaced > 0 and pool_will_change(pool, "present", outlook):
            return True
        return statistic != "present" and any(one.may_ask(outlook) for one in takers)

    def objection(self, key: str, twin: Block) -> str:
        assert isinstance(twin, Resource)
        if key not in ("capacity", "schedule", "period"):
            return super().objection(key, twin)
        needs = [0, *[entry[2].lost for entry in self.supply.displaced]]
        for requester in self.allocator.requesters:
            if self.supply in requester.supplies:
                index = requester.supplies.index(self.supply)
                for entity, request in requester.requests.items():
                    held = sum([len(one.units) for one in self.supply.seized_by(entity)])
                    needs.append(request.counts[index] + held)
        is_enough = max(needs) <= twin.pool.most_ever()
        return "" if is_enough else f"and a waiting entity needs {max(needs)} at once"

    def retune(self, key: str, twin: Block) -> None:
        assert isinstance(twin, Resource)
        if key in ("capacity", "schedule", "period"):
            self.pool.retune(twin.pool)

    def describe_state(self) -> str:
        return describe_pool(self.pool)

    def picture(self, most: int) -> Picture:
        pool = self.pool
        seats: list[Seat] = []
        for unit in pool.shown(most):
            holder = unit.entity
            shown = None if holder is None or holder.id == 0 else token(holder)
            seats.append(Seat("", unit.state(), shown))
        return Picture(pool_caption(pool), 0, [], pool.shown_count(), int(pool.busy.value), seats)
