"""Edits of a model's experiments, each giving a new model."""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from queuewright.blocks.registry import declaration_of
from queuewright.errors import ModelError
from queuewright.experiments.findings import Action
from queuewright.model.model import Model, Steps, spelled
from queuewright.model.names import name_fault, taken_names
from queuewright.model.overrides import overridden, settable
from queuewright.model.values import split_amount
from queuewright.runtime.declaration import Key, Kind
from queuewright.runtime.keys import is_infinite
from queuewright_studio.core.values import value_of
from queuewright_studio.forms.distributions import as_distribution, written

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
    if action.section == "parameters":
        with suppress(ModelError):  # one of them has since been removed, and so comes back
            return overridden(model, action.values)
    for key, value in action.values.items():
        model = model.with_value((action.section, key), value)
    return model


def is_applied(model: Model, action: Action) -> bool:
    section = settable(model) if action.section == "parameters" else model.section(action.section)
    return all(section.get(key) == value for key, value in action.values.items())


def unused_name(model: Model, wanted: str) -> str:
    """For a parameter or an output."""
    name, number = wanted, 1
    while name_fault(name, "parameters", taken_names(model)):
        number += 1
        name = f"{wanted if wanted.isidentifier() else 'value'}_{number}"
    return name


@dataclass(frozen=True)
class BlockNumber:
    """A number in a block that could become a parameter: a key's value, or a draw's argument."""

    block: str
    keys: Steps
    label: str
    value: float | str  # a text has its unit
    argument: str = ""


def plain_numbers(model: Model) -> Iterator[BlockNumber]:
    for block, table in model.blocks.items():
        declaration = declaration_of(table)
        for key in declaration.keys if declaration else ():
            is_implied = key.kind is Kind.SERVERS and "schedule" not in table
            value = table.get(key.name, 1 if is_implied else None)
            yield from _numbers(block, (key.name,), key.label.lower(), key, value)


def _numbers(block: str, keys: Steps, label: str, key: Key, value: Any) -> Iterator[BlockNumber]:
    if key.kind is Kind.TABLE and isinstance(value, Mapping):
        for part in key.parts:
            words = f"{label}, {part.label.lower()}"
            yield from _numbers(block, (*keys, part.name), words, part, value.get(part.name))
    elif key.may_repeat and isinstance(value, list):
        for index, item in enumerate(value):
            yield from _numbers(block, (*keys, index), f"{label} {index + 1}", key, item)
    elif is_infinite(value):
        return
    elif key.kind in _NUMERIC and (type(value) in (int, float) or split_amount(value)):
        yield BlockNumber(block, keys, label, value)
    elif key.kind in _NUMERIC and isinstance(value, str) and (draw := as_distribution(value)):
        for name, text in zip(draw[0].parameters, draw[1], strict=False):
            number = value_of(text)
            if number is not None and (not isinstance(number, str) or split_amount(number)):
                yield BlockNumber(block, keys, f"{label}, {name}", number, name)


def with_parameter(model: Model, number: BlockNumber) -> tuple[Model, str]:
    """Put a new parameter in place of a block's number, and give its name."""
    steps = (str(step + 1) if isinstance(step, int) else step for step in number.keys)
    words = (spelled(number.block).lower(), *steps, number.argument)
    text = name = unused_name(model, "_".join(filter(None, words)))
    old: Any = model.blocks[number.block]
    for key in number.keys:
        old = old[key] if isinstance(key, int) else old.get(key)
    if number.argument and (draw := as_distribution(old)):
        given = dict(zip(draw[0].parameters, draw[1], strict=False)) | {number.argument: name}
        text = written(draw[0], list(given.values()))
    model = model.with_value(("parameters", name), number.value)
    return model.with_value(("blocks", number.block, *number.keys), text), name
