"""The textbook tests of random numbers. Each gives its outcome and the figures on the way to it.

The books compare the run-length and gap statistics with tables that assume independent counts,
which these are not. Those two are judged against simulated good sequences instead.
"""

from collections import Counter
from dataclasses import dataclass
from functools import lru_cache
from math import factorial, perm, prod, sqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from queuewright.errors import DataError
from queuewright.kernel.uniforms import Uniforms
from queuewright.kernel.vectors import Floats
from queuewright.lazy_scipy import special, stats

Counts = NDArray[np.int64]
Signs = NDArray[np.bool_]

SIMULATED = 3999  # good sequences
GAP_WIDTH = 4
_LONGEST_SIMULATED = 1000  # by this length the statistics' distributions have settled
_LEAST_EXPECTED = 5

# Each hand by the sizes of its groups of like digits, likeliest first.
HANDS: dict[int, dict[tuple[int, ...], str]] = {
    3: {(1, 1, 1): "All different", (2, 1): "One pair", (3,): "Three alike"},
    4: {
        (1, 1, 1, 1): "All different",
        (2, 1, 1): "One pair",
        (3, 1): "Three alike",
        (2, 2): "Two pairs",
        (4,): "Four alike",
    },
    5: {
        (2, 1, 1, 1): "One pair",
        (1, 1, 1, 1, 1): "All different",
        (2, 2, 1): "Two pairs",
        (3, 1, 1): "Three alike",
        (3, 2): "Full house",
        (4, 1): "Four alike",
        (5,): "Five alike",
    },
}


@dataclass(frozen=True)
class Decision:
    """`tabled` is the books' critical value, where that is not the one to trust."""

    statistic: float
    critical: float
    p_value: float
    tabled: float | None = None

    @property
    def is_rejected(self) -> bool:
        return abs(self.statistic) > self.critical


@dataclass(frozen=True)
class Classes:
    """What a chi-square test compares."""

    names: list[str]
    observed: Counts
    expected: Floats

    @property
    def terms(self) -> Floats:
        return (self.observed - self.expected) ** 2 / self.expected


@dataclass(frozen=True)
class NormalStatistic:
    """A figure, and its mean and variance among independent numbers."""

    value: float
    mean: float
    variance: float


def kolmogorov_smirnov(numbers: Floats, alpha: float) -> tuple[Decision, Floats, Floats]:
    """Also i/N - R(i) and R(i) - (i - 1)/N, for the numbers in rising order."""
    n = _need(numbers, 2)
    above = np.arange(1, n + 1) / n - np.sort(numbers)
    below = 1 / n - above
    d = float(max(above.max(), below.max()))
    return Decision(d, _ks_critical(n, alpha), float(stats.kstwo.sf(d, n))), above, below


def chi_square(
    numbers: Floats, alpha: float, classes: int, holds_top: bool = False
) -> tuple[Decision, Classes]:
    """With `holds_top`, a number on the boundary of two classes counts in the lower."""
    n = _need(numbers, _LEAST_EXPECTED * classes, f" to expect 5 in each of {classes} classes")
    names = [f"{i / classes:.3g} to {(i + 1) / classes:.3g}" for i in range(classes)]
    places = classes - 1 - cells(1 - numbers, classes) if holds_top else cells(numbers, classes)
    observed = np.bincount(places, minlength=classes)
    found = Classes(names, observed, np.full(classes, n / classes))
    return _chi_square(found, alpha), found


def signs_of(numbers: Floats, about_mean: bool) -> Signs:
    """True for a number of at least a half, or else for one that a larger one follows."""
    return numbers >= 0.5 if about_mean else np.diff(numbers) > 0


def runs(numbers: Floats, alpha: float, about_mean: bool) -> tuple[Decision, NormalStatistic]:
    n = _need(numbers, 20)
    signs = signs_of(numbers, about_mean)
    count = 1 + int(np.count_nonzero(np.diff(signs)))
    if about_mean:
        twice = 2 * prod(_sides(signs))
        found = NormalStatistic(count, twice / n + 0.5, twice * (twice - n) / (n * n * (n - 1)))
    else:
        found = NormalStatistic(count, (2 * n - 1) / 3, (16 * n - 29) / 90)
    return _normal(found, alpha), found


def run_lengths(numbers: Floats, alpha: float, about_mean: bool) -> tuple[Decision, Classes]:
    n = _need(numbers, 30)
    signs = signs_of(numbers, about_mean)
    if about_mean:
        _sides(signs)
    # The last class takes all longer runs, and good numbers should put at least five in it.
    good = np.arange(n)[None] % 2 == 0
    classes = 6 if about_mean else 4
    while classes > 2 and _expected_runs(good, n, classes, about_mean)[0, -1] < _LEAST_EXPECTED:
        classes -= 1
    found = Classes(
        [*map(str, range(1, classes)), f"{classes} or more"],
        _count_runs(signs[None], classes)[0],
        _expected_runs(signs[None], n, classes, about_mean)[0],
    )
    usual = _chi_square(found, alpha)
    null = _null_run_lengths(min(n, _LONGEST_SIMULATED), classes, about_mean)
    return _simulated(usual.statistic, null, alpha, usual.critical), found


def autocorrelation(
    numbers: Floats, alpha: float, start: int, lag: int
) -> tuple[Decision, NormalStatistic, Floats]:
    """Also the numbers used: every `lag`th from number `start`, counting from 1."""
    _need(numbers, start + 4 * lag, f" for four products from number {start:,} at lag {lag:,}")
    used = numbers[start - 1 :: lag]
    m = len(used) - 2
    estimate = float(np.mean(used[:-1] * used[1:])) - 0.25
    found = NormalStatistic(estimate, 0, (13 * m + 7) / (12 * (m + 1)) ** 2)
    return _normal(found, alpha), found, used


def gap(numbers: Floats, alpha: float) -> tuple[Decision, Counts, Floats]:
    """Also the gaps between like first digits, in classes of GAP_WIDTH, and F at each's end."""
    n = _need(numbers, 50)
    counts, theory, distances = _gaps(cells(numbers, 10)[None])
    root = sqrt(counts.sum())
    null = _null_gaps(min(n, _LONGEST_SIMULATED)) / root
    tabled = sqrt(-np.log(alpha / 2) / 2) / root
    return _simulated(float(distances[0]), null, alpha, tabled), counts[0], theory


def poker(numbers: Floats, alpha: float, digits: int) -> tuple[Decision, Classes]:
    """Each number's first digits are a hand. Hands too rare to expect five of are pooled."""
    hands = HANDS[digits]
    chances = [hand_chance(hand) for hand in hands]
    n = _need(numbers, 20)
    dealt: Counter[tuple[int, ...]] = Counter()
    for value, times in Counter(cells(numbers, 10**digits).tolist()).items():
        dealt[tuple(sorted(Counter(f"{value:0{digits}}").values(), reverse=True))] += times
    last = max(i for i in range(len(hands)) if n * sum(chances[i:]) > _LEAST_EXPECTED - 1e-9)
    names, observed = list(hands.values()), [dealt[hand] for hand in hands]
    found = Classes(
        [*names[:last], names[last] + (" or rarer" if names[last + 1 :] else "")],
        np.array([*observed[:last], sum(observed[last:])]),
        n * np.array([*chances[:last], sum(chances[last:])]),
    )
    return _chi_square(found, alpha), found


def hand_chance(hand: tuple[int, ...]) -> float:
    alike = prod(map(factorial, [*hand, *Counter(hand).values()]))
    return float(factorial(sum(hand)) // alike * perm(10, len(hand)) / 10 ** sum(hand))


def cells(numbers: Floats, count: int) -> Counts:
    """Which of so many equal cells each falls in. 0.29 is in cell 29 of 100, as it is on paper."""
    return np.minimum((numbers * count + 1e-9).astype(np.int64), count - 1)


def _need(numbers: Floats, least: int, why: str = "") -> int:
    if len(numbers) < least:
        raise DataError(f"this test needs at least {least:,} numbers{why}, not {len(numbers):,}.")
    return len(numbers)


def _sides(signs: Signs) -> tuple[int, int]:
    above = int(signs.sum())
    if above in (0, len(signs)):
        side = "above" if above else "below"
        raise DataError(f"every number is {side} the mean of 0.5, so there are no runs to compare.")
    return above, len(signs) - above


@lru_cache(maxsize=32)
def _ks_critical(n: int, alpha: float) -> float:
    return float(stats.kstwo.isf(alpha, n))


def _chi_square(classes: Classes, alpha: float) -> Decision:
    statistic, freedom = float(classes.terms.sum()), len(classes.names) - 1
    return Decision(
        statistic, float(special.chdtri(freedom, alpha)), float(special.chdtrc(freedom, statistic))
    )


def _normal(found: NormalStatistic, alpha: float) -> Decision:
    z = (found.value - found.mean) / sqrt(found.variance)
    return Decision(z, float(special.ndtri(1 - alpha / 2)), float(2 * special.ndtr(-abs(z))))


def _simulated(statistic: float, null: Floats, alpha: float, tabled: float) -> Decision:
    null = null * (1 + 1e-9)  # so that rounding cannot break a tie
    critical = float(null[-round(alpha * (SIMULATED + 1))])
    as_large = int((null >= statistic).sum())
    return Decision(statistic, critical, (as_large + 1) / (SIMULATED + 1), tabled)


def _good_sequences(n: int) -> Floats:
    return Uniforms("good sequences").block(0, SIMULATED * n).reshape(SIMULATED, n)


@lru_cache(maxsize=32)
def _null_run_lengths(n: int, classes: int, about_mean: bool) -> Floats:
    signs = signs_of(_good_sequences(n), about_mean)
    expected = _expected_runs(signs, n, classes, about_mean)
    return np.sort(((_count_runs(signs, classes) - expected) ** 2 / expected).sum(axis=1))


@lru_cache(maxsize=32)
def _null_gaps(n: int) -> Floats:
    """D times the root of the number of gaps."""
    found = []
    for rows in np.array_split(_good_sequences(n), 40):
        counts, _, distances = _gaps((rows * 10).astype(np.uint8))
        found.append(distances * np.sqrt(counts.sum(axis=1)))
    return np.sort(np.concatenate(found))


def _count_runs(signs: Signs, classes: int) -> Counts:
    """For each row, the runs of length 1, 2, ..., and of `classes` or more."""
    same = signs[:, 1:] == signs[:, :-1]
    starts = np.pad(~same, ((0, 0), (1, 0)), constant_values=True)
    at_least = []
    for length in range(classes):
        at_least.append(starts.sum(axis=1))
        starts = starts[:, :-1] & same[:, length:]
    return -np.diff(np.array(at_least).T, append=0)


def _expected_runs(signs: Signs, n: int, classes: int, about_mean: bool) -> Floats:
    """The books' expectations for what `_count_runs` counts, as differences of their tail sums."""
    lengths = np.arange(1, classes + 1)
    if about_mean:
        p = signs.mean(axis=1, keepdims=True)
        q = 1 - p
        at_least = n / (p / q + q / p) * (p**lengths + q**lengths)
    else:
        at_least = [[2 * (n * (i + 1) - i * i - i + 1) / factorial(i + 2) for i in lengths]]
    found: Floats = -np.diff(at_least, append=0)
    return found


def _gaps(digits: NDArray[np.integer[Any]]) -> tuple[Counts, Floats, Floats]:
    """Each row's counts by class, F at the end of each class, and each row's D."""
    places = np.argsort(digits, axis=1, kind="stable")
    is_gap = np.diff(np.sort(digits, axis=1, kind="stable")) == 0
    classes = (np.diff(places)[is_gap] - 1) // GAP_WIDTH
    width = int(classes.max()) + 1
    rows = np.repeat(np.arange(len(digits)), is_gap.sum(axis=1))
    counts = np.bincount(rows * width + classes, minlength=len(digits) * width).reshape(-1, width)
    theory = 1 - 0.9 ** (GAP_WIDTH * np.arange(1.0, width + 1))
    shares = counts.cumsum(axis=1) / counts.sum(axis=1, keepdims=True)
    return counts, theory, np.abs(shares - theory).max(axis=1)
