"""What a model remembers of its fits, and how its data files are found from wherever it is saved.

Light to import: the document uses it on every edit.
"""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from queuewright import ordinary_files
from queuewright.expressions.tokens import tokenize
from queuewright.model.fit_records import FITS, fit_records, holds, value_at
from queuewright.model.model import TEXT_KEYS, Model, Table
from queuewright.model.values import text_of


@dataclass(frozen=True)
class Origin:
    """The file that a value was fitted to, and the fields of the Recipe that read it."""

    file: Path
    options: Table


def origin_of(model: Model, block: str, key: str) -> Origin | None:
    """Where the value at `key` came from, unless it has been changed since."""
    table = model.blocks.get(block, {})
    record = fit_records(table).get(key)
    if record is None or not holds(table, key, record):
        return None
    options = {name: value for name, value in record.items() if name not in ("file", "expression")}
    return Origin(_found_from(model.path, record["file"]), options)


def with_origin(model: Model, block: str, key: str, origin: Origin | None) -> Model:
    """Remember that the present value at `key` came from `origin`, or from no file."""
    record = origin and {
        "file": written_path(origin.file, model.path),
        "expression": text_of(value_at(model.blocks[block], key)),
        **origin.options,
    }
    return model.with_value(("blocks", block, FITS, key), record)


def without_stale_fits(before: Model, after: Model) -> Model:
    """Forget the fits whose values an edit has replaced."""
    for name, table in after.blocks.items():
        if table is not before.blocks.get(name):
            for key, record in fit_records(table).items():
                if not holds(table, key, record):
                    after = after.with_value(("blocks", name, FITS, key), None)
    return after


def written_path(file: Path, model_path: Path | None) -> str:
    """Relative to the model, unless it is unsaved or the two share no folder."""
    file = _real(file.parent) / file.name
    if model_path is not None:
        folder = _real(model_path.parent)
        if file.parts[:2] == folder.parts[:2]:
            return Path(os.path.relpath(file, folder)).as_posix()
    return file.as_posix()


def _real(folder: Path) -> Path:
    """Without links, unless following them would mean calling on a share or a device."""
    try:
        return ordinary_files.locate(folder)
    except ordinary_files.RefusedFileError:
        return folder.absolute()


def literal(value: object) -> str:
    """A text, number, flag or list in the expression language."""
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(literal, value))}]"
    if isinstance(value, str):
        return f"'{value}'" if '"' in value else f'"{value}"'
    return text_of(value)


def moved(model: Model, path: Path | None) -> Model:
    """The model as it must read at `path`, for its fits and columns to find the same files."""
    if path is None or path == model.path:
        return model
    if model.path is not None and model.path.parent == path.parent:
        return replace(model, path=path)

    def new_name(name: str) -> str:
        # In an unsaved model, a relative name can only mean the folder that it will be saved in.
        if model.path is None and not Path(name).is_absolute():
            return name
        return written_path(_found_from(model.path, name), path)

    def rewritten(value: Any, steps: tuple[str, ...]) -> Any:
        if isinstance(value, Mapping):
            return {name: rewritten(item, (*steps, name)) for name, item in value.items()}
        if isinstance(value, list):
            return [rewritten(item, steps) for item in value]
        if not isinstance(value, str) or steps[-1] in TEXT_KEYS:
            return value
        is_picture = steps[::2] == ("board", "file") and "\0" not in value
        if is_picture or steps[::2] == ("blocks", FITS, "file"):
            return new_name(value)
        for start, end in reversed(_file_names(value)):
            value = value[:start] + literal(new_name(value[start + 1 : end - 1])) + value[end:]
        return value

    return replace(model, data=rewritten(model.data, ()), path=path)


def _file_names(expression: str) -> list[tuple[int, int]]:
    """The spans, with their quotes, of the file names in calls of `column`."""
    if "column" not in expression:
        return []
    tokens = list(tokenize(expression))
    spans = []
    for index, token in enumerate(tokens):
        before = [other.text for other in tokens[max(index - 4, 0) : index]]
        is_file = before[-2:] == ["column", "("] or before == ["column", "(", "file", "="]
        if is_file and (quoted := re.compile("\"[^\"]*\"|'[^']*'").match(expression, token.start)):
            spans.append(quoted.span())
    return spans


def _found_from(model_path: Path | None, name: str) -> Path:
    return model_path.parent / name if model_path else Path(name)
