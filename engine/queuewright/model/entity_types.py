"""Entity types: which a model has, and how they look."""

import re
from collections.abc import Iterator, Mapping

from queuewright.blocks.inventory.orders import ORDER
from queuewright.errors import Problem, suggest
from queuewright.expressions.tools import is_name
from queuewright.model.model import Model, Table, spelled
from queuewright.model.priorities import is_priority
from queuewright.model.values import as_list
from queuewright.runtime.declaration import Key, Kind

COLORS = ("blue", "orange", "green", "pink", "red", "sky", "grey")
ICONS = (
    "dot",
    "square",
    "triangle",
    "diamond",
    "star",
    "person",
    "car",
    "truck",
    "box",
    "phone",
    "document",
    "cross",
)
TYPE_KEYS = (
    Key("color", Kind.CHOICE, "Colour", "The colour of its tokens.", choices=COLORS),
    Key("icon", Kind.CHOICE, "Icon", "The shape of its tokens.", choices=ICONS),
)
PRIORITY = Key(
    "priority",
    Kind.NUMBER,
    "Priority",
    "Its place at a seize, and at a station that serves by priority. The lowest is served first, "
    "and types with none last.",
)

_PLAINEST_FIRST = (*ICONS[:5], "cross", "box", "document", "phone", "person", "car", "truck")
_SETS_TYPE = re.compile(r"\s*entity\.type\s*=(?!=)(.*)", re.DOTALL)
_QUOTED = re.compile(r"""(["'])(.*?)\1""")


def entity_types(model: Model) -> list[str]:
    """The types under [types], then any others that blocks or statements give to entities."""
    found = list(model.section("types"))
    for table in model.blocks.values():
        if isinstance(named := table.get("entity_type"), str):
            found.append(named)
        if isinstance(mix := table.get("mix"), Mapping):
            found += mix
        if "orders_to" in table:
            found.append(ORDER)
        for statement in _statements(table):
            if match := _SETS_TYPE.match(str(statement)):
                found += [text for _, text in _QUOTED.findall(match[1])]
    return [name for name in dict.fromkeys(found) if is_name(spelled(name))]


def has_one_type(model: Model) -> bool:
    """Whether all entities are of one named type: none is of another, and none is left unnamed."""
    makers = [
        table
        for table in model.blocks.values()
        if table.get("type") == "source" or (table.get("type") == "level" and "to" in table)
    ]
    return len(entity_types(model)) == 1 and all(
        {"entity_type", "mix"} & set(one) for one in makers
    )


def may_mix_types(model: Model) -> bool:
    """Whether there may be entities of two types, named or not."""
    tables = model.blocks.values()
    if any(_SETS_TYPE.match(str(one)) for table in tables for one in _statements(table)):
        return True
    return bool(entity_types(model)) and not has_one_type(model)


def _statements(table: Table) -> Iterator[object]:
    for owner in (table, *as_list(table.get("thresholds"))):
        if isinstance(owner, Mapping):
            yield from as_list(owner.get("set"))


def look(model: Model, name: str) -> tuple[str, str]:
    """A type's colour and icon. Types that choose none still differ from each other in both."""
    types = entity_types(model)
    turn = types.index(name) if name in types else len(types)
    table = model.section("types").get(name)
    chosen = table if isinstance(table, Mapping) else {}
    color, icon = chosen.get("color"), chosen.get("icon")
    return (
        str(color) if color in COLORS else COLORS[turn % len(COLORS)],
        str(icon) if icon in ICONS else _PLAINEST_FIRST[turn % len(_PLAINEST_FIRST)],
    )


def type_faults(model: Model) -> Iterator[Problem]:
    choices = {key.name: key.choices for key in TYPE_KEYS}
    for name, table in model.section("types").items():
        if not is_name(spelled(name)):
            yield Problem(
                "a type's name starts with a letter, and has only letters, digits and spaces.",
                "",
                name,
                "types",
            )
        if not isinstance(table, Mapping):
            yield Problem('must be a table, such as { color = "blue" }.', "", name, "types")
            continue
        for key, value in table.items():
            if key == PRIORITY.name:
                if is_priority(value):
                    continue
                message = "must be a plain number. The lowest is served first."
            elif key not in choices:
                message = f"there is no such key.{suggest(key, [*choices, PRIORITY.name])}"
            elif value not in choices[key]:
                message = f'"{value}" is not one of {", ".join(choices[key])}.'
            else:
                continue
            yield Problem(message, "", f"{name}.{key}", "types")
    spellings: dict[str, str] = {}
    for name in entity_types(model):
        if (first := spellings.setdefault(spelled(name), name)) != name:
            yield Problem(f"statistics cannot tell it from {first}.", "", name, "types")
