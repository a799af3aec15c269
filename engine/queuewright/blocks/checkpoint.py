"""Turning a whole run into bytes and back. Only for bytes that this process made itself."""

import copyreg
import io
import pickle
from typing import Any

from queuewright.blocks.run import Run
from queuewright.expressions.place import Place
from queuewright.kernel.series import Series
from queuewright.randomness.laws import Law
from queuewright.randomness.uniforms import Uniforms


def freeze(run: Run) -> bytes:
    return _dump(run, pickle.Pickler)


def thaw(frozen: bytes) -> Run:
    return _filled(*pickle.loads(frozen))


class Template:
    """A run to make many copies of. The copies share the parts that never change."""

    def __init__(self, run: Run) -> None:
        shared: list[object] = []
        constant = {
            id(part) for part in (run.scope.attributes_read, run.scope.recipe, run.scope.files)
        }
        constant |= {id(block.statistics) for block in run.blocks}

        class Sharing(pickle.Pickler):
            def persistent_id(self, part: object) -> int | None:
                if id(part) not in constant and not isinstance(part, Place | Law | Uniforms):
                    return None
                shared.append(part)
                return len(shared) - 1

        self._frozen, self._shared = _dump(run, Sharing), shared

    def copy(self) -> Run:
        unpickler = _Unpickler(io.BytesIO(self._frozen))
        unpickler.shared = self._shared
        return _filled(*unpickler.load())


class _Unpickler(pickle.Unpickler):
    shared: list[object]

    def persistent_load(self, index: int) -> object:
        return self.shared[index]


def _dump(run: Run, kind: type[pickle.Pickler]) -> bytes:
    # Blocks point at one another, so a long line of them would overflow pickle's recursion.
    # They go in as empty shells, and their states follow one by one.
    shells: dict[type, Any] = {type(block): _shell for block in run.blocks}
    shells |= dict.fromkeys([Series, type(run.observer)] if run.observer else [Series], _nothing)
    buffer = io.BytesIO()
    pickler = kind(buffer, pickle.HIGHEST_PROTOCOL)
    pickler.dispatch_table = copyreg.dispatch_table | shells
    pickler.dump((run, [block.__getstate__() for block in run.blocks]))
    return buffer.getvalue()


def _filled(run: Run, states: list[dict[str, Any]]) -> Run:
    for block, state in zip(run.blocks, states, strict=True):
        for name, value in state.items():
            setattr(block, name, value)
    return run


def _shell(block: object) -> tuple[object, tuple[type]]:
    return _blank, (type(block),)


def _nothing(onlooker: object) -> tuple[object, tuple[()]]:
    """Charts and observers belong to whoever is watching."""
    return type(None), ()


def _blank(kind: Any) -> object:
    return kind.__new__(kind)
