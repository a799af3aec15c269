"""The classroom's labs: every module here that has a LAB."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from queuewright.classroom.lab import Lab

TOPICS = ("Hand simulation", "Random numbers", "Variates", "Intervals")


@cache
def labs() -> dict[str, Lab]:
    modules = [import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__)]
    found = [module.LAB for module in modules if hasattr(module, "LAB")]
    found.sort(key=lambda lab: (TOPICS.index(lab.topic), lab.order))
    return {lab.name: lab for lab in found}
