"""Prepares a condition so that the moment at which it comes true is known exactly."""

from functools import reduce
from typing import NoReturn

from queuewright.expressions import maths, nodes, state
from queuewright.expressions.formula import Formula
from queuewright.expressions.linear import (
    FloorDivision,
    Horizon,
    Linear,
    LinearArithmetic,
    LinearConditional,
    LinearHour,
    LinearLevel,
    LinearTime,
    LinearTotal,
    Sign,
    TimedWeekday,
)
from queuewright.expressions.nodes import Node, Number
from queuewright.expressions.smoothing import (
    Smoother,
    curve_of,
    moves_in_steps,
    rewrite_parts,
    walk,
)
from queuewright.expressions.switches import ContinuousCondition, Latches
from queuewright.expressions.values import OPERATORS
from queuewright.kernel.ramps import Meter, Ramp

MOST_CLOCK_STEPS = 300  # operations on the clock's time, with each use of a shared part counted

_OF_ENTITY = (state.Age, state.Id, state.Type, state.Attribute)
_OF_STATE = (state.LevelValue, state.VariableValue, state.StatisticValue, LinearLevel, LinearTotal)
_ZERO, _ONE, _MINUS_ONE = Number(0.0), Number(1.0), Number(-1.0)


class Timing:
    """Rewrites `condition` in place, so that reading it tells `horizon` of its next change.

    Raises RunError if that cannot be known.
    """

    def __init__(self, condition: Formula, horizon: Horizon) -> None:
        self.condition = condition
        self.horizon = horizon
        self.is_timed = False  # whether it can change between events
        self.reads_entity = False
        self.reads_curve = False
        self._costs: dict[Node, int] = {}
        if condition.is_random or condition.uses_trace:
            condition.fail(
                "it is asked again and again, so it cannot draw random numbers. "
                "Draw into a variable or an attribute, and use that."
            )
        condition.root = self._test(condition.root)

    def inputs(self) -> list[Node]:
        """The parts that read the state, apart from continuous levels."""
        return [node for node in walk(self.condition.root) if isinstance(node, _OF_STATE)]

    def _test(self, node: Node) -> Node:
        """Continuous levels are not linear in time, so a test that reads one needs a search."""
        parts = walk(node)
        curve = next(filter(None, map(curve_of, parts)), None)
        if curve is None:
            return self._truth(self._rewrite(node))
        if isinstance(node, nodes.Logic):
            return nodes.Logic(node.stops_at, [self._test(each) for each in node.operands])
        self.is_timed = self.reads_curve = True
        self.reads_entity |= any(isinstance(part, _OF_ENTITY) for part in parts)
        latches = Latches(self.horizon.clock)
        return ContinuousCondition(
            Smoother(self.condition, latches).truth(node), curve, latches, self.horizon
        )

    def _rewrite(self, node: Node) -> Node:
        self.reads_entity |= isinstance(node, _OF_ENTITY)
        if isinstance(node, state.Now | state.Age):
            self.is_timed = True
            return LinearTime(isinstance(node, state.Age))
        if isinstance(node, state.Hour | state.Weekday):
            self.is_timed = True
            make = LinearHour if isinstance(node, state.Hour) else TimedWeekday
            return make(node.wall, self.horizon)
        if isinstance(node, state.StatisticValue) and not moves_in_steps(node):
            self.is_timed = True
            return self._linear_statistic(node)
        parts = rewrite_parts(node, self._rewrite)
        cost = sum(self._costs.get(part, 0) for part in parts)
        if any(isinstance(part, Linear) for part in parts):
            # Some are rewritten to read a part twice, so nesting them doubles the work.
            cost = (cost + len(parts)) * 2 ** _doublings(node)
            if cost > MOST_CLOCK_STEPS:
                self.condition.fail("it does too much with the clock's time. Make it simpler.")
            node = self._with_linear_parts(node)
        self._costs[node] = cost
        return node

    def _linear_statistic(self, node: state.StatisticValue) -> Linear:
        if isinstance(node.collector, Ramp) and node.summary == "last":
            return LinearLevel(node.collector)
        if isinstance(node.collector, Meter):
            return LinearTotal(node.collector)
        self.condition.fail(
            f"{node.name} can drift between events, so the moment of opening cannot be found. "
            "Use a present value, a count, a tally or now."
        )

    def _with_linear_parts(self, node: Node) -> Node:
        match node:
            case nodes.Arithmetic():
                return self._calculate(OPERATORS[node.operator], node.left, node.right)
            case nodes.Chain():
                result = node.operands[0]
                for operator, operand in zip(node.operators, node.operands[1:], strict=True):
                    result = self._calculate(OPERATORS[operator], result, operand)
                return result
            case nodes.Relation():
                return self._compare(nodes.ORDERINGS[node.operator], node.left, node.right)
            case nodes.Comparison() if set(node.operators) <= set(nodes.ORDERINGS):
                pairs = map(self._compare, node.operators, node.operands, node.operands[1:])
                return nodes.Logic(False, list(pairs))
            case nodes.Logic():
                return nodes.Logic(node.stops_at, [self._truth(each) for each in node.operands])
            case nodes.Conditional():
                is_linear = isinstance(node.then, Linear) or isinstance(node.otherwise, Linear)
                make = LinearConditional if is_linear else nodes.Conditional
                return make(self._truth(node.test), node.then, node.otherwise)
            case maths.Extreme() if len(node.operands) > 1:
                beats = ">=" if node.sign > 0 else "<="
                return reduce(
                    lambda a, b: LinearConditional(self._compare(beats, a, b), a, b), node.operands
                )
            case maths.Unary():
                return self._function(maths.UNARY[node.function], node.operand)
        self._refuse()

    def _function(self, name: str, line: Node) -> Node:
        if name == "abs":
            return self._calculate("*", line, self._truth(line))
        if name == "floor":
            return self._calculate("//", line, _ONE)
        if name == "ceil":
            return self._calculate("-", _ZERO, self._calculate("//", line, _MINUS_ONE))
        self._refuse()

    def _calculate(self, symbol: str, left: Node, right: Node) -> Node:
        operator = OPERATORS.index(symbol)
        if not isinstance(left, Linear) and not isinstance(right, Linear):
            return nodes.Arithmetic(operator, left, right)
        if symbol in ("+", "-"):
            return LinearArithmetic(operator, left, right)
        if symbol == "*" and not isinstance(left, Linear):
            return LinearArithmetic(operator, right, left)
        if isinstance(right, Linear) or not isinstance(left, Linear) or symbol == "**":
            self._refuse()
        if symbol in ("*", "/"):
            return LinearArithmetic(operator, left, right)
        quotient = FloorDivision(left, right, self.horizon)
        if symbol == "//":
            return quotient
        return self._calculate("-", left, self._calculate("*", quotient, right))

    def _compare(self, symbol: str, left: Node, right: Node) -> Node:
        difference = self._truth(self._calculate("-", left, right))
        return nodes.Relation(nodes.ORDERINGS.index(symbol), difference, _ZERO)

    def _truth(self, node: Node) -> Node:
        return Sign(node, self.horizon) if isinstance(node, Linear) else node

    def _refuse(self) -> NoReturn:
        self.condition.fail(
            "the moment at which this comes true cannot be found exactly. Times and stock levels "
            "may be compared, added, multiplied or divided by a number, and used with %, //, "
            "floor, ceil, abs, min and max, as in now % 60 < 30."
        )


def _doublings(node: Node) -> int:
    match node:
        case nodes.Arithmetic():
            return OPERATORS[node.operator] == "%"
        case nodes.Chain():
            return node.operators.count(OPERATORS.index("%"))
        case maths.Extreme():
            return len(node.operands) - 1
    return isinstance(node, maths.Unary | nodes.Comparison)
