"""Expressions that look at a run without being part of it."""

from typing import NoReturn

from queuewright.blocks.run import Run
from queuewright.errors import ExpressionError
from queuewright.expressions.calls import CallBuilder
from queuewright.expressions.nodes import Evaluation, Node
from queuewright.expressions.parser import parse
from queuewright.expressions.place import Place


def watched(run: Run, text: str) -> Node:
    """Raises ExpressionError. The node reads this very run, and not a replay of it."""
    notes = list(run.scope.notes)
    try:
        builder = CallBuilder(run.scope, Evaluation(), _no_stream, Place("", "", "watch"), False)
        return builder.build(parse(text))
    finally:
        run.scope.notes[:] = notes


def _no_stream(place: Place, ordinal: int) -> NoReturn:
    raise ExpressionError("A watched expression cannot draw random numbers.")
