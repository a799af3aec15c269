# mypyc: compile
"""Repairs that need staff. Each is a job that waits in line and holds units as an entity does."""

from typing import final

from mypy_extensions import mypyc_attr

from queuewright.blocks.parts.breakdown import Breakdown, Repairers
from queuewright.blocks.parts.servers import ServerOwner
from queuewright.blocks.resource.holdings import Task
from queuewright.blocks.resource.requests import Requester
from queuewright.errors import RunError
from queuewright.kernel.entity import Entity
from queuewright.runtime.keys import Keys
from queuewright.runtime.needs import Need


@final
@mypyc_attr(serializable=True)
class RepairStaff(Repairers):
    def __init__(self, block: ServerOwner, keys: Keys) -> None:
        self.block = block
        self.requester = Requester(block, keys, "needs", RepairTask(self))
        self.requester.priority = keys.optional("priority")

    def connect(self) -> None:
        self.requester.connect(None)
        for problem in self.requester.roster_faults(None, True):
            raise RunError(problem)

    def call(self, breakdown: Breakdown) -> None:
        clock, requester = self.block.clock, self.requester
        job = breakdown.job = Entity(0, clock.now, "Repair")
        job.server = breakdown
        job.rank = 0.0 if requester.priority is None else requester.priority.number(job)
        clock.serial += 1
        job.turn = clock.serial
        requester.enlist(job, requester.request(job))
        requester.allocator.serve_soon()

    def dismiss(self, job: Entity) -> None:
        self.requester.give_back(job, True)
        self.requester.allocator.serve_soon()

    def needs(self, job: Entity) -> list[Need]:
        return self.requester.needs(job)


@final
@mypyc_attr(serializable=True)
class RepairTask(Task):
    def __init__(self, staff: RepairStaff) -> None:
        self.staff = staff

    def review(self, entity: Entity) -> None:
        breakdown = entity.server
        assert isinstance(breakdown, Breakdown)
        was_going = breakdown.event.is_scheduled()
        breakdown.pause_repair(self.staff.requester.is_short(entity))
        if breakdown.event.is_scheduled() != was_going:
            what = "repair stopped" if was_going else "repair started"
            self.staff.block.note(None, what, float(breakdown.index))

    def on_preempted(self, entity: Entity, restarts: bool) -> None:
        breakdown = entity.server
        if restarts and isinstance(breakdown, Breakdown):
            breakdown.left = entity.work


def staff_repairs(block: ServerOwner, keys: Keys) -> None:
    """Call it once the block's pool is configured."""
    for failures, kind in zip(block.pool.failing, keys.parts("failures"), strict=True):
        if kind.has("needs"):
            failures.repairers = RepairStaff(block, kind)
