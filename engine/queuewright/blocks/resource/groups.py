# mypyc: compile
"""Asking for several supplies at once, when teams have members in common."""

from itertools import combinations
from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from queuewright.blocks.resource.lending import Lender, Supply

MOST_OVERLAPPING: Final = 8


@final
@mypyc_attr(serializable=True)
class Group:
    """Some of a request's supplies, by their indices, and all the resources that they draw on.

    By Hall's theorem, a request can be met if each of its groups has enough units.
    """

    def __init__(self, supplies: list[Supply], indices: list[int]) -> None:
        self.indices = indices
        self.supplies = [supplies[index] for index in indices]
        self.members = members_of_all(self.supplies)

    def wanted(self, counts: list[int]) -> int:
        total = 0
        for index in self.indices:
            total += counts[index]
        return total

    def free(self) -> i64:
        total: i64 = 0
        for member in self.members:
            total += member.pool.free
        return total


def members_of_all(supplies: list[Supply]) -> list[Lender]:
    found: dict[Lender, None] = {}
    for supply in supplies:
        for member in supply.members:
            found[member] = None
    return list(found)


def overlapping(supplies: list[Supply]) -> list[int]:
    """The indices of those that have a member in common with another."""
    found: list[int] = []
    for index in range(len(supplies)):
        others = set(members_of_all(supplies[:index] + supplies[index + 1 :]))
        if not others.isdisjoint(supplies[index].members):
            found.append(index)
    return found


def groups_of(supplies: list[Supply]) -> list[Group]:
    """Each supply alone, and then every set of those that overlap, smallest first."""
    found = [Group(supplies, [index]) for index in range(len(supplies))]
    shared = overlapping(supplies) if len(supplies) > 1 else []
    for size in range(2, len(shared) + 1):
        found += [Group(supplies, list(indices)) for indices in combinations(shared, size)]
    return found
