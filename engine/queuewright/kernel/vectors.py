"""Arrays of numbers. Importing this module makes the hot path's unboxed `vec` picklable."""

import copyreg
from array import array
from typing import Any

import numpy as np
from librt.vecs import vec
from mypy_extensions import i64
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def _floats(raw: bytes) -> object:
    return vec[float](array("d", raw))


def _integers(raw: bytes, kind: str) -> object:
    return vec[i64](np.frombuffer(raw, kind).astype(np.int64)) if raw else vec[i64]()


def _reduce_floats(values: Any) -> Any:
    return _floats, (bytes(memoryview(values)) if len(values) else b"",)


def _reduce_integers(values: Any) -> Any:
    """Most of a checkpoint is counts in buckets, which seldom need all their 64 bits."""
    if not len(values):
        return _integers, (b"", "")
    wide = np.frombuffer(values, np.int64)
    most = int(wide.view(np.uint64).max())  # beyond 32 bits for any negative number
    kind = "u1" if most < 2**8 else "u2" if most < 2**16 else "u4" if most < 2**32 else "i8"
    return _integers, (wide.astype(kind).tobytes(), kind)


def in_order(values: Any) -> object:
    """A vec of those of these whole numbers that are not 0, sorted."""
    found = np.frombuffer(values, np.int64)
    return vec[i64](np.sort(found[found != 0]))


copyreg.pickle(type(vec[float]()), _reduce_floats)
copyreg.pickle(type(vec[i64]()), _reduce_integers)
