"""Edits that keep a model consistent. Each takes a model and gives a new one."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from copy import deepcopy
from dataclasses import replace
from typing import Any

from queuewright.blocks.declaration import Key, Kind
from queuewright.blocks.registry import DECLARATIONS, declaration_of
from queuewright.errors import ModelError, Problem
from queuewright.expressions.tools import rename as rename_in_text
from queuewright.model.links import Link, links
from queuewright.model.model import Model, Table, spelled
from queuewright.model.names import fresh_name, name_fault, taken_names

Point = tuple[float, float]
_NOT_EXPRESSIONS = (Kind.CHOICE, Kind.FLAG, Kind.TEXT)


def add_block(model: Model, block_type: str, position: Point) -> tuple[Model, str]:
    """Add a block with defaults that run, and give its name."""
    declaration = DECLARATIONS[block_type]
    table = {"type": block_type} | {
        key.name: deepcopy(key.initial) for key in declaration.keys if key.initial is not None
    }
    name = fresh_name(declaration.label, taken_names(model))
    return move(_insert(model, name, table), {name: position}), name


def move(model: Model, positions: Mapping[str, Point]) -> Model:
    placed = {name: [round(x), round(y)] for name, (x, y) in positions.items()}
    return model.with_value(("layout",), {**model.section("layout"), **placed} or None)


def remove_blocks(model: Model, names: Collection[str]) -> Model:
    """Remove blocks, with the links that lead to them."""
    model = disconnect(model, [link for link in links(model) if link.target in names])
    for section in ("blocks", "layout"):
        kept = {name: value for name, value in model.section(section).items() if name not in names}
        model = model.with_value((section,), kept or None)
    return model


def can_connect(model: Model, source: str, key: str, target: str) -> bool:
    declaration = declaration_of(model.blocks.get(target, {}))
    return declaration is not None and declaration.has_entry


def connect(model: Model, source: str, key: str, target: str) -> Model:
    """Link an exit to a block. A single exit is redirected; a list of exits gains one."""
    table = model.blocks[source]
    declared = DECLARATIONS[table["type"]].by_name[key]
    if declared.kind is not Kind.EXITS:
        return model.with_value(("blocks", source, key), target)
    present = table.get(key, [])
    entries = list(present) if isinstance(present, list) else [present]
    if not declared.parts or (entries and all(isinstance(entry, str) for entry in entries)):
        return model.with_value(("blocks", source, key), [*entries, target])
    return model.with_value(("blocks", source, key), _with_exit(entries, target))


def _with_exit(entries: list[Any], target: str) -> list[Any]:
    """Add an exit so that the branch still runs: the last one so far shares what it took."""
    if entries and isinstance(entries[-1], dict) and set(entries[-1]) == {"block"}:
        earlier = [entry for entry in entries[:-1] if isinstance(entry, dict)]
        shares = [entry.get("probability") for entry in earlier]
        if any("when" in entry for entry in earlier):
            return [*entries[:-1], {"block": target, "when": "false"}, entries[-1]]
        numbers = [share for share in shares if isinstance(share, int | float)]
        half = round(max(0, 1 - sum(numbers)) / 2, 6) if numbers == shares else 0
        entries = [*entries[:-1], entries[-1] | {"probability": half}]
    return [*entries, {"block": target}]


def disconnect(model: Model, doomed: Iterable[Link]) -> Model:
    # From the back, so that removing an exit doesn't shift the next one to be removed.
    for link in sorted(doomed, key=lambda link: -(link.index or 0)):
        rest = None
        if link.index is not None:
            rest = list(model.blocks[link.source][link.key])
            del rest[link.index]
            if link.index == len(rest) and rest and isinstance(rest[-1], dict):
                rest[-1] = {"block": rest[-1].get("block", "")}  # the last exit takes the rest
        model = model.with_value(("blocks", link.source, link.key), rest or None)
    return model


def rename(model: Model, section: str, old: str, new: str) -> Model:
    """Rename a block, parameter, variable or output. References follow, and draws stay the same.

    Raises ModelError if the name cannot be used.
    """
    if new == old:
        return model
    if fault := name_fault(new, section, taken_names(model) - {spelled(old)}):
        where = Problem(fault, old) if section == "blocks" else Problem(fault, "", old, section)
        raise ModelError([where])
    former = {**model.former_names, (section, new): model.former_names.get((section, old), old)}
    if section == "blocks":
        stream = model.blocks[old].get("stream", old)
        model = model.with_value(("blocks", old, "stream"), None if stream == new else stream)
        former["layout", new] = former[section, new]
    for renamed in (section, "layout") if section == "blocks" else (section,):
        table = {new if name == old else name: v for name, v in model.section(renamed).items()}
        model = model.with_value((renamed,), table or None)

    def follow(text: str) -> str:
        if section == "blocks":  # a branch's counts are named after its exits
            text = re.sub(rf"(?<=\w\.to\.){re.escape(spelled(old))}\b", spelled(new), text)
        return rename_in_text(text, spelled(old), spelled(new))

    targets = {old: new} if section == "blocks" else {}
    blocks = {name: _rewritten(table, targets, follow) for name, table in model.blocks.items()}
    model = model.with_value(("blocks",), blocks or None)
    for other in ("outputs", "run"):
        table = {name: _in_texts(value, follow) for name, value in model.section(other).items()}
        model = model.with_value((other,), table or None)
    return replace(model, former_names=former)


def extract(model: Model, names: Collection[str]) -> Model:
    """The named blocks as a model of their own, with the links among them, for the clipboard."""
    part = remove_blocks(model, set(model.blocks) - set(names))
    kept = {key: part.data[key] for key in ("format", "blocks", "layout") if key in part.data}
    return Model(kept)


def paste(model: Model, part: Model, offset: Point) -> tuple[Model, list[str]]:
    """Add copies of all the blocks of `part`, with free names and random streams of their own."""
    taken = taken_names(model)
    for name in list(part.blocks):
        if spelled(name) in taken:
            part = rename(part, "blocks", name, fresh_name(name, taken | taken_names(part)))
    places = {}
    for name, table in part.blocks.items():
        model = _insert(model, name, {k: v for k, v in table.items() if k != "stream"})
        if position := part.position(name):
            places[name] = position[0] + offset[0], position[1] + offset[1]
    return move(model, places), list(part.blocks)


def _insert(model: Model, name: str, table: dict[str, Any]) -> Model:
    # A renamed block keeps its old name as its stream, so a newcomer may need another.
    streams = {spelled(str(t.get("stream", other))) for other, t in model.blocks.items()}
    if spelled(name) in streams:
        table = table | {"stream": fresh_name(name, streams)}
    return model.with_value(("blocks", name), table)


def _rewritten(table: Table, targets: Mapping[str, str], follow: Callable[[str], str]) -> Table:
    declaration = declaration_of(table)
    keys = declaration.by_name if declaration else {}
    new = {
        name: _rewritten_value(keys[name], value, targets, follow) if name in keys else value
        for name, value in table.items()
    }
    return table if new == table else new


def _rewritten_value(
    key: Key, value: object, targets: Mapping[str, str], follow: Callable[[str], str]
) -> object:
    if key.kind in _NOT_EXPRESSIONS:
        return value
    if isinstance(value, list):
        return [_rewritten_value(key, item, targets, follow) for item in value]
    if isinstance(value, dict):
        parts = {part.name: part for part in key.parts}
        return {
            name: _rewritten_value(parts[name], item, targets, follow) if name in parts else item
            for name, item in value.items()
        }
    if key.kind in (Kind.EXIT, Kind.EXITS):
        return targets.get(value, value) if isinstance(value, str) else value
    return _in_texts(value, follow)


def _in_texts(value: object, follow: Callable[[str], str]) -> object:
    return follow(value) if isinstance(value, str) else value
