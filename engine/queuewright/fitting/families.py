"""The families that can be fitted, by the names that users give them."""

from queuewright.distributions.fitted import Fitted
from queuewright.distributions.registry import all_fits
from queuewright.errors import DataError, suggest

# Of two fits with the same AIC, the earlier is ranked first. Those that are not listed come last.
_ORDER = [
    *("exponential", "gamma", "erlang", "weibull", "lognormal", "normal", "uniform", "triangular"),
    *("pert", "beta", "loglogistic", "pearson5", "pearson6", "pareto", "hyperexponential"),
    *("johnson sb", "johnson su", "shifted exponential", "shifted gamma", "shifted erlang"),
    *("shifted weibull", "shifted lognormal", "shifted loglogistic", "shifted pearson5"),
    *("normal mixture", "lognormal mixture"),
    *("bernoulli", "poisson", "geometric", "binomial", "negative_binomial", "integer"),
    *("shifted poisson", "shifted geometric", "shifted negative_binomial"),
]
_MEMBERS = sorted(all_fits(), key=lambda member: [*_ORDER, member.name].index(member.name))
FAMILIES = {member.name: member for member in _MEMBERS}


def _key(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


_BY_KEY = {_key(name): member for name, member in FAMILIES.items()}
_GROUPS = {
    "continuous": [member for member in _MEMBERS if not member.is_discrete],
    "discrete": [member for member in _MEMBERS if member.is_discrete],
    "johnson": [member for member in _MEMBERS if member.family.name == "johnson"],
    "mixture": [member for member in _MEMBERS if member.family.name == "mixture"],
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
