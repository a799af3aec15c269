"""Which names a block, parameter, variable, timetable or output may have."""

import re
from collections.abc import Collection

from queuewright.expressions.tools import RESERVED, is_name
from queuewright.model.model import Model, spelled

NAMED_SECTIONS = ("parameters", "variables", "timetables", "blocks", "outputs")
_WITH_SPACES = ("blocks", "timetables")


def taken_names(model: Model) -> set[str]:
    """All kinds share one set of names, since a key can name any of them."""
    return {spelled(name) for section in NAMED_SECTIONS for name in model.section(section)}


def name_fault(name: str, section: str, taken: Collection[str]) -> str:
    """Why `name` cannot be used, or "" if it can."""
    written = spelled(name) if section in _WITH_SPACES else name
    if written in RESERVED:
        return f'"{name}" already means something in expressions. Choose another name.'
    if name != name.strip() or not is_name(written):
        allowed = "digits, spaces" if section in _WITH_SPACES else "digits"
        return (
            f'"{name}" cannot be a name. Start with a letter, and use only letters, {allowed} '
            "and underscores."
        )
    if written in taken:
        return f'The name "{name}" is already in use.'
    return ""


def fresh_name(wanted: str, taken: Collection[str]) -> str:
    """`wanted` if it is free, and otherwise the first free one of "Till 2", "Till 3", ..."""
    stem = re.sub(r" \d+$", "", wanted)
    name, number = wanted, 1
    while spelled(name) in taken:
        number += 1
        name = f"{stem} {number}"
    return name
