"""Every function of the language, for the builder, the studio's pickers and the manual."""

from dataclasses import dataclass

from queuewright.distributions.families import FAMILIES
from queuewright.errors import ExpressionError, suggest
from queuewright.expressions.parser import Tree


@dataclass(frozen=True)
class Function:
    """`kind` is "continuous", "discrete", "table", "combined", "file", "math" or "arena"."""

    name: str
    kind: str
    parameters: tuple[str, ...]
    help: str
    example: str
    optional: int = 0  # how many of the last parameters may be left out
    repeats: bool = False  # whether it takes any number of arguments
    gives_list: bool = False

    @property
    def signature(self) -> str:
        return f"{self.name}({', '.join(self.parameters)}{', ...' if self.repeats else ''})"


FUNCTIONS: dict[str, Function] = {}


def _add(
    kind: str,
    example: str,
    help: str,
    parameters: str = "",
    optional: int = 0,
    repeats: bool = False,
    gives_list: bool = False,
) -> None:
    name = example.partition("(")[0]
    names = tuple(parameters.split()) or FAMILIES[name].parameters
    FUNCTIONS[name] = Function(name, kind, names, help, example, optional, repeats, gives_list)


_add("continuous", "uniform(1, 3)", "Any value between low and high is equally likely.")
_add("continuous", "exponential(2)", "Gaps between arrivals at random. Also takes rate=.")
_add("continuous", "normal(5, 1)", "The bell curve. It can be negative.")
_add("continuous", "lognormal(3, 1)", "Skewed to the right. Mean and sd are of the value itself.")
_add("continuous", "triangular(1, 2, 5)", "From the least, the likeliest and the greatest value.")
_add("continuous", "erlang(3, 2)", "The sum of k exponential phases. The mean is of the sum.")
_add("continuous", "gamma(2, 1.5)", "Task times, with mean shape * scale. Also takes rate=.")
_add("continuous", "weibull(1.5, 3)", "Lifetimes. A shape above 1 means wearing out.")
_add("continuous", "beta(2, 5)", "A share between 0 and 1, with mean a / (a + b).")
_add("continuous", "pert(1, 2, 5)", "A smooth triangular, with mean (low + 4 * mode + high) / 6.")
_add("continuous", "loglogistic(4, 2)", "Task times with a long tail. The scale is the median.")
_add("continuous", "pearson5(4, 6)", "The inverse gamma, with mean scale / (shape - 1).")
_add("continuous", "pearson6(3, 5, 2)", "The beta prime, times scale.")
_add("continuous", "pareto(3, 1)", "A very long tail. The scale is the least value.")
_add(
    "continuous",
    'johnson(1, 1.5, 0, 10, "SB")',
    'Kind "SB" (the default) lies between location and location + scale; "SU" has no bounds.',
    optional=1,
)
_add(
    "continuous",
    "hyperexponential([1, 5], [0.8, 0.2])",
    "An exponential whose mean is picked at random.",
)

_add("discrete", "integer(1, 6)", "A whole number from low to high, both included.")
_add("discrete", "bernoulli(0.3)", "1 with probability p, otherwise 0.")
_add("discrete", "binomial(10, 0.3)", "The successes in n trials.")
_add("discrete", "poisson(4)", "A count of events that happen at random.")
_add("discrete", "geometric(0.3)", "The failures before the first success.")
_add("discrete", "negative_binomial(3, 0.4)", "The failures before the n-th success.")

_add(
    "table",
    "discrete([1, 2, 3], [0.5, 0.3, 0.2])",
    "One of the values, which can be texts. The probabilities sum to 1.",
)
_add(
    "table",
    "piecewise([1, 2, 5], [0, 0.6, 1])",
    "Straight lines between points of the distribution function, which ends at 1.",
)
_add("table", "empirical([1.2, 1.9, 2.4, 4.1])", "One of the values, each equally likely.")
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
    "mixture([normal(3, 0.5), normal(8, 1)], [0.4, 0.6])",
    "One of the draws, picked in proportion to the weights.",
)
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
    1,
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
    gives_list=True,
)
_add(
    "math",
    "remove([4, 7, 9], 0)",
    "The list without the item at a position.",
    "list position",
    gives_list=True,
)
_add(
    "math",
    "slice([4, 7, 9], 0, 2)",
    "The items from start up to, but not including, stop (default: the end).",
    "list start stop",
    optional=1,
    gives_list=True,
)

_add("arena", "EXPO(2)", "The same as exponential.")
_add("arena", "NORM(5, 1)", "The same as normal.")
_add("arena", "TRIA(1, 2, 5)", "The same as triangular.")
_add("arena", "UNIF(1, 3)", "The same as uniform.")
_add("arena", "ERLA(0.5, 3)", "An erlang, from the mean of one phase.")
_add("arena", "GAMM(1.5, 2)", "A gamma, with the scale first.")
_add("arena", "WEIB(3, 1.5)", "A weibull, with the scale first.")
_add("arena", "LOGN(3, 1)", "The same as lognormal.")
_add("arena", "BETA(2, 5)", "The same as beta.")
_add("arena", "POIS(4)", "The same as poisson.")
for _example, _help in {
    "DISC(0.5, 1, 0.8, 2, 1, 3)": "A discrete, from pairs of cumulative probability and value.",
    "CONT(0, 1, 0.6, 2, 1, 5)": "A piecewise, from pairs of cumulative probability and value.",
}.items():
    _add("arena", _example, _help, "cumulative value", repeats=True)


def look_up(name: str) -> Function:
    if name not in FUNCTIONS:
        raise ExpressionError(f"There is no function {name}.{suggest(name, FUNCTIONS)}")
    return FUNCTIONS[name]


def bind(function: Function, call: Tree) -> dict[str, Tree]:
    """A call's arguments by name, in the order of the parameters. Not for one that repeats."""
    names = function.parameters
    if "rate" in call.labels and f"{function.name}/rate" in FAMILIES:
        if names[-1] in call.labels or call.labels.count("") >= len(names):
            raise ExpressionError(f"{function.name} takes its {names[-1]} or its rate, not both.")
        names = FAMILIES[f"{function.name}/rate"].parameters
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
