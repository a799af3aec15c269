"""Putting a run back as it was, in place, which is far cheaper than making another."""

from collections import deque
from collections.abc import Callable, Iterable
from enum import Enum
from functools import partial
from types import BuiltinFunctionType, FunctionType, NoneType
from typing import Any

from librt.vecs import vec
from mypy_extensions import i64

from queuewright.distributions.distribution import Distribution
from queuewright.kernel.uniforms import Uniforms
from queuewright.runtime.run import Run

_VECTORS = (type(vec[float]()), type(vec[i64]()))
_FIXED = (NoneType, int, float, str, bytes, frozenset, Enum, Distribution, Uniforms)
_CODE = (type, FunctionType, BuiltinFunctionType)


class Reset:
    """Notes the state of every part of a run. Calling it restores them all.

    Raises TypeError for a part of a kind that it cannot restore, such as a numpy array.
    """

    def __init__(self, run: Run) -> None:
        self._steps: list[tuple[Callable[[Any], object], object]] = []
        scope = run.scope
        constant: list[object] = [scope.attributes_read, scope.files]
        for block in run.blocks:
            constant += [block.statistics, block.exits, block.feeders, block.durations]
        seen = {id(part): part for part in constant}  # which keeps each id from being used again
        ahead: list[object] = [run]
        while ahead:
            part = ahead.pop()
            if id(part) not in seen and not _never_changes(part):
                seen[id(part)] = part
                ahead += self._note(part)

    def __call__(self) -> None:
        for restore, state in self._steps:
            restore(state)

    def _note(self, part: Any) -> Iterable[object]:
        """Keep a part's state, and give the parts that it holds."""
        if isinstance(part, tuple):
            return part
        if isinstance(part, list):
            self._steps.append((partial(part.__setitem__, slice(None)), part[:]))
            return part
        if isinstance(part, deque):
            self._steps += [(deque.clear, part), (part.extend, list(part))]
            return part
        if isinstance(part, dict | set):
            kind: Any = dict if isinstance(part, dict) else set
            self._steps += [(kind.clear, part), (partial(kind.update, part), kind(part))]
            return [*part, *part.values()] if isinstance(part, dict) else part
        if isinstance(part, _VECTORS):
            if len(part):
                self._steps.append((partial(_refill, part), list(part)))
            return ()
        # An interpreted subclass of a compiled class has both kinds of state.
        parts: list[object] = [vars(part)] if hasattr(part, "__dict__") else []
        if hasattr(part, "__mypyc_attrs__"):
            state: dict[str, object] = part.__getstate__()
            self._steps.append((part.__setstate__, state))
            parts += state.values()
        elif not parts:
            raise TypeError(f"A run cannot hold a {type(part).__name__}.")
        return parts


def _never_changes(part: object) -> bool:
    settings = getattr(part, "__dataclass_params__", None)
    return isinstance(part, _FIXED + _CODE) or (settings is not None and settings.frozen)


def _refill(vector: Any, values: list[float]) -> None:
    for index, value in enumerate(values):
        vector[index] = value
