# mypyc: compile
"""Nodes for the functions of lists. Those that edit give a new list, unless it replaces the old."""

from typing import Final, final

from mypy_extensions import i64

from queuewright.errors import ExpressionError
from queuewright.expressions.draws import MAX_WORK, too_much_work
from queuewright.expressions.nodes import AnyNode, Evaluation, Node, fitted
from queuewright.expressions.values import (
    ADD,
    as_draft,
    as_list,
    as_number,
    as_position,
    bounded,
    calculate,
    check_room,
    describe,
    gone_through,
    size_of,
)
from queuewright.kernel.drafts import Draft, frozen
from queuewright.kernel.entity import Entity

LIST_FUNCTIONS: Final = ("len", "sum", "find", "insert", "remove", "slice")
_LEN: Final = 0
_SUM: Final = 1
_FIND: Final = 2
_INSERT: Final = 3
_REMOVE: Final = 4
_SLICE: Final = 5

_ITEMS_PER_ROUND: Final = 20  # going through so many items costs as much as a round of a loop


def _boundary(number: float, size: i64) -> i64:
    """The position to insert or cut at: negative from the end, and clamped to the list."""
    if number % 1.0 != 0.0:
        raise ExpressionError(f"A position in a list is a whole number, not {describe(number)}.")
    if number < 0.0:
        number += float(size)
    return i64(min(max(number, 0.0), float(size)))


@final
class ListCall(AnyNode):
    """LIST_FUNCTIONS[function] of the operands, of which the first is the list."""

    def __init__(self, function: i64, operands: list[Node], evaluation: Evaluation) -> None:
        self.function = function
        self.operands = operands
        self.evaluation = evaluation

    def value(self, entity: Entity) -> object:
        return self._of(self.operands[0].peek(entity), entity)

    def _of(self, held: object, entity: Entity) -> object:
        function, operands, size = self.function, self.operands, size_of(held)
        if function == _LEN:
            return float(size)
        self._spend(size)
        if function == _SLICE:
            at = _boundary(operands[1].number(entity), size)
            stop = _boundary(operands[2].number(entity), size) if len(operands) > 2 else size
            part = held.part(at, stop) if isinstance(held, Draft) else as_list(held)[at:stop]
            return gone_through(part)
        items = gone_through(frozen(held))
        if function == _SUM:
            total = 0.0
            for item in items:
                total = calculate(ADD, total, as_number(item))
            return total
        if function == _FIND:
            wanted = operands[1].value(entity)
            return float(items.index(wanted)) if wanted in items else -1.0
        position = operands[1].number(entity)
        if function == _REMOVE:
            at = as_position(position, size)
            return items[:at] + items[at + 1 :]
        at = _boundary(position, size)
        return bounded((*items[:at], operands[2].value(entity), *items[at:]))

    def replacing(self, old: object, others: i64, depth: i64, entity: Entity) -> object:
        held = self.operands[0].peek(entity)
        if held is not old or not (self.function == _INSERT or self.function == _REMOVE):
            return fitted(self._of(held, entity), others, depth)
        draft = as_draft(old)
        position = self.operands[1].number(entity)
        if self.function == _REMOVE:
            draft.remove(as_position(position, draft.size()))
            return draft
        at, item = _boundary(position, draft.size()), self.operands[2].value(entity)
        check_room(item, others + draft.count + 1, depth + 1)
        draft.insert(at, item)
        return draft

    def _spend(self, size: i64) -> None:
        evaluation = self.evaluation
        evaluation.work += size // _ITEMS_PER_ROUND
        if evaluation.loops > 0 and evaluation.work - evaluation.work_before > MAX_WORK:
            raise too_much_work()
