# mypyc: compile
"""Nodes for the mathematical functions."""

import math
from typing import Final, final

from mypy_extensions import i64

from queuewright.errors import ExpressionError
from queuewright.expressions.nodes import Node
from queuewright.expressions.values import as_number, describe, gone_through
from queuewright.kernel.entity import Entity

UNARY: Final = ("abs", "floor", "ceil", "sqrt", "exp", "log", "sin", "cos")
_ABS: Final = 0
_FLOOR: Final = 1
_CEIL: Final = 2
_SQRT: Final = 3
_EXP: Final = 4
_LOG: Final = 5
_SIN: Final = 6

_ALL_WHOLE: Final = 2.0**52  # floats of this size have no fraction
_LARGEST_EXPONENT: Final = 709.78


def _floor(x: float) -> float:
    if math.fabs(x) >= _ALL_WHOLE:
        return x
    whole = float(i64(x))
    return whole - 1.0 if whole > x else whole


@final
class Unary(Node):
    """The function UNARY[function] of one number."""

    def __init__(self, function: i64, operand: Node) -> None:
        self.function = function
        self.operand = operand

    def number(self, entity: Entity) -> float:
        function = self.function
        x = self.operand.number(entity)
        if function == _ABS:
            return math.fabs(x)
        if function == _FLOOR:
            return _floor(x)
        if function == _CEIL:
            return 0.0 - _floor(-x)
        if function == _SQRT:
            if x < 0.0:
                raise ExpressionError(f"sqrt({describe(x)}) needs a number of 0 or more.")
            return math.sqrt(x)
        if function == _EXP:
            if x > _LARGEST_EXPONENT:
                raise ExpressionError(f"exp({describe(x)}) is too large a number.")
            return math.exp(x)
        if function == _LOG:
            if x <= 0.0:
                raise ExpressionError(f"log({describe(x)}) needs a number above 0.")
            return math.log(x)
        return math.sin(x) if function == _SIN else math.cos(x)


@final
class Round(Node):
    """Halves go away from zero, as in a spreadsheet."""

    def __init__(self, operand: Node, digits: Node) -> None:
        self.operand = operand
        self.digits = digits

    def number(self, entity: Entity) -> float:
        x = self.operand.number(entity)
        digits = self.digits.number(entity)
        if math.fabs(digits) > 15.0 or digits != _floor(digits):
            raise ExpressionError(
                f"round needs whole digits from -15 to 15, not {describe(digits)}."
            )
        unit = 1.0 if digits == 0.0 else math.pow(10.0, math.fabs(digits))
        size = math.fabs(x) * unit if digits >= 0.0 else math.fabs(x) / unit
        if size >= 1e15:
            return x
        # The nudge rounds 1.005 as it was written, although the nearest float is a little less.
        size = _floor(size * (1.0 + 2.0**-52) + 0.5)
        size = size / unit if digits >= 0.0 else size * unit
        return size if x >= 0.0 else 0.0 - size


@final
class Extreme(Node):
    """The greatest or least of several numbers, or of the items of a lone list."""

    def __init__(self, is_max: bool, operands: list[Node]) -> None:
        self.sign = 1.0 if is_max else -1.0
        self.operands = operands

    def number(self, entity: Entity) -> float:
        best = -math.inf
        if len(self.operands) > 1:
            for operand in self.operands:
                best = max(best, self.sign * operand.number(entity))
        else:
            items = gone_through(self.operands[0].value(entity))
            if len(items) == 0:
                raise ExpressionError("An empty list has no least or greatest item.")
            for item in items:
                best = max(best, self.sign * as_number(item))
        return self.sign * best
