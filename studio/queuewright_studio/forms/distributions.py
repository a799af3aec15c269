"""The distributions that the picker offers, and the arguments with which each starts."""

import re

from queuewright.expressions.catalogue import FUNCTIONS, Function
from queuewright.expressions.tools import as_call

_OFFERED = ("continuous", "discrete", "table", "combined")
_LABELS = {
    "pert": "PERT",
    "loglogistic": "Log-logistic",
    "pearson5": "Pearson 5",
    "pearson6": "Pearson 6",
}
# Arguments that give a mean of 1. The floats scale with the mean; the texts are shapes.
_WITH_MEAN_ONE: dict[str, tuple[float | str, ...]] = {
    "uniform": (0.5, 1.5),
    "exponential": (1.0,),
    "normal": (1.0, 0.25),
    "lognormal": (1.0, 0.5),
    "triangular": (0.5, 0.75, 1.75),
    "erlang": ("3", 1.0),
    "gamma": ("2", 0.5),
    "weibull": ("2", 1.12838),  # 1 / Γ(3/2)
    "pert": (0.5, 0.875, 2.0),
    "loglogistic": ("4", 0.900316),  # sin(π/4) / (π/4)
    "pearson5": ("4", 3.0),
    "pearson6": ("3", "7", 2.0),
    "pareto": ("5", 0.8),
    "poisson": (1.0,),
}


def offered() -> list[tuple[str, str]]:
    """The names and labels of the distributions, in the catalogue's order."""
    return [(name, label_of(name)) for name, f in FUNCTIONS.items() if f.kind in _OFFERED]


def label_of(name: str) -> str:
    if FUNCTIONS[name].kind == "arena":
        return f"{name} (Arena)"
    return _LABELS.get(name, name.replace("_", " ").capitalize())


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
    if name not in _WITH_MEAN_ONE or mean is None or not 1e-9 < mean < 1e12:
        return FUNCTIONS[name].example
    arguments = [
        argument if isinstance(argument, str) else f"{float(f'{argument * mean:.4g}'):.12g}"
        for argument in _WITH_MEAN_ONE[name]
    ]
    return written(FUNCTIONS[name], arguments)
