"""Other parameter values and run settings, as a caller gives them."""

from collections.abc import Mapping
from numbers import Integral, Real

from queuewright.errors import ModelError, Problem, suggest
from queuewright.model.model import Model


def overridden(model: Model, parameters: Mapping[str, object] | None, **settings: object) -> Model:
    """The model with these parameters, and those of the run settings that are not None."""
    for name, value in (parameters or {}).items():
        if name not in model.parameters:
            known = ", ".join(model.parameters) or "none"
            hint = suggest(name, model.parameters) or f" The model has {known}."
            raise ModelError(
                [Problem(f"there is no such parameter.{hint}", "", name, "parameters")]
            )
        model = model.with_value(("parameters", name), _plain(value))
    for name, value in settings.items():
        if value is not None:
            model = model.with_value(("run", name), _plain(value))
    return model


def _plain(value: object) -> object:
    """As TOML would give it, also for numpy's numbers and arrays."""
    if isinstance(value, bool | str):
        return value
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else repr(value)
