# mypyc: compile
"""Tells whether the state that some expressions read has changed since it was last looked at."""

from typing import final

from mypy_extensions import mypyc_attr

from queuewright.errors import ExpressionError
from queuewright.expressions.linear import Linear
from queuewright.expressions.nodes import Node
from queuewright.kernel.entity import Entity


@final
@mypyc_attr(serializable=True)
class Readings:
    """`nodes` read the state directly. One that is linear in time changes only with its course."""

    def __init__(self, nodes: list[Node], nobody: Entity) -> None:
        self.nodes = nodes
        self.nobody = nobody
        self.seen: list[object] = [None] * len(nodes)

    def take(self) -> None:
        self.seen = [self._read(node) for node in self.nodes]

    def have_changed(self) -> bool:
        for index in range(len(self.nodes)):
            value = self._read(self.nodes[index])
            if value is not self.seen[index] and value != self.seen[index]:
                return True
        return False

    def _read(self, node: Node) -> object:
        try:
            value = node.value(self.nobody)
        except ExpressionError:  # a statistic with no value yet
            return None
        return (value, node.slope) if isinstance(node, Linear) else value
