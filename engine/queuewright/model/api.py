"""Making and saving models from Python."""

import os
from collections.abc import Mapping
from dataclasses import replace
from datetime import date, datetime
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from queuewright.errors import ModelError, Problem
from queuewright.model import writing
from queuewright.model.model import Model, Table
from queuewright.model.paths import moved
from queuewright.model.reading import MOST_NESTING, check_shape

Tables = Mapping[str, Table | None]


def build(
    base: Model | None = None,
    /,
    *,
    title: str | None = None,
    note: str | None = None,
    time_unit: str | None = None,
    parameters: Table | None = None,
    variables: Table | None = None,
    types: Tables | None = None,
    run: Table | None = None,
    timetables: Tables | None = None,
    blocks: Tables | None = None,
    outputs: Table | None = None,
    experiments: Tables | None = None,
    layout: Table | None = None,
    board: Tables | None = None,
    debug: Table | None = None,
) -> Model:
    """Make a model from the parts of its file, written as Python values.

    With `base`, give a copy of it with these changes: an entry changes only the keys that it
    lists, and None removes an entry or a key. Mistakes in a model are reported when it is run.
    """
    model = base or Model()
    data = dict(model.data)
    texts = {"title": title, "note": note, "time_unit": time_unit}
    data |= {key: as_toml(text, (key,)) for key, text in texts.items() if text is not None}
    for section, changes, depth in (
        ("parameters", parameters, 1),
        ("variables", variables, 1),
        ("types", types, 2),
        ("run", run, 1),
        ("timetables", timetables, 2),
        ("blocks", blocks, 2),
        ("outputs", outputs, 1),
        ("experiments", experiments, 2),
        ("layout", layout, 1),
        ("board", board, 2),
        ("debug", debug, 1),
    ):
        if changes is not None:
            data[section] = _merged(model.section(section), changes, (section,), depth)
    check_shape(data, "The model")
    return replace(model, data=data)


def save(model: Model, path: str | os.PathLike[str]) -> None:
    """Write a model file. Its comments are kept, and its data files are still found from there.

    Raises ModelError, and leaves any old file whole, if it cannot be written.
    """
    here = replace(model, path=model.path or Path("unsaved").absolute())
    writing.save(moved(here, Path(path).absolute()), path)


def as_toml(value: object, place: tuple[str, ...]) -> Any:
    """A copy, as a file would give it. It takes numpy's and pandas' numbers and arrays too."""
    if len(place) > MOST_NESTING:
        raise _error(place[:3], f"it is nested more than {MOST_NESTING} levels deep.")
    if isinstance(value, Mapping):
        return _merged({}, value, place, 1)
    if isinstance(value, list | tuple | range):
        return [as_toml(item, (*place, "")) for item in value]
    if isinstance(value, datetime):  # perhaps pandas' own kind
        return datetime.combine(value.date(), value.timetz())
    if isinstance(value, date):
        return value
    if hasattr(value, "tolist"):
        return as_toml(value.tolist(), place)
    if isinstance(value, bool | str):
        return value
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    if isinstance(value, os.PathLike):
        return Path(value).as_posix()
    hint = ' Write an expression as text, such as "exponential(2)".' * callable(value)
    raise _error(place, f"a model cannot hold a {type(value).__name__}.{hint}")


def _merged(old: object, changes: object, place: tuple[str, ...], depth: int) -> dict[str, Any]:
    if not isinstance(changes, Mapping):
        raise _error(place, f"it must be a dict, not a {type(changes).__name__}.")
    table = dict(old) if isinstance(old, Mapping) else {}
    for name, value in changes.items():
        if not isinstance(name, str):
            raise _error(place, f"the name {name!r} must be text.")
        if value is None:
            table.pop(name, None)
        elif depth > 1:
            table[name] = _merged(table.get(name), value, (*place, name), depth - 1)
        else:
            table[name] = as_toml(value, (*place, name))
    return table


def _error(place: tuple[str, ...], message: str) -> ModelError:
    section, *steps = filter(None, place)
    block = steps.pop(0) if section == "blocks" and steps else ""
    if section == "blocks" and not block:
        return ModelError([Problem(message, key=section, section="")])
    return ModelError([Problem(message, block, ".".join(steps), section)])
