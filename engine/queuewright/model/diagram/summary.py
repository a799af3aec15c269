"""The line that a block shows when no run is on: its main setting, in short."""

from collections.abc import Callable

from queuewright.blocks.registry import declaration_of
from queuewright.model.model import Table
from queuewright.runtime.declaration import Kind

_TIMES = (Kind.DURATION, Kind.DURATIONS)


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
    settings.sort(key=lambda key: key.kind not in _TIMES)
    if not settings:
        return ""
    value = table[settings[0].name]
    is_fixed_time = settings[0].kind in _TIMES and isinstance(value, int | float)
    return f"takes {_short(value)}" if is_fixed_time else _short(value)


def _short(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(map(_short, value[:12]))
    if isinstance(value, dict):
        return ", ".join(f"{name} {_short(inner)}" for name, inner in value.items())
    return f"{value:g}" if isinstance(value, float) else str(value)


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def _listed(table: Table, key: str) -> list[object]:
    value = table.get(key)
    return value if isinstance(value, list) else []


def _span(steps: list[object]) -> str:
    """The range of a timetable's values."""
    values = [step[-1] for step in steps if isinstance(step, list) and step]
    numbers = [value for value in values if isinstance(value, int | float)]
    if not values or len(numbers) < len(values):
        return ""
    return " to ".join(dict.fromkeys(f"{end:.3g}" for end in (min(numbers), max(numbers))))


def _source(table: Table) -> str:
    if table.get("saturated") is True:
        return "never runs dry"
    if "rate" in table:
        span = _span(_listed(table, "rate"))
        return f"rate {span}" if span else "varying rate"
    if isinstance(table.get("interarrival"), int | float):
        return f"every {_short(table['interarrival'])}"
    return f"at {_short(table['times'])}" if "times" in table else ""


def _branch(table: Table) -> str:
    if "rule" in table:
        return str(table["rule"]).replace("_", " ")
    keys = {key for exit in _listed(table, "to") if isinstance(exit, dict) for key in exit}
    return "by condition" if "when" in keys else "by chance" if "probability" in keys else ""


def _route(table: Table) -> str:
    steps = [step for step in _listed(table, "to") if isinstance(step, dict)]
    types = {str(step.get("type")) for step in steps}
    return _counted(len(types), "route") if steps else "no steps yet"


def _gate(table: Table) -> str:
    test = table.get("open", True)
    if isinstance(test, bool):
        return "always open" if test else "always shut"
    return f"open if {_short(test)}"


def _batch(table: Table) -> str:
    limit = f", or after {_short(table['timeout'])}" if "timeout" in table else ""
    return f"{_short(table['size'])} at a time{limit}" if "size" in table else ""


def _fork(table: Table) -> str:
    count = len(_listed(table, "to"))
    return f"{count} copies" if count > 1 else "a copy to each"


def _resource(table: Table) -> str:
    if "schedule" in table:
        return f"{_span(_listed(table, 'schedule')) or 'varies'} by shift"
    capacity = table.get("capacity", 1)
    return _counted(capacity, "unit") if isinstance(capacity, int) else _short(capacity)


def _amounts(verb: str, amounts: object, otherwise: str) -> str:
    if not isinstance(amounts, dict) or not amounts:
        return otherwise
    parts = [name if count == 1 else f"{_short(count)} {name}" for name, count in amounts.items()]
    return f"{verb} {', '.join(parts)}"


def _inventory(table: Table) -> str:
    words = {"order_quantity": "lots of", "order_up_to": "up to", "reorder_point": "at"}
    parts = [f"{word} {_short(table[key])}" for key, word in words.items() if key in table]
    return " ".join(parts) or "never reorders"


_SPECIAL: dict[str, Callable[[Table], str]] = {
    "source": _source,
    "sink": lambda table: "the way out",
    "branch": _branch,
    "route": _route,
    "gate": _gate,
    "batch": _batch,
    "unbatch": lambda table: "splits a batch",
    "fork": _fork,
    "join": lambda table: "waits for all copies",
    "submodel": lambda table: _counted(len(_listed(table, "members")), "block"),
    "resource": _resource,
    "seize": lambda table: _amounts("takes", table.get("take"), "takes nothing yet"),
    "release": lambda table: _amounts("frees", table.get("give"), ""),
    "inventory": _inventory,
    "level": lambda table: f"rate {_short(table.get('rate', 0))}",
}
