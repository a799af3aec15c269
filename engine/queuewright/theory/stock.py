"""Long-run formulas for one stock. A `Pmf` holds the chances of 0, 1, 2, ... units.

They rest on one fact: when orders don't overtake each other, the net stock is the position after
a review less the demand since, once that review's order has come.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from queuewright.lazy_scipy import special

Pmf = NDArray[np.float64]
NOTHING: Pmf = np.ones(1)
_MOST_WORK = 20_000_000


class UnsolvedError(Exception):
    """Its text names the feature that prevents an exact answer."""


@dataclass(frozen=True)
class Positions:
    """The long-run chances of each position just after a review."""

    levels: NDArray[np.float64]
    chances: Pmf
    orders: float  # for each review

    @property
    def mean(self) -> float:
        return float(self.levels @ self.chances)

    def left_after(self, demand: Pmf) -> float:
        """The mean of (position - demand), counting what is negative as 0."""
        below = np.concatenate([[0.0], np.cumsum(np.cumsum(demand))])
        inside = np.clip(self.levels, 0, len(demand)).astype(int)
        return float((below[inside] + np.maximum(self.levels - len(demand), 0)) @ self.chances)

    def left_during(self, before: Pmf, demand: Pmf, start: float, end: float) -> float:
        """The integral of the stock on hand, while `demand` runs from one share to another."""
        stock, chances, units = self._net(before, demand)
        last = np.clip(stock / np.maximum(units, 1e-9), start, end)
        areas = (last - start) * (stock - units * (start + last) / 2)
        return float(chances @ areas @ demand)

    def sold_during(self, before: Pmf, demand: Pmf, start: float, end: float) -> float:
        stock, chances, units = self._net(before, demand)
        sold = np.maximum(stock - start * units, 0) - np.maximum(stock - end * units, 0)
        return float(chances @ sold @ demand)

    def _net(self, before: Pmf, demand: Pmf) -> tuple[Pmf, Pmf, Pmf]:
        chances = add(self.chances, before[::-1])
        _limit_work(len(chances) * len(demand) * 10)
        stock = np.maximum(self.levels[-1] - np.arange(len(chances))[::-1], 0.0)
        return stock[:, None], chances, np.arange(len(demand), dtype=float)


def up_to(point: int, top: int, demand: Pmf) -> Positions:
    """(s, S). The position is a Markov chain that starts anew at S with each order."""
    _limit_work((top - point) * 400)
    visits = np.zeros(top - point)  # in one cycle, to S, S - 1, ...
    moving = 1 - demand[0]
    visits[0] = 1 / moving
    for depth in range(1, len(visits)):
        steps = demand[1 : depth + 1]
        visits[depth] = steps @ visits[depth - len(steps) : depth][::-1] / moving
    cycle = float(visits.sum())
    return Positions(np.arange(point + 1.0, top + 1), visits[::-1] / cycle, 1 / cycle)


def in_lots(point: int, lot: int, demand: Pmf) -> Positions:
    """(r, Q). The position is equally likely to be r + 1, ..., r + Q."""
    _limit_work(lot * 20)
    if math.gcd(lot, *np.flatnonzero(demand > 1e-13).tolist()) > 1:
        raise UnsolvedError("its demands and its lot size have a common factor")
    orders = float(np.minimum(np.arange(len(demand)), lot) @ demand) / lot
    return Positions(np.arange(point + 1.0, point + lot + 1), np.full(lot, 1 / lot), orders)


def mean(pmf: Pmf) -> float:
    return float(np.arange(len(pmf)) @ pmf)


def add(first: Pmf, second: Pmf) -> Pmf:
    _limit_work(len(first) * len(second) / 20)
    return np.convolve(first, second)


def poisson(expected: float) -> Pmf:
    counts = _counts(expected)
    return np.asarray(
        np.exp(special.xlogy(counts, expected) - expected - special.gammaln(counts + 1))
    )


def poisson_between(starts: Pmf, weights: Pmf, width: float) -> Pmf:
    """Poisson, with a mean that is uniform over `width` from one of the `starts`."""
    shapes = _counts(float(starts.max()) + width)[:, None] + 1
    _limit_work(shapes.size * len(starts) * 20)
    shares = special.gammainc(shapes, starts + width) - special.gammainc(shapes, starts)
    return np.asarray(shares @ weights / width)


def compound(counts: Pmf, each: Pmf) -> Pmf:
    """The sum of a random number of demands."""
    if each.tolist() == [0.0, 1.0]:
        return counts
    size = (len(counts) - 1) * (len(each) - 1) + 1
    _limit_work(size * max(len(counts), 20))
    transform = np.polyval(counts[::-1], np.fft.rfft(each, size))
    return np.asarray(np.maximum(np.fft.irfft(transform, size), 0.0))


def repeated(each: Pmf, times: int) -> Pmf:
    _limit_work(times * 100)
    return compound(np.eye(1, times + 1, times)[0], each)


def _counts(expected: float) -> Pmf:
    _limit_work(expected * 100)
    return np.arange(math.ceil(expected + 9 * math.sqrt(expected) + 20), dtype=float)


def _limit_work(work: float) -> None:
    if work > _MOST_WORK:
        raise UnsolvedError("its quantities are too large to work through")
