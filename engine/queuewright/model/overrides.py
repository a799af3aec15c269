"""Other parameter values and run settings, as a caller gives them."""

from collections.abc import Mapping
from numbers import Integral, Real

from queuewright.errors import ModelError, Problem, suggest
from queuewright.model.model import Model, spelled
from queuewright.model.timetable_uses import timetable_uses


def settable(model: Model) -> dict[str, object]:
    """The parameters, and as "Nurses.schedule" each key that follows a timetable, with values."""
    keys = {use.setting: model.blocks[use.block][use.key] for use in timetable_uses(model)}
    return {**model.parameters, **keys}


def overridden(model: Model, parameters: Mapping[str, object] | None, **settings: object) -> Model:
    """The model with these `settable` values, and those of the run settings that are not None."""
    for name, value in (parameters or {}).items():
        model = model.with_value(_path(model, name), _plain(value))
    for name, value in settings.items():
        if value is not None:
            model = model.with_value(("run", name), _plain(value))
    return model


def _path(model: Model, name: str) -> tuple[str, ...]:
    if name in model.parameters:
        return "parameters", name
    for use in timetable_uses(model):
        if use.setting == spelled(name):
            return "blocks", use.block, use.key
    known = settable(model)
    hint = suggest(name, known) or f" The model has {', '.join(known) or 'none'}."
    raise ModelError([Problem(f"there is no such parameter.{hint}", "", name, "parameters")])


def _plain(value: object) -> object:
    """As TOML would give it, also for numpy's numbers and arrays."""
    if isinstance(value, bool | str):
        return value
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else repr(value)
