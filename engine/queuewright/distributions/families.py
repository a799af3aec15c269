"""The families of distributions: their parameters, what those must satisfy, and their inverses."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from queuewright.distributions import conditions as must
from queuewright.distributions import inverses
from queuewright.distributions.conditions import Condition, not_negative, positive, whole
from queuewright.errors import ExpressionError

_LISTS = frozenset({"values", "probabilities", "cumulative", "means", "draws", "weights"})


@dataclass(frozen=True, eq=False)
class Family:
    """`key` is the function's name, followed by "/rate" for a form that takes a rate."""

    key: str
    parameters: tuple[str, ...]
    inverse: Callable[..., inverses.Numbers]
    conditions: tuple[Condition, ...]
    is_monotone: bool = True  # whether a larger uniform never gives a smaller variate

    def __reduce__(self) -> tuple[object, tuple[str]]:
        return family, (self.key,)

    def check(self, arguments: Sequence[object]) -> None:
        """Raise ExpressionError unless these are possible parameters."""
        given = dict(zip(self.parameters, arguments, strict=True))
        for condition in (_right_types, *self.conditions):
            if complaint := condition(given):
                raise ExpressionError(f"{self.describe(arguments)} {complaint}.")

    def describe(self, arguments: Sequence[object]) -> str:
        """The call as a user would write it, without any lists."""
        name = self.key.partition("/")[0]
        shown = []
        for parameter, value in zip(self.parameters, arguments, strict=True):
            if isinstance(value, tuple):
                return f"{name}(...)"
            text = must.show(value) if isinstance(value, float) else f'"{value}"'
            shown.append(f"rate={text}" if parameter == "rate" else text)
        return f"{name}({', '.join(shown)})"


def _right_types(given: must.Arguments) -> str:
    for name, value in given.items():
        if name in _LISTS:
            if not isinstance(value, tuple) or set(map(type, value)) != {float}:
                return f"needs its {name} to be a list of one or more numbers"
        elif name != "kind" and not isinstance(value, float):
            return f"needs its {name} to be a number"
    return ""


FAMILIES: dict[str, Family] = {}


def family(key: str) -> Family:
    return FAMILIES[key]


def _add(
    key: str,
    parameters: str,
    inverse: Callable[..., inverses.Numbers],
    *conditions: Condition,
    is_monotone: bool = True,
) -> None:
    FAMILIES[key] = Family(key, tuple(parameters.split()), inverse, conditions, is_monotone)


def _add_positive(
    key: str, parameters: str, inverse: Callable[..., inverses.Numbers], *conditions: Condition
) -> None:
    _add(key, parameters, inverse, positive(*parameters.split()), *conditions)


_add("uniform", "low high", inverses.uniform, must.ordered)
_add("normal", "mean sd", inverses.normal, not_negative("sd"))
_add("lognormal", "mean sd", inverses.lognormal, positive("mean"), not_negative("sd"))
_add("triangular", "low mode high", inverses.triangular, must.ordered)
_add("pert", "low mode high", inverses.pert, must.ordered)
_add_positive("exponential", "mean", inverses.exponential)
_add_positive("exponential/rate", "rate", lambda u, rate: inverses.exponential(u, 1 / rate))
_add_positive("erlang", "k mean", lambda u, k, mean: inverses.gamma(u, k, mean / k), whole("k"))
_add_positive("gamma", "shape scale", inverses.gamma)
_add_positive("gamma/rate", "shape rate", lambda u, shape, rate: inverses.gamma(u, shape, 1 / rate))
_add_positive("weibull", "shape scale", inverses.weibull)
_add_positive("beta", "a b", inverses.beta, must.countable("a", "b"))
_add_positive("loglogistic", "shape scale", inverses.loglogistic)
_add_positive("pearson5", "shape scale", inverses.pearson5)
_add_positive(
    "pearson6", "shape1 shape2 scale", inverses.pearson6, must.countable("shape1", "shape2")
)
_add_positive("pareto", "shape scale", inverses.pareto)
_add(
    "johnson",
    "gamma delta location scale kind",
    inverses.johnson,
    positive("delta", "scale"),
    must.each(lambda kind: kind in ("SB", "SU"), '"SB" or "SU"', "kind"),
    lambda given: "" if isinstance(given["kind"], str) else 'needs its kind to be "SB" or "SU"',
)

_add(
    "integer",
    "low high",
    inverses.integer,
    whole("low", "high"),
    must.countable("low", "high"),
    must.ordered,
)
_add("bernoulli", "p", inverses.bernoulli, must.probability("p"))
_add(
    "binomial",
    "n p",
    inverses.binomial,
    not_negative("n"),
    whole("n"),
    must.countable("n"),
    must.probability("p"),
)
_add("poisson", "mean", inverses.poisson, not_negative("mean"), must.countable("mean"))
_add_positive("geometric", "p", inverses.geometric, must.probability("p"))
_add_positive(
    "negative_binomial",
    "n p",
    inverses.negative_binomial,
    must.probability("p"),
    must.countable("n"),
    must.few_failures,
)

_SHARES = (must.paired, not_negative("probabilities"), must.sums_to_one)
_WEIGHTS = (must.paired, not_negative("weights"), must.some_weight)
_CUMULATIVE = (must.paired, must.cumulative)
_add(
    "hyperexponential",
    "means probabilities",
    inverses.hyperexponential,
    positive("means"),
    *_SHARES,
    is_monotone=False,
)
_add("discrete", "values probabilities", inverses.discrete, *_SHARES, is_monotone=False)
_add("mixture", "draws weights", inverses.discrete, *_WEIGHTS, is_monotone=False)
_add("empirical", "values", inverses.empirical, is_monotone=False)
_add("piecewise", "values cumulative", inverses.piecewise, *_CUMULATIVE, must.rising_values)

# Arena's spellings are families of their own, so that a message shows what the user wrote.
_add_positive("GAMM", "scale shape", lambda u, scale, shape: inverses.gamma(u, shape, scale))
_add_positive("WEIB", "scale shape", lambda u, scale, shape: inverses.weibull(u, shape, scale))
_add_positive("ERLA", "phase_mean k", lambda u, mean, k: inverses.gamma(u, k, mean), whole("k"))
_add("DISC", "values cumulative", inverses.stepwise, *_CUMULATIVE, is_monotone=False)
for _arena, _ours in {
    "EXPO": "exponential",
    "NORM": "normal",
    "TRIA": "triangular",
    "UNIF": "uniform",
    "LOGN": "lognormal",
    "BETA": "beta",
    "POIS": "poisson",
    "CONT": "piecewise",
}.items():
    FAMILIES[_arena] = replace(FAMILIES[_ours], key=_arena)
