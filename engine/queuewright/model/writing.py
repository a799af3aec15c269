"""Writing model files, keeping the comments and order of the text that was read."""

import os
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from difflib import SequenceMatcher
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import Array, InlineTable
from tomlkit.items import Table as TomlTable

from queuewright.errors import ModelError, Problem
from queuewright.model.comments import lift_comments, lift_ending, with_comments_of
from queuewright.model.model import SECTIONS, Model, Table
from queuewright.model.reading import MOST_BYTES, loads, with_plain_line_ends
from queuewright.output_files import UnwritableError, write_whole

# The sections whose entries are written as [blocks.Till].
_OF_TABLES = ("blocks", "types", "timetables", "experiments", "board")
_FAULTS = (TOMLKitError, LookupError, ValueError, TypeError)


class UnreadableError(ModelError):
    """The model's file would not read back as the model, wherever it were saved."""


def dumps(model: Model) -> str:
    """The text of a model's file."""
    old = with_plain_line_ends(model.text)
    with suppress(*_FAULTS):
        text = _merged(model, old)
        if _is_whole(Model(tomllib.loads(text)), model):
            return text
    # Some legal layouts (dotted keys, split tables) can't take an edit in place.
    return with_comments_of(old, _merged(model, ""))


def save(model: Model, path: str | os.PathLike[str]) -> None:
    """Write a model file, with the line ends that it was read with.

    Raises ModelError, and leaves the file that was there whole, if this fails.
    """
    content = _read_back(model)
    if content is None:
        message = f"{path} cannot be saved: it would not read back as it is. {_culprit(model)}"
        raise UnreadableError([Problem(message, section="")])
    if len(content) > MOST_BYTES:
        message = f"{path} cannot be saved: a model can be at most {MOST_BYTES // 1_000_000} MB."
        raise UnreadableError([Problem(message, section="")])
    try:
        write_whole(Path(path), content)
    except UnwritableError as error:
        message = f"{path} cannot be saved: {error.reason}."
        raise ModelError([Problem(message, section="")]) from None


def _read_back(model: Model) -> bytes | None:
    """The file's content, if opening it would give this very model."""
    with suppress(ModelError, *_FAULTS):
        text = dumps(model)
        if 2 * model.text.count("\r\n") > model.text.count("\n"):
            text = text.replace("\n", "\r\n")
        if _is_whole(loads(text), model):
            return text.encode("utf-8")
    return None


def _culprit(model: Model) -> str:
    """Advice that names the first value which does not read back by itself."""
    for place, value in _values(model.data, ()):
        if place != ("format",) and _read_back(Model().with_value(place, value)) is None:
            name = ".".join(step if step.isprintable() else ascii(step) for step in place)
            return f"Retype {name}, which may hold an unusual character, and save again."
    return "Undo the latest changes, and save again."


def _values(table: Table, place: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], object]]:
    for key, value in table.items():
        if isinstance(value, Mapping) and value:
            yield from _values(value, (*place, key))
        else:
            yield (*place, key), value


def _merged(model: Model, text: str) -> str:
    document = tomlkit.parse(text)
    old = tomllib.loads(text)
    # A [debug] that is no table is a mistake, which is kept like any other value.
    sections = tuple(name for name in SECTIONS if isinstance(model.data.get(name, {}), Mapping))
    for name in old.keys() & SECTIONS:
        if isinstance(old[name], Mapping) != (name in sections):
            del document[name], old[name]
    _update(document, old, {k: v for k, v in model.data.items() if k not in sections}, sections)
    for name in sections:
        if name not in model.data:
            document.pop(name, None)
            continue
        if name not in document:
            document[name] = _new_section(name)
        _update_section(document, name, old.get(name, {}), model)
    return tomlkit.dumps(document)


def _update_section(document: Any, name: str, old: Table, model: Model) -> None:
    new, table = model.section(name), document[name]
    kept = [key for key in old if key in new]
    leads: dict[str, str] = {}
    ending: list[Any] = []
    if (name != "run" and list(new)[: len(kept)] != kept) or _has_renames(model, name, old):
        # tomlkit can't rename in place, so every entry goes back in, in order, with its comments.
        sources = {key: model.former_names.get((name, key), key) for key in new}
        take = getattr(table, "item", table.__getitem__)  # a table in several pieces has no `item`
        items = {key: take(was) for key, was in sources.items() if was in old}
        if isinstance(table, TomlTable):
            lifted, ending = lift_comments(document, name), lift_ending(table)
            leads = {key: lifted[was] for key, was in sources.items() if was in lifted}
            for key in old:
                del table[key]
        else:
            del document[name]
            table = document[name] = _new_section(name)
        old = {key: old[sources[key]] for key in items}
        for key, value in new.items():
            table[key] = items[key] if key in items else _item(value, name in _OF_TABLES)
            if isinstance(table[key], TomlTable):
                table[key].invalidate_display_name()
            old.setdefault(key, value)
    _update(table, old, new, as_tables=name in _OF_TABLES)
    for key, lead in leads.items():
        table.item(key).trivia.indent = lead
    if ending:
        table.value.body.extend(ending)


def _new_section(name: str) -> TomlTable:
    return tomlkit.table(is_super_table=name in _OF_TABLES or None)


def _has_renames(model: Model, section: str, old: Table) -> bool:
    return any(
        where == section and key in model.section(section) and was in old and was != key
        for (where, key), was in model.former_names.items()
    )


def _update(
    table: Any, old: Table, new: Table, spare: tuple[str, ...] = (), as_tables: bool = False
) -> None:
    for key in old:
        if key not in new and key not in spare:
            del table[key]
    for key, value in new.items():
        if key in old and _same(old[key], value):
            continue
        if isinstance(value, Mapping) and isinstance(table.get(key), TomlTable):
            _update(table[key], old[key], value)
        elif isinstance(value, list) and _is_as_long(old.get(key), value):
            # Entry by entry, to keep the comments between the steps of a route.
            for index, (was, entry) in enumerate(zip(old[key], value, strict=True)):
                if isinstance(was, dict) and was.keys() == entry.keys():
                    _update(table[key][index], was, entry)
                elif not _same(was, entry):
                    table[key][index] = _item(entry)
        elif isinstance(table.get(key), Array) and _are_tables(old[key]) and _are_tables(value):
            _update_rows(table[key], old[key], value)
        else:
            table[key] = _item(value, as_tables and not isinstance(table.get(key), InlineTable))


def _are_tables(value: object) -> bool:
    return isinstance(value, list) and bool(value) and all(type(one) is dict for one in value)


def _update_rows(array: Array, old: list[Table], new: list[Table]) -> None:
    """Add and remove entries, and keep the comments of those that stay."""
    edits = SequenceMatcher(None, list(map(repr, old)), list(map(repr, new)), False).get_opcodes()
    for what, start, end, first, last in reversed(edits):
        if what != "equal":
            for index in reversed(range(start, end)):
                del array[index]
            for entry in reversed(new[first:last]):
                array.insert(start, _item(entry))
    if "\n" not in array.as_string():
        array.multiline(len(array.as_string()) > 80)


def _is_as_long(old: object, new: list[Any]) -> bool:
    return isinstance(old, list) and [type(v) is dict for v in old] == [
        type(v) is dict for v in new
    ]


def _item(value: object, as_table: bool = False) -> Any:
    if isinstance(value, Mapping):
        table = tomlkit.table() if as_table else tomlkit.inline_table()
        for key, inner in value.items():
            table[key] = _item(inner)
        return table
    if isinstance(value, list | tuple):
        array = tomlkit.array()
        array.extend(_item(inner) for inner in value)
        is_long = len(array.as_string()) > 80 and any(isinstance(v, Mapping | str) for v in value)
        return array.multiline(is_long)
    return tomlkit.item(value)


def _same(one: object, other: object) -> bool:
    """Equality that tells true from 1 and 1 from 1.0, and takes nan as equal to itself."""
    if isinstance(one, Mapping) and isinstance(other, Mapping):
        return one.keys() == other.keys() and all(_same(one[key], other[key]) for key in one)
    if isinstance(one, list | tuple) and isinstance(other, list | tuple):
        return len(one) == len(other) and all(map(_same, one, other))
    if isinstance(one, float) and isinstance(other, float):
        return one.hex() == other.hex()
    return one == other and all(isinstance(one, k) == isinstance(other, k) for k in (bool, float))


def _is_whole(written: Model, model: Model) -> bool:
    return _same(_filled(written), _filled(model)) and _orders(written) == _orders(model)


def _filled(model: Model) -> Table:
    """An empty section is as good as none."""
    return {key: value for key, value in model.data.items() if key not in SECTIONS or value != {}}


def _orders(model: Model) -> list[list[str]]:
    # An entry that should be a table and is not, which is a mistake, has to come before the rest.
    types = [name for name, look in model.section("types").items() if isinstance(look, Mapping)]
    return [types, *(list(model.section(name)) for name in ("parameters", "blocks", "outputs"))]
