"""Searching a graph, where importing networkx would slow the start."""

from collections.abc import Callable, Iterable
from typing import TypeVar

Node = TypeVar("Node")


def reachable(starts: Iterable[Node], after: Callable[[Node], Iterable[Node] | None]) -> list[Node]:
    """The starts and all that they lead to, nearest first."""
    found = list(dict.fromkeys(starts))
    seen = set(found)
    for node in found:
        for other in after(node) or ():
            if other not in seen:
                seen.add(other)
                found.append(other)
    return found
