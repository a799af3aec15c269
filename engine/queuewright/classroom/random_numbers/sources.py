"""The controls that choose a generator or take pasted numbers, shared by the labs on them."""

import re
from typing import Any, NoReturn

import numpy as np

from queuewright.classroom.lab import Demonstration
from queuewright.classroom.random_numbers.generators import (
    Combined,
    Congruential,
    Generator,
    MiddleSquare,
    Permuted,
)
from queuewright.experiments.method import Setting
from queuewright.kernel.vectors import Floats

MIDDLE, LINEAR, COMBINED = "Middle-square", "Congruential", "Combined"
OWN, PASTED = "Queuewright's own", "Pasted numbers"
GENERATORS = (MIDDLE, LINEAR, COMBINED, OWN)
MOST_NUMBERS = 100_000

_CONSTANTS = (
    (MIDDLE, "digits", "Digits", "How many digits each number has: an even count.", 4, 2),
    (MIDDLE, "square_seed", "Seed X₀", "The first number to be squared.", 7182, 0),
    (LINEAR, "a", "Multiplier a", "The next X is (aX + c) mod m.", 17, 1),
    (LINEAR, "c", "Increment c", "With 0 the generator is multiplicative.", 43, 0),
    (LINEAR, "m", "Modulus m", "Every X is below it, so the period is at most m.", 100, 2),
    (LINEAR, "seed", "Seed X₀", "Where the sequence starts.", 27, 0),
    (COMBINED, "a1", "Multiplier a₁", "Of the first generator.", 40014, 1),
    (COMBINED, "m1", "Modulus m₁", "Of the first generator: best a prime.", 2147483563, 3),
    (COMBINED, "seed1", "First seed", "Where the first generator starts.", 12345, 1),
    (COMBINED, "a2", "Multiplier a₂", "Of the second generator.", 40692, 1),
    (COMBINED, "m2", "Modulus m₂", "Of the second generator: best a prime.", 2147483399, 2),
    (COMBINED, "seed2", "Second seed", "Where the second generator starts.", 67890, 1),
    (OWN, "own_seed", "Seed", "Each seed names a different stream.", 1, 0),
)


def linear(a: int, c: int, m: int, seed: int, **others: Any) -> dict[str, Any]:
    """A preset's values for a congruential generator."""
    return {"source": LINEAR, "a": a, "c": c, "m": m, "seed": seed, **others}


def source_controls(
    default: dict[str, Any], count: int, most: int, can_paste: bool = True
) -> tuple[Setting, ...]:
    """`default` holds the "source" to start with, and any constants that differ from the usual."""
    choices = (*GENERATORS, PASTED) if can_paste else GENERATORS
    origin = "Where the numbers come from."
    controls = [Setting("source", "choice", "Source", origin, default["source"], choices=choices)]
    for source, name, label, words, usual, low in _CONSTANTS:
        value, high = default.get(name, usual), 20 if name == "digits" else None
        controls.append(
            Setting(name, "count", label, words, value, low, high, when=("source", (source,)))
        )
    words = "How many numbers to generate."
    controls.append(
        Setting("count", "count", "How many", words, count, 1, most, when=("source", GENERATORS))
    )
    if can_paste:
        words = "Numbers from 0 to 1, with spaces, commas or new lines between them."
        controls.append(
            Setting("numbers", "numbers", "Numbers", words, "", when=("source", (PASTED,)))
        )
    return tuple(controls)


def generator_of(lab: Demonstration) -> Generator:
    values = lab.values
    if values["source"] == OWN:
        return Permuted(str(values["own_seed"]))
    if values["source"] == LINEAR:
        return _congruential(lab, "", values["c"])
    if values["source"] == COMBINED:
        return Combined(_congruential(lab, "1", 0), _congruential(lab, "2", 0))
    digits = values["digits"]
    if digits % 2:
        lab.refuse("digits", "must be even, so that the square has a middle.")
    if values["square_seed"] >= 10**digits:
        lab.refuse("square_seed", f"must have at most {digits} digits.")
    return MiddleSquare(digits, values["square_seed"])


def _congruential(lab: Demonstration, suffix: str, c: int) -> Congruential:
    a, m, seed = (lab.values[name + suffix] for name in ("a", "m", "seed"))
    for name, value in (("a" + suffix, a), ("c", c), ("seed" + suffix, seed)):
        if value >= m:
            lab.refuse(name, f"must be less than the modulus, {m:,}.")
    if seed == c == 0:
        lab.refuse("seed", "cannot be 0 when the increment is 0: every number would be 0.")
    return Congruential(a, c, m, seed)


def numbers_of(lab: Demonstration, takes_digits: bool = False) -> Floats:
    """With `takes_digits`, a pasted list of single digits stands for tenths."""
    if lab.values["source"] != PASTED:
        return generator_of(lab).numbers(lab.values["count"])
    words = re.findall(r"[^\s,;|]+", lab.values["numbers"])
    if not words:
        lab.refuse("numbers", "type or paste some numbers from 0 to 1.")
    if len(words) > MOST_NUMBERS:
        lab.refuse("numbers", f"there are {len(words):,}, and the most is {MOST_NUMBERS:,}.")
    if takes_digits and all(re.fullmatch("[0-9]", word) for word in words):
        return np.array([int(word) / 10 for word in words])
    numbers = []
    for place, word in enumerate(words, 1):
        try:
            numbers.append(float(word))
        except ValueError:
            lab.refuse("numbers", f"item {place:,}, “{word[:20]}”, is not a number.")
        if not 0 <= numbers[-1] <= 1:
            lab.refuse("numbers", f"item {place:,}, {word[:20]}, is not between 0 and 1.")
    return np.array(numbers)


def refuse_numbers(lab: Demonstration, message: str) -> NoReturn:
    """Blame whichever control decides how many numbers there are."""
    lab.refuse("numbers" if lab.values["source"] == PASTED else "count", message)
