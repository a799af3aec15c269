"""Inverse distribution functions that have no closed form."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from queuewright.kernel.vectors import Floats

TOLERANCE = 4e-14  # relative; a piece that misses it is computed exactly instead
_PIECES, _DEGREE, _REACH = 72, 8, 9.0  # log-odds beyond the reach, 1 draw in 4,000, are exact too
_NODES = np.cos(np.pi * (np.arange(_DEGREE + 1) + 0.5) / (_DEGREE + 1)) / 2
_CHECKS = np.array([-0.5, 0.09, 0.5])


class InterpolatedInverse:
    """Piecewise polynomials of the log-odds, in place of a slow inverse."""

    def __init__(self, exact: Callable[[Floats], Floats]) -> None:
        self.exact = exact
        middles = np.arange(_PIECES) + 0.5
        values = exact(_share(middles + _NODES[:, None]).ravel()).reshape(-1, _PIECES)
        self.coefficients = _interpolating(values)
        wanted = exact(_share(middles + _CHECKS[:, None]).ravel()).reshape(-1, _PIECES)
        found = _horner(self.coefficients[:, None, :], _CHECKS[:, None])
        is_good = (np.abs(found - wanted) <= TOLERANCE * np.abs(wanted)).all(axis=0)
        # A piece that is not a number sends its draws to the exact inverse. One lies at each end.
        pieces = np.where(is_good, self.coefficients, np.nan)
        self.coefficients = np.pad(pieces, ((0, 0), (1, 1)), constant_values=np.nan)

    def quantiles(self, uniforms: Floats) -> Floats:
        place = np.log(uniforms / (1.0 - uniforms)) * (_PIECES / (2 * _REACH)) + (_PIECES / 2 + 1)
        piece = np.floor(place)
        rows = self.coefficients.take(piece.astype(np.intp), axis=1, mode="clip")
        found = _horner(rows, place - piece - 0.5)
        if (missed := np.isnan(found)).any():
            found[missed] = self.exact(uniforms[missed])
        return found


def _share(place: Floats) -> Floats:
    return 1.0 / (1.0 + np.exp(_REACH - place * (2 * _REACH / _PIECES)))


def _interpolating(values: Floats) -> Floats:
    """Coefficients, lowest first, by divided differences: BLAS would differ between machines."""
    found = values.copy()
    for step in range(1, _DEGREE + 1):
        found[step:] = (found[step:] - found[step - 1 : -1]) / (_NODES[step:] - _NODES[:-step])[
            :, None
        ]
    for step in reversed(range(_DEGREE)):
        for power in range(step, _DEGREE):
            found[power] -= _NODES[step] * found[power + 1]
    return found


def _horner(coefficients: Floats, x: Floats) -> Floats:
    found: Floats = coefficients[-1] * x
    for row in coefficients[-2:0:-1]:
        found += row
        found *= x
    found += coefficients[0]
    return found


def count_inverse(u: Any, cdf: Callable[[Any], Any], mean: float, top: int = 2**62) -> Any:
    """The least whole k with cdf(k) >= u, or else `top`."""
    if np.ndim(u) == 0:
        return float(_least_count(u, cdf, int(mean), top))
    low, high = (_least_count(end, cdf, int(mean), top) for end in (u.min(), u.max()))
    if high - low > 50 * len(u):
        return np.array([_least_count(each, cdf, int(mean), top) for each in u], dtype=float)
    return np.searchsorted(cdf(np.arange(low, high, dtype=float)), u) + float(low)


def _least_count(u: float, cdf: Callable[[float], float], guess: int, top: int) -> int:
    """Stride upwards from `guess` until past the answer, then bisect."""
    below, above = -1, min(guess, top)
    stride = math.isqrt(guess) + 1
    while above < top and cdf(float(above)) < u:
        below, above = above, min(above + stride, top)
        stride *= 2
    while above - below > 1:
        middle = (below + above) // 2
        if cdf(float(middle)) < u:
            below = middle
        else:
            above = middle
    return above
