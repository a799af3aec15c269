"""The line that a block shows when no run is on: its main setting, in short."""

from collections.abc import Callable

from queuewright.blocks.declaration import Kind
from queuewright.blocks.registry import declaration_of
from queuewright.model.model import Table


def summary(table: Table) -> str:
    declaration = declaration_of(table)
    if declaration is None:
        return f'unknown type "{table["type"]}"' if "type" in table else "no type"
    if (special := _SPECIAL.get(declaration.type)) and (text := special(table)):
        return text
    settings = [
        key
        for key in declaration.keys
        if key.common and key.name in table and key not in declaration.exits
    ]
    settings.sort(key=lambda key: key.kind is not Kind.DURATION)
    if not settings:
        return ""
    value = table[settings[0].name]
    is_fixed_time = settings[0].kind is Kind.DURATION and isinstance(value, int | float)
    return f"takes {_short(value)}" if is_fixed_time else _short(value)


def _short(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(map(_short, value[:12]))
    if isinstance(value, dict):
        return ", ".join(f"{name} {_short(inner)}" for name, inner in value.items())
    return f"{value:g}" if isinstance(value, float) else str(value)


def _source(table: Table) -> str:
    if isinstance(table.get("interarrival"), int | float):
        return f"every {_short(table['interarrival'])}"
    return f"at {_short(table['times'])}" if "times" in table else ""


def _branch(table: Table) -> str:
    exits = table.get("to")
    keys = {k for e in exits if isinstance(e, dict) for k in e} if isinstance(exits, list) else ()
    return "by condition" if "when" in keys else "by chance" if "probability" in keys else ""


def _inventory(table: Table) -> str:
    letters = {"reorder_point": "s", "order_up_to": "S"}
    parts = [f"{letter} = {_short(table[key])}" for key, letter in letters.items() if key in table]
    return ", ".join(parts) or "never reorders"


_SPECIAL: dict[str, Callable[[Table], str]] = {
    "source": _source,
    "sink": lambda table: "the way out",
    "branch": _branch,
    "inventory": _inventory,
}
