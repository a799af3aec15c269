"""A bound on a statistic, as an experiment's `constraints` write it."""

import math
import re
from typing import NamedTuple

from queuewright.errors import QueuewrightError

_CONSTRAINT = re.compile(
    r"\s*([\w.]+)\s*(<=|>=|<|>|≤|≥)\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(%?)\s*"
)


class Constraint(NamedTuple):
    statistic: str
    is_upper: bool
    bound: float


def split_constraint(text: str) -> tuple[str, str, str]:
    """The statistic, the sign and the bound as they are written, even if it has a mistake."""
    name, sign, bound, *_ = (*re.split(r"\s*(<=|>=|<|>|≤|≥)\s*", text, maxsplit=1), "", "")
    return name, sign, bound


def constraint(text: object) -> Constraint:
    """Read "Till.wait.mean <= 2" or "Shop.fill_rate >= 95%". Raises QueuewrightError."""
    match = _CONSTRAINT.fullmatch(str(text))
    if not match or not math.isfinite(float(match[3])):
        raise QueuewrightError(
            f'"{text}" is not a statistic and a bound, as in "Till.wait.mean <= 2".'
        )
    bound = float(f"{float(match[3]) / 100:.15g}" if match[4] else match[3])
    return Constraint(match[1], match[2][0] in "<≤", bound)
