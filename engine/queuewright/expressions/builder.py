"""Turns trees into nodes, working out at once whatever is constant."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from queuewright.errors import ExpressionError
from queuewright.expressions import nodes, state
from queuewright.expressions.names import CONSTANTS, Names
from queuewright.expressions.nodes import Evaluation, Literal, Node, Number
from queuewright.expressions.parser import Tree, check_depth
from queuewright.expressions.place import Place, UndefinedError
from queuewright.expressions.values import OPERATORS, as_list, as_number, as_value
from queuewright.kernel.entity import Entity
from queuewright.kernel.streams import Stream

NOBODY = Entity()  # for working out constants
MAX_SIZE = 100_000


def constant(value: object) -> Node:
    return Number(value) if isinstance(value, float) else Literal(value)


def is_constant(*parts: Node) -> bool:
    return all(isinstance(part, (Number, Literal)) for part in parts)


class Builder:
    """Builds the nodes of one place, apart from calls, and notes what they depend on."""

    def __init__(
        self,
        names: Names,
        evaluation: Evaluation,
        streams: Callable[[Place, int], Stream],
        place: Place,
        has_entity: bool,
    ) -> None:
        self.names = names
        self.evaluation = evaluation
        self.streams = streams
        self.place = place
        self.has_entity = has_entity
        self.parameters: set[str] = set()
        self.is_reached = True
        self.is_random = self.is_finite = self.reads_state = False
        self.size = self.borrowed_depth = self.draws = self.statistics = 0

    def build(self, tree: Tree) -> Node:
        self.size += 1
        if self.size > MAX_SIZE:
            raise ExpressionError(f"The expression has more than {MAX_SIZE:,} parts.")
        if tree.kind == "constant":
            return constant(tree.value)
        node: Node = getattr(self, f"build_{tree.kind}")(tree)
        return node

    def numeric(self, tree: Tree) -> Node:
        """Build what has to be a number, and say so now if it plainly is not."""
        node = self.build(tree)
        if self.is_reached and isinstance(node, Literal):
            as_number(node.content)
        return node

    def fold(self, node: Node, parts: Sequence[Node]) -> Node:
        """The value of `node` if all its parts are constant, or else the node."""
        if not is_constant(*parts):
            return node
        try:
            return constant(node.value(NOBODY))
        except ExpressionError as error:
            is_missing = isinstance(error, UndefinedError) and self.place.section == "outputs"
            if self.is_reached and not is_missing:
                raise
            return node

    @contextmanager
    def reached(self, is_reached: bool) -> Iterator[None]:
        """Where a constant rules a part out, as in `1 / n if n else 0`, only its spelling counts.

        Its draws keep their ordinals, so that a parameter never shifts another draw's stream.
        """
        before = self.is_reached
        self.is_reached = before and is_reached
        yield
        self.is_reached = before

    def build_arithmetic(self, tree: Tree) -> Node:
        operands = [self.numeric(child) for child in tree.children]
        operators = [OPERATORS.index(label) for label in tree.labels]
        if len(operands) == 2:
            return self.fold(nodes.Arithmetic(operators[0], *operands), operands)
        return self.fold(nodes.Chain(operators, operands), operands)

    def build_compare(self, tree: Tree) -> Node:
        statistics = self.statistics
        orders = all(label[0] in "<>" for label in tree.labels)
        operands = [self.numeric(child) if orders else self.build(child) for child in tree.children]
        numeric = orders or not any(isinstance(each, nodes.AnyNode) for each in operands)
        node: Node
        if numeric and len(operands) == 2 and tree.labels[0] in nodes.ORDERINGS:
            node = nodes.Order(nodes.ORDERINGS.index(tree.labels[0]), *operands)
        else:
            node = nodes.Comparison(list(tree.labels), operands)
        if self.statistics > statistics:
            return nodes.FalseIfMissing(node, self.evaluation)
        return self.fold(node, operands)

    def build_not(self, tree: Tree) -> Node:
        operand = self.numeric(tree.children[0])
        return self.fold(nodes.Order(nodes.ORDERINGS.index("=="), operand, Number(0.0)), [operand])

    def build_and(self, tree: Tree) -> Node:
        return self._logic(tree, stops_at=False)

    def build_or(self, tree: Tree) -> Node:
        return self._logic(tree, stops_at=True)

    def _logic(self, tree: Tree, stops_at: bool) -> Node:
        operands: list[Node] = []
        is_settled = False
        for child in tree.children:
            with self.reached(not is_settled):
                operand = self.numeric(child)
            if not is_settled:
                operands.append(operand)
                is_settled = isinstance(operand, Number) and bool(operand.amount) == stops_at
        return self.fold(nodes.Logic(stops_at, operands), operands)

    def build_if(self, tree: Tree) -> Node:
        test = self.numeric(tree.children[0])
        known = bool(test.amount) if isinstance(test, Number) else None
        with self.reached(known is not False):
            then = self.build(tree.children[1])
        with self.reached(known is not True):
            otherwise = self.build(tree.children[2])
        if known is None:
            return nodes.Conditional(test, then, otherwise)
        return then if known else otherwise

    def build_list(self, tree: Tree) -> Node:
        items = [self.build(child) for child in tree.children]
        return self.fold(nodes.ListOf(items), items)

    def build_index(self, tree: Tree) -> Node:
        return self.item(self.build(tree.children[0]), self.numeric(tree.children[1]))

    def item(self, items: Node, position: Node) -> Node:
        if isinstance(items, nodes.ListOf):
            return nodes.Choice(items.items, position)
        if self.is_reached and is_constant(items):
            as_list(items.value(NOBODY))
        return self.fold(nodes.Item(items, position), [items, position])

    def build_name(self, tree: Tree) -> Node:
        name, names = str(tree.value), self.names
        if name in CONSTANTS:
            return Number(CONSTANTS[name])
        if name in names.parameters:
            self.parameters.add(name)
            return constant(as_value(names.parameters[name]))
        self.reads_state |= self.is_reached
        if name == "now":
            return state.Now(names.clock)
        if name.startswith("entity."):
            return self.entity_part(name)
        if name in names.variables and names.variables[name].level is None:
            return state.Content(names.variables[name])
        if name in names.outputs and name not in names.variables:
            output = names.outputs[name]
            self.statistics += 1
            self.size += output.size
            self.borrowed_depth = max(self.borrowed_depth, output.depth)
            check_depth(output.depth + 1)
            return output.root
        node = names.statistic(name)
        self.statistics += isinstance(node, state.Statistic)
        return node

    def entity_part(self, name: str, is_read: bool = True) -> Node:
        part = name.removeprefix("entity.")
        if not self.has_entity:
            raise ExpressionError(f"There is no entity here, so {name} cannot be used.")
        if "." in part:
            raise ExpressionError(f"{name} has a dot too many: an attribute has a plain name.")
        if part == "id":
            return state.Id()
        if part == "type":
            return state.Type()
        if part == "age":
            return state.Age(self.names.clock)
        if not is_read:
            self.names.declare_attribute(part)
        elif self.is_reached:
            self.names.attributes_read[part, self.place] = None
        return self.names.attribute(part)
