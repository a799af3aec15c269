"""The families that can be fitted. A new one is a `Fitted` subclass and an entry here."""

from collections.abc import Sequence

from queuewright.errors import DataError, suggest
from queuewright.fitting.families import (
    beta_like,
    counts,
    gamma_like,
    johnson,
    log_scale,
    mixtures,
    shifted,
)
from queuewright.fitting.families.base import Fitted

# Of two fits with the same AIC, the earlier is ranked first.
_MEMBERS: tuple[type[Fitted], ...] = (
    gamma_like.Exponential,
    gamma_like.Gamma,
    gamma_like.Erlang,
    log_scale.Weibull,
    log_scale.Lognormal,
    log_scale.Normal,
    beta_like.Uniform,
    beta_like.Triangular,
    beta_like.Pert,
    beta_like.Beta,
    log_scale.Loglogistic,
    gamma_like.Pearson5,
    beta_like.Pearson6,
    log_scale.Pareto,
    gamma_like.Hyperexponential,
    johnson.JohnsonSB,
    johnson.JohnsonSU,
    shifted.ShiftedExponential,
    shifted.ShiftedGamma,
    shifted.ShiftedErlang,
    shifted.ShiftedWeibull,
    shifted.ShiftedLognormal,
    shifted.ShiftedLoglogistic,
    shifted.ShiftedPearson5,
    mixtures.NormalMixture,
    mixtures.LognormalMixture,
    counts.Bernoulli,
    counts.Poisson,
    counts.Geometric,
    counts.Binomial,
    counts.NegativeBinomial,
    counts.Integer,
    shifted.ShiftedPoisson,
    shifted.ShiftedGeometric,
    shifted.ShiftedNegativeBinomial,
)
FAMILIES = {member.family: member for member in _MEMBERS}


def _key(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


_BY_KEY = {_key(name): member for name, member in FAMILIES.items()}
_GROUPS: dict[str, Sequence[type[Fitted]]] = {
    "continuous": [member for member in _MEMBERS if not member.is_discrete],
    "discrete": [member for member in _MEMBERS if member.is_discrete],
    "johnson": [member for member in _MEMBERS if issubclass(member, johnson.Johnson)],
    "mixture": [member for member in _MEMBERS if issubclass(member, mixtures.Mixture)],
}


def family_named(name: str) -> type[Fitted]:
    """Return a family, whatever the case, spaces and hyphens in its name."""
    if _key(name) not in _BY_KEY:
        raise DataError(
            f"There is no family {name!r} to fit.{suggest(name, [*FAMILIES, *_GROUPS])} "
            f"The families are {', '.join(sorted(FAMILIES))}."
        )
    return _BY_KEY[_key(name)]


def group_named(name: str) -> list[type[Fitted]]:
    """Return the families of a group such as "discrete", or none if it names no group."""
    return list(_GROUPS.get(_key(name), ()))
