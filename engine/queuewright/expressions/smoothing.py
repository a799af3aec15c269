"""Prepares expressions of continuous levels: finds what they read, and where they jump."""

from collections.abc import Callable

from queuewright.expressions import maths, nodes, state
from queuewright.expressions.formula import Formula
from queuewright.expressions.nodes import Node, Number
from queuewright.expressions.switches import (
    AT_LEAST,
    AT_MOST,
    QUOTIENT,
    CurveValue,
    Latches,
    Switch,
)
from queuewright.expressions.values import OPERATORS
from queuewright.graphs import reachable
from queuewright.kernel.calendar import DAY, HOUR
from queuewright.kernel.collectors import Collector, Counter, Gauge, Tally
from queuewright.kernel.curves import Curve
from queuewright.kernel.ramps import Ramp

# These work out each part at most once, so a switch inside them has one answer at a time.
_PLAIN = (
    *(nodes.Arithmetic, nodes.Chain, nodes.Relation, nodes.Comparison, nodes.FalseIfMissing),
    *(nodes.Logic, nodes.Conditional, nodes.ListOf, nodes.Indexing, nodes.Choice),
    *(maths.Unary, maths.Round, maths.Extreme),
)
_ZERO = Number(0.0)


def moves_in_steps(node: state.StatisticValue) -> bool:
    if isinstance(node.collector, Gauge):
        return node.summary == "last" and not isinstance(node.collector, Ramp | Curve)
    return isinstance(node.collector, Tally | Counter)


def curve_of(node: Node) -> Curve | None:
    """The continuous level that this very node reads, if any."""
    if isinstance(node, CurveValue):
        return node.curve
    if isinstance(node, state.StatisticValue) and isinstance(node.collector, Curve):
        return node.collector
    return None


def drifts(node: Node) -> bool:
    """Whether this very node can change between events."""
    if isinstance(node, state.StatisticValue):
        return not moves_in_steps(node)
    return isinstance(node, (CurveValue, *state.OF_CLOCK))


def _fields(node: Node) -> dict[str, object]:
    found = node.__getstate__()  # compiled nodes have no __dict__
    return dict(found) if isinstance(found, dict) else {}


def walk(root: Node) -> list[Node]:
    """A node and all its parts, each once."""
    return reachable([root], _parts)


def _parts(node: Node) -> list[Node]:
    fields = (field if isinstance(field, list) else [field] for field in _fields(node).values())
    return [part for field in fields for part in field if isinstance(part, Node)]


def state_read(root: Node) -> list[object]:
    """The collectors and variables that a node and its parts read."""
    fields = (field for node in walk(root) for field in _fields(node).values())
    return [field for field in fields if isinstance(field, Collector | state.Variable)]


def reads_only_attributes(root: Node) -> bool:
    """Whether it stays the same for as long as an entity waits, draws apart."""
    return not state_read(root) and not any(isinstance(n, state.OF_CLOCK) for n in walk(root))


def rewrite_parts(node: Node, rewrite: Callable[[Node], Node]) -> list[Node]:
    """Replace each of a node's own parts, in place, and give the new ones."""
    parts: list[Node] = []
    for name, field in _fields(node).items():
        if isinstance(field, Node):
            parts.append(rewrite(field))
            setattr(node, name, parts[-1])
        elif isinstance(field, list) and field and isinstance(field[0], Node):
            field[:] = map(rewrite, field)
            parts += field
    return parts


def _from_now(node: state.Hour | state.Weekday) -> Node:
    """The same as arithmetic on `now`, in which the jump at midnight can be found."""

    def then(left: Node, symbol: str, right: float) -> Node:
        return nodes.Arithmetic(OPERATORS.index(symbol), left, Number(right))

    wall = node.wall
    moment = then(then(state.Now(wall.clock), "*", wall.unit), "+", wall.first_moment)
    if isinstance(node, state.Hour):
        return then(then(moment, "%", DAY), "/", HOUR)
    return then(then(then(moment, "//", DAY), "%", 7.0), "+", 1.0)


class Smoother:
    """Turns each comparison and floor division of drifting values into a Switch, in place."""

    def __init__(self, formula: Formula, latches: Latches) -> None:
        self._formula = formula
        self._latches = latches
        self._drifting: set[Node] = set()

    def truth(self, node: Node) -> Node:
        node = self.rewrite(node)
        return self._compare("!=", node, _ZERO) if node in self._drifting else node

    def rewrite(self, node: Node) -> Node:
        if isinstance(node, state.StatisticValue) and (curve := curve_of(node)):
            if node.summary != "last":
                present = node.name.rpartition(".")[0]
                self._formula.fail(f"{node.name} cannot be used here. Use {present} itself.")
            node = CurveValue(curve)
        if isinstance(node, state.Hour | state.Weekday):
            return self.rewrite(_from_now(node))
        if not isinstance(node, _PLAIN):
            if not isinstance(node, Switch) and any(map(drifts, walk(node))):
                self._drifting.add(node)
            return node
        parts = rewrite_parts(node, self.rewrite)
        return node if self._drifting.isdisjoint(parts) else self._with_drifting_parts(node)

    def _with_drifting_parts(self, node: Node) -> Node:
        match node:
            case nodes.Arithmetic():
                return self._calculate(OPERATORS[node.operator], node.left, node.right)
            case nodes.Chain() if {"//", "%"} & {OPERATORS[each] for each in node.operators}:
                result = node.operands[0]
                for operator, operand in zip(node.operators, node.operands[1:], strict=True):
                    result = self._calculate(OPERATORS[operator], result, operand)
                return result
            case nodes.Relation():
                return self._compare(nodes.ORDERINGS[node.operator], node.left, node.right)
            case nodes.Comparison() if all(each[0] in "<>" for each in node.operators):
                pairs = map(self._compare, node.operators, node.operands, node.operands[1:])
                return nodes.Logic(False, list(pairs))
            case maths.Unary() if maths.UNARY[node.function] == "floor":
                return self._switch(QUOTIENT, node.operand, Number(1.0))
            case maths.Unary() if maths.UNARY[node.function] == "ceil":
                return self._calculate(
                    "-", _ZERO, self._switch(QUOTIENT, node.operand, Number(-1.0))
                )
        self._drifting.add(node)
        return node

    def _calculate(self, symbol: str, left: Node, right: Node) -> Node:
        is_drifting = left in self._drifting or right in self._drifting
        if is_drifting and symbol == "//":
            return self._switch(QUOTIENT, left, right)
        if is_drifting and symbol == "%":
            whole = self._calculate("*", self._switch(QUOTIENT, left, right), right)
            return self._calculate("-", left, whole)
        node = nodes.Arithmetic(OPERATORS.index(symbol), left, right)
        if is_drifting:
            self._drifting.add(node)
        return node

    def _compare(self, symbol: str, left: Node, right: Node) -> Node:
        if symbol not in ("==", "!="):
            return self._switch(nodes.ORDERINGS.index(symbol), left, right)
        both = [self._switch(operator, left, right) for operator in (AT_LEAST, AT_MOST)]
        return nodes.Relation(nodes.ORDERINGS.index(symbol), *both)

    def _switch(self, operator: int, left: Node, right: Node) -> Node:
        return Switch(operator, left, right, self._latches, self._formula.place.block)
