"""Writing model files, keeping the comments and order of the text that was read."""

import os
import shutil
import tomllib
import uuid
import zlib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import Table as TomlTable

from queuewright.errors import ModelError, Problem, QueuewrightError
from queuewright.model.comments import lift_comments, lift_ending
from queuewright.model.model import SECTIONS, Model, Table
from queuewright.model.reading import with_plain_line_ends

# The sections whose entries are written as [blocks.Till].
_OF_TABLES = ("blocks", "types", "experiments", "board")


def dumps(model: Model) -> str:
    """The text of a model's file."""
    with suppress(TOMLKitError, LookupError, ValueError):
        text = _merged(model, with_plain_line_ends(model.text))
        written = Model(tomllib.loads(text))
        if _same(written.data, model.data) and _same_order(written, model):
            return text
    # Some legal layouts (dotted keys, split tables) can't take an edit in place. The model
    # matters more than its comments.
    return _merged(model, "")


def save(model: Model, path: str | os.PathLike[str]) -> None:
    """Write a model file, with the line ends that it was read with.

    If this fails, the file that was there is left whole.
    """
    text = dumps(model)
    if 2 * model.text.count("\r\n") > model.text.count("\n"):
        text = text.replace("\n", "\r\n")
    try:
        write_atomically(Path(path), text.encode("utf-8"))
    except OSError as error:
        message = f"{path} cannot be saved: {error.strerror}."
        raise ModelError([Problem(message, section="")]) from None


def write_whole(path: Path, content: bytes) -> None:
    """Raises QueuewrightError, and leaves the old file whole, if it cannot be written."""
    try:
        write_atomically(path, content)
    except OSError as error:
        raise QueuewrightError(f"{path} cannot be written: {error.strerror}.") from None


def write_atomically(path: Path, content: bytes) -> None:
    path = path.resolve()  # replace the file that a link points to, not the link
    draft = path.with_name(f"{_draft_prefix(path)}{uuid.uuid4().hex[:12]}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            path.open("ab").close()  # a read-only file must not be replaced behind its back
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def remove_drafts(path: Path) -> None:
    """Clear away what a process left beside `path` if it was killed while writing there."""
    with suppress(OSError):
        path = path.resolve()
        for draft in path.parent.glob(f"{_draft_prefix(path)}*.tmp"):
            draft.unlink()


def _draft_prefix(path: Path) -> str:
    return f".{zlib.crc32(os.fsencode(path.name)):08x}-"


def _merged(model: Model, text: str) -> str:
    document = tomlkit.parse(text)
    old = tomllib.loads(text)
    _update(document, old, {k: v for k, v in model.data.items() if k not in SECTIONS}, SECTIONS)
    for name in SECTIONS:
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
        else:
            table[key] = _item(value, as_tables)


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
    """Equality that tells true from 1, and takes nan as equal to itself."""
    if isinstance(one, Mapping) and isinstance(other, Mapping):
        return one.keys() == other.keys() and all(_same(one[key], other[key]) for key in one)
    if isinstance(one, list | tuple) and isinstance(other, list | tuple):
        return len(one) == len(other) and all(map(_same, one, other))
    return repr(one) == repr(other)


def _same_order(one: Model, other: Model) -> bool:
    ordered = ("parameters", "types", "blocks", "outputs")
    return all(list(one.section(name)) == list(other.section(name)) for name in ordered)
