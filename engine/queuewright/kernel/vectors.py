"""Unboxed arrays for the hot path. Importing this module makes them picklable."""

import copyreg
from array import array
from typing import Any

from librt.vecs import vec
from mypy_extensions import i64


def _floats(raw: bytes) -> object:
    return vec[float](array("d", raw))


def _integers(raw: bytes) -> object:
    return vec[i64](array("q", raw))


def _reduce_floats(values: Any) -> Any:
    return _floats, (bytes(memoryview(values)) if len(values) else b"",)


def _reduce_integers(values: Any) -> Any:
    return _integers, (bytes(memoryview(values)) if len(values) else b"",)


copyreg.pickle(type(vec[float]()), _reduce_floats)
copyreg.pickle(type(vec[i64]()), _reduce_integers)
