"""Distributions from an expert's low, likely and high values, for when there is no data."""

import math
from dataclasses import dataclass

from queuewright.distributions.families.lognormal import Lognormal, ShiftedLognormal
from queuewright.distributions.families.pert import Pert
from queuewright.distributions.families.triangular import Triangular
from queuewright.distributions.fitted import Fitted, literal
from queuewright.errors import DataError
from queuewright.lazy_scipy import special

FAMILIES = ("triangular", "pert", "lognormal")
_BOUNDED: dict[str, tuple[type[Triangular | Pert], str]] = {
    "triangular": (Triangular, "falls straight from likely to both"),
    "pert": (Pert, "keeps closer to likely than a triangle"),
}
_BELOW_HIGH = 0.99


@dataclass(frozen=True)
class Opinion:
    distribution: Fitted
    expression: str
    meaning: str  # how the three values were taken


def opinion(family: str, low: float, likely: float, high: float) -> Opinion:
    """Return the member of one of FAMILIES that peaks at `likely`, or raise DataError."""
    if not all(abs(value) < 1e100 for value in (low, likely, high)):
        raise DataError("The low, likely and high values must be ordinary numbers.")
    if low >= high:
        raise DataError(f"The low value {low:g} must be below the high value {high:g}.")
    if not low <= likely <= high:
        raise DataError(f"The likely value {likely:g} must lie from {low:g} to {high:g}.")
    if family in _BOUNDED:
        kind, shape = _BOUNDED[family]
        bounded = kind(low, likely, high)
        return Opinion(bounded, bounded.written(), f"Never below low or above high, and {shape}.")
    if family != "lognormal":
        raise DataError(f"Three values give one of {', '.join(FAMILIES)}, and not {family}.")
    if not 1e-9 < (likely - low) / (high - low) < 1 - 1e-9:
        raise DataError("A lognormal needs a likely value above the low and below the high one.")
    # Above `low`, the mode is exp(mu - sigma²) and the quantile exp(mu + z sigma).
    z = float(special.ndtri(_BELOW_HIGH))
    sigma = (math.sqrt(z * z + 4 * math.log((high - low) / (likely - low))) - z) / 2
    mean = (likely - low) * math.exp(1.5 * sigma**2)
    meaning = "Never below low, peaks at likely, and passes high one time in a hundred."
    above = Lognormal(mean, mean * math.sqrt(math.expm1(sigma**2)))
    expression = f"{literal(low)} + {above.expression()}" if low else above.expression()
    return Opinion(ShiftedLognormal(above, low), expression, meaning)
