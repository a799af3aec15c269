"""Finds what the files in families/ declare. A run imports only the files that it draws from."""

import copyreg
from collections.abc import Iterator
from functools import lru_cache
from importlib import import_module
from inspect import isabstract
from pkgutil import iter_modules
from typing import Any

from queuewright.distributions import families
from queuewright.distributions.family import Family
from queuewright.distributions.fitted import Fitted

_FILES = [module.name for module in iter_modules(families.__path__)]


def _declared(first: str = "") -> Iterator[object]:
    """All that the files hold, importing one at a time: first those whose names begin so."""
    for file in sorted(_FILES, key=lambda file: not file.startswith(first)):
        yield from vars(import_module(f"{families.__name__}.{file}")).values()


@lru_cache(maxsize=256)
def find_family(name: str, by_rate: bool = False) -> Family | None:
    for one in _declared(first=name.lower()):
        if isinstance(one, Family) and one.name == name:
            return one.by_rate if by_rate else one
    return None


def all_families() -> list[Family]:
    return list(dict.fromkeys(one for one in _declared() if isinstance(one, Family)))


def all_fits() -> list[type[Fitted]]:
    classes = dict.fromkeys(one for one in _declared() if isinstance(one, type))
    fits = [one for one in classes if issubclass(one, Fitted) and hasattr(one, "family")]
    return [one for one in fits if not isabstract(one)]


def _reduce(family: Family) -> Any:
    """A family holds lambdas, so checkpoints and workers refer to it by name."""
    return find_family, (family.name, "rate" in family.parameters)


copyreg.pickle(Family, _reduce)
