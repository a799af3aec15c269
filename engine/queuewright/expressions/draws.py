# mypyc: compile
"""The nodes that draw."""

import math
from typing import Final, final

from mypy_extensions import i64

from queuewright.distributions.distribution import quantile
from queuewright.distributions.family import Family
from queuewright.errors import ExpressionError
from queuewright.expressions.nodes import AnyNode, Evaluation, Node
from queuewright.expressions.place import EndOfTraceError
from queuewright.expressions.values import (
    ADD,
    LARGEST,
    as_whole,
    calculate,
    describe,
    item_of,
    size_of,
)
from queuewright.kernel.drafts import frozen
from queuewright.kernel.entity import Entity
from queuewright.kernel.signals import HEARD_EVERY, check_signals
from queuewright.kernel.streams import Stream

MAX_WORK: Final = 1_000_000  # rounds of total and truncated for one value
MAX_TRIES: Final = 100_000


def _too_large(call: str) -> ExpressionError:
    return ExpressionError(f"{call} drew too large a number.")


@final
class Draw(Node):
    """A draw with constant arguments, which the stream prepares in blocks."""

    def __init__(self, distribution: object, stream: Stream) -> None:
        self.distribution = distribution
        self.stream = stream

    def number(self, entity: Entity) -> float:
        result = self.stream.draw(self.distribution)
        if math.fabs(result) <= LARGEST:
            return result
        raise _too_large(str(self.distribution))


@final
class ChangingDraw(Node):
    """A draw whose arguments are worked out each time."""

    def __init__(self, family: Family, arguments: list[Node], stream: Stream) -> None:
        self.family = family
        self.arguments = arguments
        self.stream = stream

    def number(self, entity: Entity) -> float:
        arguments = [argument.value(entity) for argument in self.arguments]
        result = quantile(self.family, arguments, self.stream.uniform())
        if math.fabs(result) <= LARGEST:
            return result
        raise _too_large(self.family.describe(arguments))


BY_MEAN: Final = 0
BY_RATE: Final = 1
BY_MEAN_AND_SD: Final = 2
BY_BOUNDS: Final = 3


@final
class ScaledDraw(Node):
    """A quicker ChangingDraw, with the same numbers, for arguments that only shift and stretch."""

    def __init__(self, family: Family, form: i64, arguments: list[Node], standard: Draw) -> None:
        self.family = family
        self.form = form
        self.first = arguments[0]
        self.last = arguments[-1]
        self.standard = standard

    def number(self, entity: Entity) -> float:
        form = self.form
        first = self.first.number(entity)
        if form <= BY_RATE:
            if first > 0.0:
                result = self.standard.number(entity) * (first if form == BY_MEAN else 1.0 / first)
                if result <= LARGEST:
                    return result
            raise self._failure([first])
        last = self.last.number(entity)
        spread = last if form == BY_MEAN_AND_SD else last - first
        result = first + spread * self.standard.number(entity)
        if spread >= 0.0 and math.fabs(result) <= LARGEST:
            return result
        raise self._failure([first, last])

    def _failure(self, arguments: list[float]) -> ExpressionError:
        self.family.check(arguments)
        return _too_large(self.family.describe(arguments))


@final
class TraceDraw(AnyNode):
    """Its place in the list is its stream's position, which outlives a rebuilt formula."""

    def __init__(self, values: Node, stream: Stream) -> None:
        self.values = values
        self.stream = stream

    def value(self, entity: Entity) -> object:
        values = self.values.peek(entity)
        position, size = self.stream.position(), size_of(values)
        if position >= size:
            count = "its only value" if size == 1 else f"all {int(size):,} of its values"
            raise EndOfTraceError(f"The trace has used up {count}.")
        self.stream.skip()
        return frozen(item_of(values, position))


class Loop(Node):
    """Works out `body` many times. Nested loops share one limit on their work."""

    def __init__(self, body: Node, cost: i64, evaluation: Evaluation) -> None:
        self.body = body
        self.cost = cost  # of one round: more than 1 if the body is long
        self.evaluation = evaluation

    def number(self, entity: Entity) -> float:
        evaluation = self.evaluation
        if evaluation.loops == 0:
            evaluation.work_before = evaluation.work
        evaluation.loops += 1
        try:
            return self.repeat(entity)
        finally:
            evaluation.loops -= 1

    def repeat(self, entity: Entity) -> float:
        raise NotImplementedError

    def spend(self, rounds: i64) -> None:
        evaluation = self.evaluation
        before = evaluation.work
        evaluation.work += min(rounds, MAX_WORK + 1) * self.cost
        if evaluation.work // HEARD_EVERY > before // HEARD_EVERY:
            check_signals()
        if evaluation.work - evaluation.work_before > MAX_WORK:
            raise too_much_work()


def too_much_work() -> ExpressionError:
    return ExpressionError(f"One value would take more than {MAX_WORK:,} draws.")


@final
class Total(Loop):
    def __init__(self, body: Node, cost: i64, evaluation: Evaluation, count: Node) -> None:
        super().__init__(body, cost, evaluation)
        self.count = count

    def repeat(self, entity: Entity) -> float:
        count = as_whole(self.count.number(entity))
        self.spend(count)
        result = 0.0
        for _round in range(count):  # compiled code would box a counter named _
            result = calculate(ADD, result, self.body.number(entity))
        return result


def check_bounds(low: float, high: float) -> None:
    if low > high:
        raise ExpressionError(
            f"truncated(...) has its minimum {describe(low)} above its maximum {describe(high)}."
        )


@final
class Redraw(Loop):
    """Truncates whatever cannot be inverted, by drawing until a value is within the bounds."""

    def __init__(
        self, body: Node, cost: i64, evaluation: Evaluation, low: Node, high: Node
    ) -> None:
        super().__init__(body, cost, evaluation)
        self.low = low
        self.high = high

    def repeat(self, entity: Entity) -> float:
        low = self.low.number(entity)
        high = self.high.number(entity)
        check_bounds(low, high)
        for _ in range(MAX_TRIES):
            self.spend(1)
            result = self.body.number(entity)
            if low <= result <= high:
                return result
        raise ExpressionError(f"truncated(...) drew nothing within bounds in {MAX_TRIES:,} tries.")
