"""A block's keys in few words, for the line under it on the diagram. They may hold anything."""

from queuewright.expressions.tokens import tokenize
from queuewright.runtime.declaration import Table


def short(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(map(short, value[:12]))
    if isinstance(value, dict):
        return ", ".join(f"{name} {short(inner)}" for name, inner in value.items())
    return f"{value:g}" if isinstance(value, float) else str(value)


def is_amount(value: object) -> bool:
    """Whether it is one number, perhaps with units: 5, "90 s" or "1 h 30 min"."""
    if not isinstance(value, str):
        return isinstance(value, int | float)
    return {token.kind for token in tokenize(value)} == {"number", "unit", "end"}


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def items(table: Table, key: str) -> list[object]:
    value = table.get(key)
    return value if isinstance(value, list) else []


def span(steps: list[object]) -> str:
    """The range of a timetable's values."""
    values = [step[-1] for step in steps if isinstance(step, list) and step]
    numbers = [value for value in values if isinstance(value, int | float)]
    if not values or len(numbers) < len(values):
        return ""
    return " to ".join(dict.fromkeys(f"{end:.3g}" for end in (min(numbers), max(numbers))))


def amounts(verb: str, given: object) -> str:
    if not isinstance(given, dict) or not given:
        return ""
    parts = [name if count == 1 else f"{short(count)} {name}" for name, count in given.items()]
    return f"{verb} {', '.join(parts)}"
