# mypyc: compile
"""Asking for resources, and waiting in line for them."""

import math
from typing import final

from mypy_extensions import mypyc_attr

from queuewright.blocks.parts.servers import ServerPool
from queuewright.blocks.parts.waiting import WaitingLine
from queuewright.blocks.resource.allocator import allocator_of
from queuewright.blocks.resource.groups import (
    MOST_OVERLAPPING,
    groups_of,
    members_of_all,
    overlapping,
)
from queuewright.blocks.resource.holdings import Holding, Task, holdings
from queuewright.blocks.resource.lending import Lender, Supply
from queuewright.blocks.resource.needs import Overlap, Turn, Units, ever_together, shortfall
from queuewright.blocks.resource.teams import supply_of
from queuewright.errors import Problem, RunError
from queuewright.expressions.formula import Formula
from queuewright.expressions.smoothing import reads_only_attributes
from queuewright.formatting import listed
from queuewright.kernel.entity import Entity
from queuewright.kernel.lines import Line, SortedLine
from queuewright.runtime.block import Block
from queuewright.runtime.keys import Keys
from queuewright.runtime.needs import Need, Outlook, Unless


@final
@mypyc_attr(serializable=True)
class RequestLine:
    """Those who ask for the same supplies at one place. Nobody passes the first."""

    def __init__(self, requester: "Requester", supplies: list[Supply], line: Line | None) -> None:
        """`line` is the block's waiting line, if it keeps the same entities in the same order."""
        self.requester = requester
        self.supplies = supplies
        self.resources = members_of_all(supplies)
        self.groups = groups_of(supplies)
        self.is_own = line is None
        self.line: Line = SortedLine() if line is None else line
        self.is_listed = False  # by the allocator

    def is_free(self, counts: list[int]) -> bool:
        for group in self.groups:
            if group.free() < group.wanted(counts):
                return False
        return True

    def can_serve(self, entity: Entity) -> bool:
        requester = self.requester
        if requester.has_asked_otherwise:
            return requester.requests[entity].is_free()
        return requester.last.is_free()

    def spare(self, supply: Supply, counts: list[int]) -> list[Lender]:
        """The members that can give a unit, and leave enough for the `counts` still wanted."""
        tight = [group for group in self.groups if group.free() <= group.wanted(counts)]
        return [one for one in supply.members if not any(one in group.members for group in tight)]

    def victims(self, urgent: Entity) -> list[Holding] | None:
        """The holders to put out so that `urgent` gets all it asks for; None if that can't be."""
        counts = self.requester.requests[urgent].counts
        victims: list[Holding] = []
        for group in self.groups:
            short = group.wanted(counts) - int(group.free())
            short -= sum([one.usable() for one in victims if one.resource in group.members])
            chosen: list[tuple[Holding, int]] = []
            offered: list[tuple[Holding, int]] = []
            for member in group.members:
                offered += member.preemptible(urgent.rank, short, [*victims, *holdings(urgent)])
            for one in sorted(offered, key=_least_urgent_first):
                if short > 0:
                    chosen.append(one)
                    short -= one[1]
            if short > 0:
                return None
            for holding, units in reversed(chosen):  # a large holder may make earlier ones needless
                if short + units <= 0:
                    short += units
                else:
                    victims.append(holding)
        return victims


def _least_urgent_first(offer: tuple[Holding, int]) -> tuple[float, int]:
    return -offer[0].rank, -int(offer[0].turn)


@final
@mypyc_attr(serializable=True)
class Request:
    """How many of each of a line's supplies. Entities that want the same share one."""

    def __init__(self, line: RequestLine, counts: list[int]) -> None:
        self.line = line
        self.counts = counts
        self.sole_supply = line.supplies[0] if counts == [1] else None  # the usual case, made quick

    def is_free(self) -> bool:
        return (
            self.line.is_free(self.counts)
            if self.sole_supply is None
            else self.sole_supply.has_free()
        )

    def can_be_granted(self) -> bool:
        """To a newcomer."""
        return self.line.line.size == 0 and self.is_free()

    def describe(self) -> str:
        supplies = self.line.supplies
        return " and ".join([f"{self.counts[n]} of {one.name()}" for n, one in enumerate(supplies)])


@mypyc_attr(serializable=True)
class Requester:
    """One key that asks for resources. It is made in `configure`, and needs `connect`."""

    last: Request

    def __init__(self, block: Block, keys: Keys, key: str, task: Task | None) -> None:
        self.block = block
        self.key = keys.place_of(key).key
        self.task = task
        self.allocator = allocator_of(block.run)
        self.supplies = [supply_of(named) for named, _ in keys.amounts(key)]
        self.amounts = [amount for _, amount in keys.amounts(key)]
        self.priority: Formula | None = None
        self.escalates = False
        self.preempt = ""
        self.wants_same = False
        self.has_asked_otherwise = False  # or else all have made the `last` request
        self.requests: dict[Entity, Request] = {}  # of those who wait
        self.lines: dict[tuple[Supply, ...], RequestLine] = {}  # several only with `wants_same`
        self.allocator.requesters.append(self)
        if task is not None:
            self.allocator.tasks.append(task)

    def follow(self, waiting: WaitingLine, keys: Keys) -> None:
        """Take on the order of the block's line, and its keys for staff."""
        self.priority, self.escalates = waiting.priority, waiting.escalation is not None
        self.preempt, self.wants_same = keys.text("preempt"), keys.flag("same")

    def on_granted(self, entity: Entity) -> None:
        """One who waited now holds what it asked for."""
        if self.task is not None:
            self.task.on_granted(entity)

    def resources(self) -> list[Lender]:
        return members_of_all(self.supplies)

    def connect(self, line: Line | None) -> None:
        """`line` is the block's waiting line, if it keeps the same entities in the same order."""
        scope = self.block.run.scope
        if len(overlapping(self.supplies)) > MOST_OVERLAPPING:
            message = f"names more than {MOST_OVERLAPPING} teams that have members in common."
            self.block.fail(self.key, message)
        for resource in self.resources() if self.preempt else []:
            resource.holders = []
        for supply in self.supplies:
            if self.wants_same and supply.is_team():
                supply.remembered = scope.attribute(f"last_of_{supply.block.prefix}").slot
        usual = RequestLine(self, self.supplies, None if self.wants_same else line)
        self.lines[tuple(self.supplies)] = usual
        self.last = Request(usual, self.least_counts())
        self._check_size(self.last, self.block.run.nobody)

    def least_counts(self) -> list[int]:
        nobody = self.block.run.nobody
        return [amount.whole(nobody) if amount.is_constant else 0 for amount in self.amounts]

    def is_uniform(self) -> bool:
        """Whether all ask for the same."""
        return not self.wants_same and all(amount.is_constant for amount in self.amounts)

    def request(self, entity: Entity) -> Request:
        last = self.last
        if last.sole_supply is not None and not self.wants_same and entity.attachments is None:
            amount = self.amounts[0]
            if amount.is_constant and amount.number(entity) == 1.0:
                return last
        counts = [amount.whole(entity) for amount in self.amounts]
        line = self._line_for(entity, counts) if self.wants_same else last.line
        if line is not last.line or counts != last.counts:
            last = self.last = Request(line, counts)
            self.has_asked_otherwise = True
        elif entity.attachments is None:
            return last
        self._check_size(last, entity)
        return last

    def _line_for(self, entity: Entity, counts: list[int]) -> RequestLine:
        supplies = self._supplies_for(entity, counts)
        if tuple(supplies) not in self.lines:
            self.lines[tuple(supplies)] = RequestLine(self, supplies, None)
        return self.lines[tuple(supplies)]

    def _supplies_for(self, entity: Entity, counts: list[int]) -> list[Supply]:
        supplies = self.supplies.copy()
        for index in range(len(supplies)):
            member = supplies[index].last_member(entity) if counts[index] == 1 else None
            if member is not None:
                supplies[index] = member.supply
        return supplies

    def _check_size(self, request: Request, entity: Entity) -> None:
        for group in request.line.groups:
            count = group.wanted(request.counts)
            held = sum([len(h.units) for h in holdings(entity) if h.resource in group.members])
            most = sum([member.pool.most_ever() for member in group.members])
            if count + held > most:
                name = listed([supply.name() for supply in group.supplies])
                besides = f", besides the {held} that the entity holds" if held else ""
                has = (
                    f"{name} never has" if len(group.supplies) == 1 else "together they never have"
                )
                self.amounts[group.indices[-1]].fail(
                    f"asks for {count} of {name}{besides}, and {has} more than {most}."
                )

    def roster_faults(self, own: ServerPool | None, is_error: bool) -> list[Problem]:
        """`own` is the pool whose servers must be on shift at the same time."""
        usual = self.lines[tuple(self.supplies)]
        if ever_together(usual.groups, self.least_counts(), own):
            return []
        names = [one.name for one in usual.resources if one.pool.roster is not None]
        names += [] if own is None or own.roster is None else [self.block.name]
        wanted = Request(usual, self.least_counts()).describe()
        message = (
            f"asks for {wanted}, and the shifts of {listed(names, 6)} never bring them together. "
            "Change a roster, so that the shifts overlap."
        )
        return [Problem(message, self.block.name, self.key, "blocks", is_error, tuple(names))]

    def grant(self, entity: Entity, request: Request) -> None:
        """Lend what it asks for, which is free."""
        line, counts, sole = request.line, request.counts, request.sole_supply
        if sole is not None and self.task is not None and entity.attachments is None:
            member = self.supplies[0].choose(sole.members)
            if member.holders is None and not self.wants_same:
                sole.note_member(member, entity)
                member.lend_one(sole, entity, self.task)
            else:
                self._lend(0, member, entity, 1)
            return
        has_overlap = len(line.groups) > len(counts)
        left = counts.copy() if has_overlap else counts
        for index in range(len(counts)):
            supply, count = line.supplies[index], counts[index]
            if len(supply.members) == 1 and not has_overlap:
                if count > 0:
                    self._lend(index, supply.members[0], entity, count)
                continue
            for _round in range(count):
                members = supply.members
                if has_overlap:
                    left[index] -= 1
                    members = line.spare(supply, left)
                self._lend(index, self.supplies[index].choose(members), entity, 1)

    def _lend(self, index: int, member: Lender, entity: Entity, count: int) -> None:
        holding = self.supplies[index].holding_for(member, entity, self.task)
        holding.is_personal = self.wants_same
        holding.take(count)

    def enlist(self, entity: Entity, request: Request) -> None:
        """Put it in line. The caller has the allocator serve, now or soon."""
        self.requests[entity] = request
        if request.line.is_own:
            request.line.line.add(entity)
        self.allocator.enlist(request.line, entity)

    def withdraw(self, entity: Entity) -> Request:
        request = self.requests.pop(entity)
        if request.line.is_own:
            request.line.line.remove(entity)
        return request

    def serve(self, entity: Entity) -> None:
        self.grant(entity, self.withdraw(entity))
        self.on_granted(entity)

    # For a task, which gives back what it took.

    def holdings(self, entity: Entity) -> list[Holding]:
        return [one for one in holdings(entity) if one.task is self.task]

    def is_short(self, entity: Entity) -> bool:
        for attachment in entity.attachments or []:
            if isinstance(attachment, Holding) and attachment.task is self.task:
                if attachment.is_short():
                    return True
        return False

    def give_back(self, entity: Entity, is_done: bool) -> None:
        """Or stop waiting. The caller has the allocator serve, now or soon."""
        if not is_done and entity in self.requests:
            self.withdraw(entity)
            return
        attachments = entity.attachments
        if is_done and attachments is not None and len(attachments) == 1:
            first = attachments[0]
            if isinstance(first, Holding) and first.alone is attachments:
                first.resource.take_one_back(first)
                return
        for holding in self.holdings(entity):
            if is_done and holding.lost == 0:
                holding.release(len(holding.units), True)
            else:
                holding.give_up()

    # Who waits for whom.

    def needs(self, entity: Entity) -> list[Need]:
        """Of one who waits in line, or of a task that lacks some of what it took."""
        request = self.requests.get(entity)
        if request is None:
            return [need for one in self.holdings(entity) for need in shortfall(one, self.block)]
        line = request.line
        found = self._needs(request, -math.inf if self.escalates else entity.rank)
        if line.line.first() is entity:
            return found
        turn = Turn(self.block, line, line.line.first(), line.is_free(request.counts))
        if self.escalates:
            return [*found, turn.assured()]
        escape = None if self.task is None else self.task.interruption(line.line.first())
        return [*found, turn if escape is None else Unless(turn, escape)]

    def least_needs(self) -> list[Need]:
        """Of anyone who is yet to ask."""
        rank = self.fixed_rank()
        request = Request(self.lines[tuple(self.supplies)], self.least_counts())
        return self._needs(request, -math.inf if rank is None else rank)

    def later_needs(self, entity: Entity) -> list[Need]:
        """Of one who is yet to ask, or may ask again."""
        counts = [_certain(amount, entity) for amount in self.amounts]
        supplies = self._supplies_for(entity, counts) if self.wants_same else self.supplies
        request = Request(RequestLine(self, supplies, None), counts)
        return self._needs(request, -math.inf if self.escalates else entity.rank)

    def _needs(self, request: Request, rank: float) -> list[Need]:
        line, counts, preempts = request.line, request.counts, self.preempt != ""
        found: list[Need] = [
            Units(group.supplies, self.block, group.wanted(counts), rank, preempts)
            for group in line.groups
        ]
        is_several = len(line.resources) > 1
        return [*found, Overlap(self.block, line.groups, counts)] if is_several else found

    def fixed_rank(self) -> float | None:
        priority = self.priority
        if self.escalates or (priority is not None and not priority.is_constant):
            return None
        return 0.0 if priority is None else priority.number(self.block.run.nobody)

    def passed_over(self) -> list[Entity]:
        """Those who wait for the same member again, and whom others therefore pass."""
        return list(self.requests) if self.wants_same else []

    def will_grant(self, outlook: Outlook) -> bool:
        """For a block whose waiting line is the line for these resources."""
        firsts = [one.line.first() for one in self.lines.values() if one.line.size > 0]
        if any(outlook.moves(first) for first in firsts):
            return True
        if len(firsts) > 0 and self.priority is None and not self.wants_same:
            return False  # no newcomer can pass
        return outlook.reaches(self.block) and all(outlook.meets(n) for n in self.least_needs())

    def may_close(self) -> bool:
        """Whether an entity may have to wait for good, with nothing wrong in the model."""
        return any(resource.pool.may_close() for resource in self.resources())

    def may_ask(self, outlook: Outlook) -> bool:
        """Whether it may ever be granted anything again."""
        if self.task is None:
            return outlook.sends(self.block, self.block.to)
        return self.task.may_ask(outlook)

    def rivals(self) -> list["Requester"]:
        """All that want any of its resources, itself included."""
        return [one for each in self.resources() for one in self.allocator.takers(each)]

    def crowding(self) -> float:
        """See `Block.crowding`."""
        counts, usual = self.least_counts(), self.lines[tuple(self.supplies)]
        if len(self.requests) == 0 and usual.is_free([max(1, count) for count in counts]):
            return -1.0
        on_shift = [sum([int(m.pool.on_shift) for m in one.members]) for one in self.supplies]
        return len(self.requests) / min(on_shift) if min(on_shift) > 0 else math.inf

    def slips(self) -> list[Problem]:
        if self.wants_same and not any(supply.is_team() for supply in self.supplies):
            message = "has no effect, as it names no team. Make each person a resource in a team."
            return self.block.doubt("same", message)
        return []


def _certain(amount: Formula, entity: Entity) -> int:
    """What the entity will ask for, or 0 if that cannot be known yet."""
    if amount.is_random or amount.uses_trace or not reads_only_attributes(amount.root):
        return 0
    try:
        return amount.whole(entity)
    except RunError:  # which the run will tell, when it asks
        return 0
