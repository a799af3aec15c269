# mypyc: compile
"""The parts that a formula is made of: constants, operators and lists."""

from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from queuewright.expressions.place import MissingStatisticError
from queuewright.expressions.values import (
    as_number,
    as_position,
    bounded,
    calculate,
    check_room,
    gone_through,
    item_of,
    size_of,
)
from queuewright.kernel.drafts import frozen
from queuewright.kernel.entity import Entity

ORDERINGS: Final = ("<", "<=", ">", ">=", "==", "!=")


@final
@mypyc_attr(serializable=True)
class Evaluation:
    """What the nodes of one run share while they work out a value."""

    def __init__(self) -> None:
        self.is_strict = False  # whether a comparison with a missing statistic has no value
        self.loops: i64 = 0  # how many are under way, one inside another
        self.work: i64 = 0  # rounds of all loops so far
        self.work_before: i64 = 0  # the same, when the outermost loop began


@mypyc_attr(serializable=True)
class Node:
    """A subclass overrides `number` if it always gives one, and otherwise extends AnyNode.

    Failures raise ExpressionError. A number is always finite; true is 1 and false is 0.
    """

    def number(self, entity: Entity) -> float:
        raise NotImplementedError

    def value(self, entity: Entity) -> object:
        return self.number(entity)

    def peek(self, entity: Entity) -> object:
        """As `value`, but a list may be its holder's Draft. Read it at once, and don't keep it."""
        return self.value(entity)

    def replacing(self, old: object, others: i64, depth: i64, entity: Entity) -> object:
        """The value that is to take the place of `old`, which this may change and give back.

        That place is inside `depth` lists, which hold so many `others` besides.
        """
        found = self.peek(entity)
        return old if found is old else fitted(frozen(found), others, depth)


def fitted(value: object, others: i64, depth: i64) -> object:
    if depth > 0 and isinstance(value, tuple):
        check_room(value, others, depth)
    return value


class AnyNode(Node):
    """A node that may give a text or a list. A subclass overrides `value`."""

    def number(self, entity: Entity) -> float:
        return as_number(self.value(entity))


@final
class Number(Node):
    def __init__(self, amount: float) -> None:
        self.amount = amount

    def number(self, entity: Entity) -> float:
        return self.amount


@final
class Literal(AnyNode):
    """A constant text or list."""

    def __init__(self, content: object) -> None:
        self.content = content

    def value(self, entity: Entity) -> object:
        return self.content


@final
class Arithmetic(Node):
    def __init__(self, operator: i64, left: Node, right: Node) -> None:
        self.operator = operator
        self.left = left
        self.right = right

    def number(self, entity: Entity) -> float:
        return calculate(self.operator, self.left.number(entity), self.right.number(entity))


@final
class Chain(Node):
    """Three or more operands, from left to right."""

    def __init__(self, operators: list[int], operands: list[Node]) -> None:
        self.operators = operators
        self.operands = operands

    def number(self, entity: Entity) -> float:
        result = self.operands[0].number(entity)
        for i in range(len(self.operators)):
            result = calculate(self.operators[i], result, self.operands[i + 1].number(entity))
        return result


def _holds(operator: i64, left: float, right: float) -> bool:
    if operator < 2:
        return left < right if operator == 0 else left <= right
    if operator < 4:
        return left > right if operator == 2 else left >= right
    return left == right if operator == 4 else left != right


@final
class Relation(Node):
    """Compares two numbers by ORDERINGS[operator]."""

    def __init__(self, operator: i64, left: Node, right: Node) -> None:
        self.operator = operator
        self.left = left
        self.right = right

    def number(self, entity: Entity) -> float:
        holds = _holds(self.operator, self.left.number(entity), self.right.number(entity))
        return 1.0 if holds else 0.0


@final
class Comparison(Node):
    """Compares values of any type, in a chain like 1 < x <= 5 that works out each one once."""

    def __init__(self, operators: list[str], operands: list[Node]) -> None:
        self.operators = operators
        self.operands = operands
        self.is_equality = operators == ["=="]

    def number(self, entity: Entity) -> float:
        left = self.operands[0].value(entity)
        if self.is_equality:
            other = self.operands[1].value(entity)
            if isinstance(left, float) and isinstance(other, float):
                return 1.0 if left == other else 0.0
            return 1.0 if left is other or left == other else 0.0
        for i in range(len(self.operators)):
            operator = self.operators[i]
            right = self.operands[i + 1].value(entity)
            if operator == "==":
                holds = left == right
            elif operator == "!=":
                holds = left != right
            elif operator.endswith("in"):
                holds = (left in gone_through(right)) == (operator == "in")
            else:
                holds = _holds(ORDERINGS.index(operator), as_number(left), as_number(right))
            if not holds:
                return 0.0
            left = right
        return 1.0


@final
class FalseIfMissing(Node):
    """Makes a comparison such as Till.wait.mean > 5 false until the statistic has a value."""

    def __init__(self, comparison: Node, evaluation: Evaluation) -> None:
        self.comparison = comparison
        self.evaluation = evaluation

    def number(self, entity: Entity) -> float:
        try:
            return self.comparison.number(entity)
        except MissingStatisticError:
            if self.evaluation.is_strict:
                raise
            return 0.0


@final
class Logic(Node):
    """`or` stops at the first operand that is true, and `and` at the first that is false."""

    def __init__(self, stops_at: bool, operands: list[Node]) -> None:
        self.stops_at = stops_at
        self.operands = operands

    def number(self, entity: Entity) -> float:
        for operand in self.operands:
            if (operand.number(entity) != 0.0) == self.stops_at:
                return 1.0 if self.stops_at else 0.0
        return 0.0 if self.stops_at else 1.0


@final
class Conditional(AnyNode):
    def __init__(self, test: Node, then: Node, otherwise: Node) -> None:
        self.test = test
        self.then = then
        self.otherwise = otherwise

    def number(self, entity: Entity) -> float:
        return self._chosen(entity).number(entity)

    def value(self, entity: Entity) -> object:
        return self._chosen(entity).value(entity)

    def replacing(self, old: object, others: i64, depth: i64, entity: Entity) -> object:
        return self._chosen(entity).replacing(old, others, depth, entity)

    def _chosen(self, entity: Entity) -> Node:
        return self.then if self.test.number(entity) != 0.0 else self.otherwise


@final
class ListOf(AnyNode):
    def __init__(self, items: list[Node]) -> None:
        self.items = items

    def value(self, entity: Entity) -> object:
        return bounded(tuple([item.value(entity) for item in self.items]))


@final
class Indexing(AnyNode):
    def __init__(self, items: Node, position: Node) -> None:
        self.items = items
        self.position = position

    def value(self, entity: Entity) -> object:
        return frozen(self.peek(entity))

    def peek(self, entity: Entity) -> object:
        items = self.items.peek(entity)
        size = size_of(items)
        return item_of(items, as_position(self.position.number(entity), size))


@final
class Choice(AnyNode):
    """An item of a list that is written out. Only that item is worked out, or drawn."""

    def __init__(self, items: list[Node], position: Node) -> None:
        self.items = items
        self.position = position

    def number(self, entity: Entity) -> float:
        return self._chosen(entity).number(entity)

    def value(self, entity: Entity) -> object:
        return self._chosen(entity).value(entity)

    def _chosen(self, entity: Entity) -> Node:
        return self.items[as_position(self.position.number(entity), len(self.items))]


@final
class Indexes(AnyNode):
    """[0, 1, ...] for the items of a list."""

    def __init__(self, items: Node) -> None:
        self.items = items

    def value(self, entity: Entity) -> object:
        return tuple([float(i) for i in range(size_of(self.items.peek(entity)))])
