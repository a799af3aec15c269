"""Expressions that look at a run without being part of it."""

from typing import NoReturn

from queuewright.errors import ExpressionError, suggest
from queuewright.expressions.builder import NodeBuilder
from queuewright.expressions.nodes import Evaluation, Node
from queuewright.expressions.parser import parse
from queuewright.expressions.place import Place
from queuewright.runtime.run import Run


def watched(run: Run, text: str, has_entity: bool = False) -> Node:
    """Raises ExpressionError. The node reads this very run, and not a replay of it."""
    scope = run.scope
    kept = scope.notes, scope.attributes_read, scope.attribute_slots
    scope.notes, scope.attributes_read, scope.attribute_slots = [], {}, dict(kept[2])
    try:
        builder = NodeBuilder(scope, Evaluation(), _no_stream, Place("", "", "watch"), has_entity)
        node = builder.build(parse(text))
        for name, _ in scope.attributes_read:
            if name not in scope.attributes_set:
                hint = suggest(name, scope.attributes_set)
                raise ExpressionError(f"entity.{name} is never set.{hint}")
        return node
    finally:
        scope.notes, scope.attributes_read, scope.attribute_slots = kept


def _no_stream(place: Place, ordinal: int) -> NoReturn:
    raise ExpressionError("A watched expression cannot draw random numbers.")
