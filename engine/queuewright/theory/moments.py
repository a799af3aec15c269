"""The distribution of an expression, worked out from its parts."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import reduce
from itertools import product
from typing import Any

import numpy as np

from queuewright.distributions.distribution import Distribution, distribution_of
from queuewright.errors import ExpressionError, QueuewrightError
from queuewright.expressions import dependence, draws, maths, nodes
from queuewright.expressions.builder import NodeBuilder, constant_node
from queuewright.expressions.nodes import Node
from queuewright.expressions.parser import Tree, parse
from queuewright.expressions.place import Place
from queuewright.expressions.scope import Scope
from queuewright.expressions.values import OPERATORS, as_value
from queuewright.model.building import constants_of
from queuewright.model.model import Model
from queuewright.theory import algebra
from queuewright.theory.algebra import Moments, UnknownError, constant
from queuewright.theory.families import moments_of

MOST_CASES = 200  # of a draw whose arguments are themselves drawn
_ORDERS = (np.less, np.less_equal, np.greater, np.greater_equal, np.equal, np.not_equal)
_PLACE = Place("", "", "theory")


def moments(model: Model, source: object, duration: bool = False) -> Moments | None:
    """None unless `source` is a fresh draw each time, which depends on no state or entity."""
    try:
        reader = Reader(constants_of(model))
        found = reader.distribution(tree_of(source))
        return algebra.not_negative(found) if duration else found
    except UnknownError:
        return None


def pmf(model: Model, source: object) -> dict[int, float] | None:
    """The chance of each value, if all are whole. Chances below 1e-18 may be left out."""
    found = moments(model, source)
    if found is None or not (found.is_discrete and found.is_precise):
        return None
    try:
        values, chances = found.grid()
    except UnknownError:
        return None
    if (values % 1).any():
        return None
    return dict(zip(map(int, values), map(float, chances), strict=True))


def tree_of(source: object) -> Tree:
    try:
        return parse(str(source)) if isinstance(source, str) else Tree("constant", as_value(source))
    except ExpressionError:
        raise UnknownError("has a mistake") from None


def substituted(tree: Tree, known: Mapping[str, Tree]) -> Tree:
    if tree.kind == "name":
        return known.get(str(tree.value), tree)
    if not tree.children:
        return tree
    return tree._replace(children=tuple(substituted(child, known) for child in tree.children))


def names_in(tree: Tree) -> list[str]:
    """With repeats."""
    return [str(part.value) for part in tree.walk() if part.kind == "name"]


class Reader:
    """Reads expressions as a run would build them. Its methods raise UnknownError."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self._stream = scope.stream(_PLACE)  # never drawn from
        self._nodes: dict[Tree, Node] = {}
        self._found: dict[Tree, Moments] = {}

    def node(self, tree: Tree) -> Node:
        if tree not in self._nodes:
            scope = self.scope
            builder = NodeBuilder(scope, scope.evaluation, lambda *_: self._stream, _PLACE, True)
            try:
                self._nodes[tree] = builder.build(tree)
            except QueuewrightError:
                raise UnknownError("has a mistake") from None
        return self._nodes[tree]

    def distribution(self, tree: Tree) -> Moments:
        if tree not in self._found:
            try:
                with np.errstate(all="ignore"):
                    found = _distribution(self.node(tree))
            except (ArithmeticError, ExpressionError):
                raise UnknownError("has values that are impossible or too large") from None
            if math.isnan(found.mean) or math.isnan(found.second):
                raise UnknownError("has no mean")
            self._found[tree] = found
        return self._found[tree]

    def outcomes(self, tree: Tree, most: int) -> dict[object, float] | None:
        """The chance of each value, be it a number or a text, if there are only so many."""
        try:
            with np.errstate(all="ignore"):
                return _outcomes(self.node(tree), most)
        except (UnknownError, ArithmeticError, ExpressionError):
            return None


def _outcomes(node: Node, most: int) -> dict[object, float]:
    if isinstance(node, nodes.Literal):
        return {node.content: 1.0}
    if isinstance(node, nodes.Indexing | nodes.Choice | nodes.Conditional):
        chances: dict[object, float] = {}
        for share, option in _options(node):
            for value, chance in _outcomes(option, most).items():
                chances[value] = chances.get(value, 0.0) + share * chance
    else:
        found = _distribution(node)
        if not (found.is_discrete and found.is_precise) or len(found.grid()[0]) > most:
            raise UnknownError("has too many possible values")
        chances = dict(zip(*(part.tolist() for part in found.grid()), strict=True))
    if len(chances) > most:
        raise UnknownError("has too many possible values")
    return chances


def _options(node: nodes.Indexing | nodes.Choice | nodes.Conditional) -> list[tuple[float, Node]]:
    if isinstance(node, nodes.Conditional):
        share = chance_of(_distribution(node.test))
        return [pair for pair in ((share, node.then), (1 - share, node.otherwise)) if pair[0]]
    if isinstance(node, nodes.Choice):
        items = node.items
    elif isinstance(node.items, nodes.Literal) and isinstance(node.items.content, tuple):
        items = list(map(constant_node, node.items.content))
    else:
        raise UnknownError("depends on the state of the model")
    places: dict[Any, float] = _outcomes(node.position, 2 * len(items))
    if not all(place in range(-len(items), len(items)) for place in places):
        raise UnknownError("has a mistake")
    return [(share, items[int(place)]) for place, share in places.items()]


def chance_of(condition: Moments) -> float:
    values, weights = condition.grid()
    return float(weights[values != 0].sum()) if (values == 0).any() else 1.0


def _distribution(node: Node) -> Moments:
    match node:
        case nodes.Number():
            return constant(node.amount)
        case draws.Draw() | dependence.ScoredDraw() if isinstance(node.distribution, Distribution):
            return moments_of(node.distribution)
        case dependence.Autoregressive() | dependence.Correlated():
            # The moments are right, but no formula that takes them allows for the dependence.
            return replace(_distribution(node.body), is_precise=False)
        case nodes.Arithmetic():
            return _calculated(node.operator, _distribution(node.left), _distribution(node.right))
        case nodes.Chain():
            result, *rest = map(_distribution, node.operands)
            for operator, operand in zip(node.operators, rest, strict=True):
                result = _calculated(operator, result, operand)
            return result
        case nodes.Indexing() | nodes.Choice() | nodes.Conditional():
            found = algebra.mixed([(share, _distribution(each)) for share, each in _options(node)])
            if isinstance(node, nodes.Conditional) and not _distribution(node.test).is_precise:
                return replace(found, is_precise=False)
            return found
        case draws.Total():
            return algebra.summed(_distribution(node.count), _distribution(node.body))
        case draws.Redraw() if isinstance(node.low, nodes.Number) and isinstance(
            node.high, nodes.Number
        ):
            share, part = algebra.truncated(
                _distribution(node.body), node.low.amount, node.high.amount
            )
            if not share:
                raise UnknownError("has no possible value")
            return part
        case draws.ChangingDraw() | draws.ScaledDraw():
            return _compound(node)
        case draws.TraceDraw():
            raise UnknownError("is a trace")
        case nodes.Relation():
            sides = _distribution(node.left), _distribution(node.right)
            return algebra.combined(_ORDERS[node.operator], *sides, has_steps=True)
        case nodes.Logic():
            join = np.logical_or if node.stops_at else np.logical_and
            return _folded(join, node.operands, has_steps=True)
        case maths.Extreme() if len(node.operands) > 1:
            return _folded(np.maximum if node.sign > 0 else np.minimum, node.operands)
        case maths.Unary():
            name = maths.UNARY[node.function]
            function, operand = getattr(np, name), _distribution(node.operand)
            has_steps = name in ("floor", "ceil")
            return algebra.combined(lambda x, _: function(x), operand, constant(0.0), has_steps)
        case maths.Round():
            return _folded(_rounded, [node.operand, node.digits], has_steps=True)
        case nodes.Literal():
            raise UnknownError("is not a number")
    raise UnknownError("depends on the state of the model or of the entity")


def _rounded(x: Any, digits: Any) -> Any:
    return np.sign(x) * np.floor(np.abs(x) * 10.0**digits + 0.5) / 10.0**digits


def _folded(
    operation: Callable[[Any, Any], Any], operands: list[Node], has_steps: bool = False
) -> Moments:
    parts = map(_distribution, operands)
    return reduce(lambda a, b: algebra.combined(operation, a, b, has_steps), parts)


def _calculated(operator: int, left: Moments, right: Moments) -> Moments:
    symbol = OPERATORS[operator]
    if symbol in ("+", "-"):
        found = algebra.added(left, right if symbol == "+" else algebra.scaled(right, -1))
    elif symbol == "*":
        found = algebra.multiplied(left, right)
    elif symbol == "/" and right.is_constant and not left.is_discrete:
        found = algebra.scaled(left, 1 / right.low)
    elif symbol == "/" and not right.is_discrete and right.low < 0 < right.high:
        raise UnknownError("has no mean")
    else:
        operation = {"/": np.divide, "//": np.floor_divide, "%": np.mod, "**": np.power}[symbol]
        found = algebra.combined(operation, left, right, has_steps=symbol == "//")
        if symbol == "%" and not left.is_discrete:
            return replace(found, is_precise=False)
    return found if left.is_precise and right.is_precise else replace(found, is_precise=False)


def _compound(node: draws.ChangingDraw | draws.ScaledDraw) -> Moments:
    """A draw whose arguments are drawn is a mixture."""
    if isinstance(node, draws.ChangingDraw):
        arguments = node.arguments
    elif node.form == draws.BY_MEAN:
        return algebra.multiplied(_distribution(node.first), _distribution(node.standard))
    else:
        arguments = [node.first, node.last][: len(node.family.parameters)]
    tables = [_outcomes(argument, MOST_CASES) for argument in arguments]
    if math.prod(map(len, tables)) > MOST_CASES:
        raise UnknownError("has too many possible values")
    return algebra.mixed(
        [
            (
                math.prod(table[value] for table, value in zip(tables, case, strict=True)),
                moments_of(distribution_of(node.family, case)),
            )
            for case in product(*tables)
        ]
    )
