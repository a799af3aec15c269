"""The kinds of experiment: every module here that has a DECLARATION."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from queuewright.experiments.method import MethodSpec

_ORDER = (
    "replications",
    "warmup",
    "batch_means",
    "validation",
    "scenarios",
    "selection",
    "sweep",
    "sensitivity",
    "factorial",
    "optimization",
)


@cache
def declarations() -> dict[str, MethodSpec]:
    modules = [import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__)]
    found = [module.DECLARATION for module in modules if hasattr(module, "DECLARATION")]
    found.sort(key=lambda one: [*_ORDER, one.type].index(one.type))
    return {one.type: one for one in found}
