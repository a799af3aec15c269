"""Things in an expression that work, but seldom do what was meant."""

import numpy as np

from queuewright.distributions.distribution import Distribution
from queuewright.expressions import nodes, state
from queuewright.expressions.draws import Draw
from queuewright.expressions.nodes import Node, Number
from queuewright.expressions.smoothing import walk
from queuewright.expressions.tokens import tokenize
from queuewright.expressions.values import OPERATORS
from queuewright.kernel.collectors import Counter, Tally
from queuewright.kernel.ramps import Meter


def clock_time_in(source: object) -> str:
    """The first clock time, such as 07:00, in a key's value, or ""."""
    tokens = tokenize(source) if isinstance(source, str) and ":" in source else ()
    return next((token.text for token in tokens if token.kind == "clock time"), "")


def restarted_count(root: Node, is_condition: bool) -> str:
    """The name of a count that a condition reads, and the warm-up sets back to 0, if any."""
    tests = [root] if is_condition else []
    tests += [node.test for node in walk(root) if isinstance(node, nodes.Conditional)]
    for node in (node for test in tests for node in walk(test)):
        if isinstance(node, state.StatisticValue):
            is_sum = isinstance(node.collector, Tally) and node.summary in ("count", "total")
            if is_sum or isinstance(node.collector, Counter | Meter):
                return node.name
    return ""


def expects_to_change(priority: Node) -> bool:
    """Whether it reads the clock as if it were worked out again and again.

    A deadline (`now + 30`) and the time of creation (`now - entity.age`) are rightly fixed.
    """
    now = age = 0
    for sign, term in _terms(priority, 1):
        if isinstance(term, state.Now):
            now += sign
        elif isinstance(term, state.Age):
            age += sign
        elif any(isinstance(node, state.OF_CLOCK) for node in walk(term)):
            return True
    return not (now + age == 0 or (age == 0 and now > 0))


def _terms(node: Node, sign: int) -> list[tuple[int, Node]]:
    if isinstance(node, nodes.Arithmetic):
        operators, operands = [node.operator], [node.left, node.right]
    elif isinstance(node, nodes.Chain):
        operators, operands = node.operators, node.operands
    else:
        return [(sign, node)]
    symbols = ["+", *(OPERATORS[operator] for operator in operators)]
    if not set(symbols) <= {"+", "-"}:
        return [(sign, node)]
    signs = [sign if symbol == "+" else -sign for symbol in symbols]
    return [term for pair in zip(operands, signs, strict=True) for term in _terms(*pair)]


def usual_value(root: Node) -> float | None:
    """A constant's value or a plain draw's upper quartile. None for anything else."""
    if isinstance(root, Number):
        return root.amount
    if isinstance(root, Draw) and isinstance(distribution := root.distribution, Distribution):
        if distribution.family.is_monotone and not distribution.family.has_slow_inverse:
            return float(distribution.quantiles(np.array([0.75]))[0])
    return None
