"""Every function of the language, for the builder, the studio's pickers and the manual."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from queuewright.distributions.family import Family
from queuewright.distributions.registry import all_families, find_family
from queuewright.errors import ExpressionError, suggest
from queuewright.expressions.parser import Tree

# Each means the same as its first four letters.
ARENA_LONG_NAMES = (
    *("EXPONENTIAL", "NORMAL", "TRIANGULAR", "UNIFORM", "ERLANG", "GAMMA", "WEIBULL"),
    *("LOGNORMAL", "POISSON", "DISCRETE", "CONTINUOUS"),
)
_KINDS = ("continuous", "discrete", "table", "combined", "file", "math", "arena")
# The order within a kind. Functions that are not listed come last.
_ORDER = [
    *("uniform", "exponential", "normal", "lognormal", "triangular", "erlang", "gamma", "weibull"),
    *("beta", "pert", "loglogistic", "pearson5", "pearson6", "pareto", "johnson"),
    *("hyperexponential", "integer", "bernoulli", "binomial", "poisson", "geometric"),
    *("negative_binomial", "discrete", "piecewise", "empirical", "truncated", "total", "mixture"),
    *("EXPO", "NORM", "TRIA", "UNIF", "ERLA", "GAMM", "WEIB", "LOGN", "BETA", "POIS"),
    *("DISC", "CONT"),
]


@dataclass(frozen=True)
class Function:
    name: str
    kind: str  # one of _KINDS
    parameters: tuple[str, ...]
    help: str
    example: str
    optional: int = 0  # how many of the last parameters may be left out
    repeats: bool = False  # whether it takes any number of arguments
    family: Family | None = None

    @property
    def signature(self) -> str:
        return f"{self.name}({', '.join(self.parameters)}{', ...' if self.repeats else ''})"


_BUILT_IN: dict[str, Function] = {}  # all but the families of distributions


def _add(kind: str, example: str, help: str, parameters: str, **more: Any) -> None:
    name = example.partition("(")[0]
    _BUILT_IN[name] = Function(name, kind, tuple(parameters.split()), help, example, **more)


_add("table", "trace([3, 1, 4, 2])", "The values in order, each once.", "values")

_add(
    "combined",
    "truncated(normal(2, 1), 0, 5)",
    "The draw, given that it lies within the bounds. Either bound can be left out.",
    "draw low high",
    optional=2,
)
_add("combined", "total(3, uniform(1, 2))", "The sum of n fresh draws.", "n draw")
_add(
    "combined",
    "autoregressive(gamma(2, 1.5), 0.6)",
    "Values of the draw in runs of high and low: rho links each normal score to the one before.",
    "draw rho",
)
_add(
    "combined",
    "correlated(gamma(2, 1.5), 0.6, 'size')",
    "An entity's later draws of one name have correlation rho, in normal scores, with its first.",
    "draw rho name",
)
_add(
    "file",
    "column('times.csv', 'service')",
    "The list of values in a data file's column, by name or by number from 1.",
    "file column",
    optional=1,
)

_add("math", "min(2, 3)", "The least of several numbers, or of a list.", "a b", repeats=True)
_add("math", "max(2, 3)", "The greatest of several numbers, or of a list.", "a b", repeats=True)
_add("math", "abs(-2)", "The size of x, without its sign.", "x")
_add("math", "floor(2.7)", "Rounds down.", "x")
_add("math", "ceil(2.1)", "Rounds up.", "x")
_add(
    "math",
    "round(2.5)",
    "Rounds to digits decimals (default 0), halves away from 0.",
    "x digits",
    optional=1,
)
_add("math", "sqrt(2)", "The square root.", "x")
_add("math", "exp(1)", "e to the power x.", "x")
_add("math", "log(10)", "The natural logarithm.", "x")
_add("math", "sin(pi / 2)", "The sine of an angle in radians.", "x")
_add("math", "cos(pi)", "The cosine of an angle in radians.", "x")

_add("math", "len([4, 7, 9])", "How many items a list has.", "list")
_add("math", "sum([4, 7, 9])", "The sum of a list of numbers.", "list")
_add(
    "math",
    "find([4, 7, 9], 7)",
    "The first position of an item, from 0, or -1 if it is absent.",
    "list item",
)
_add(
    "math",
    "insert([4, 9], 1, 7)",
    "The list with an item put in before a position.",
    "list position item",
)
_add("math", "remove([4, 7, 9], 0)", "The list without the item at a position.", "list position")
_add(
    "math",
    "slice([4, 7, 9], 0, 2)",
    "The items from start up to, but not including, stop (default: the end).",
    "list start stop",
    optional=1,
)


def _of_family(family: Family) -> Function:
    in_pairs = family.is_arena and family.takes_lists
    return Function(
        family.name,
        "arena" if family.is_arena else family.kind,
        ("cumulative", "value") if in_pairs else family.parameters,
        family.help,
        family.example,
        optional=len(family.defaults),
        repeats=in_pairs,
        family=family,
    )


class _Catalogue(Mapping[str, Function]):
    """Looking up one function imports only its own family. Listing them imports all."""

    def __getitem__(self, name: str) -> Function:
        if name in _BUILT_IN:
            return _BUILT_IN[name]
        if family := find_family(name[:4] if name in ARENA_LONG_NAMES else name):
            return _of_family(family)
        raise KeyError(name)

    def __iter__(self) -> Iterator[str]:
        return iter(_listed())

    def __len__(self) -> int:
        return len(_listed())


@cache
def _listed() -> list[str]:
    functions = [*_BUILT_IN.values(), *map(_of_family, all_families())]
    functions.sort(key=lambda one: (_KINDS.index(one.kind), [*_ORDER, one.name].index(one.name)))
    return [function.name for function in functions]


FUNCTIONS = _Catalogue()


def look_up(name: str) -> Function:
    if function := FUNCTIONS.get(name):
        return function
    raise ExpressionError(f"There is no function {name}.{_hint(name)}")


def _hint(name: str) -> str:
    """Some of Arena's spellings take their arguments in another order, so offer both."""
    hint = suggest(name, FUNCTIONS)
    meant = hint.removeprefix(" Did you mean ").removesuffix("?")
    if meant.upper() not in ARENA_LONG_NAMES:
        return hint
    own, arena = FUNCTIONS[meant], FUNCTIONS[meant.upper()]
    if own.parameters == arena.parameters:
        return hint
    return f" Did you mean {own.signature}, or Arena's {arena.signature}?"


def bind(function: Function, call: Tree) -> dict[str, Tree]:
    """A call's arguments by name, in the order of the parameters. Not for one that repeats."""
    names = function.parameters
    if "rate" in call.labels and function.family and function.family.from_rate:
        if names[-1] in call.labels or call.labels.count("") >= len(names):
            raise ExpressionError(f"{function.name} takes its {names[-1]} or its rate, not both.")
        names = function.family.by_rate.parameters
    arguments = list(zip(call.labels, call.children, strict=True))
    if function.kind == "arena" and call.labels == ("",) * (len(names) + 1):
        arguments.pop()  # Arena's stream number: here every draw has its own stream
    if len(arguments) > len(names):
        raise ExpressionError(f"{function.signature} has too many arguments: {len(arguments)}.")
    given: dict[str, Tree] = {}
    for position, (label, tree) in enumerate(arguments):
        if not label and any(call.labels[:position]):
            raise ExpressionError(f"In {function.name}, named arguments must come last.")
        name = label or names[position]
        if name not in names:
            raise ExpressionError(f"{function.signature} has no {name}.{suggest(name, names)}")
        if name in given:
            raise ExpressionError(f"{function.signature} is given its {name} twice.")
        given[name] = tree
    for name in names[: len(names) - function.optional]:
        if name not in given:
            raise ExpressionError(f"{function.signature} lacks its {name}.")
    return {name: given[name] for name in names if name in given}
