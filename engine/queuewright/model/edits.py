"""Edits that keep a model consistent. Each takes a model and gives a new one."""

from collections.abc import Collection, Iterable, Mapping
from copy import deepcopy
from typing import Any

from queuewright.blocks.registry import DECLARATIONS, declaration_of
from queuewright.geometry import Point
from queuewright.model.entity_types import entity_types
from queuewright.model.groups import Groups
from queuewright.model.links import Link, links, resource_links
from queuewright.model.model import Model, Table, spelled, stream_of
from queuewright.model.names import fresh_name, taken_names
from queuewright.model.renaming import rename
from queuewright.model.timetable_uses import timetable_uses
from queuewright.runtime.declaration import Key, Kind


def add_block(model: Model, block_type: str, position: Point, name: str = "") -> tuple[Model, str]:
    """Add a block with defaults that run, and give its name. A given `name` must be free."""
    declaration = DECLARATIONS[block_type]
    keys = [key for key in declaration.keys if key.initial is not None]
    initial = {key.name: deepcopy(key.initial) for key in keys}
    table = {"type": block_type} | {
        key.name: initial[key.name] for key in keys if key.applies(declaration.by_name, initial)
    }
    name = name or fresh_name(declaration.label, taken_names(model))
    return move(insert(model, name, table), {name: position}), name


def move(model: Model, positions: Mapping[str, Point]) -> Model:
    placed = {name: [round(x), round(y)] for name, (x, y) in positions.items()}
    return model.with_value(("layout",), {**model.section("layout"), **placed} or None)


def remove_blocks(model: Model, names: Collection[str]) -> Model:
    """Remove blocks, with their members, and the links that lead to them."""
    removed = set(Groups(model).whole(names))
    uses = [link for link in resource_links(model) if link.target in removed]
    return _without(disconnect(model, uses), removed)


def _without(model: Model, names: Collection[str]) -> Model:
    model = disconnect(model, [link for link in links(model) if link.target in names])
    return _drop(model, names)


def _drop(model: Model, names: Collection[str]) -> Model:
    model = without_members(model, names)
    for section in ("blocks", "layout"):
        kept = {name: value for name, value in model.section(section).items() if name not in names}
        model = model.with_value((section,), kept or None)
    return model


def without_members(model: Model, names: Collection[str]) -> Model:
    """Take blocks off the lists of all submodels. One that is left empty stays where they were."""
    groups = Groups(model)
    for group in groups.members:
        listed = model.blocks[group].get("members")
        if not isinstance(listed, list):
            continue
        rest = [name for name in listed if not (isinstance(name, str) and name in names)]
        if rest != listed:
            model = model.with_value(("blocks", group, "members"), rest or None)
            if not rest and (place := model.position(groups.leaves([group])[0])):
                model = move(model, {group: place})
    return model


def link_fault(model: Model, source: str, key: str, target: str) -> str:
    """Why an exit or a table of amounts cannot name `target`, or "" if it can."""
    name, _, port = target.partition(".")
    found = declaration_of(model.blocks.get(name, {}))
    origin = declaration_of(model.blocks.get(source, {}))
    declared = origin.by_name.get(key) if origin else None
    parts = [part for part in declared.parts if part.name == "block"] if declared else []
    accepts = [type for one in (declared, *parts) if one for type in one.accepts]
    if found is None:
        return "it is not a block of a known type."
    if accepts and (port or found.type not in accepts):
        return f"it must lead to a block of type {' or '.join(dict.fromkeys(accepts))}."
    if accepts and name == source:
        return "it must lead to another block."
    if port:
        return "" if port in found.ports else f"it has no entry {port}."
    return "" if accepts or found.has_entry else "nothing can enter it."


def link_targets(model: Model, source: str, key: str) -> list[str]:
    """Every block, and every entry such as "Store.receive", that an exit can name."""
    targets = []
    endings: dict[tuple[str, bool, bool], list[str]] = {}  # blocks of one type are judged alike
    for name, table in model.blocks.items():
        if found := declaration_of(table):
            kind = found.type, name == source, "." in name
            if kind not in endings:
                every = ["", *(f".{port}" for port in found.ports)]
                endings[kind] = [e for e in every if not link_fault(model, source, key, name + e)]
            targets += [name + ending for ending in endings[kind]]
    return targets


def connect(model: Model, source: str, key: str, target: str) -> Model:
    """Link to a block or to "Store.receive". A single exit is redirected; a list gains one."""
    table = model.blocks[source]
    declared = DECLARATIONS[table["type"]].by_name[key]
    present = table.get(key, [])
    value: object = target
    if declared.kind is Kind.AMOUNTS:
        amounts = present if isinstance(present, dict) else {}
        value = amounts | {target: amounts.get(target, 1)}
    elif declared.kind is Kind.EXITS:
        entries = list(present) if isinstance(present, list) else [present]
        if any(part.kind is Kind.ENTITY_TYPE for part in declared.parts):
            value = [*entries, _next_step(model, entries, target)]
        elif _chooses(declared) and "rule" not in table:
            value = _with_exit([{"block": e} if isinstance(e, str) else e for e in entries], target)
        else:  # a fork may send two copies to one block, but a line is listed only once
            value = entries if declared.accepts and target in entries else [*entries, target]
    return model.with_value(("blocks", source, key), value)


def _chooses(key: Key) -> bool:
    return any(part.name == "probability" for part in key.parts)


def _next_step(model: Model, steps: list[Any], target: str) -> Table:
    """A step of the route that is being drawn.

    The first route has no type, so it serves all. Once one ends in a sink, a type's own begins.
    """
    last = steps[-1] if steps and isinstance(steps[-1], dict) else {}
    type = last.get("type")
    if model.blocks.get(str(last.get("block")), {}).get("type") == "sink":
        routed = [step.get("type") for step in steps if isinstance(step, dict)]
        type = next((name for name in entity_types(model) if name not in routed), type)
    return {"block": target} if type is None else {"type": type, "block": target}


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


def disconnect(model: Model, removed: Iterable[Link]) -> Model:
    # From the back, so that removing an exit doesn't shift the next one to be removed.
    for link in sorted(removed, key=lambda link: -(link.index or 0)):
        table = model.blocks[link.source]
        key, rest = DECLARATIONS[table["type"]].by_name[link.key], None
        if key.kind is Kind.AMOUNTS or link.part:
            model = _without_amount(model, link)
            continue
        if link.index is not None:
            rest = list(table[link.key])
            del rest[link.index]
            if _chooses(key) and link.index == len(rest) and rest and isinstance(rest[-1], dict):
                rest[-1] = {"block": rest[-1].get("block", "")}  # the last exit takes the rest
        model = model.with_value(("blocks", link.source, link.key), rest or None)
    return model


def _without_amount(model: Model, link: Link) -> Model:
    """The last one takes with it the keys that mean nothing without it."""
    table = model.blocks[link.source]
    keys = DECLARATIONS[table["type"]].by_name
    if link.part:
        keys = {part.name: part for part in keys[link.key].parts}
        table = table[link.key] if link.index is None else table[link.key][link.index]
    name = link.part or link.key
    rest = {other: amount for other, amount in table[name].items() if other != link.target}
    spent = [] if rest else [name, *(k.name for k in keys.values() if k.needs == (name, ()))]
    kept = {key: value for key, value in {**table, name: rest}.items() if key not in spent}
    return model.with_value(("blocks", link.source, *link.steps[:-1]), kept)


def extract(model: Model, names: Collection[str], keeps_links: bool = True) -> Model:
    """Blocks and their members as a model of their own, with their links to other blocks or not."""
    others = set(model.blocks) - set(Groups(model).whole(names))
    part = _drop(model, others) if keeps_links else _without(model, others)
    kept = {key: part.data[key] for key in ("format", "blocks", "layout") if key in part.data}
    named = {use.timetable for use in timetable_uses(part)}
    weeks = {name: table for name, table in model.timetables.items() if name in named}
    return Model(kept).with_value(("timetables",), weeks or None)


def paste(model: Model, part: Model, offset: Point) -> tuple[Model, list[str]]:
    """Add copies of all the blocks of `part`, with free names and random streams of their own.

    A link to a block outside `part` is kept if the model has such a block. A timetable is shared if
    the model has the same one, and else added under a free name.
    """
    model, part = _with_timetables_of(model, part)
    both = model.with_value(("blocks",), {**model.blocks, **part.blocks})
    targets = {link: ".".join(filter(None, [link.target, link.port])) for link in links(part)}
    outside = [link for link in targets if link.target not in part.blocks]
    part = disconnect(
        part, [one for one in outside if link_fault(both, one.source, one.key, targets[one])]
    )
    taken = taken_names(model)
    for name in list(part.blocks):
        if spelled(name) in taken:
            part = rename(part, "blocks", name, fresh_name(name, taken | taken_names(part)))
    places = {}
    for name, table in part.blocks.items():
        model = insert(model, name, {k: v for k, v in table.items() if k != "stream"})
        if position := part.position(name):
            places[name] = position[0] + offset[0], position[1] + offset[1]
    return move(model, places), list(part.blocks)


def _with_timetables_of(model: Model, part: Model) -> tuple[Model, Model]:
    for name, table in part.timetables.items():
        if model.timetables.get(name) != table and spelled(name) in taken_names(model):
            free = fresh_name(name, taken_names(model) | taken_names(part))
            part = rename(part, "timetables", name, free)
    weeks = {**model.timetables, **part.timetables}
    return model.with_value(("timetables",), weeks or None), part


def remove_timetable(model: Model, name: str) -> Model:
    """Remove a timetable, and the keys that name it. Parameters are left to the checker."""
    for use in timetable_uses(model):
        if model.blocks[use.block][use.key] == name:
            model = model.with_value(("blocks", use.block, use.key), None)
    return model.with_value(("timetables", name), None)


def insert(model: Model, name: str, table: dict[str, Any]) -> Model:
    """Add a block under a name that is free."""
    # A renamed block keeps its old name as its stream, so a new block may need another.
    streams = {stream_of(*block) for block in model.blocks.items()}
    if spelled(name) in streams:
        table = table | {"stream": fresh_name(name, streams)}
    return model.with_value(("blocks", name), table)
