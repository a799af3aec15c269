"""All block types: every module here that has a DECLARATION."""

from collections.abc import Callable, Mapping
from importlib import import_module
from pkgutil import iter_modules

from queuewright import blocks
from queuewright.runtime import handover, run
from queuewright.runtime.declaration import Declaration, Happening, Table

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
    "team",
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

# All that the trace can tell, and the filters that it offers.
HAPPENINGS: dict[str, Happening] = {
    happening.what: happening
    for group in (
        run.HAPPENINGS,
        handover.HAPPENINGS,
        *(d.happenings for d in DECLARATIONS.values()),
    )
    for happening in group
}
KINDS: dict[str, set[str]] = {}
for _happening in HAPPENINGS.values():
    for _kind in _happening.kinds.split():
        KINDS.setdefault(_kind, set()).add(_happening.what)


def declaration_of(table: Table) -> Declaration | None:
    return DECLARATIONS.get(str(table.get("type")))


def blocks_where(blocks: Mapping[str, Table], test: Callable[[Declaration], object]) -> list[str]:
    """The names of those whose type passes a test."""
    return [name for name, table in blocks.items() if (one := declaration_of(table)) and test(one)]
