"""The families that can be fitted. A new one is a `Distribution` subclass and an entry here."""

from queuewright.errors import DataError, suggest
from queuewright.fitting.families.base import Distribution
from queuewright.fitting.families.beta_like import Beta, Pearson6, Pert, Triangular, Uniform
from queuewright.fitting.families.gamma_like import (
    Erlang,
    Exponential,
    Gamma,
    Hyperexponential,
    Pearson5,
)
from queuewright.fitting.families.log_scale import Loglogistic, Lognormal, Normal, Pareto, Weibull

_MEMBERS: tuple[type[Distribution], ...] = (
    Exponential,
    Gamma,
    Erlang,
    Weibull,
    Lognormal,
    Normal,
    Uniform,
    Triangular,
    Pert,
    Beta,
    Loglogistic,
    Pearson5,
    Pearson6,
    Pareto,
    Hyperexponential,
)
FAMILIES = {member.family: member for member in _MEMBERS}


def family_named(name: str) -> type[Distribution]:
    """Return a family, whatever the case, spaces and hyphens in its name."""
    key = "".join(filter(str.isalnum, name.casefold()))
    if key not in FAMILIES:
        raise DataError(
            f"There is no family {name!r} to fit.{suggest(name, FAMILIES)} "
            f"The families are {', '.join(sorted(FAMILIES))}."
        )
    return FAMILIES[key]
