"""Single numbers in another unit of time.

A value's *power* is that of time in it: 1 for a duration, -1 for a rate, and 0 for a count.
"""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from queuewright.kernel.time_units import SHORT, as_written, ratio

_MORE_DIGITS = 4  # than the number had, that it may have afterwards


@dataclass(frozen=True)
class UnitChange:
    old: str
    new: str

    @property
    def word(self) -> str:
        """The old unit, as an expression writes it."""
        return self.old if self.old in ("day", "week", "month", "year") else SHORT[self.old][0]

    def factor(self, power: int) -> Fraction:
        return ratio(self.old, self.new) ** power

    def neat(self, number: float, power: int) -> float | None:
        """The number in the new unit, if that is short and exact. A whole one is an int."""
        if not power or not number:
            return number
        if not 1e-200 < abs(number) < 1e200:
            return None
        exact = as_written(number) * self.factor(power)
        scaled = float(exact)
        if as_written(scaled) != exact or not 1e-4 <= abs(scaled) < 1e15:
            return None
        # Sums of whole times tie exactly, and sums of their tenths would not.
        loses_ties = power > 0 and as_written(number) == number and exact != scaled
        if loses_ties or _digits(scaled) > _digits(number) + _MORE_DIGITS:
            return None
        return int(scaled) if scaled % 1 == 0 else scaled

    def with_unit(self, amount: str, power: int) -> str:
        """`amount` binds as tightly as a name does. Only with power 1 does the result too."""
        word = self.word
        if power == 1:
            return f"{amount} {word}{'s' * (word == self.old and amount != '1')}"
        if power == -1:
            return f"{amount} per {word}" if _is_number(amount) else f"{amount} / 1 {word}"
        return f"{amount} * (1 {word}) ** {power}"


def _digits(number: float) -> int:
    return len(Decimal(repr(number)).normalize().as_tuple().digits)


def _is_number(text: str) -> bool:
    try:
        return math.isfinite(float(text))
    except ValueError:
        return False
