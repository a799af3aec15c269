"""How a model's data files and pictures are found from wherever it is saved."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path, PurePath
from typing import Any

from queuewright.expressions.tokens import tokenize
from queuewright.model.fit_records import FITS
from queuewright.model.model import TEXT_KEYS, Model
from queuewright.model.values import text_of
from queuewright.ordinary_files import is_on_a_share, real_folder, refusal


def written_path(file: Path, model_path: Path | None) -> str:
    """The name, in a model, of a file that the user chose."""
    file = real_folder(file.parent) / file.name
    return file.as_posix() if model_path is None else way_to(file, real_folder(model_path.parent))


def rewritten_path(name: str, folder: Path, model_path: Path | None) -> str:
    """The name, in the model at `model_path`, of the file that a model in `folder` calls `name`."""
    file = folder / name.replace("\\", "/")
    if not refusal(name, folder):
        return written_path(file, model_path)
    if model_path and is_on_a_share(Path(name)) and not refusal(name, model_path.parent):
        return written_path(file, model_path)  # the model has joined it on its share
    return name


def way_to(file: PurePath, folder: PurePath) -> str:
    """Relative to the folder, unless the two have only a drive in common. Both are absolute."""
    common = next((one for one in (folder, *folder.parents) if file.is_relative_to(one)), None)
    if common is None or not (common.name or common == folder or is_on_a_share(common)):
        return file.as_posix()
    steps_up = len(folder.parts) - len(common.parts)
    return "../" * steps_up + file.relative_to(common).as_posix()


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
        return rewritten_path(name, model.files.folder, path)

    def rewritten(value: Any, steps: tuple[str, ...]) -> Any:
        if isinstance(value, Mapping):
            return {name: rewritten(item, (*steps, name)) for name, item in value.items()}
        if isinstance(value, list):
            return [rewritten(item, steps) for item in value]
        if not isinstance(value, str) or steps[-1] in TEXT_KEYS:
            return value
        is_observed = steps[0] == "experiments" and steps[2:] == ("observed", "file")
        if is_observed or steps[::2] in (("board", "file"), ("blocks", FITS, "file")):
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
