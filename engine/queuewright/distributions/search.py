"""The numerical searches that the families share."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from queuewright.distributions.observations import MAX_SHAPE, NoFitError
from queuewright.kernel.vectors import Floats
from queuewright.lazy_scipy import optimize


def _cost(score: Callable[..., float], point: Floats | float) -> float:
    try:
        value = score(point)
    except (NoFitError, ArithmeticError, ValueError):
        return 1e100
    return -value if math.isfinite(value) else 1e100


def maximise_along(score: Callable[[float], float], low: float, high: float) -> float:
    """Return the best point of an interval: a coarse scan, then Brent's method around its peak."""
    grid = np.linspace(low, high, 7).tolist()
    costs = [_cost(score, point) for point in grid]
    peak = costs.index(min(costs))
    if peak in (0, 6) and _cost(score, grid[peak] + (0.01 if peak == 0 else -0.01)) > costs[peak]:
        return float(grid[peak])
    result = optimize.minimize_scalar(
        lambda point: _cost(score, point),
        bounds=(grid[max(peak - 1, 0)], grid[min(peak + 1, 6)]),
        method="bounded",
        options={"xatol": 1e-4},
    )
    return float(result.x if result.fun < costs[peak] else grid[peak])


def maximise_smooth(
    score: Callable[[Floats], float],
    starts: Sequence[Sequence[float]],
    bounds: Sequence[tuple[float, float]],
) -> Floats:
    """Return the peak of a smooth score, by a quasi-Newton search from the best of the starts."""
    lows, highs = np.array(bounds).T
    first = min(np.clip(starts, lows, highs), key=lambda point: _cost(score, point))
    base = _cost(score, first)

    def cost_and_slope(point: Floats) -> tuple[float, Floats]:
        # Scaled up, because the first step is as long as the slope, and mean scores are flat.
        here = _cost(score, point)
        ahead = np.array([_cost(score, point + step) for step in 1e-6 * np.eye(len(point))])
        return 100 * (here - base), 1e8 * (ahead - here)

    options = {"ftol": 1e-10, "gtol": 1e-6, "maxfun": 100, "maxls": 8}
    result = optimize.minimize(  # type: ignore[call-overload,unused-ignore]
        cost_and_slope, first, jac=True, method="L-BFGS-B", bounds=bounds, options=options
    )
    best: Floats = result.x if result.fun <= 0 else first
    return best


def maximise(
    score: Callable[[Floats], float],
    starts: Sequence[Sequence[float]],
    bounds: Sequence[tuple[float, float]],
) -> Floats:
    """Return the best point that a simplex search finds from any start. Steps of 1 should suit."""
    lows, highs = np.array(bounds).T

    def cost(point: Floats) -> float:
        # Clipping with a penalty, because a simplex that is itself clipped collapses on the bound.
        inside = np.minimum(np.maximum(point, lows), highs)
        return float(np.abs(point - inside).sum()) * 1e-3 + _cost(score, inside)

    results = []
    for start in starts:
        first = np.clip(start, lows, highs)
        simplex = np.vstack([first, first + 0.5 * np.eye(len(first))])
        results.append(
            optimize.minimize(
                cost,
                first,
                method="Nelder-Mead",
                options={"initial_simplex": simplex, "xatol": 1e-3, "fatol": 1e-9},
            )
        )
    best: Floats = np.clip(min(results, key=lambda result: result.fun).x, lows, highs)
    return best


def root_of_rising(function: Callable[[float], float], guess: float) -> float:
    """Return the shape at which a rising function is zero."""
    low, high = guess / 2, guess * 2
    while function(low) > 0 and low > 1 / MAX_SHAPE:
        low /= 4
    while function(high) < 0 and high < MAX_SHAPE:
        high *= 4
    if not function(low) <= 0 <= function(high) or low > MAX_SHAPE:
        raise NoFitError("the values vary too little for their size")
    return float(optimize.brentq(function, low, high, rtol=1e-12))
