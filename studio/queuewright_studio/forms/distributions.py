"""The distributions that the picker offers, and the arguments with which each starts."""

import re

from queuewright.expressions.catalogue import FUNCTIONS, Function
from queuewright.expressions.tools import as_call

_OFFERED = ("continuous", "discrete", "table", "combined")


def offered() -> list[tuple[str, str]]:
    """The names and labels of the distributions, in the catalogue's order."""
    return [(name, label_of(name)) for name, f in FUNCTIONS.items() if f.kind in _OFFERED]


def label_of(name: str) -> str:
    family = FUNCTIONS[name].family
    if family and family.is_arena:
        return f"{name} (Arena)"
    label = (family and family.label) or name.replace("_", " ")
    return label[0].upper() + label[1:]


def is_draw(text: str) -> bool:
    """Whether an expression, even a broken one, calls a distribution."""
    called = (FUNCTIONS.get(name) for name in re.findall(r"\b(\w+)\s*\(", text))
    return any(function and function.kind != "math" for function in called)


def as_distribution(text: str) -> tuple[Function, list[str]] | None:
    """If `text` is a single draw, its function and an argument (or "") for each parameter."""
    name, arguments = as_call(text) or ("", [])
    function = FUNCTIONS.get(name)
    if function is None or function.kind == "math" or function.repeats:
        return None
    return function, arguments + [""] * (len(function.parameters) - len(arguments))


def written(function: Function, arguments: list[str]) -> str:
    """The call. After an argument that is left out, the others go by name."""
    parts: list[str] = []
    for index, (name, argument) in enumerate(zip(function.parameters, arguments, strict=True)):
        if argument:
            parts.append(argument if len(parts) == index else f"{name}={argument}")
    return f"{function.name}({', '.join(parts)})"


def starting_text(name: str, mean: float | None) -> str:
    """A draw to start from, which keeps the field's `mean` where the family allows."""
    family = FUNCTIONS[name].family
    if not (family and family.with_mean_one) or mean is None or not 1e-9 < mean < 1e12:
        return FUNCTIONS[name].example
    arguments = [
        argument if isinstance(argument, str) else f"{float(f'{argument * mean:.4g}'):.12g}"
        for argument in family.with_mean_one
    ]
    return written(FUNCTIONS[name], arguments)
