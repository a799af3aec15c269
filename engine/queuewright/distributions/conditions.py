"""What parameters must satisfy. Each condition returns its complaint, or "" if it is met.

A complaint reads on from the call: "normal(3, -1)" "needs its sd to be 0 or more".
"""

from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any

Arguments = Mapping[str, Any]
Condition = Callable[[Arguments], str]

SUM_TOLERANCE = 1e-6
LARGEST_COUNT = 1e12


def show(number: float) -> str:
    return f"{number + 0.0:.12g}"


def _each(test: Callable[[Any], bool], wanted: str, *names: str) -> Condition:
    """The named parameters, or else all, pass `test`. Of a list, every item does."""

    def condition(given: Arguments) -> str:
        for name in names or given:
            value = given[name]
            if not (all(map(test, value)) if isinstance(value, tuple) else test(value)):
                return f"needs its {name} to be {wanted}"
        return ""

    return condition


def positive(*names: str) -> Condition:
    return _each(lambda x: x > 0, "above 0", *names)


def not_negative(*names: str) -> Condition:
    return _each(lambda x: x >= 0, "0 or more", *names)


def whole(*names: str) -> Condition:
    return _each(lambda x: x % 1 == 0, "a whole number", *names)


def countable(*names: str) -> Condition:
    return _each(lambda x: abs(x) <= LARGEST_COUNT, "at most 1e12 in size", *names)


def probability(name: str) -> Condition:
    return _each(lambda x: 0 <= x <= 1, "between 0 and 1", name)


def ordered(given: Arguments) -> str:
    low, high = given["low"], given["high"]
    mode = given.get("mode", low)
    if low > high:
        return f"has its minimum {show(low)} above its maximum {show(high)}"
    if mode > high:
        return f"has its mode {show(mode)} above its maximum {show(high)}"
    if mode < low:
        return f"has its mode {show(mode)} below its minimum {show(low)}"
    return ""


def paired(given: Arguments) -> str:
    (first, ones), (second, others) = given.items()
    if len(ones) == len(others):
        return ""
    return f"needs lists of the same length, but {first} has {len(ones)} and {second} {len(others)}"


def sums_to_one(given: Arguments) -> str:
    total = sum(given["probabilities"])
    if abs(total - 1) <= SUM_TOLERANCE:
        return ""
    return f"has probabilities that sum to {show(total)}, not 1"


def cumulative(given: Arguments) -> str:
    shares = given["cumulative"]
    if abs(shares[-1] - 1) > SUM_TOLERANCE:
        return f"has cumulative probabilities that end at {show(shares[-1])}, not 1"
    return rise((0.0, *shares), "cumulative probabilities")


def rise(numbers: tuple[float, ...], noun: str) -> str:
    for before, after in pairwise(numbers):
        if after < before:
            return f"has {noun} that fall from {show(before)} to {show(after)}"
    return ""
