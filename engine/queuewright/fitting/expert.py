"""Distributions from an expert's low, likely and high values, for when there is no data."""

import math
from dataclasses import dataclass

from scipy import special

from queuewright.distributions.families.lognormal import Lognormal
from queuewright.distributions.families.pert import Pert
from queuewright.distributions.families.triangular import Triangular
from queuewright.distributions.fitted import literal
from queuewright.errors import DataError
from queuewright.kernel.vectors import Floats

FAMILIES = ("triangular", "pert", "lognormal")
_BELOW_HIGH = 0.99


@dataclass(frozen=True)
class Opinion:
    """`shift` plus a draw from `shape`. `meaning` says how the three values were taken."""

    shape: Triangular | Pert | Lognormal
    shift: float
    meaning: str

    @property
    def family(self) -> str:
        return self.shape.name

    def expression(self) -> str:
        if isinstance(self.shape, Lognormal):
            draw = self.shape.expression()
            return f"{literal(self.shift)} + {draw}" if self.shift else draw
        return self.shape.written()

    def expectation(self) -> float:
        return self.shift + self.shape.expectation()

    def density(self, x: Floats) -> Floats:
        return self.shape.density(x - self.shift)

    def inverse(self, p: Floats) -> Floats:
        return self.shift + self.shape.inverse(p)


def opinion(family: str, low: float, likely: float, high: float) -> Opinion:
    """Return the member of one of FAMILIES that peaks at `likely`, or raise DataError."""
    if not all(abs(value) < 1e100 for value in (low, likely, high)):
        raise DataError("The low, likely and high values must be ordinary numbers.")
    if low >= high:
        raise DataError(f"The low value {low:g} must be below the high value {high:g}.")
    if not low <= likely <= high:
        raise DataError(f"The likely value {likely:g} must lie from {low:g} to {high:g}.")
    if family == "triangular":
        meaning = "Never below low or above high, and falls straight from likely to both."
        return Opinion(Triangular(low, likely, high), 0.0, meaning)
    if family == "pert":
        meaning = "Never below low or above high, and keeps closer to likely than a triangle."
        return Opinion(Pert(low, likely, high), 0.0, meaning)
    if family != "lognormal":
        raise DataError(f"Three values give one of {', '.join(FAMILIES)}, and not {family}.")
    if not 1e-9 < (likely - low) / (high - low) < 1 - 1e-9:
        raise DataError("A lognormal needs a likely value above the low and below the high one.")
    # Above `low`, the mode is exp(mu - sigma²) and the quantile exp(mu + z sigma).
    z = float(special.ndtri(_BELOW_HIGH))
    sigma = (math.sqrt(z * z + 4 * math.log((high - low) / (likely - low))) - z) / 2
    mean = (likely - low) * math.exp(1.5 * sigma**2)
    meaning = "Never below low, peaks at likely, and passes high one time in a hundred."
    return Opinion(Lognormal(mean, mean * math.sqrt(math.expm1(sigma**2))), low, meaning)
