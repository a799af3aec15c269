"""All block types: every module here that has a DECLARATION."""

from collections.abc import Mapping
from importlib import import_module
from pkgutil import iter_modules

from queuewright import blocks
from queuewright.runtime.declaration import Declaration

# The order of the palette and the reference. Types that are not listed come last.
_ORDER = [
    "source",
    "station",
    "delay",
    "sink",
    "branch",
    "route",
    "gate",
    "batch",
    "unbatch",
    "fork",
    "join",
    "submodel",
    "resource",
    "seize",
    "release",
    "inventory",
    "level",
    "assign",
    "record",
]


def _discover() -> list[Declaration]:
    names = [module.name for module in iter_modules(blocks.__path__) if module.name != "registry"]
    modules = [import_module(f"{blocks.__name__}.{name}") for name in dict.fromkeys(names)]
    found = [module.DECLARATION for module in modules if hasattr(module, "DECLARATION")]
    return sorted(found, key=lambda one: [*_ORDER, one.type].index(one.type))


DECLARATIONS: dict[str, Declaration] = {found.type: found for found in _discover()}


def declaration_of(table: Mapping[str, object]) -> Declaration | None:
    return DECLARATIONS.get(str(table.get("type")))
