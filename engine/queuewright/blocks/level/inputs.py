"""Prepares the expressions of levels, and finds what else in the model they read."""

from queuewright.blocks.level.stepper import Equation
from queuewright.expressions import nodes, state
from queuewright.expressions.formula import Formula
from queuewright.expressions.nodes import Node, Number
from queuewright.expressions.smoothing import Smoother, curve_of, drifts, walk
from queuewright.expressions.switches import AT_LEAST, AT_MOST, CurveValue, Latches, Switch


def smooth(formula: Formula, latches: Latches) -> None:
    """Raises RunError if the formula cannot be part of an equation."""
    if formula.is_random or formula.uses_trace:
        formula.fail(
            "it is worked out again and again, so it cannot draw random numbers. "
            "Draw into a variable, and use that."
        )
    formula.root = Smoother(formula, latches).rewrite(formula.root)


def derivative(equation: Equation, latches: Latches) -> Node:
    """The rate, or 0 while that would take the level past a limit."""
    curve, rate, block = equation.curve, equation.rate.root, equation.rate.place.block
    found = rate
    for limit, beyond in (curve.low, AT_MOST), (curve.high, AT_LEAST):
        if abs(limit) < float("inf"):
            is_there = Switch(beyond, CurveValue(curve), Number(limit), latches, block)
            pushes = Switch(beyond, rate, Number(0.0), latches, block)
            found = nodes.Conditional(nodes.Logic(False, [is_there, pushes]), Number(0.0), found)
    return found


def inputs(formulas: list[Formula]) -> tuple[list[Node], bool, bool]:
    """The parts that only events change, whether `now` is read, and whether anything else drifts.

    The levels themselves are left out.
    """
    parts = [node for one in formulas for node in walk(one.root) if curve_of(node) is None]
    read = [
        node
        for node in parts
        if isinstance(node, state.LevelValue | state.VariableValue | state.StatisticValue)
    ]
    reads_clock = any(isinstance(node, state.OF_CLOCK) for node in parts)
    return [node for node in read if not drifts(node)], reads_clock, any(map(drifts, read))
