"""The priorities of entity types, which stand in wherever a block has no expression for one."""

from collections.abc import Mapping

from queuewright.blocks.registry import declaration_of
from queuewright.expressions.tools import is_name
from queuewright.model.model import Model, Table, spelled


def is_priority(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e15


def type_priorities(model: Model) -> dict[str, float]:
    """Of the types that have one."""
    return {
        name: table["priority"]
        for name, table in model.section("types").items()
        if isinstance(table, Mapping) and is_priority(table.get("priority"))
        if is_name(spelled(name))
    }


def with_type_priorities(model: Model) -> Model:
    """The model as it runs."""
    by_type = _expression(type_priorities(model))
    blocks = {name: _with_priority(table, by_type) for name, table in model.blocks.items()}
    is_changed = any(table is not model.blocks[name] for name, table in blocks.items())
    return model.with_value(("blocks",), blocks) if is_changed else model


def with_type_priority(model: Model, block: Table) -> Table:
    """One block as it runs."""
    return _with_priority(block, _expression(type_priorities(model)))


def _with_priority(block: Table, by_type: str) -> Table:
    """A block that is told to serve by priority gets one even if no type has any."""
    declaration = None if "priority" in block else declaration_of(block)
    if declaration is None or (key := declaration.by_name.get("priority")) is None:
        return block
    is_wanted = key.applies(declaration.by_name, block) if key.needs else bool(by_type)
    return {**block, "priority": by_type or 0} if is_wanted else block


def _expression(priorities: dict[str, float]) -> str:
    """Any other type comes last."""
    return _choice(list(priorities.items()), max(priorities.values()) + 1) if priorities else ""


def _choice(priorities: list[tuple[str, float]], otherwise: float) -> str:
    """Many types are split in halves, since expressions can be nested only so deep."""
    if len(priorities) <= 8:
        tests = (f'{priority!r} if entity.type == "{name}" else ' for name, priority in priorities)
        return "".join(tests) + repr(otherwise)
    half = len(priorities) // 2
    return f"min({_choice(priorities[:half], otherwise)}, {_choice(priorities[half:], otherwise)})"
