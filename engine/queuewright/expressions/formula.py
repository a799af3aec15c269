# mypyc: compile
"""An expression that is ready to be worked out, at its place in a model."""

import math
from typing import NoReturn, final

from mypy_extensions import i64, mypyc_attr

from queuewright.errors import ExpressionError, RunError
from queuewright.expressions.nodes import Evaluation, Literal, Node, Number
from queuewright.expressions.place import Place, UndefinedError
from queuewright.expressions.values import as_whole
from queuewright.kernel.entity import Entity


@final
@mypyc_attr(serializable=True)
class Formula:
    """Made by `Scope.formula`. Each reading draws afresh, and a failure raises RunError."""

    def __init__(self, root: Node, place: Place, evaluation: Evaluation) -> None:
        self.root = root
        self.place = place
        self.evaluation = evaluation
        self.is_constant = isinstance(root, (Number, Literal))
        self.is_random = False
        self.uses_trace = False  # and so will run out of values
        self.reads_state = False
        self.size = 1  # with any outputs that it names written out in full
        self.depth = 1
        self.negatives: i64 = 0  # durations that were counted as 0

    def replace_with(self, other: "Formula") -> None:
        """Take on another formula's meaning, in place, since blocks hold references to this one."""
        self.root = other.root
        self.is_constant = other.is_constant
        self.is_random = other.is_random
        self.uses_trace = other.uses_trace
        self.reads_state = other.reads_state

    def number(self, entity: Entity) -> float:
        """A finite number."""
        try:
            return self.root.number(entity)
        except ExpressionError as error:
            raise self.place.failure(error) from None

    def duration(self, entity: Entity) -> float:
        """A number, with a negative one counted and replaced by 0."""
        result = self.number(entity)
        if result >= 0.0:
            return result
        self.negatives += 1
        return 0.0

    def whole(self, entity: Entity) -> int:
        """A whole number, 0 or more."""
        try:
            return as_whole(self.root.number(entity))
        except ExpressionError as error:
            raise self.place.failure(error) from None

    def amount(self, entity: Entity) -> float:
        """As `whole`, but as a float, which is quicker where it is usually 1."""
        try:
            result = self.root.number(entity)
            return result if result == 1.0 else float(as_whole(result))
        except ExpressionError as error:
            raise self.place.failure(error) from None

    def truth(self, entity: Entity) -> bool:
        return self.number(entity) != 0.0

    def value(self, entity: Entity) -> object:
        """A float, a text, or a tuple of values."""
        try:
            return self.root.value(entity)
        except ExpressionError as error:
            raise self.place.failure(error) from None

    def optional(self, entity: Entity) -> float:
        """A number, or nan if it needs a missing statistic or divides by zero."""
        self.evaluation.is_strict = True
        try:
            return self.root.number(entity)
        except UndefinedError:
            return math.nan
        except ExpressionError as error:
            raise self.place.failure(error) from None
        finally:
            self.evaluation.is_strict = False

    def fail(self, message: str) -> NoReturn:
        raise RunError(self.place.problem(message))
