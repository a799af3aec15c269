# mypyc: compile
"""Values (finite floats, texts, and tuples of values) and checked arithmetic on them."""

import math
from numbers import Real
from typing import Final

from mypy_extensions import i64

from queuewright.distributions.conditions import show
from queuewright.errors import ExpressionError
from queuewright.expressions.place import UndefinedError
from queuewright.kernel.drafts import Draft
from queuewright.kernel.signals import HEARD_EVERY, check_signals

LARGEST: Final = 1.7976931348623157e308
MAX_ITEMS: Final = 1_000_000
MAX_LIST_DEPTH: Final = 8

ADD: Final = 0
SUBTRACT: Final = 1
MULTIPLY: Final = 2
DIVIDE: Final = 3
FLOOR_DIVIDE: Final = 4
REMAINDER: Final = 5
POWER: Final = 6
OPERATORS: Final = ("+", "-", "*", "/", "//", "%", "**")


def describe(value: object) -> str:
    if isinstance(value, float):
        return show(value)
    return f'the text "{value[:40]}"' if isinstance(value, str) else "a list"


def as_number(value: object) -> float:
    if isinstance(value, float):
        return value
    raise ExpressionError(f"A number is needed, not {describe(value)}.")


def as_list(value: object) -> tuple[object, ...]:
    if isinstance(value, tuple):
        return value
    raise ExpressionError(f"A list is needed, not {describe(value)}.")


def gone_through(value: object) -> tuple[object, ...]:
    """As `as_list`, for a caller that looks at every item."""
    items = as_list(value)
    if len(items) > HEARD_EVERY:
        check_signals()
    return items


def as_draft(held: object) -> Draft:
    return held if isinstance(held, Draft) else Draft(as_list(held))


def size_of(held: object) -> i64:
    return held.size() if isinstance(held, Draft) else len(as_list(held))


def item_of(held: object, position: i64) -> object:
    """As it is held, so perhaps a Draft."""
    return held.item(position) if isinstance(held, Draft) else as_list(held)[position]


def as_whole(number: float) -> i64:
    """A count. Forgives the rounding error in the likes of 0.1 * 30."""
    if -1e-9 <= number <= 1e15:
        nearest = i64(number + 0.5)
        if math.fabs(number - float(nearest)) <= 1e-9:
            return nearest
    if number > 1e15:
        raise ExpressionError(f"{show(number)} is too large for a count.")
    raise ExpressionError(f"A whole number of 0 or more is needed, not {show(number)}.")


def as_position(number: float, size: i64) -> i64:
    """A place in a list: from 0, or backwards from -1."""
    if -float(size) <= number < float(size) and number == float(i64(number)):
        return i64(number) + size if number < 0.0 else i64(number)
    if size == 0:
        raise ExpressionError(f"The list is empty, so it has no item {show(number)}.")
    raise ExpressionError(f"The list has no item {show(number)}: its items are 0 to {size - 1}.")


def as_value(given: object, depth: int = 0) -> object:
    """The value for a number, bool, text or list from a file or a caller."""
    if isinstance(given, str):
        return str(given)
    if isinstance(given, (list, tuple)):
        _check_list(0, depth + 1)
        return tuple([as_value(item, depth + 1) for item in given])
    if not isinstance(given, Real):
        raise ExpressionError("A number, an expression in quotes or a list is needed.")
    try:
        number = float(given)
    except OverflowError:
        number = math.inf
    if math.fabs(number) <= LARGEST:
        return number
    raise ExpressionError("A finite number is needed.")


def bounded(items: tuple[object, ...]) -> tuple[object, ...]:
    """Refuse a list that grows without end, as x does under x = [x, x]."""
    _count(items, 1)
    return items


def check_room(item: object, others: i64, depth: i64) -> None:
    """Refuse `item` inside `depth` lists that hold so many `others`, if that is too much."""
    _check_list(others + (_count(item, depth + 1) if isinstance(item, tuple) else 0), depth)


def _count(items: tuple[object, ...], depth: int) -> int:
    count = len(items)
    _check_list(count, depth)
    for item in items:
        if isinstance(item, tuple):
            count += _count(item, depth + 1)
            _check_list(count, depth)
    return count


def _check_list(count: int, depth: int) -> None:
    if depth > MAX_LIST_DEPTH:
        raise ExpressionError(f"Lists are nested more than {MAX_LIST_DEPTH} deep.")
    if count > MAX_ITEMS:
        raise ExpressionError(f"A list has more than {MAX_ITEMS:,} items.")


def calculate(operator: i64, left: float, right: float) -> float:
    if operator == ADD:
        result = left + right
    elif operator == SUBTRACT:
        result = left - right
    elif operator == MULTIPLY:
        result = left * right
    elif operator == DIVIDE and right != 0.0:
        result = left / right
    else:
        result = _calculate_rare(operator, left, right)
    if math.fabs(result) <= LARGEST:
        return result
    raise ExpressionError(f"{_written(operator, left, right)} is too large a number.")


def _calculate_rare(operator: i64, left: float, right: float) -> float:
    if (left == 0.0 and right < 0.0) if operator == POWER else right == 0.0:
        raise UndefinedError(f"{_written(operator, left, right)} is a division by zero.")
    if operator == FLOOR_DIVIDE:
        return left // right
    if operator == REMAINDER:
        return left % right
    if left < 0.0 and right % 1.0 != 0.0:
        raise ExpressionError(f"{_written(operator, left, right)} is not a real number.")
    try:
        return math.pow(left, right)
    except OverflowError:
        return math.inf


def _written(operator: i64, left: float, right: float) -> str:
    first = f"({show(left)})" if operator == POWER and left < 0.0 else show(left)
    return f"{first} {OPERATORS[operator]} {show(right)}"
