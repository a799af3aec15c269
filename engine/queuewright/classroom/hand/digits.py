"""Random digits as the books use them, and the tables that assign them to values."""

import re
from itertools import groupby

import numpy as np

from queuewright.distributions.registry import all_families
from queuewright.errors import QueuewrightError
from queuewright.experiments.findings import Cell, Table
from queuewright.expressions.builder import NO_ENTITY
from queuewright.expressions.place import Place
from queuewright.kernel.uniforms import SMALLEST, Uniforms
from queuewright.kernel.vectors import Floats
from queuewright.model.building import Builder
from queuewright.model.model import Model

STEPWISE = frozenset(one.name for one in all_families() if one.kind == "discrete" or one.weights)
MOST_TYPED = 2000
_WIDEST = 4
_MOST_VALUES = 40  # in a table
_INSIDE = 1e-9  # keeps a number off the edge between two values, where rounding would decide


class Digits(Uniforms):
    """With two digits, 37 is 0.37. In a table 00 comes last, and stands for 1."""

    def __init__(self, numbers: list[int], width: int, is_stepwise: bool = True) -> None:
        super().__init__("digits")
        self.numbers, self.width, self.is_stepwise = numbers, width, is_stepwise

    def written(self, count: int) -> list[str]:
        return [f"{number:0{self.width}}" for number in self.numbers[:count]]

    def block(self, start: int, count: int) -> Floats:
        """Padded with 0.5, since streams read ahead. The caller checks that no padding is used."""
        found = np.array(self.numbers[start : start + count], dtype=float) / 10**self.width
        if self.is_stepwise:
            found = np.where(found == 0, 1, found) - _INSIDE
        return np.concatenate([np.maximum(found, SMALLEST), np.full(count - len(found), 0.5)])


def words_in(text: str) -> list[str]:
    """Without the dashes that books print where there is no number. Raises ValueError."""
    words = [word for word in re.split(r"[\s,;]+", text) if word.strip("-–—")]
    if len(words) > MOST_TYPED:
        raise ValueError(f"has {len(words):,} numbers, and a hand table takes {MOST_TYPED:,}.")
    return words


def read_digits(text: str, is_stepwise: bool) -> Digits:
    """The longest group sets the width, so 5 among pairs is 05. Raises ValueError."""
    groups = []
    for word in words_in(text):
        if not (match := re.fullmatch(rf"(0?\.)?([0-9]{{1,{_WIDEST}}})", word)):
            raise ValueError(f"“{word[:20]}” is not a group of 1 to {_WIDEST} digits, such as 07.")
        groups.append((bool(match[1]), match[2]))
    width = max((len(group) for _, group in groups), default=1)
    numbers = [int(group.ljust(width, "0") if is_part else group) for is_part, group in groups]
    return Digits(numbers, width, is_stepwise)


def seeded_digits(name: str, width: int, is_stepwise: bool) -> Digits:
    numbers = (Uniforms(name).block(0, MOST_TYPED) * 10**width).astype(int).tolist()
    return Digits(numbers, width, is_stepwise)


class DigitTables:
    """Asks the engine what a draw gives for each group of digits."""

    def __init__(self, model: Model) -> None:
        self._scope = Builder(model).run.scope
        self._asked = 0

    def width_for(self, draw: str) -> int:
        """The fewest digits that give each value its exact chance, or else 3."""
        return next((width for width in (1, 2) if self._is_exact(draw, width)), 3)

    def table(self, label: str, draw: str, width: int) -> Table | None:
        """None if the draw has many values, or depends on the state of the run."""
        size = 10**width
        values = self._values(draw, [*range(1, size), 0], width)
        runs = [(value, len(list(same))) for value, same in groupby(values)]
        if not 0 < len(runs) <= _MOST_VALUES:
            return None
        rows: list[list[Cell]] = []
        last = 0
        for value, count in runs:
            first, last = last + 1, last + count
            ends = dict.fromkeys(f"{end % size:0{width}}" for end in (first, last))
            rows.append([value, count / size, last / size, "–".join(ends)])
        rounded = "" if self._is_exact(draw, width) else " (chances rounded to fit the digits)"
        columns = ["Value", "Probability", "Cumulative", "Random digits"]
        return Table(f"Digits for {label}{rounded}", columns, rows)

    def _is_exact(self, draw: str, width: int) -> bool:
        """Whether each group of digits gives one value, from its lower end to its upper."""
        size, fine = 10**width, 10**4
        ends = [end for n in range(size) for end in (n * fine + 1, (n + 1) * fine)]
        values = self._values(draw, ends, width + 4)
        return bool(values) and values[::2] == values[1::2]

    def _values(self, draw: str, numbers: list[int], width: int) -> list[Cell]:
        self._asked += 1
        scope, place = self._scope, Place("", str(self._asked), "digits")
        try:
            formula = scope.formula(draw, place, False)
            stream = scope.stream(place, 1)
            stream.uniforms = Digits(numbers, width)
            values = [] if formula.reads_state else [formula.value(NO_ENTITY) for _ in numbers]
        except QueuewrightError:
            return []  # it needs an entity
        return [value if isinstance(value, float) else str(value) for value in values]
