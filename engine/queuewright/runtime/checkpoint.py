"""Turning a whole run into bytes and back. Only for bytes that this process made itself."""

import copyreg
import io
import pickle
from typing import Any

from queuewright.kernel.series import Series
from queuewright.runtime.run import Run


def freeze(run: Run) -> bytes:
    # Blocks point at one another, so a long line of them would overflow pickle's recursion.
    # They go in as empty shells, and their states follow one by one.
    shells: dict[type, Any] = {type(block): _shell for block in run.blocks}
    shells |= dict.fromkeys([Series, type(run.observer)] if run.observer else [Series], _nothing)
    buffer = io.BytesIO()
    pickler = pickle.Pickler(buffer, pickle.HIGHEST_PROTOCOL)
    pickler.dispatch_table = copyreg.dispatch_table | shells
    pickler.dump((run, [_state(block) for block in run.blocks]))
    return buffer.getvalue()


def thaw(frozen: bytes) -> Run:
    whole: tuple[Run, list[dict[str, Any]]] = pickle.loads(frozen)
    run, states = whole
    for block, state in zip(run.blocks, states, strict=True):
        for name, value in state.items():
            setattr(block, name, value)
    return run


def _state(block: Any) -> dict[str, Any]:
    """A compiled class leaves out the attributes of an interpreted subclass."""
    return {**block.__getstate__(), **getattr(block, "__dict__", {})}


def _shell(block: object) -> tuple[object, tuple[type]]:
    return _blank, (type(block),)


def _nothing(watcher: object) -> tuple[object, tuple[()]]:
    """Charts and observers belong to whoever is watching."""
    return type(None), ()


def _blank(kind: Any) -> object:
    return kind.__new__(kind)
