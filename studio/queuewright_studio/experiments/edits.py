"""Edits of a model's experiments, each giving a new model."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace

from queuewright.blocks.declaration import Kind
from queuewright.blocks.registry import declaration_of
from queuewright.experiments.findings import Action
from queuewright.model.model import Model, spelled
from queuewright.model.names import name_fault, taken_names

SECTION = "experiments"
_NUMERIC = (Kind.SERVERS, Kind.COUNT, Kind.NUMBER, Kind.DURATION, Kind.DURATIONS, Kind.TIME)


def free_name(wanted: str, taken: Collection[str]) -> str:
    stem, name, number = re.sub(r" \d+$", "", wanted), wanted, 1
    while name in taken:
        number += 1
        name = f"{stem} {number}"
    return name


def naming_fault(name: str, taken: Collection[str]) -> str:
    if not name or not name.isprintable():
        return "It needs a name, on one line."
    return f'The name "{name}" is already in use.' if name in taken else ""


def renamed(model: Model, old: str, new: str) -> Model:
    """The experiment keeps its place, and its comments when saved."""
    table = {new if name == old else name: one for name, one in model.section(SECTION).items()}
    former = {**model.former_names}
    former[SECTION, new] = former.get((SECTION, old), old)
    return replace(model.with_value((SECTION,), table), former_names=former)


def applied(model: Model, action: Action) -> Model:
    for key, value in action.values.items():
        model = model.with_value((action.section, key), value)
    return model


def plain_numbers(model: Model) -> Iterator[tuple[str, str, str, float]]:
    """The block, key, label and value of each number that could become a parameter."""
    for block, table in model.blocks.items():
        declaration = declaration_of(table)
        for key in declaration.keys if declaration else ():
            is_implied = key.kind is Kind.SERVERS and "schedule" not in table
            value = table.get(key.name, 1 if is_implied else None)
            if key.kind in _NUMERIC and type(value) in (int, float):
                yield block, key.name, key.label, value


def with_parameter(model: Model, block: str, key: str, value: float) -> tuple[Model, str]:
    """Put a new parameter in place of a block's number, and give its name."""
    name, number = f"{spelled(block).lower()}_{key}", 1
    while name_fault(name, "parameters", taken_names(model)):
        number += 1
        name = f"{key}_{number}"
    model = model.with_value(("parameters", name), value)
    return model.with_value(("blocks", block, key), name), name
