"""How a model's data files and pictures are found from wherever it is saved."""

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from queuewright import ordinary_files
from queuewright.expressions.tokens import tokenize
from queuewright.model.fit_records import FITS
from queuewright.model.model import TEXT_KEYS, Model
from queuewright.model.values import text_of


def written_path(file: Path, model_path: Path | None) -> str:
    """Relative to the model, unless it is unsaved or the two share no folder."""
    file = _real(file.parent) / file.name
    if model_path is not None:
        folder = _real(model_path.parent)
        if file.parts[:2] == folder.parts[:2]:
            return Path(os.path.relpath(file, folder)).as_posix()
    return file.as_posix()


def _real(folder: Path) -> Path:
    """Without links, unless following them would mean opening a network share or a device."""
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
    """The model as it must read at `path`, for all that names a file to find the same one."""
    if path is None or path == model.path:
        return model
    if model.path is not None and model.path.parent == path.parent:
        return replace(model, path=path)

    def new_name(name: str) -> str:
        # In an unsaved model, a relative name can only mean the folder that it will be saved in.
        if model.path is None and not Path(name).is_absolute():
            return name
        return written_path(found_from(model.path, name), path)

    def rewritten(value: Any, steps: tuple[str, ...]) -> Any:
        if isinstance(value, Mapping):
            return {name: rewritten(item, (*steps, name)) for name, item in value.items()}
        if isinstance(value, list):
            return [rewritten(item, steps) for item in value]
        if not isinstance(value, str) or steps[-1] in TEXT_KEYS:
            return value
        is_observed = steps[0] == "experiments" and steps[2:] == ("observed", "file")
        if is_observed or steps[::2] in (("board", "file"), ("blocks", FITS, "file")):
            return value if "\0" in value else new_name(value)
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


def found_from(model_path: Path | None, name: str) -> Path:
    return model_path.parent / name if model_path else Path(name)
