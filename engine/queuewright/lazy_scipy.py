"""scipy's modules, imported at first use: that takes longer than most models take to run."""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["optimize", "special", "stats"]


class _LazyModule:
    def __init__(self, module: str) -> None:
        self._module = module

    def __getattr__(self, name: str) -> object:
        return vars(self).setdefault(name, getattr(import_module(self._module), name))


if TYPE_CHECKING:
    from scipy import optimize, special, stats
else:
    optimize, special, stats = (_LazyModule(f"scipy.{name}") for name in __all__)
